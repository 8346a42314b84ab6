//! GBNF, the notation of llama.cpp. Its rules are about characters, and its start is `root`.

use super::extended::spelling::{Escapes, any_char, class, unescaped};
use super::extended::{self, Count, Definition, Expression, Kind};
use super::model::Grammar;
use super::reading::{Word, comments};
use super::sources::{FileId, Location, Note, Sources};
use std::collections::HashSet;

pub const ROOT: &str = "root";

type Read = Result<Expression, Note>;

leftmost::grammar! {
    // About 35 brackets inside each other.
    #![max_depth(150)]
    param file: FileId;

    skip r"\s+";
    skip COMMENT = r"#[^\n]*";

    #[label("a name")] token NAME = r"[a-zA-Z0-9_-]+";
    // A rule is known by its `::=`, so that its line breaks do not matter.
    #[label("a rule")] token HEAD = NAME r"\s*::=";
    #[label("a string")] token STRING = r#"(?s)"([^"\\]|\\.)*""#;
    #[label("a class")] token CLASS = r"(?s)\[([^\]\\]|\\.)*\]";
    #[label("a count")] token COUNT = r"\{ *([0-9]+ *(, *[0-9]*)?|, *[0-9]+) *\}";
    #[label("a model's token")] token MODEL_TOKEN = r"!?<[^<>\s]+>";

    pub(self) rules -> Vec<Result<Definition, Note>> ::= rule*;
    rule -> Result<Definition, Note> ::= head:HEAD body:choice {
        body.map(|body| Definition::new(head.trim_end_matches("::=").trim(), body, file.at(span)))
    };
    choice -> Read ::= parts:sequence ++ "|" {
        parts.into_iter().collect::<Result<_, _>>().map(|parts| Expression::choice(parts, file.at(span)))
    };
    sequence -> Read ::= parts:item* {
        parts.into_iter().collect::<Result<_, _>>().map(|parts| Expression::sequence(parts, file.at(span)))
    };
    // Real files have up to two suffixes, as in `x{2}?`.
    item -> Read ::= item:primary counts:count[0..=2] {
        item.and_then(|item| counts.into_iter().try_fold(item, |item, count| Ok(item.repeated(count?, file.at(span)))))
    };
    count -> Result<Count, Note> ::=
        | "?" { Ok(Count::OPTIONAL) }
        | "*" { Ok(Count::ANY) }
        | "+" { Ok(Count::SOME) }
        | bounds:COUNT { Count::in_braces(bounds, file.at(span)) };
    primary -> Read ::=
        | name:NAME { Ok(Kind::Name(name.to_owned()).at(file.at(span))) }
        | text:@STRING { Ok(Kind::text(unescaped(Word::new(file, text).inside())).at(file.at(span))) }
        | members:@CLASS { set(Word::new(file, members)) }
        | "." { Ok(any_char(file.at(span))) }
        | MODEL_TOKEN { Err(model_token(file.at(span))) }
        | "(" choice ")";
}

fn set(written: Word<'_>) -> Read {
    let escapes = Escapes {
        has_backslashes: true,
        has_codes: false,
    };
    match written.inside() {
        "^" => Ok(any_char(written.place)),
        members => Ok(Kind::Class(class(members, escapes, written.place)?).at(written.place)),
    }
}

fn model_token(place: Location) -> Note {
    Note::new(
        place,
        "this names a token of a language model, whose text only that model knows: write the text in quotes",
    )
}

pub fn read(sources: &mut Sources, start: Option<&str>) -> Result<Grammar, Note> {
    let text = sources.text(FileId::MAIN);
    let rules =
        parse_rules(&text, FileId::MAIN).map_err(|error| Note::of_syntax(FileId::MAIN, &error))?;
    let mut definitions = Vec::new();
    let mut names = HashSet::new();
    for definition in rules
        .into_iter()
        .collect::<Result<Vec<_>, _>>()?
        .into_iter()
        .rev()
    {
        if names.insert(definition.name.clone()) {
            definitions.push(definition);
        } else {
            let message =
                "a later rule has the same name, and replaces this one, as it does in llama.cpp";
            sources.warn_once(definition.place, message);
        }
    }
    definitions.reverse();
    let start = start.or(names.contains(ROOT).then_some(ROOT));
    Ok(Grammar {
        dialect: "GBNF".to_owned(),
        comments: comments(&RULES, &text, SyntaxKind::COMMENT),
        ..extended::without_lexer(definitions, start, sources)
    })
}
