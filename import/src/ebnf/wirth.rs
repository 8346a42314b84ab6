//! The EBNF of Wirth (1977) and of ISO 14977, with what manuals add to them: ranges and suffixes.

use crate::extended::{Count, Definition, Expression, Kind, range};
use crate::model::Comment;
use crate::reading::{Word, comments};
use crate::sources::{FileId, Location, Note};
use std::collections::HashSet;

/// How a file writes, as far as its rules show.
#[derive(Default)]
struct Habits {
    /// Whether the file joins terms with commas, so that a blank between two words is part of one name.
    has_commas: bool,
    has_escapes: bool,
}

type Read = Result<Expression, Note>;

leftmost::grammar! {
    #![max_depth(200)]
    param file: FileId;
    param habits: &mut Habits;

    skip r"\s";
    skip COMMENT = r"\(\*|/\*|//" with close_comment;

    #[label("a name")] token NAME = r"[\p{L}_]\w*(-\w+)*|<\w[\w -]*>";
    // A rule is known by its `=`, since many a file does not end the one before it.
    #[label("a rule")] token HEAD = r"([\p{L}_]\w*((-|\p{Zs}+)\w+)*|<\w[\w -]*>)\s*(=|::=|:=|->|→)";
    #[label("a number")] token NUMBER = r"[0-9]+([ -][0-9]+)?";
    #[label("a string")]
    token STRING = r#""[^"\n]*"|'[^'\n]*'|`[^`'\n]*[`']|[“”][^“”\n]*”|[‘’][^‘’\n]*’|""""?|'''|"\\""|'\\''"#;
    // With the blank before it, which a suffix has not.
    #[label("a special sequence")] token SPECIAL = r"\s\?[^?\n]+\?";
    #[label("`…`")] token ELLIPSIS = r"…|\.\.\.?";

    pub(self) rules -> Vec<Result<Definition, Note>> ::= rule*;
    rule -> Result<Definition, Note> ::= head:HEAD body:choice (";" | ".")? {
        let words: Vec<_> = head.trim_end_matches("->").trim_end_matches([':', '=', '→']).split_whitespace().collect();
        body.map(|body| Definition::new(words.join(" "), body, file.at(span)))
    };
    choice -> Read ::= parts:alternative ++ ("|" | "/" | "!") { with_ranges(parts, file.at(span)) };
    alternative -> Option<Read> ::=
        | ELLIPSIS { None }
        | () { Some(Ok(Kind::Sequence(Vec::new()).at(file.at(span)))) }
        | parts:words ++ "," {
            habits.has_commas |= parts.len() > 1;
            let parts = parts.into_iter().collect::<Result<_, _>>();
            Some(parts.map(|parts| Expression::sequence(parts, file.at(span))))
        };
    words -> Read ::= parts:term+ {
        parts.into_iter().collect::<Result<_, _>>().map(|parts| Expression::sequence(parts, file.at(span)))
    };
    #[greedy]
    term -> Read ::=
        | factor
        | item:factor "-" excluded:factor? { exception(item, excluded, file.at(span)) };
    factor -> Read ::=
        | count:@NUMBER "*" item:primary {
            let count = Count::written(count.value, count.value, file.at(count.span));
            count.and_then(|count| item.map(|item| item.repeated(count, file.at(span))))
        }
        | digits:NUMBER { Ok(Kind::Name(digits.to_owned()).at(file.at(span))) }
        | item:primary count:count { item.map(|item| item.repeated(count, file.at(span))) }
        | primary;
    count -> Count ::= "?" { Count::OPTIONAL } | "*" { Count::ANY } | "+" { Count::SOME };
    primary -> Read ::=
        | name:NAME { Ok(Kind::Name(name.to_owned()).at(file.at(span))) }
        | text:string { Ok(text) }
        | first:string ELLIPSIS last:string { between(&first, &last) }
        | text:SPECIAL {
            let text = text.trim_start();
            Ok(Kind::Placeholder(text.to_owned()).at(file.at(span.end - text.len()..span.end)))
        }
        | "(" choice ")"
        | item:("[" choice "]" | "(/" choice "/)") { item.map(|item| item.repeated(Count::OPTIONAL, file.at(span))) }
        | item:("{" choice "}" | "(:" choice ":)") { item.map(|item| item.repeated(Count::ANY, file.at(span))) };
    string -> Expression ::= text:@STRING {
        let word = Word::new(file, text);
        habits.has_escapes |= matches!(word.text, r#""\"""# | r"'\''");
        // Wirth writes a quote twice.
        Kind::text(if word.text == r#""""""# { "\"" } else { word.inside() }).at(word.place)
    };
}

pub struct File {
    pub definitions: Vec<Definition>,
    pub comments: Vec<Comment>,
}

pub fn parse(text: &str) -> Result<File, Note> {
    let main = FileId::MAIN;
    let mut habits = Habits::default();
    let rules =
        parse_rules(text, main, &mut habits).map_err(|error| Note::of_syntax(main, &error))?;
    let mut definitions: Vec<_> = rules.into_iter().collect::<Result<_, _>>()?;
    let defined: HashSet<String> = definitions.iter().map(|each| each.name.clone()).collect();
    for definition in &mut definitions {
        definition.body.change(&mut |part| match &mut part.kind {
            Kind::Text { text, .. } if habits.has_escapes => *text = unescaped(text),
            Kind::Sequence(_) => join_words(part, text, &defined, &habits),
            _ => {}
        });
    }
    Ok(File {
        definitions,
        comments: comments(&RULES, text, SyntaxKind::COMMENT),
    })
}

/// Turns a sequence of words into one name where it is that. In ISO's EBNF, a name may have blanks.
fn join_words(sequence: &mut Expression, source: &str, defined: &HashSet<String>, habits: &Habits) {
    let is_name = |part: &Expression| matches!(part.kind, Kind::Name(_));
    let written = &source[sequence.place.start..sequence.place.end];
    let words: Vec<&str> = written.split_whitespace().collect();
    if words.len() < 2 || !sequence.parts().iter().all(is_name) || written.contains([',', '(']) {
        return;
    }
    let name = words.join(" ");
    if defined.contains(&name)
        || habits.has_commas && !words.iter().all(|&word| defined.contains(word))
    {
        sequence.kind = Kind::Name(name);
    }
}

fn exception(item: Read, excluded: Option<Read>, place: Location) -> Read {
    let mut item = item?;
    match (&mut item.kind, excluded) {
        // `{x}-` excludes the empty text.
        (Kind::Repeat(_, count @ Count::ANY), None) => *count = Count::SOME,
        (_, Some(excluded)) => item = item.except(Some(excluded?), place),
        (_, None) => item = item.except(Some(Kind::text("").at(place)), place),
    }
    Ok(item)
}

/// A choice of the parts, among which a `None` stands for the dots in `"a" | "b" | … | "z"`.
fn with_ranges(parts: Vec<Option<Read>>, place: Location) -> Read {
    let mut alternatives = Vec::new();
    let mut parts = parts.into_iter();
    while let Some(part) = parts.next() {
        let alternative = match part {
            Some(alternative) => alternative?,
            None => match (alternatives.pop(), parts.next().flatten()) {
                (Some(first), Some(last)) => between(&first, &last?)?,
                _ => return Err(Note::new(place, "dots need an alternative on either side")),
            },
        };
        alternatives.push(alternative);
    }
    Ok(Expression::choice(alternatives, place))
}

fn between(first: &Expression, last: &Expression) -> Read {
    let place = first.place.to(last.place);
    let code = |end: &Expression| {
        let character = match &end.kind {
            Kind::Text { text, .. } => text.parse::<char>().ok(),
            _ => None,
        };
        character
            .map(u32::from)
            .ok_or_else(|| Note::new(end.place, "each end of a range is one character"))
    };
    Ok(Kind::Class(range(code(first)?, code(last)?, place)?).at(place))
}

fn unescaped(text: &str) -> String {
    let mut chars = text.chars();
    let mut plain = String::new();
    while let Some(c) = chars.next() {
        match (c == '\\').then(|| chars.next()).flatten() {
            Some('n') => plain.push('\n'),
            Some('r') => plain.push('\r'),
            Some('t') => plain.push('\t'),
            Some(other) if other.is_alphanumeric() => plain.extend([c, other]),
            other => plain.push(other.unwrap_or(c)),
        }
    }
    plain
}

/// The length of the rest of a comment. ISO's comments nest.
fn close_comment(opener: &str, rest: &str) -> Option<usize> {
    match opener {
        "//" => Some(rest.find('\n').unwrap_or(rest.len())),
        "/*" => rest.find("*/").map(|at| at + 2),
        _ => {
            let mut depth = 1;
            let mut at = 0;
            while depth > 0 {
                let step = match rest.as_bytes().get(at..at + 2)? {
                    b"(*" => 1,
                    b"*)" => -1,
                    _ => 0,
                };
                depth += step;
                at += if step == 0 { 1 } else { 2 };
            }
            Some(at)
        }
    }
}
