//! Reads ANTLR's notation.

use super::ast::{
    Alternative, Atom, Command, Count, Element, File, FileKind, Item, Rule, Setting, Suffix, Word,
};
use crate::model::Comment;
use crate::sources::{FileId, Location, Note};

leftmost::grammar! {
    // About 50 brackets inside each other, which the compiler takes too.
    #![max_depth(250)]
    param file: FileId;

    skip r"\s+";
    skip r"//[^\n]*";
    skip r"/\*(?s:.)*?\*/";

    #[label("a token's name")] token UPPER = r"\p{Lu}[\w·]*";
    #[label("a rule's name")] token LOWER = r"[\p{L}--\p{Lu}][\w·]*";
    #[label("a number")] token NUMBER = r"[0-9]+";
    #[label("a literal")] token LITERAL = r"'([^'\\\n]|\\.)*'|[‘’]([^‘’\\\n]|\\.)*’";
    #[label("a set")] token SET = r"\[([^\]\\\n]|\\.)*\]";
    #[label("arguments")] #[contextual] token ARGUMENTS = r"(?s)\[([^\[\]\\]|\\.|\[([^\[\]\\]|\\.)*\])*\]";
    #[label("an action")] token CODE = r"\{" with close_code;
    #[label("`options {`")] token OPTIONS = r"options(\s|//[^\n]*\n)*\{";
    #[label("`tokens {`")] token TOKENS = r"tokens(\s|//[^\n]*\n)*\{";
    #[label("`channels {`")] token CHANNELS = r"channels(\s|//[^\n]*\n)*\{";
    #[label("`->`")] token ARROW = r"->|→";

    pub(self) whole -> File ::= kind:kind "grammar" name:name ";" items:item* {
        File { kind, name, items, comments: Vec::new() }
    };
    kind -> FileKind ::=
        | "lexer" { FileKind::Lexer }
        | "parser" { FileKind::Parser }
        | () { FileKind::Combined };
    item -> Item ::=
        | settings:options { Item::Options(settings) }
        | "import" names:imported ++ "," ";" { Item::Imports(names) }
        | TOKENS names:names { Item::Tokens(names) }
        | CHANNELS names { Item::Channels }
        | place:named_code { Item::Code(place) }
        | "mode" name:name ";" { Item::Mode(name) }
        | rule:rule { Item::Rule(rule) };
    imported -> Word ::= name | name "=" real:name { real };
    names -> Vec<Word> ::= "}" { Vec::new() } | names:name ++ "," ","? "}" { names };
    named_code -> Location ::= "@" ((name | "lexer" | "parser") "::")? name CODE { file.at(span) };

    options -> Vec<Setting> ::= OPTIONS settings:(setting ";")* "}" { settings };
    setting -> Setting ::= name:name value:("=" value)? {
        Setting { name, value: value.unwrap_or_default() }
    };
    value -> String ::=
        | parts:(UPPER | LOWER) ++ "." { parts.join(".") }
        | text:(LITERAL | NUMBER | CODE) { text.trim_matches('\'').to_owned() };

    rule -> Rule ::=
        | head:head options:options? prologue:named_code* ":" alternatives:alternatives ";"
          handlers:handler* {
            let code = [head.code, prologue, handlers].concat();
            let options = options.unwrap_or_default();
            Rule { options, code, alternatives, place: file.at(span), ..head }
        };
    head -> Rule ::=
        | fragment:"fragment"? name:upper { Rule { is_fragment: fragment.is_some(), ..bare(name) } }
        | ("public" | "private" | "protected")? name:lower code:signature* {
            Rule { code, ..bare(name) }
        };
    signature -> Location ::=
        | ("returns" | "locals")? ARGUMENTS { file.at(span) }
        | "throws" name ++ "," { file.at(span) };
    handler -> Location ::= ("catch" ARGUMENTS | "finally") CODE { file.at(span) };

    alternatives -> Vec<Alternative> ::= alternative ++ "|";
    alternative -> Alternative ::=
        | options:angled? elements:element* commands:commands? label:("#" name)? {
            Alternative {
                options: options.unwrap_or_default(),
                elements,
                commands: commands.unwrap_or_default(),
                label,
                place: file.at(span),
            }
        };
    angled -> Vec<Setting> ::= "<" setting ++ "," ">";
    commands -> Vec<Command> ::= ARROW commands:command ++ "," { commands };
    command -> Command ::= name:command_name argument:("(" argument ")")? { Command { name, argument } };
    command_name -> Word ::= name | text:"mode" { word(text, file.at(span)) };
    argument -> Word ::= name | text:NUMBER { word(text, file.at(span)) };

    element -> Element ::=
        | unlabelled
        | label:name ("=" | "+=") element:unlabelled { Element { label: Some(label), ..element } }
        | CODE is_predicate:"?"? angled? {
            let suffix = is_predicate.map(|_| Suffix { count: Count::Optional, is_lazy: false });
            Element { label: None, atom: Atom::Code, options: Vec::new(), suffix, place: file.at(span) }
        };
    unlabelled -> Element ::= atom:atom options:angled? suffix:suffix? {
        Element { label: None, atom, options: options.unwrap_or_default(), suffix, place: file.at(span) }
    };
    suffix -> Suffix ::= count:count lazy:"?"? { Suffix { count, is_lazy: lazy.is_some() } };
    count -> Count ::= "?" { Count::Optional } | "*" { Count::ZeroOrMore } | "+" { Count::OneOrMore };
    atom -> Atom ::= plain_atom | "~" atom:plain_atom { Atom::Not(Box::new(atom)) };
    plain_atom -> Atom ::=
        | name:upper { Atom::Token(name) }
        | name:lower arguments:@ARGUMENTS? {
            Atom::Rule { name, arguments: arguments.value.map(|_| file.at(arguments.span)) }
        }
        | text:literal { Atom::Literal(text) }
        | first:literal ".." last:literal { Atom::Range { first, last } }
        | text:SET { Atom::Set(word(text, file.at(span))) }
        | "." { Atom::Any }
        | "(" (options? ":")? alternatives:alternatives ")" { Atom::Block(alternatives) };

    #[label("a name")]
    name -> Word ::= upper | lower;
    upper -> Word ::= text:UPPER { word(text, file.at(span)) };
    lower -> Word ::= text:LOWER { word(text, file.at(span)) };
    literal -> Word ::= text:LITERAL { word(text, file.at(span)) };
}

