//! The grammar before and after the rewriting, with its sets and its table.

use crate::arguments::Explain;
use crate::choices::{Choices, Reach, why_earley};
use crate::failure::{Failure, Outcome, despite_closed_pipe};
use crate::grammar_file::{Compiled, GrammarFile};
use crate::output::{self, Output};
use crate::textbook::{self, Textbook};
use leftmost_compiler::model::grammar::{RuleId, Symbol, TokenSet};
use serde_json::{Map, Value, json};
use std::io::Write;

pub fn run(options: &Explain, out: &mut Output) -> Outcome {
    let compiled = Compiled::new(match options.rewritten {
        true => GrammarFile::with_valid_names(&options.grammar)?,
        false => GrammarFile::read(&options.grammar)?,
    })?;
    let verdict = compiled.report_errors();
    if !compiled.compilation.has_sound_rules {
        return verdict;
    }
    if options.rewritten && verdict.is_err() {
        return verdict;
    }
    despite_closed_pipe(print(options, &compiled, out)).and(verdict)
}

fn print(options: &Explain, compiled: &Compiled, out: &mut Output) -> Outcome {
    let written = Textbook::written(&compiled.compilation);
    let rewritten = Textbook::rewritten(&compiled.compilation);
    if options.json {
        writeln!(out, "{:#}", as_json(&written, rewritten.is_some()))?;
    } else if options.rewritten {
        let rewritten =
            rewritten.ok_or_else(|| Failure::Faulty("the grammar has no LL(1) form".to_owned()))?;
        return Ok(write!(
            out,
            "{}{}",
            textbook::declarations(&compiled.compilation, &rewritten),
            rewritten
        )?);
    } else {
        writeln!(out, "The grammar as written\n\n{written}")?;
        sets(&written, out)?;
        if let Some(rewritten) = &rewritten {
            writeln!(out, "\nThe rewritten grammar\n\n{rewritten}")?;
            sets(rewritten, out)?;
        }
        table(
            rewritten.as_ref().unwrap_or(&written),
            rewritten.is_some(),
            out,
        )?;
        let choices = Choices::new(&compiled.compilation);
        if !choices.all.is_empty() {
            scanning_choices(&choices, compiled, &written, out)?;
        } else if let Some(reason) = why_earley(&compiled.compilation) {
            writeln!(out, "\n{reason}")?;
        }
    }
    Ok(())
}

/// The tokens that a row of scanning choices shows.
const MAX_SHOWN_TOKENS: usize = 4;

fn scanning_choices(
    choices: &Choices,
    compiled: &Compiled,
    book: &Textbook<'_>,
    out: &mut Output,
) -> std::io::Result<()> {
    writeln!(out, "\nChoices that scan ahead\n")?;
    let reaches = choices.reaches(&compiled.compilation);
    let rows = choices.all.iter().zip(reaches).map(|(choice, reach)| {
        let mut tokens = book.spell_set(&choice.tokens);
        if tokens.len() > MAX_SHOWN_TOKENS + 1 {
            let rest = tokens.split_off(MAX_SHOWN_TOKENS);
            tokens.push(format!("{} more", rest.len()));
        }
        let reach = match reach {
            Reach::Tokens(1) => "1 token".to_owned(),
            Reach::Tokens(count) => format!("{count} tokens"),
            Reach::Any => "any distance".to_owned(),
        };
        vec![
            choice.rule.clone(),
            choice.between.join("\n"),
            tokens.join(", "),
            reach,
        ]
    });
    output::table(out, ["rule", "choice", "at", "as far as"], rows)
}

fn first(book: &Textbook<'_>, rule: RuleId) -> Vec<String> {
    book.spell_set(&book.sets.first[rule])
        .into_iter()
        .chain(book.sets.nullable.contains(rule).then(|| "()".to_owned()))
        .collect()
}

