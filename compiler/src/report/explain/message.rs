//! Conflicts in words.

use super::conflicts::Conflict;
use super::example::{Evidence, Example, Reading};
use super::fixes::{Finding, Fix};
use super::levels::Level;
use super::location::Location;
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{MAX_EXAMPLE_TOKENS, MAX_LISTED_RULES, MAX_LOOKAHEAD};
use crate::base::util::{CollectVec, Sort};
use crate::input::syntax::{Operator, Source};
use crate::model::grammar::{Gap, Grammar};
use crate::model::lexer::Lexer;
use crate::planning::pairs::Sample;

pub(super) struct Writer<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub lexer: Option<&'a Lexer>,
}

/// What a reading does where it parts from the other.
#[derive(Clone, Copy)]
struct Act<'a> {
    verb: &'static str,
    location: &'a Location,
}

impl Writer<'_> {
    pub fn for_rule(&self, conflict: &Conflict, finding: &Finding) -> Diagnostic {
        let rule = self.name(conflict);
        let advice = match finding {
            Finding::Safe(Fix::Levels(levels)) => format!(
                "help: give the operators levels, where higher binds tighter. For example:{}\n\
                 help: or put `#[ordered]` before the rule `{rule}`, which knows no levels and prefers the first tree",
                levels.iter().map(level).collect::<String>()
            ),
            Finding::Safe(Fix::Greedy(locations)) => format!(
                "help: let {} continue an alternative rather than end one:{}\n\
                 help: or put `#[ordered]` before the rule `{rule}`, which scans ahead and prefers the first tree",
                conflict
                    .example
                    .as_ref()
                    .map_or("", |example| self.next(example)),
                locations
                    .iter()
                    .map(|each| format!("\n  put `#[greedy]` {}", before(each)))
                    .collect::<String>()
            ),
            Finding::Lossy(location, lost) => format!(
                "{}\nnote: `#[greedy]` {} would compile, but lose this sentence: {}",
                self.mark_advice(conflict),
                before(location),
                self.sentence(lost, None)
            ),
            Finding::Nothing => self.mark_advice(conflict),
        };
        self.error(
            conflict,
            format!("{}\n{advice}", self.description(conflict)),
        )
    }

    /// One error for all conflicts, which shows the first.
    pub fn for_grammar(&self, conflicts: &[Conflict]) -> Diagnostic {
        let help = "help: put `#![ordered]` at the top of the grammar. Each rule may then scan ahead, and of two choices \
                    that lead to a full parse the earlier wins. With `#![general]`, two are an `Ambiguous` error";
        let Some(first) = conflicts.first() else {
            let message =
                format!("the grammar is too large to tell which of its rules need a mark\n{help}");
            return Diagnostic::error(self.source.start, message);
        };
        let mut sorted: Vec<&Conflict> = conflicts.iter().collect_vec();
        sorted.order_by(|conflict| conflict.declaration);
        let names = sorted
            .iter()
            .take(MAX_LISTED_RULES)
            .map(|each| format!("`{}`", self.name(each)));
        let mut names = names.collect_vec().join(", ");
        if conflicts.len() > MAX_LISTED_RULES {
            names += &format!(" and {} more", conflicts.len() - MAX_LISTED_RULES);
        }
        let message = format!(
            "{}\nnote: these rules have conflicts, and others may: {names}\n{help}",
            self.description(first)
        );
        self.error(first, message)
    }

    fn name(&self, conflict: &Conflict) -> &str {
        &self.source.rules[conflict.declaration].name.text
    }

    /// The token after the dot.
    fn next(&self, example: &Example) -> &str {
        match example.next_token() {
            Some(token) => &self.grammar.tokens[token].spelling,
            None => "the end of the input",
        }
    }

    fn description(&self, conflict: &Conflict) -> String {
        let rule = self.name(conflict);
        let Some(example) = &conflict.example else {
            return format!(
                "`{rule}` has a choice that {MAX_LOOKAHEAD} tokens could not be proved to settle"
            );
        };
        let next = self.next(example);
        let [one, other] = &example.readings;
        let text = |reading: &Reading| self.sentence(&reading.sample, Some(reading.agreed));
        let reason = match example.evidence {
            Evidence::Ambiguous | Evidence::AmbiguousButForGreedy => {
                let but = match example.is_beside_greedy {
                    false => "",
                    true => ", and the `#[greedy]` there is not enough",
                };
                return format!(
                    "`{rule}` is ambiguous: two readings part at {next}{but}\n  example: {}\n one tree: {}\n  another: {}",
                    text(one),
                    one.phrase,
                    other.phrase
                );
            }
            Evidence::Loop => "two readings stay possible for any number of tokens".to_owned(),
            Evidence::Nesting => "the choice stays open through nesting of any depth".to_owned(),
            Evidence::Short => {
                format!("{MAX_LOOKAHEAD} tokens could not be proved to tell two readings apart")
            }
            _ => format!("{MAX_LOOKAHEAD} tokens do not always tell two readings apart"),
        };
        format!(
            "`{rule}` needs more lookahead at {next}: {reason}\n  example: {}\n  read as: {}\n      but: {}\n  read as: {}",
            text(one),
            one.phrase,
            text(other),
            other.phrase
        )
    }

    fn mark_advice(&self, conflict: &Conflict) -> String {
        let rule = self.name(conflict);
        let Some(example) = conflict.ambiguity() else {
            return format!(
                "help: put `#[general]` before the rule `{rule}`, to let it scan ahead. So does `#[ordered]`, which takes \
                 the earlier choice if both lead to a full parse\n\
                 help: or give what the readings have in common one rule, and tell them apart after it"
            );
        };
        let change = match (
            &conflict.empty_item,
            &example.readings.each_ref().map(|each| &each.ends),
        ) {
            (Some(item), _) => format!(
                "make `{item}` match at least one token, as an empty one cannot be told from none"
            ),
            (_, [Some(one), Some(other)]) if one.rule != other.rule => {
                format!(
                    "change `{}` or `{}` so that no text fits both here",
                    one.rule, other.rule
                )
            }
            _ => "change the rules so that no text fits them in two ways".to_owned(),
        };
        format!(
            "help: put `#[ordered]` before the rule `{rule}`, to prefer the first tree. With `#[general]`, such an input \
             is an `Ambiguous` error\nhelp: or {change}"
        )
    }

    fn error(&self, conflict: &Conflict, message: String) -> Diagnostic {
        let own = self.source.rules[conflict.declaration].name.site;
        let Some(example) = &conflict.example else {
            return Diagnostic::error(
                conflict.around.as_ref().map_or(own, |around| around.site),
                message,
            );
        };
        let [first, second] = acts(conflict, example);
        let error = Diagnostic::error(first.map_or(own, |act| act.location.site), message);
        match second.filter(|act| act.location.site != error.site) {
            Some(Act { verb, location }) => error.with_related(
                location.site,
                format!(
                    "the other reading {verb} this alternative of `{}`",
                    location.rule
                ),
            ),
            None => error,
        }
    }

    /// The tokens' shortest texts, with a dot before the one at `dot`.
    fn sentence(&self, sample: &Sample, dot: Option<usize>) -> String {
        let tokens = &sample.tokens;
        let mut text = String::new();
        let mut gap = "";
        for (position, &token) in tokens.iter().enumerate() {
            match sample.gap_before(position) {
                Gap::None => gap = "",
                Gap::Blank => {}
                Gap::LineBreak => {
                    text += &format!("{gap}LINE_BREAK");
                    gap = " ";
                }
            }
            if dot == Some(position) {
                text += &format!("{gap}•{gap}");
                gap = if gap.is_empty() && position == 0 {
                    " "
                } else {
                    ""
                };
            }
            let sample = self
                .lexer
                .and_then(|lexer| lexer.samples.get(token.0 as usize)?.as_ref());
            let is_visible =
                |text: &&String| !text.contains(|c: char| c.is_whitespace() || c.is_control());
            text += gap;
            text += sample
                .filter(is_visible)
                .unwrap_or(&self.grammar.tokens[token].spelling);
            // The first part of a soft token says that the rest follows with no gap.
            let is_cut = self.grammar.soft.cuts.iter().any(|cut| cut.hidden == token);
            gap = if is_cut { "" } else { " " };
        }
        if dot == Some(tokens.len()) {
            text += &format!("{gap}•");
        } else if tokens.is_empty() {
            text += "the empty one";
        }
        if tokens.len() > MAX_EXAMPLE_TOKENS {
            text += " ...";
        }
        text
    }
}

