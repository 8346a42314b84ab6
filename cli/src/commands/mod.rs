//! One function for each command. The short ones are here.

mod doc;
mod explain;
mod from_regex;
mod import;
mod parse;

use crate::arguments::{Arguments, Choice, Command};
use crate::diagnostics;
use crate::failure::{Failure, Outcome};
use crate::grammar_file::{Compiled, GrammarFile};
use crate::output::Output;
use clap::CommandFactory;
use leftmost_compiler::Compilation;
use std::io::Write;

pub fn run(command: Command, out: &mut Output) -> Outcome {
    match command {
        Command::Check(grammar) => check(&grammar),
        Command::Explain(options) => explain::run(&options, out),
        Command::Parse(options) => parse::run(&options, out),
        Command::Query {
            grammar,
            pattern,
            count,
        } => query(&grammar, &pattern, count, out),
        Command::Generate {
            grammar,
            count,
            seed,
            max_tokens,
        } => generate(&grammar, count, seed, max_tokens, out),
        Command::FromRegex { regex } => from_regex::run(&regex, out),
        Command::Import(grammar) => import::run(&grammar, out),
        Command::Doc(grammar) => doc::run(&grammar, out),
        Command::Expand(grammar) => expand(&grammar, out),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "leftmost", &mut script);
            Ok(out.write_all(&script)?)
        }
    }
}

fn check(choice: &Choice) -> Outcome {
    let GrammarFile {
        text,
        rule,
        grammars,
    } = GrammarFile::read(choice)?;
    let mut errors = 0;
    for grammar in grammars {
        let Compilation {
            source,
            diagnostics,
            ..
        } = grammar.compile(rule.as_deref());
        diagnostics
            .iter()
            .for_each(|diagnostic| text.report(&source, diagnostic));
        errors += diagnostics.errors();
    }
    if errors == 0 {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}

fn query(choice: &Choice, pattern: &str, count: usize, out: &mut Output) -> Outcome {
    let matches = Compiled::sound(choice)?
        .load()?
        .query(pattern)
        .map_err(|error| {
            diagnostics::line(error.report("<pattern>", pattern));
            if error.kind() == leftmost::ErrorKind::Pattern {
                Failure::ReportedWrongCall
            } else {
                Failure::Reported
            }
        })?;
    let mut sentences = matches.sentences().peekable();
    sentences
        .peek()
        .ok_or_else(|| Failure::Faulty("no sentence fits the pattern".to_owned()))?;
    for sentence in sentences.take(count) {
        writeln!(
            out,
            "{}",
            sentence.map_err(|_| Failure::Faulty(
                "the search for more sentences is too large".to_owned()
            ))?
        )?;
    }
    Ok(())
}

fn generate(
    choice: &Choice,
    count: usize,
    seed: u64,
    max_tokens: usize,
    out: &mut Output,
) -> Outcome {
    let compiled = Compiled::sound(choice)?;
    compiled.require_own_lexer(false)?;
    let mut sentences = compiled.load()?.generate(seed, max_tokens);
    for _ in 0..count {
        let message = "found no sentence whose text lexes back to its tokens: is a `skip` for spaces missing?";
        writeln!(
            out,
            "{}",
            sentences
                .next()
                .ok_or_else(|| Failure::Faulty(message.to_owned()))?
        )?;
    }
    Ok(())
}

fn expand(choice: &Choice, out: &mut Output) -> Outcome {
    let compiled = Compiled::new(GrammarFile::with_valid_names(choice)?)?;
    compiled.report_errors()?;
    let runtime = syn::parse_str("::leftmost").expect("it is a path");
    let code =
        syn::parse2(leftmost_compiler::emit(&compiled.compilation, runtime)).map_err(|error| {
            diagnostics::error_at(
                compiled.text.excerpt(error.span().byte_range()),
                &format!("this is not valid Rust: {error}"),
            );
            Failure::Reported
        })?;
    Ok(out.write_all(prettyplease::unparse(&code).as_bytes())?)
}
