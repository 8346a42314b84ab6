//! ABNF, as RFC 5234 and RFC 7405 define it, and with the lists of HTTP's RFC 9110.

mod octets;

use super::extended::{self, Count, Definition, Expression, Kind, range};
use super::model::Grammar;
use super::reading::{DASHES, Word, comments};
use super::sources::{FileId, Location, Note, Sources};
use std::collections::HashMap;

/// The rules that every grammar may use.
const CORE_RULES: &str = r#"
    ALPHA = %x41-5A / %x61-7A   BIT = %x30-31   DIGIT = %x30-39   HEXDIG = DIGIT / %x41-46 / %x61-66
    CHAR = %x01-7F   VCHAR = %x21-7E   CTL = %x00-1F / %x7F   OCTET = %x00-FF
    CR = %x0D   LF = %x0A   CRLF = CR LF   HTAB = %x09   SP = %x20   DQUOTE = %x22
    WSP = SP / HTAB   LWSP = *(WSP / CRLF WSP)"#;

/// The parts of a list's item. It stands twice in the list, so lists inside each other would double at each level.
const MAX_LIST_ITEM_PARTS: usize = 100;

struct Rule {
    definition: Definition,
    /// Whether the rule is written with `=/`, which adds to another.
    is_extension: bool,
}

type Read = Result<Expression, Note>;

leftmost::grammar! {
    // About 30 brackets inside each other, which leaves the compiler room for lists.
    #![max_depth(150)]
    param file: FileId;

    skip r"\s+";
    skip COMMENT = r";[^\n]*";

    fragment DASH = r"[-‐‑–−]";
    fragment DIGITS = r"[0-9a-fA-F]+";
    fragment WORD = r"[a-zA-Z]" (r"[a-zA-Z0-9_]" | DASH)*;

    #[label("a name")] token NAME = WORD;
    // A rule is known by its `=`, so that its indentation does not matter.
    #[label("a rule")] token HEAD = WORD r"\s*=/?";
    #[label("a count")] token COUNT = r"[0-9]+|[0-9]*[*#][0-9]*";
    #[label("a string")] token STRING = r#"(%[sSiI])?("[^"\n]*"|[“”][^“”\n]*”)"#;
    #[label("a value")] token VALUE = r"%[bBdDxX]" DIGITS (DASH DIGITS | ("." DIGITS)*);
    #[label("prose")] token PROSE = r"<[^<>]*>";

    pub(self) rules -> Vec<Result<Rule, Note>> ::= rule*;
    rule -> Result<Rule, Note> ::= head:HEAD body:choice {
        body.map(|body| Rule {
            definition: Definition::new(head.trim_end_matches(['=', '/']).trim().replace(DASHES, "-"), body, file.at(span)),
            is_extension: head.ends_with('/'),
        })
    };
    choice -> Read ::= parts:sequence ++ ("/" | "|") {
        parts.into_iter().collect::<Result<_, _>>().map(|parts| Expression::choice(parts, file.at(span)))
    };
    sequence -> Read ::= parts:repetition+ {
        parts.into_iter().collect::<Result<_, _>>().map(|parts| Expression::sequence(parts, file.at(span)))
    };
    repetition -> Read ::=
        | element
        | count:@COUNT item:element { item.and_then(|item| repeat(Word::new(file, count), item, file.at(span))) };
    element -> Read ::=
        | name:NAME { Ok(Kind::Name(name.replace(DASHES, "-")).at(file.at(span))) }
        | text:@STRING { Ok(string(Word::new(file, text))) }
        | digits:@VALUE { value(Word::new(file, digits)) }
        | text:PROSE { Ok(Kind::Placeholder(text.to_owned()).at(file.at(span))) }
        | "(" choice ")"
        | "[" item:choice "]" { item.map(|item| item.repeated(Count::OPTIONAL, file.at(span))) };
}

/// Whether a text whose rules have `=` reads as ABNF. In EBNF, bars part the alternatives and a `;` ends a line.
pub fn fits(text: &str) -> bool {
    let ends_rules = || {
        text.contains(';')
            && !text
                .lines()
                .any(|line| line.trim_end().trim_end_matches(';').contains(';'))
    };
    parse_rules(&without_page_breaks(text), FileId::MAIN).is_ok_and(|rules| !rules.is_empty())
        && (has_own_signs(text) || !text.contains(" | ") && (text.contains(" / ") || !ends_rules()))
}

/// Whether the text has what only ABNF has, so that it is ABNF even with a fault.
pub fn has_own_signs(text: &str) -> bool {
    let signs = ["%x", "%d", "=/", " 1*", " *("];
    let mut unquoted = text.lines().flat_map(|line| line.split('"').step_by(2));
    unquoted.any(|part| signs.iter().any(|sign| part.contains(sign)))
}

