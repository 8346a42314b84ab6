//! Notations that have no reader. They look enough like those that have one to be misread, so they are named instead.

use crate::text_file::TextFile;
use std::path::Path;

struct Notation {
    name: &'static str,
    extensions: &'static [&'static str],
    /// Whether a line, without the blanks around it, can hardly be of another notation.
    has_line: fn(&str) -> bool,
}

const NOTATIONS: [Notation; 17] = [
    Notation {
        name: "lemon",
        extensions: &["lemon"],
        has_line: is_of_lemon,
    },
    Notation {
        name: "Lark",
        extensions: &["lark"],
        has_line: is_of_lark,
    },
    Notation {
        name: "pest",
        extensions: &["pest"],
        has_line: is_of_pest,
    },
    Notation {
        name: "LALRPOP",
        extensions: &["lalrpop"],
        has_line: |line| line == "grammar;",
    },
    Notation {
        name: "Peggy",
        extensions: &["pegjs", "peggy"],
        has_line: is_of_peggy,
    },
    Notation {
        name: "PEG",
        extensions: &["peg", "leg"],
        has_line: |line| {
            after_name(line).is_some_and(|rest| starts(rest, &["<-", "←"]) && !rest.contains("->"))
        },
    },
    Notation {
        name: "nearley",
        extensions: &["ne"],
        has_line: |line| {
            starts(line, &["@{%", "@builtin ", "@lexer "])
                || line.contains(" {% ") && line.ends_with("%}")
        },
    },
    Notation {
        name: "JavaCC",
        extensions: &["jj", "jjt"],
        has_line: |line| line.starts_with("PARSER_BEGIN"),
    },
    Notation {
        name: "tree-sitter",
        extensions: &[],
        has_line: |line| line.ends_with(" grammar({"),
    },
    Notation {
        name: "CUP",
        extensions: &["cup"],
        has_line: |line| {
            line.starts_with("non terminal ") && line.ends_with(';') && !line.contains('=')
        },
    },
    Notation {
        name: "Coco/R",
        extensions: &["atg"],
        has_line: |line| {
            line.strip_prefix("COMPILER ")
                .is_some_and(|name| after_name(name) == Some(""))
        },
    },
    Notation {
        name: "BNFC",
        extensions: &["cf"],
        has_line: is_of_bnfc,
    },
    Notation {
        name: "GOLD",
        extensions: &[],
        has_line: |line| line.starts_with("\"Start Symbol\""),
    },
    Notation {
        name: "Grammar-Kit",
        extensions: &[],
        has_line: |line| {
            line.strip_prefix("parserClass")
                .is_some_and(|rest| rest.trim_start().starts_with('='))
        },
    },
    Notation {
        name: "TatSu",
        extensions: &["tatsu"],
        has_line: |line| line.starts_with("@@grammar"),
    },
    Notation {
        name: "Ohm",
        extensions: &["ohm"],
        has_line: |_| false,
    },
    Notation {
        name: "lex",
        extensions: &["l", "lex", "flex"],
        has_line: |_| false,
    },
];

/// The error for a file whose extension is that of such a notation.
pub fn by_extension(path: &Path, file: &TextFile) -> Option<String> {
    let extension = path.extension()?.to_str()?.to_ascii_lowercase();
    let notation = NOTATIONS
        .iter()
        .find(|each| each.extensions.contains(&&*extension))?;
    Some(refusal(file, notation.name, "its extension"))
}

/// The error for a file with a line of such a notation.
pub fn by_text(file: &TextFile) -> Option<String> {
    file.text
        .lines()
        .zip(1..)
        .find_map(|(line, number): (_, usize)| {
            let notation = NOTATIONS.iter().find(|each| (each.has_line)(line.trim()))?;
            Some(refusal(file, notation.name, &format!("line {number}")))
        })
}

/// The error for a file that has yacc's extension, but lemon's `::=` in the place of yacc's `%%`.
pub fn in_place_of_yacc(file: &TextFile) -> Option<String> {
    let is_rule = |line: &str| after_name(line.trim()).is_some_and(|rest| rest.starts_with("::="));
    let position = file.text.lines().position(is_rule)?;
    Some(refusal(file, "lemon", &format!("line {}", position + 1)))
}

fn refusal(file: &TextFile, notation: &str, evidence: &str) -> String {
    format!(
        "{} is in the notation of {notation}, to judge by {evidence}, and leftmost does not read that\n\
         translate it by hand, or name its format with --from if it has another",
        file.name
    )
}

fn starts(text: &str, prefixes: &[&str]) -> bool {
    prefixes.iter().any(|prefix| text.starts_with(prefix))
}

/// What follows the name that a line starts with, and the blanks after it.
fn after_name(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    (rest.len() < line.len()).then(|| rest.trim_start())
}

/// A directive of lemon's, or a rule with a label before its `::=`, or with code or a precedence after its dot.
fn is_of_lemon(line: &str) -> bool {
    let head = after_name(line).and_then(|rest| rest.split_once("::="));
    starts(
        line,
        &[
            "%token_type",
            "%token_prefix",
            "%syntax_error",
            "%start_symbol",
            "%extra_argument",
        ],
    ) || starts(line, &["%left ", "%right ", "%nonassoc "]) && line.ends_with('.')
        || head.is_some_and(|(label, body)| {
            let (symbols, code) = body.split_once('.').unwrap_or_default();
            let is_plain = symbols
                .chars()
                .all(|c| c.is_alphanumeric() || " \t_()|".contains(c));
            let has_code =
                code.trim_start().starts_with('{') && (symbols.contains('(') || code.contains(';'));
            let is_ended = !symbols.ends_with(' ') && code.starts_with(' ');
            let has_code = has_code || is_ended && starts(code.trim_start(), &["{", "["]);
            is_plain
                && body.contains('.')
                && (label.starts_with('(') || label.is_empty() && has_code)
        })
}

fn is_of_lark(line: &str) -> bool {
    let inlined = line.strip_prefix('?').and_then(after_name);
    starts(line, &["%ignore ", "%import ", "%declare "])
        || inlined.is_some_and(|rest| rest.starts_with(": "))
}

/// An alternative with a label and an action, such as `sum = a:term { return a; }`.
fn is_of_peggy(line: &str) -> bool {
    let body = after_name(line).unwrap_or(line).strip_prefix(['=', '/']);
    let items = body.and_then(|body| body.split_once(" { return "));
    let is_labelled =
        |item| after_name(item).is_some_and(|rest| rest.len() > 1 && rest.starts_with(':'));
    items.is_some_and(|(items, _)| items.split(' ').any(is_labelled))
}

/// A rule such as `a = @{ b }`, or one with a `~` between its parts.
fn is_of_pest(line: &str) -> bool {
    let body = after_name(line)
        .and_then(|rest| rest.strip_prefix('='))
        .map(str::trim_start);
    body.is_some_and(|body| {
        starts(body, &["_{", "@{", "${", "!{"]) || body.starts_with('{') && body.contains(" ~ ")
    })
}

/// A rule with a label, such as `EAdd. Exp ::= Exp "+" Exp1;`.
fn is_of_bnfc(line: &str) -> bool {
    let labelled = after_name(line).and_then(|rest| rest.strip_prefix(". "));
    let rest = labelled.and_then(|rule| after_name(rule.trim_start()));
    line.starts_with(char::is_uppercase)
        && line.ends_with(';')
        && rest.is_some_and(|rest| rest.starts_with("::="))
}
