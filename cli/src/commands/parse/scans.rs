//! The scans ahead that a parse makes: one by one, or summed up for each choice.

use crate::choices::{Choices, ForkChoice};
use crate::output;
use leftmost::__private::inspect::{self, Halt, Lexeme, ScanRecord, Settled};
use leftmost::{LineIndex, Start};
use leftmost_compiler::model::grammar::KindId;
use leftmost_compiler::planning::automaton::StateId;
use std::cmp::Reverse;
use std::io::{self, Write};

/// The choices that a profile lists.
const MAX_PROFILE_ROWS: usize = 15;

pub(super) struct Scans<'a> {
    choices: &'a Choices,
    lines: LineIndex,
    lexemes: Vec<Lexeme>,
    records: Vec<ScanRecord>,
}

/// What the scans that start at one choice cost.
#[derive(Clone, Default)]
struct Cost {
    choice: usize,
    scans: usize,
    tokens: usize,
    longest: usize,
    /// The first token of the longest.
    longest_at: usize,
}

impl<'a> Scans<'a> {
    pub fn new(choices: &'a Choices, start: &Start<KindId>, input: &str) -> Self {
        let lexemes = inspect::lexemes(start, input);
        Self {
            choices,
            lines: LineIndex::new(input),
            records: inspect::scans(start, &lexemes),
            lexemes,
        }
    }

    fn place(&self, record: &ScanRecord) -> &ForkChoice {
        &self.choices.places[&StateId(record.state.0)]
    }

    fn position(&self, token: usize) -> String {
        let position = self.lines.position(self.lexemes[token].span.start);
        format!("{}:{}", position.line, position.column)
    }

    /// `spell` shows a series of tokens.
    pub fn trace(
        &self,
        spell: impl Fn(&[Lexeme]) -> String,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let row = |record: &ScanRecord| {
            let place = self.place(record);
            let mut seen = &self.lexemes[record.first..];
            let mut later = 0;
            let action = match record.end {
                Ok(Settled {
                    tokens,
                    choices,
                    option,
                }) => {
                    seen = &seen[..tokens];
                    later = choices - 1;
                    place.options[option].clone()
                }
                Err(Halt::Dead) => "error".to_owned(),
                Err(_) => "Earley's parser takes over".to_owned(),
            };
            let rule = self.choices.all[place.choice].rule.clone();
            vec![
                self.position(record.first),
                rule,
                spell(seen),
                action,
                later.to_string(),
            ]
        };
        let header = ["at", "rule", "scans", "takes", "later choices settled"];
        output::table(out, header, self.records.iter().map(row))
    }

    pub fn profile(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut costs = vec![Cost::default(); self.choices.all.len()];
        for record in &self.records {
            let Ok(Settled { tokens, .. }) = record.end else {
                continue;
            };
            let choice = self.place(record).choice;
            let cost = &mut costs[choice];
            cost.choice = choice;
            cost.scans += 1;
            cost.tokens += tokens;
            if tokens > cost.longest {
                cost.longest = tokens;
                cost.longest_at = record.first;
            }
        }
        costs.retain(|cost| cost.scans > 0);
        costs.sort_by_key(|cost| Reverse(cost.tokens));
        let scanned: usize = costs.iter().map(|cost| cost.tokens).sum();
        let tokens = self.lexemes.len() - 1;
        writeln!(
            out,
            "tokens: {tokens}; scans: {}; tokens scanned: {scanned}",
            self.records.len()
        )?;
        if let Some(last) = self.records.last()
            && matches!(last.end, Err(Halt::Crowded | Halt::Undecided))
        {
            let rule = &self.choices.all[self.place(last).choice].rule;
            let at = self.position(last.first);
            writeln!(
                out,
                "At {at}, no scan settles a choice of `{rule}`, so Earley's parser reads the whole input."
            )?;
        }
        if costs.is_empty() {
            return Ok(());
        }
        let row = |cost: &Cost| {
            let choice = &self.choices.all[cost.choice];
            vec![
                choice.rule.clone(),
                choice.between.join("\n"),
                cost.scans.to_string(),
                cost.tokens.to_string(),
                format!("{} at {}", cost.longest, self.position(cost.longest_at)),
            ]
        };
        writeln!(out)?;
        let header = ["rule", "choice", "scans", "tokens", "longest"];
        output::table(out, header, costs.iter().take(MAX_PROFILE_ROWS).map(row))
    }
}