pub fn read(sources: &mut Sources, start: Option<&str>) -> Result<Grammar, Note> {
    let text = without_page_breaks(&sources.text(FileId::MAIN));
    let mut definitions = joined(parse(&text)?, sources)?;
    resolve(&mut definitions, sources)?;
    octets::read(&mut definitions, sources);
    let first_core = definitions.iter().find(|each| each.place.is_made_up());
    let first_core = first_core.map(|each| each.name.clone());
    let mut grammar = extended::without_lexer(definitions, start, sources);
    grammar.dialect = "ABNF".to_owned();
    if let Some(core) = grammar
        .declarations
        .iter_mut()
        .find(|each| Some(&each.name) == first_core.as_ref())
    {
        core.remarks.push("The core rules of ABNF.".to_owned());
    }
    grammar.comments = comments(&RULES, &text, SyntaxKind::COMMENT);
    Ok(grammar)
}

fn parse(text: &str) -> Result<Vec<Rule>, Note> {
    let rules = parse_rules(text, FileId::MAIN).map_err(|error| {
        let Note { place, message } = Note::of_syntax(FileId::MAIN, &error);
        let advice =
            "if it has `::=`, single quotes, or `?`, `*` and `+` after items, use --from ebnf";
        Note::new(
            place,
            format!("{message}\nthe file is read as ABNF: {advice}"),
        )
    })?;
    rules.into_iter().collect()
}

/// The text with blanks in the place of the footers and headers of an RFC's pages.
fn without_page_breaks(text: &str) -> String {
    let is_break = |line: &str| {
        let line = line.trim();
        let page = line
            .strip_suffix(']')
            .and_then(|line| line.rsplit_once("  [Page "));
        let number = line
            .strip_prefix("RFC ")
            .and_then(|rest| rest.split_once("  "));
        let digits = page
            .map(|(_, digits)| digits)
            .or(number.map(|(digits, _)| digits));
        digits.is_some_and(|digits| digits.parse::<u32>().is_ok())
            || line.starts_with("Internet-Draft  ")
    };
    let lines = text.split_inclusive('\n').map(|line| match is_break(line) {
        true => " ".repeat(line.len() - 1) + "\n",
        false => line.to_owned(),
    });
    lines.collect()
}

/// Adds each `=/` to its rule.
fn joined(rules: Vec<Rule>, sources: &mut Sources) -> Result<Vec<Definition>, Note> {
    let mut joined = Vec::<Rule>::new();
    let mut positions = HashMap::new();
    for rule in rules {
        let key = rule.definition.name.to_ascii_lowercase();
        let position = *positions.entry(key).or_insert(joined.len());
        let is_last = position + 1 == joined.len();
        match joined.get_mut(position) {
            None => joined.push(rule),
            Some(first) if rule.is_extension || first.is_extension => {
                first.is_extension &= rule.is_extension;
                first.definition.extend(rule.definition, is_last);
            }
            Some(_) => {
                let Definition { name, place, .. } = rule.definition;
                let message = format!(
                    "`{name}` is defined twice: `=/` adds alternatives, and letter case does not count"
                );
                return Err(Note::new(place, message));
            }
        }
    }
    for rule in joined.iter().filter(|rule| rule.is_extension) {
        let message =
            "this adds to a rule that is not in the file, so that it has only these alternatives";
        sources.warn(rule.definition.place, message);
    }
    Ok(joined.into_iter().map(|rule| rule.definition).collect())
}

/// Spells each name as its definition does, and adds the core rules that are used.
fn resolve(definitions: &mut Vec<Definition>, sources: &mut Sources) -> Result<(), Note> {
    let key = |each: &Definition| each.name.to_ascii_lowercase();
    let mut core = HashMap::new();
    for Rule { mut definition, .. } in parse(CORE_RULES)? {
        definition.place = Location::default();
        definition
            .body
            .change(&mut |part| part.place = Location::default());
        core.insert(key(&definition), definition);
    }
    definitions.retain(|each| !core.contains_key(&key(each)) || !points_to_core(each, sources));
    let mut spellings: HashMap<_, _> = definitions
        .iter()
        .map(|each| (key(each), each.name.clone()))
        .collect();
    // A core rule that is added can name further ones, so the list grows while it is read.
    let mut next = 0;
    while let Some(definition) = definitions.get_mut(next) {
        let mut added = Vec::new();
        definition.body.change(&mut |part| {
            let key = match &part.kind {
                Kind::Name(name) => name.to_ascii_lowercase(),
                // A name may stand in angle brackets too.
                Kind::Placeholder(prose) => prose[1..prose.len() - 1].to_ascii_lowercase(),
                _ => return,
            };
            if let Some(rule) = core.remove(&key).filter(|_| !spellings.contains_key(&key)) {
                spellings.insert(key.clone(), rule.name.clone());
                added.push(rule);
            }
            match (spellings.get(&key), &part.kind) {
                (Some(name), _) => part.kind = Kind::Name(name.clone()),
                (None, Kind::Placeholder(_)) => {
                    sources.warn(
                        part.place,
                        "prose does not carry over: it stands as a literal, for you to fill in",
                    );
                }
                (None, _) => {}
            }
        });
        definitions.append(&mut added);
        next += 1;
    }
    Ok(())
}

