//! A language with significant indentation, by a layout pass over logos. It reads nested settings from its argument, and
//! prints each with its path: `cargo run --example indentation -- "$(printf 'server:\n  port = 80')"`.

use logos::Logos;
use std::ops::Range;
use std::process::ExitCode;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \r]+")]
enum Token<'a> {
    #[regex("[a-z_]+")]
    Name(&'a str),
    #[regex("[0-9]+")]
    Number(&'a str),
    #[token(":")]
    Colon,
    #[token("=")]
    Equals,
    #[token("\n")]
    Newline,
    Indent,
    Dedent,
}

type Lexeme<'a> = (Result<Token<'a>, ()>, Range<usize>);

/// Ends each line that is not blank with one `Newline`, and marks each change of indentation with empty tokens.
fn layout(input: &str) -> Vec<Lexeme<'_>> {
    let mut tokens = Vec::new();
    let mut levels = vec![0];
    let mut line_start = Some(0);
    for (mut token, span) in Token::lexer(input)
        .spanned()
        .chain([(Ok(Token::Newline), input.len()..input.len())])
    {
        let here = span.start..span.start;
        if token == Ok(Token::Newline) {
            tokens.extend(
                line_start
                    .replace(span.end)
                    .is_none()
                    .then_some((token, span)),
            );
            continue;
        }
        if let Some(column) = line_start.take().map(|start| span.start - start) {
            if levels.last() < Some(&column) {
                levels.push(column);
                tokens.push((Ok(Token::Indent), here.clone()));
            }
            while levels.pop_if(|level| *level > column).is_some() {
                tokens.push((Ok(Token::Dedent), here.clone()));
            }
            // A line between two levels belongs to neither.
            token =
                token.and_then(|token| (levels.last() == Some(&column)).then_some(token).ok_or(()));
        }
        tokens.push((token, span));
    }
    tokens.extend(
        levels[1..]
            .iter()
            .map(|_| (Ok(Token::Dedent), input.len()..input.len())),
    );
    tokens
}

leftmost::grammar! {
    extern Token<'input> = layout;
    token ":" = Token::Colon;
    token "=" = Token::Equals;
    token NAME -> &'input str = Token::Name(name) { name };
    token NUMBER -> u64 = Token::Number(digits) { digits.parse()? };
    #[label("the end of the line")] token NEWLINE = Token::Newline;
    #[label("an indented line")] token INDENT = Token::Indent;
    #[label("the end of the block")] token DEDENT = Token::Dedent;

    pub settings -> Vec<Entry<'input>> ::= entry*;
    entry -> enum Entry ::=
        | name:NAME "=" value:NUMBER NEWLINE => Setting
        | name:NAME ":" NEWLINE INDENT entries:entry+ DEDENT => Section;
}

fn print(path: &str, entries: &[Entry<'_>]) {
    for entry in entries {
        match entry {
            Entry::Setting { name, value } => println!("{path}{name} = {value}"),
            Entry::Section { name, entries } => print(&format!("{path}{name}."), entries),
        }
    }
}

fn main() -> ExitCode {
    let input = std::env::args_os()
        .nth(1)
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let settings = parse_settings(&input)
        .inspect_err(|error| eprintln!("{}", error.report("settings", &input)));
    settings
        .inspect(|entries| print("", entries))
        .map_or(ExitCode::FAILURE, |_| ExitCode::SUCCESS)
}