fn as_json(book: &Textbook<'_>, is_deterministic: bool) -> Value {
    let by_rule = |set: &dyn Fn(RuleId) -> Vec<String>| -> Map<String, Value> {
        book.listed()
            .map(|rule| (book.rules[rule].name.clone(), set(rule).into()))
            .collect()
    };
    let nullable: Vec<_> = book
        .listed()
        .filter(|&rule| book.sets.nullable.contains(rule))
        .map(|rule| &book.rules[rule].name)
        .collect();
    json!({
        "first": by_rule(&|rule| first(book, rule)),
        "follow": by_rule(&|rule| book.spell_set(&book.follow[rule])),
        "nullable": nullable,
        "ll1_after_rewriting": is_deterministic,
    })
}

fn sets(book: &Textbook<'_>, out: &mut Output) -> std::io::Result<()> {
    let row = |rule| {
        let nullable = if book.sets.nullable.contains(rule) {
            "yes"
        } else {
            "no"
        };
        vec![
            book.rules[rule].name.clone(),
            nullable.to_owned(),
            first(book, rule).join(", "),
            book.spell_set(&book.follow[rule]).join(", "),
        ]
    };
    output::table(
        out,
        ["rule", "nullable", "FIRST", "FOLLOW"],
        book.listed().map(row),
    )
}

/// The most tokens that get a column each. More would not fit a screen.
const MAX_COLUMNS: usize = 10;

fn table(book: &Textbook<'_>, is_rewritten: bool, out: &mut Output) -> std::io::Result<()> {
    let title = if is_rewritten {
        "The predictive table"
    } else {
        "The predictive table of the grammar as written"
    };
    writeln!(out, "\n{title}\n")?;
    let mut columns: Vec<_> = TokenSet::union_of(book.sets.first.iter().chain(book.follow.iter()))
        .iter()
        .collect();
    // The end of the input has the lowest id, and textbooks put its column last.
    let ends = columns.partition_point(|it| it.is_end());
    columns.rotate_left(ends);
    let cell = |rule, token| {
        book.predict(rule, token)
            .iter()
            .map(|each| book.spell_all(&each.symbols))
            .collect::<Vec<_>>()
    };
    let spell = |token| book.spell(Symbol::Token(token));
    if columns.len() <= MAX_COLUMNS {
        let row = |rule| {
            [book.rules[rule].name.clone()]
                .into_iter()
                .chain(columns.iter().map(|&token| cell(rule, token).join("\n")))
                .collect()
        };
        output::table(
            out,
            ["rule".to_owned()]
                .into_iter()
                .chain(columns.iter().copied().map(spell)),
            book.rules.ids().map(row),
        )?;
    } else {
        let rows = book.productions.iter().map(|production| {
            let is_chosen = |&&token: &&_| {
                book.predict(production.rule, token)
                    .iter()
                    .any(|each| std::ptr::eq(*each, production))
            };
            let chosen: TokenSet = columns.iter().filter(is_chosen).copied().collect();
            let ends = chosen.intersection(&book.grammar.ends());
            let tokens = [chosen.without(&ends), ends]
                .map(|it| book.spell_each(&it))
                .concat();
            vec![
                book.rules[production.rule].name.clone(),
                book.spell_all(&production.symbols),
                tokens.join(", "),
            ]
        });
        output::table(out, ["rule", "takes", "on"], rows)?;
    }
    let cells = book.rules.ids().flat_map(|rule| {
        columns
            .iter()
            .map(move |&token| (rule, token, cell(rule, token)))
    });
    let conflicts = cells.filter(|(_, _, entries)| entries.len() > 1);
    let rows: Vec<_> = conflicts
        .map(|(rule, token, entries)| {
            vec![
                book.rules[rule].name.clone(),
                spell(token),
                entries.join("\n"),
            ]
        })
        .collect();
    if !rows.is_empty() {
        writeln!(out, "\nCells with a conflict\n")?;
        output::table(out, ["rule", "token", "entries"], rows)?;
    }
    Ok(())
}
