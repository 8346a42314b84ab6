//! The EBNF of W3C, as section 6 of XML 1.0 defines it, and as the recommendations print it.

use crate::extended::{Count, Definition, Expression, Kind, complement, range};
use crate::model::Comment;
use crate::reading::{DASHES, Word, comment, comments};
use crate::sources::{FileId, Location, Note};
use regex_syntax::hir::ClassUnicode;

/// What other recommendations take from XML 1.0 and from its namespaces, by a link.
const LINKED_RULES: [(&str, &str); 6] = [
    (
        "Char",
        "[#x9#xA#xD#x20-#xD7FF#xE000-#xFFFD#x10000-#x10FFFF]",
    ),
    ("S", "[#x20#x9#xD#xA]+"),
    ("NCName", "NAME"),
    ("QName", "(NAME ':')? NAME"),
    ("PITarget", "NAME - ([xX] [mM] [lL])"),
    ("CharRef", "'&#' [0-9]+ ';' | '&#x' [0-9a-fA-F]+ ';'"),
];

/// The characters that can start a name with no colon, and the others that can go on with it.
const NAME_START: &str = "A-Z_a-z#xC0-#xD6#xD8-#xF6#xF8-#x2FF#x370-#x37D#x37F-#x1FFF#x200C-#x200D#x2070-#x218F\
    #x2C00-#x2FEF#x3001-#xD7FF#xF900-#xFDCF#xFDF0-#xFFFD#x10000-#xEFFFF";
const NAME_REST: &str = "#x2D.0-9#xB7#x300-#x36F#x203F-#x2040";

#[derive(Default)]
pub struct File {
    pub definitions: Vec<Definition>,
    pub comments: Vec<Comment>,
    /// Conditions that the prose adds to a rule.
    pub constraints: Vec<Location>,
}

enum Entry {
    Rule(Result<Definition, Note>),
    /// The rules after it are terminals.
    Heading,
}

type Read = Result<Expression, Note>;

leftmost::grammar! {
    #![max_depth(150)]
    param file: FileId;

    skip r"\s+";
    skip COMMENT = r"/\*([^*]|\*+[^*/])*\*+/|//[^\n]*|#([^x\n][^\n]*)?";
    #[priority(1)] skip CONSTRAINT = r"(?i)\[\s*(wfc|vc|nsc)\s*:[^\]]*\]";

    #[label("a name")] token NAME = r"[\p{L}_]\w*([.-]\w+)*";
    // A rule is known by its `::=`, since nothing ends the one before it.
    #[label("a rule")] token HEAD = r"(\[[0-9]+[a-zA-Z]?\][^\S\n]*)?[\p{L}_]\w*([.-]\w+)*\s*::=";
    #[label("a heading")]
    token HEADING = r"@terminals|<\?TOKENS\?>|(?i:productions for terminals:?|([A-Z](\.[0-9]+)+ +)?terminal symbols)";
    #[label("a string")] token STRING = r#""[^"\n]*"|'[^'\n]*'|[“”][^“”\n]*”|[‘’][^‘’\n]*’"#;
    #[label("a character")] token CODE = r"#x[0-9a-fA-F]+";
    #[label("a class")] token CLASS = r"\[[^\]\n]+\]";
    #[label("a link")] #[priority(1)] token LINK = r"\[https?://[^\]\n]+\]( ?(XML|Names)\w*)?";

    pub(self) entries -> Vec<Entry> ::= entry*;
    entry -> Entry ::=
        | HEADING { Entry::Heading }
        | head:HEAD body:choice ";"? {
            let name = head.rsplit(']').next().unwrap_or(head).trim_end_matches("::=").trim();
            Entry::Rule(body.map(|body| Definition::new(name, body, file.at(span))))
        };
    choice -> Read ::= parts:sequence ++ "|" {
        parts.into_iter().collect::<Result<_, _>>().map(|parts| Expression::choice(parts, file.at(span)))
    };
    sequence -> Read ::= parts:difference* {
        parts.into_iter().collect::<Result<_, _>>().map(|parts| Expression::sequence(parts, file.at(span)))
    };
    difference -> Read ::= item:item excluded:(r"[-−–]" item)? {
        item.and_then(|item| {
            let excluded = excluded.map(|(_, excluded)| excluded).transpose();
            excluded.map(|excluded| item.except(excluded, file.at(span)))
        })
    };
    item -> Read ::= item:primary count:count? {
        match count {
            Some(count) => item.map(|item| item.repeated(count, file.at(span))),
            None => item,
        }
    };
    count -> Count ::= "?" { Count::OPTIONAL } | "*" { Count::ANY } | "+" { Count::SOME };
    primary -> Read ::=
        | name:NAME { Ok(Kind::Name(name.to_owned()).at(file.at(span))) }
        | text:@STRING { Ok(Kind::text(Word::new(file, text).inside()).at(file.at(span))) }
        | code:CODE { class(code, file.at(span)) }
        | members:CLASS { class(&members[1..members.len() - 1], file.at(span)) }
        | address:LINK { Ok(linked(address, file.at(span))) }
        | "(" choice ")";
}

