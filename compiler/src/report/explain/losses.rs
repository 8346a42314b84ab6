//! Searches for a sentence that a parser with a new `#[greedy]` no longer takes.
//!
//! A sentence is lost where its reading gives a token up to another that then fails. So the first that are tried are those
//! of the pairs of readings that share a token, however deep in the grammar. Then come all the shortest ones.

use super::acceptor::Acceptor;
use super::trial::Taken;
use crate::base::limits::{MAX_EXAMPLE_TOKENS, MAX_LOSS_PAIRS, MAX_LOSS_WORK};
use crate::base::util::{CollectVec, Id, PushAll, Set};
use crate::input::syntax::DeclarationId;
use crate::model::grammar::Grammar;
use crate::planning::automaton::Automaton;
use crate::planning::pairs::{Lists, Move, Reductions, Routes, Sample, Search};
use crate::planning::topdown::{Functions, NodeId};
use std::collections::VecDeque;

pub(super) enum Loss {
    Sentence(Sample),
    /// The search could not be made.
    Unknown,
}

struct Comparison<'a> {
    old: Acceptor<'a>,
    new: Acceptor<'a>,
}

/// The choices of the rules in `focus` get a search of their own.
pub(super) fn find(before: &Automaton, after: &Taken, focus: &[DeclarationId]) -> Option<Loss> {
    let grammar = &after.grammar;
    let functions = Functions::without_greedy(grammar);
    let routes = Routes::new(&functions);
    let mut near = Vec::new();
    let mut others = Vec::new();
    for (id, rule) in grammar.rules.entries() {
        let choices = match focus.contains(&rule.declaration) {
            true => &mut near,
            false => &mut others,
        };
        choices.push_all(functions.forks_of(id).map(|(node, _)| node));
    }
    let mut comparison = Comparison {
        old: Acceptor::new(before),
        new: Acceptor::new(&after.automaton),
    };
    comparison
        .at_choices(&routes, &near)
        .or_else(|| comparison.at_choices(&routes, &others))
        .or_else(|| comparison.of_short_sentences(grammar))
}

impl Comparison<'_> {
    fn at_choices(&mut self, routes: &Routes<'_>, choices: &[NodeId]) -> Option<Loss> {
        let mut search = Search::new(routes, choices, usize::MAX);
        for _ in 0..search.len() + MAX_LOSS_PAIRS {
            let pair = search.next()?;
            for side in (0..2).filter(|_| pair.reductions != Reductions::Alike) {
                let derivation = search.derivation(&pair, side);
                let mut sample = Sample::default();
                for step in derivation.moves {
                    if let Move::Shift(symbol) = step {
                        routes.shortest.spell(symbol, &mut sample);
                    }
                }
                let tokens = &sample.tokens;
                if tokens.len() > MAX_EXAMPLE_TOKENS {
                    return Some(Loss::Unknown);
                }
                let start = derivation.start.index();
                match self.new.accepts(start, tokens) {
                    None => return Some(Loss::Unknown),
                    Some(false) if self.old.accepts(start, tokens) != Some(false) => {
                        return Some(Loss::Sentence(sample));
                    }
                    Some(_) => {}
                }
            }
        }
        None
    }

    /// Breadth first, over what the two parsers know after each text.
    fn of_short_sentences(&mut self, grammar: &Grammar) -> Option<Loss> {
        let max_work = self.old.work + self.new.work + MAX_LOSS_WORK;
        let mut texts = Lists::new();
        let mut seen = Set::default();
        let start = |start| ([self.old.start(start), self.new.start(start)], None);
        let mut pending: VecDeque<_> = (0..grammar.starts.len()).map(start).collect();
        while self.old.work + self.new.work < max_work {
            let ([old, new], text) = pending.pop_front()?;
            for token in grammar.tokens.ids() {
                let old = self.old.after(old, token)?;
                if !self.old.is_alive(old) {
                    continue;
                }
                let new = self.new.after(new, token)?;
                if token.is_end() && !self.new.is_alive(new) {
                    let mut sample = Sample::default();
                    for token in texts.iter(text).collect_vec().into_iter().rev() {
                        sample.push(grammar, token);
                    }
                    return Some(Loss::Sentence(sample));
                } else if !token.is_end() && seen.insert([old, new]) {
                    let mut longer = text;
                    texts.push(&mut longer, token);
                    pending.push_back(([old, new], longer));
                }
            }
        }
        None
    }
}
