//! Attributes that might settle an ambiguity.

use super::example::Example;
use super::reading::Location;
use crate::grammar::{Grammar, Production, Rule, Symbol};
use crate::rewrite::ConflictKind;
use crate::syntax::{Fixity, Marked, Operator, Source};

pub(super) enum Fix {
    Greedy(Location),
    Levels(Vec<(Location, Operator)>),
}

impl Fix {
    pub fn applied_to(&self, source: &Source) -> Source {
        let mut fixed = source.clone();
        let changes = match self {
            Self::Greedy(mark) => vec![(mark, None)],
            Self::Levels(levels) => levels
                .iter()
                .map(|(mark, operator)| (mark, Some(*operator)))
                .collect(),
        };
        for (
            &Location {
                site, declaration, ..
            },
            operator,
        ) in changes
        {
            for alternative in fixed.rules[declaration]
                .alternatives
                .iter_mut()
                .filter(|each| each.site == site)
            {
                match operator {
                    Some(value) => alternative.attributes.operator = Some(Marked { value, site }),
                    None => alternative.attributes.greedy = Some(site),
                }
            }
        }
        fixed
    }
}

/// The likeliest first. Where there is no ambiguity, an attribute would only shut sentences out.
pub(super) fn candidates(grammar: &Grammar, example: &Example) -> Vec<Fix> {
    if example.kind != ConflictKind::Ambiguity {
        return Vec::new();
    }
    let [sooner, later] = &example.readings;
    let mut marks: Vec<&Location> = [&sooner.continues]
        .into_iter()
        .chain(&later.ends)
        .chain([&later.continues])
        .collect();
    marks.dedup();
    let rule = grammar
        .rules
        .iter()
        .find(|rule| rule.helper.is_none() && rule.name == sooner.continues.rule);
    let levels = rule.map(|rule| levels(grammar, rule)).filter(|levels| {
        levels.iter().any(|(mark, _)| marks.contains(&mark))
            && rule.is_some_and(|rule| has_operand_first(grammar, rule))
    });
    levels
        .map(Fix::Levels)
        .into_iter()
        .chain(marks.into_iter().cloned().map(Fix::Greedy))
        .collect()
}

fn has_operand_first(grammar: &Grammar, rule: &Rule) -> bool {
    let mut productions = rule.productions.iter().map(|&id| &grammar.productions[id]);
    productions.any(|production| production.symbols.first() == Some(&Symbol::Rule(production.rule)))
}

/// How most languages rank their operators, loosest first. `prefix` and `postfix` stand for all of that shape, `let` for
/// a long prefix form, and `other` for any infix operator that is not listed.
const CUSTOM: [(Fixity, &str); 13] = [
    (Fixity::Prefix, "let"),
    (Fixity::Right, "= := += -= -> =>"),
    (Fixity::Right, "?"),
    (Fixity::Left, "|| or |"),
    (Fixity::Left, "&& and &"),
    (Fixity::Left, "== != ~= <> < <= > >="),
    (Fixity::Left, "other"),
    (Fixity::Left, "+ -"),
    (Fixity::Left, "* / %"),
    (Fixity::Prefix, "prefix"),
    (Fixity::Right, "^ **"),
    (Fixity::Left, "juxtaposition"),
    (Fixity::Postfix, "postfix"),
];

/// The position in `CUSTOM`, if the production has the shape of an operator.
fn customary_rank(
    grammar: &Grammar,
    Production { rule, symbols, .. }: &Production,
) -> Option<usize> {
    let own = Symbol::Rule(*rule);
    let mut sign = *symbols.get(1)?;
    // A group or a rule of signs goes by its first.
    if let Some(group) = sign.rule().filter(|_| sign != own) {
        sign = grammar.productions[grammar.rules[group].productions[0]]
            .symbols
            .first()
            .copied()
            .unwrap_or(sign);
    }
    let word = match (symbols[0] == own, symbols[symbols.len() - 1] == own) {
        (false, false) => return None,
        (false, true) => {
            if symbols.len() > 2 {
                "let"
            } else {
                "prefix"
            }
        }
        (true, false) => "postfix",
        (true, true) if sign == own => "juxtaposition",
        (true, true) => sign
            .token()
            .and_then(|token| grammar.tokens[token].literal.as_deref())
            .unwrap_or("other"),
    };
    let is_infix = symbols[0] == own && symbols[symbols.len() - 1] == own;
    let has = |word: &str| {
        let fits =
            |fixity: Fixity| is_infix == (fixity.has_left_operand() && fixity.has_right_operand());
        CUSTOM
            .iter()
            .position(|&(fixity, words)| fits(fixity) && words.split(' ').any(|each| each == word))
    };
    has(word).or(has("other"))
}

/// A level for each operator of the rule that has none, above those that are in use.
fn levels(grammar: &Grammar, rule: &Rule) -> Vec<(Location, Operator)> {
    let productions = || {
        rule.productions
            .iter()
            .map(|&id| (id, &grammar.productions[id]))
    };
    let highest = productions()
        .filter_map(|(_, production)| production.operator)
        .map(|each| each.level)
        .max()
        .unwrap_or(0);
    let unmarked = productions().filter(|(_, production)| production.operator.is_none());
    let ranked: Vec<_> = unmarked
        .filter_map(|(id, production)| Some((id, customary_rank(grammar, production)?)))
        .collect();
    let operator = |rank: usize| {
        let below = (0..rank)
            .filter(|lower| ranked.iter().any(|(_, other)| other == lower))
            .count();
        Operator {
            fixity: CUSTOM[rank].0,
            level: highest.saturating_add(1 + below as u32),
        }
    };
    ranked
        .iter()
        .map(|&(id, rank)| (Location::new(grammar, id), operator(rank)))
        .collect()
}