pub fn parse(text: &str) -> Result<File, Note> {
    let main = FileId::MAIN;
    let mut file = File::default();
    let mut is_terminal = false;
    for entry in parse_entries(text, main).map_err(|error| Note::of_syntax(main, &error))? {
        match entry {
            Entry::Heading => is_terminal = true,
            Entry::Rule(rule) => file.definitions.push(Definition {
                is_terminal,
                ..rule?
            }),
        }
    }
    file.comments = comments(&ENTRIES, text, SyntaxKind::COMMENT);
    for each in &file.comments {
        let (label, value) = each.text.split_once(':').unwrap_or_default();
        let owner = file
            .definitions
            .partition_point(|rule| rule.place < each.place);
        match (label.trim(), owner.checked_sub(1)) {
            ("ws", Some(owner)) => {
                file.definitions[owner].is_terminal |= value.trim() == "explicit"
            }
            ("xgc" | "xgs", _) if value.trim() != "xml-version" => {
                file.constraints.push(each.place)
            }
            _ => {}
        }
    }
    for constraint in comments(&ENTRIES, text, SyntaxKind::CONSTRAINT) {
        file.constraints.push(constraint.place);
        file.comments
            .push(comment(&constraint.text, constraint.place));
    }
    file.comments.sort_by_key(|each| each.place);
    Ok(file)
}

/// Reads a class of characters from what stands between its brackets.
fn class(members: &str, place: Location) -> Read {
    let negated = members.strip_prefix('^').filter(|rest| !rest.is_empty());
    let mut rest = negated.unwrap_or(members);
    let mut set = ClassUnicode::empty();
    while let Some(first) = member(&mut rest) {
        let mut last = first;
        if let Some(mut after) = rest.strip_prefix(DASHES).filter(|after| !after.is_empty()) {
            last = member(&mut after).unwrap_or(first);
            rest = after;
        }
        set.union(&range(first, last, place)?);
    }
    if negated.is_some() {
        set = complement(&set);
    }
    match set.ranges() {
        [] => Err(Note::new(place, "this class has no character")),
        _ => Ok(Kind::Class(set).at(place)),
    }
}

/// Takes a character, or its number.
fn member(rest: &mut &str) -> Option<u32> {
    let is_digit = |c: char| c.is_ascii_hexdigit();
    if let Some(digits) = rest
        .strip_prefix("#x")
        .filter(|digits| digits.starts_with(is_digit))
    {
        *rest = digits.trim_start_matches(is_digit);
        let digits = &digits[..digits.len() - rest.len()];
        return Some(u32::from_str_radix(digits, 16).unwrap_or(u32::MAX));
    }
    let c = rest.chars().next()?;
    *rest = &rest[c.len_utf8()..];
    Some(c.into())
}

/// The rule that a link such as `[http://www.w3.org/TR/REC-xml#NT-Char]` stands for, or else a placeholder.
fn linked(address: &str, place: Location) -> Expression {
    let name = format!("([{NAME_START}] [{NAME_START}{NAME_REST}]*)");
    let is_meant = |(rule, _): &&(&str, &str)| {
        address.contains("xml") && address.contains(&format!("#NT-{rule}]"))
    };
    let known = LINKED_RULES.iter().find(is_meant).and_then(|(_, body)| {
        let mut file = parse(&format!("rule ::= {}", body.replace("NAME", &name))).ok()?;
        Some(file.definitions.pop()?.body)
    });
    let mut body = known.unwrap_or_else(|| Kind::Placeholder(address.to_owned()).at(place));
    body.change(&mut |part| part.place = place);
    body
}