/// Whether a rule with a core rule's name is prose that stands for that rule, as `ALPHA = <ALPHA, see RFC 5234>` is.
fn points_to_core(rule: &Definition, sources: &mut Sources) -> bool {
    let Kind::Placeholder(prose) = &rule.body.kind else {
        return false;
    };
    let prose = prose.trim_matches(['<', '>']).to_ascii_lowercase();
    let subject = prose.split(',').next().unwrap_or_default().trim();
    let cites_abnf = ["5234", "4234", "2234", "core rule"]
        .iter()
        .any(|source| prose.contains(source));
    if cites_abnf || subject.eq_ignore_ascii_case(&rule.name) {
        return true;
    }
    // Older RFCs describe the core rules in words, as in `CR = <US-ASCII CR, carriage return (13)>`.
    let is_ascii = prose.contains("us-ascii") && !prose.contains("non-");
    let message = match is_ascii {
        true => {
            "this prose is taken to describe the core rule of that name: spell it out if it does not"
        }
        false => {
            "this prose has the name of a core rule, but is not that rule: delete it if that is meant"
        }
    };
    sources.warn_once(rule.place, message);
    is_ascii
}

fn string(word: Word<'_>) -> Expression {
    let prefix = if word.text.starts_with('%') { 2 } else { 0 };
    let (case, text) = word.text.split_at(prefix);
    let kind = Kind::Text {
        text: Word { text, ..word }.inside().to_owned(),
        ignores_case: !case.eq_ignore_ascii_case("%s"),
    };
    kind.at(word.place)
}

/// Reads a value such as `%x41`, `%d13.10` or `%x30-39`.
fn value(Word { text, place }: Word<'_>) -> Read {
    let radix = match &text[1..2] {
        "b" | "B" => 2,
        "d" | "D" => 10,
        _ => 16,
    };
    let number = |digits: &str| {
        u32::from_str_radix(digits, radix).map_err(|cause| {
            Note::new(
                place,
                format!("`{digits}` is no value in base {radix}: {cause}"),
            )
        })
    };
    if let Some((first, last)) = text[2..].split_once(DASHES) {
        return Ok(Kind::Class(range(number(first)?, number(last)?, place)?).at(place));
    }
    let characters = text[2..].split('.').map(|digits| {
        char::from_u32(number(digits)?)
            .ok_or_else(|| Note::new(place, "Unicode has no such character"))
    });
    Ok(Kind::text(characters.collect::<Result<String, _>>()?).at(place))
}

fn repeat(written: Word<'_>, item: Expression, place: Location) -> Read {
    let (min, max) = written
        .text
        .split_once(['*', '#'])
        .unwrap_or((written.text, written.text));
    let count = Count::written(min, max, written.place)?;
    if count.max == Some(0) {
        return Ok(Kind::Sequence(Vec::new()).at(place));
    } else if !written.text.contains('#') {
        return Ok(item.repeated(count, place));
    }
    if item.descendants().nth(MAX_LIST_ITEM_PARTS).is_some() {
        let message =
            "the item of this list is written out twice, and is too large: give it a rule";
        return Err(Note::new(place, message));
    }
    Ok(list(item, count, place))
}

/// A list as its recipient has to read it (RFC 9110, 5.6.1.2): empty elements are taken, and do not count.
fn list(item: Expression, count: Count, place: Location) -> Expression {
    let sequence = |parts| Kind::Sequence(parts).at(place);
    let blanks = Kind::Name("WSP".to_owned())
        .at(place)
        .repeated(Count::ANY, place);
    let comma = sequence(vec![blanks.clone(), Kind::text(",").at(place)]);
    let commas = sequence(vec![comma.repeated(Count::SOME, place), blanks]);
    let spare = commas.clone().repeated(Count::OPTIONAL, place);
    let further = Count {
        min: count.min.saturating_sub(1),
        max: count.max.map(|max| max - 1),
    };
    let others = sequence(vec![commas, item.clone()]).repeated(further, place);
    let items = sequence(vec![item, others, spare.clone()]);
    let items = match count.min {
        0 => items.repeated(Count::OPTIONAL, place),
        _ => items,
    };
    sequence(vec![spare, items])
}