fn word(text: &str, place: Location) -> Word {
    Word {
        text: text.to_owned(),
        place,
    }
}

fn bare(name: Word) -> Rule {
    Rule {
        place: name.place,
        name,
        is_fragment: false,
        options: Vec::new(),
        code: Vec::new(),
        remarks: Vec::new(),
        alternatives: Vec::new(),
    }
}

/// Finds the brace that ends an action. Braces in its strings and comments do not count.
fn close_code(_: &str, code: &str) -> Option<usize> {
    let mut depth = 1;
    let mut rest = code;
    while depth > 0 {
        let first = rest.chars().next()?;
        match first {
            '{' => depth += 1,
            '}' => depth -= 1,
            _ => {}
        }
        let skipped = match first {
            '"' | '\'' => quoted_length(rest, first),
            '\\' => rest[1..].chars().next().map(|next| 1 + next.len_utf8()),
            _ => comment_length(rest),
        };
        rest = &rest[skipped.unwrap_or(first.len_utf8())..];
    }
    Some(code.len() - rest.len())
}

/// The length of a quoted text. `None` if the quote does not close on its line, as an apostrophe does not.
fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut chars = text.char_indices().skip(1);
    loop {
        match chars.next()? {
            (_, '\n') => return None,
            (_, '\\') => _ = chars.next(),
            (at, c) if c == quote => return Some(at + 1),
            _ => {}
        }
    }
}

fn comment_length(text: &str) -> Option<usize> {
    match text.get(..2)? {
        "//" => Some(text.find('\n').unwrap_or(text.len())),
        "/*" => Some(text[2..].find("*/").map_or(text.len(), |end| end + 4)),
        _ => None,
    }
}

/// The length of the blanks and comments that a text starts with.
fn gap_length(text: &str, mut visit: impl FnMut(usize, &str)) -> usize {
    let mut rest = text.trim_start();
    while let Some(length) = comment_length(rest) {
        visit(text.len() - rest.len(), &rest[..length]);
        rest = rest[length..].trim_start();
    }
    text.len() - rest.len()
}

fn comments(text: &str, file: FileId) -> Vec<Comment> {
    let mut comments = Vec::new();
    let Some(tree) = WHOLE.tree(text).value else {
        return comments;
    };
    let tokens = tree.root().descendants().filter(|node| node.is_token());
    for gap in [0].into_iter().chain(tokens.map(|token| token.span().end)) {
        gap_length(&text[gap..], |offset, comment| {
            let inside = match comment.strip_prefix("//") {
                Some(line) => line.trim_start_matches('/'),
                None => comment[2..].trim_end_matches("*/").trim_matches('*'),
            };
            let start = gap + offset;
            comments.push(Comment {
                text: inside.to_owned(),
                place: file.at(start..start + comment.len()),
            });
        });
    }
    comments
}

pub fn read(text: &str, file: FileId) -> Result<File, Note> {
    let read = parse_whole(text, file).map_err(|error| Note::of_syntax(file, &error))?;
    Ok(File {
        comments: comments(text, file),
        ..read
    })
}

/// Whether the text starts as only a grammar of ANTLR's does.
pub fn has_header(text: &str) -> bool {
    let rest = &text[gap_length(text, |_, _| {})..];
    let header = rest.split_once(';').map_or("", |(header, _)| header);
    let words: Vec<&str> = header.split_whitespace().take(4).collect();
    matches!(words[..], ["grammar", name] | ["lexer" | "parser", "grammar", name] if name.starts_with(char::is_alphabetic))
}