/// The two places to mark. The first lies in the conflict's rule, if any does.
fn acts<'a>(conflict: &'a Conflict, example: &'a Example) -> [Option<Act<'a>>; 2] {
    let act = |verb, location: &'a Option<Location>| {
        location.as_ref().map(|location| Act { verb, location })
    };
    let goes_on = |reading: &'a Reading| act("goes on with", &reading.continues);
    let at_dot = |reading: &'a Reading| act("ends", &reading.ends).or(goes_on(reading));
    let [one, other] = &example.readings;
    let sooner = example.sooner();
    let at_dots = [sooner, 1 - sooner].map(|side| at_dot(&example.readings[side]));
    let at_choice = match one.takes {
        Some(_) => [act("takes", &one.takes), act("takes", &other.takes)],
        None => [
            act("takes", &conflict.around).or(at_dot(one)),
            goes_on(other).or(at_dot(other)),
        ],
    };
    let only_ends = one.takes.is_some() && one.ends.is_some() && other.ends.is_some();
    let is_own = |act: &Option<Act<'_>>| {
        act.is_some_and(|act| act.location.declaration == conflict.declaration)
    };
    let mut acts = match example.evidence.is_ambiguity() && !only_ends && at_dots.iter().any(is_own)
    {
        true => at_dots,
        false => at_choice,
    };
    if !is_own(&acts[0]) && is_own(&acts[1]) {
        acts.reverse();
    }
    acts
}

fn before(Location { rule, text, .. }: &Location) -> String {
    format!("before `{text}` in `{rule}`")
}

fn level(Level { location, old, new }: &Level) -> String {
    let attribute =
        |operator: &Operator| format!("`#[{}({})]`", operator.fixity.name(), operator.level);
    match old {
        None => format!("\n  put {} {}", attribute(new), before(location)),
        Some(old) => format!(
            "\n  put {} {}, in the place of {}",
            attribute(new),
            before(location),
            attribute(old)
        ),
    }
}
