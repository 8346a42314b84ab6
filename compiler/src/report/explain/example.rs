//! The two readings that show best why some choices are not settled.

use super::location::Location;
use super::tree::{Detail, Tree, difference};
use crate::base::limits::{MAX_EXAMPLE_CALLERS, MAX_EXAMPLE_TOKENS, MAX_LOOKAHEAD};
use crate::model::grammar::{Grammar, ProductionId, TokenId};
use crate::planning::automaton::Stage;
use crate::planning::pairs::{Pair, Reductions, Repetition, Routes, Sample, Search};
use crate::planning::topdown::NodeId;

/// What two readings show. The likeliest cause of a refusal comes last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// The readings share fewer than `MAX_LOOKAHEAD` tokens.
    Short,
    /// The readings share many tokens, as any two alternatives with a common start may. The rewriting settles most of those.
    Long,
    /// The readings meet, but a `#[greedy]` most likely prefers one of them.
    AmbiguousButForGreedy,
    /// The readings share many tokens, and have ended different phrases.
    LongDelay,
    /// The readings share many tokens, and one has left the rule.
    LongFollow,
    /// The readings can open calls without end.
    Nesting,
    /// The readings can repeat something without end, after they have ended different phrases.
    Loop,
    Ambiguous,
}

impl Evidence {
    fn of(pair: &Pair) -> Option<Self> {
        let is_settled = pair.reductions == Reductions::BesidePreference;
        let is_different = pair.reductions != Reductions::Alike;
        let repetition = pair.repetition.filter(|_| !pair.has_opened);
        Some(match repetition {
            _ if pair.has_met && is_settled => Self::AmbiguousButForGreedy,
            _ if pair.has_met => Self::Ambiguous,
            _ if pair.fewest_read == 0 => return None,
            _ if is_settled => Self::Short,
            Some(Repetition::Loop) if is_different => Self::Loop,
            Some(Repetition::Nesting) => Self::Nesting,
            _ if pair.most_read < MAX_LOOKAHEAD => Self::Short,
            _ if pair.has_returned() => Self::LongFollow,
            _ if is_different => Self::LongDelay,
            _ => Self::Long,
        })
    }

    pub fn is_ambiguity(self) -> bool {
        matches!(self, Self::Ambiguous | Self::AmbiguousButForGreedy)
    }

    /// No rewriting settles such readings.
    pub fn is_convincing(self) -> bool {
        self >= Self::Nesting
    }
}

#[derive(Clone)]
pub(super) struct Example {
    pub evidence: Evidence,
    pub choice: NodeId,
    /// The readings part in or beside a `#[greedy]` alternative.
    pub is_beside_greedy: bool,
    /// The reading that `#[ordered]` prefers comes first.
    pub readings: [Reading; 2],
}

#[derive(Clone)]
pub(super) struct Reading {
    pub sample: Sample,
    /// How many of the tokens come before the dot.
    pub agreed: usize,
    /// The smallest phrase that holds the difference, as an S-expression.
    pub phrase: String,
    /// The alternative that the reading takes at the choice, unless that is no choice between alternatives.
    pub takes: Option<Location>,
    /// The alternative that the reading ends at the dot, if any.
    pub ends: Option<Location>,
    /// The alternative that goes on at the dot.
    pub continues: Option<Location>,
    /// How many phrases the reading ends at the dot.
    reductions: usize,
}

impl Example {
    /// The most telling among `max_pairs` pairs of readings that part at the choices.
    pub fn find(routes: &Routes<'_>, choices: &[NodeId], max_pairs: usize) -> Option<Self> {
        let mut search = Search::new(routes, choices, MAX_EXAMPLE_CALLERS);
        let mut best: Option<(Evidence, Pair)> = None;
        for _ in 0..search.len() + max_pairs {
            let Some(pair) = search.next() else { break };
            if let Some(evidence) = Evidence::of(&pair)
                && best.is_none_or(|(known, _)| known < evidence)
            {
                best = Some((evidence, pair));
                if evidence == Evidence::Ambiguous {
                    break;
                }
            }
        }
        // Where the search was cut off, two readings that soon part are no sign of the cause.
        let is_whole = search.next().is_none();
        best.filter(|&(evidence, _)| is_whole || evidence > Evidence::Short)
            .map(|(evidence, pair)| Self::new(routes, &search, evidence, &pair))
    }

    fn new(routes: &Routes<'_>, search: &Search<'_>, mut evidence: Evidence, pair: &Pair) -> Self {
        let grammar = routes.grammar;
        let trees = [0, 1].map(|side| Tree::new(&routes.shortest, &search.derivation(pair, side)));
        let [one, other] = &trees;
        let tokens = &one.sample.tokens;
        if *tokens == other.sample.tokens && tokens.len() <= MAX_EXAMPLE_TOKENS {
            evidence = match pair.reductions {
                Reductions::BesidePreference => Evidence::AmbiguousButForGreedy,
                _ => Evidence::Ambiguous,
            };
        }
        // Two trees of one text differ most plainly where one ends a phrase and the other does not.
        let common = one
            .phrases
            .iter()
            .zip(&other.phrases)
            .take_while(|(a, b)| a == b);
        let dot = match evidence.is_ambiguity() {
            true => common.count().min(one.root()).min(other.root()),
            false => one.parting.min(other.parting),
        };
        let until = match evidence.is_ambiguity() {
            true => 0,
            false => one.read_before(dot) + 1,
        };
        let phrases = phrases(grammar, &trees, difference(&trees, until));
        let choice = routes.network.choice(pair.parting.choice);
        let starts = choice.is_some_and(|choice| choice.stage == Stage::Start);
        let mut readings = [0, 1].map(|side| {
            let option = pair.parting.options[side].filter(|_| starts);
            Reading {
                takes: option.and_then(|option| Location::new(grammar, option)),
                phrase: phrases[side].clone(),
                ..Reading::at(grammar, &trees[side], dot)
            }
        });
        if evidence.is_ambiguity() {
            readings[0].sample.agree_with(&other.sample);
        }
        Self {
            evidence,
            is_beside_greedy: pair.reductions.are_beside_greedy(),
            choice: pair.parting.choice,
            readings,
        }
    }

    /// The token after the dot.
    pub fn next_token(&self) -> Option<TokenId> {
        let reading = &self.readings[0];
        reading.sample.tokens.get(reading.agreed).copied()
    }

    /// The position of the reading that ends fewer phrases at the dot.
    pub fn sooner(&self) -> usize {
        usize::from(self.readings[1].reductions < self.readings[0].reductions)
    }

    /// The alternatives that vie for the token at the dot: the one that takes it sooner, and the one that ends instead.
    pub fn rivals(&self) -> Vec<Location> {
        let sooner = &self.readings[self.sooner()];
        let later = &self.readings[1 - self.sooner()];
        let mut rivals = Vec::from_iter(sooner.continues.iter().chain(&later.ends).cloned());
        rivals.dedup();
        rivals
    }
}

/// The trees' difference, in no more detail than it takes to see it.
fn phrases(grammar: &Grammar, trees: &[Tree<'_>; 2], roots: [usize; 2]) -> [String; 2] {
    let sexps = |detail| [0, 1].map(|side| trees[side].sexp(roots[side], &trees[1 - side], detail));
    let mut details = [Detail::Outline, Detail::Rules, Detail::Helpers]
        .into_iter()
        .map(sexps);
    // Two alternatives that are spelt alike differ only in their numbers.
    let numbered = |side: usize, sexp: &str| {
        let number = |id: ProductionId| {
            let first = grammar.rules[grammar.productions[id].rule].productions[0];
            id.0.checked_sub(first.0).map(|position| position + 1)
        };
        let number = trees[side].alternative(roots[side]).and_then(number);
        number.map_or(sexp.to_owned(), |it| format!("{sexp}, by alternative {it}"))
    };
    let differing = details.find(|[one, other]| one != other);
    differing.unwrap_or_else(|| [0, 1].map(|side| numbered(side, &sexps(Detail::Rules)[side])))
}

impl Reading {
    /// What a tree does at the dot, where `dot` is the first phrase after it.
    fn at(grammar: &Grammar, tree: &Tree<'_>, dot: usize) -> Self {
        let agreed = tree.read_before(dot);
        let is_read = |&phrase: &usize| tree.phrases[phrase].tokens.end > agreed;
        let next = (dot..tree.phrases.len()).find(is_read);
        let ended = dot..next.unwrap_or(tree.phrases.len());
        // Of the phrases that it ends, the first that is more than a wrapper says most.
        let is_telling = |&phrase: &usize| {
            tree.alternative(phrase).is_some() && tree.children(phrase).len() != 1
        };
        let ends = ended.clone().find(is_telling).or(ended.clone().next());
        let ends = ends.and_then(|phrase| tree.alternative_around(phrase, phrase));
        let last_read =
            (0..dot).find(|&phrase| agreed > 0 && tree.phrases[phrase].tokens.end == agreed);
        let continues =
            next.and_then(|next| tree.alternative_around(last_read.unwrap_or(next), next));
        Self {
            sample: tree.sample.clone(),
            agreed,
            phrase: String::new(),
            takes: None,
            ends: ends.and_then(|id| Location::new(grammar, id)),
            continues: continues.and_then(|id| Location::new(grammar, id)),
            reductions: ended.len(),
        }
    }
}
