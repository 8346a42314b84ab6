//! Finds rules that can be called: those that every way to take a token goes through.
//!
//! The test replays each way with the rule left closed. A way that still gets to its token does not need the rule.

use super::choices::{Action, CallSite, Choice, Decision, Group};
use super::frames::{Entry, StackId};
use super::search::{Ban, Goal, Search};
use super::ways::{Move, Reading, Situation, Ways};
use crate::grammar::{ProductionId, RuleId, Symbol, TokenSet};
use crate::util::Sort;
use std::rc::Rc;

/// A call that several readings make, each after reductions of its own.
pub(super) struct SharedCall {
    pub tokens: TokenSet,
    /// Where each reading makes it.
    pub ways: Vec<usize>,
    pub site: CallSite,
}

/// A way as it looks with the rule closed.
#[derive(Clone, Copy, PartialEq)]
enum Closed {
    At(StackId),
    /// The way ends the rule before its next token, so a call that returns at once serves it.
    Through,
}

impl Search<'_> {
    /// The callable rules that start in the top frame, outermost first.
    fn candidates(&mut self, stack: StackId) -> Rc<[RuleId]> {
        let (grammar, id) = (self.frames.grammar, self.frames.stack(stack).frame);
        let frame = self.frames.frame(id);
        let rules = self.candidates.get_or(id, |_| {
            let is_goal = |rule| {
                frame
                    .kernel
                    .iter()
                    .any(|item| item.production == grammar.goal(rule))
            };
            let mut rules: Vec<_> = frame
                .closure
                .iter()
                .filter(|&rule| grammar.rules[rule].is_callable && !is_goal(rule))
                .collect();
            rules.order_by(|&rule| std::cmp::Reverse(grammar.left_cycles.of[rule]));
            rules.into()
        });
        rules.clone()
    }

    /// The stack with `rule` closed, if a call may start there: from outside the rule's left-recursive cycle.
    fn close(&mut self, decision: &Decision<'_>, stack: StackId, rule: RuleId) -> Option<StackId> {
        if self.ban(decision.function, stack, rule) == Some(Ban::Always) {
            return None;
        }
        let closed = self.frames.stopped(stack, rule);
        let cycle = self.frames.grammar.left_cycles.around(rule);
        cycle
            .iter()
            .all(|&member| !self.frames.top(closed).closure.contains(member))
            .then_some(closed)
    }

    /// The outermost call that starts on the stack that all readings share. It is handed whatever lies above.
    pub(super) fn call_from_base(&mut self, decision: &Decision<'_>) -> Option<Choice> {
        let (grammar, situation) = (self.frames.grammar, decision.situation);
        let entries = self.frames.entries(situation.base);
        let mut origins: Vec<StackId> = self.frames.downwards(situation.base).collect();
        origins.reverse();
        for (height, origin) in origins.into_iter().enumerate() {
            let handed = &entries[height..];
            if self.frames.top(origin).closure.is_empty() || decision.open.is_empty() {
                continue;
            }
            for &rule in self.candidates(origin).iter() {
                let may_fit = match handed.first().map(|entry| entry.symbol()) {
                    Some(Symbol::Token(token)) => grammar.shifts[rule].contains(token),
                    Some(Symbol::Rule(first)) if first == rule => {
                        grammar.left_cycles.on_cycle(rule) && handed[0] != Entry::Called(rule)
                    }
                    Some(Symbol::Rule(first)) => grammar.opens[rule].contains(first),
                    None => {
                        !situation.is_certain()
                            || grammar.sets.first[rule].intersects(&decision.open)
                    }
                };
                if may_fit && let Some(choice) = self.call_at(decision, origin, handed, rule) {
                    return Some(choice);
                }
            }
        }
        None
    }

    fn call_at(
        &mut self,
        decision: &Decision<'_>,
        origin: StackId,
        handed: &[Entry],
        rule: RuleId,
    ) -> Option<Choice> {
        let closed = self.close(decision, origin, rule)?;
        let allows_empty = self.ban(decision.function, origin, rule).is_none();
        let (mut tokens, mut may_be_empty) = (decision.open.clone(), false);
        let replayed = self.replay_closed(decision, closed, handed, rule, allows_empty);
        for (way, &closed) in decision.ways.0.iter().zip(&replayed) {
            if let Closed::At(stack) = closed {
                tokens.subtract(&way.takes.intersection(&self.frames.top(stack).shifts));
            }
        }
        for (way, _) in decision
            .ways
            .0
            .iter()
            .zip(&replayed)
            .filter(|(_, closed)| **closed == Closed::Through)
        {
            may_be_empty |= way.takes.intersects(&tokens);
        }
        if tokens.is_empty() {
            return None;
        }
        let ends = decision
            .end
            .is_some_and(|end| replayed[end] == Closed::Through);
        let (goal, labelled) = if handed.is_empty() && decision.situation.is_certain() {
            let first = tokens.intersection(&self.frames.grammar.sets.first[rule]);
            (!first.is_empty()).then(|| (self.whole(rule), self.label(origin, &tokens)))?
        } else {
            (self.rest_of(decision, handed, rule, &tokens)?, None)
        };
        let frames = vec![self.frames.stack(origin).frame];
        let site = CallSite {
            function: self.function(goal),
            rule,
            frames,
            may_be_empty: may_be_empty || ends,
        };
        let after = self.frames.push(origin, self.frames.called(rule));
        Some(Choice {
            ends,
            labelled,
            ..Choice::new(tokens, Action::Call(site), Some(Situation::certain(after)))
        })
    }

    fn replay_closed(
        &mut self,
        decision: &Decision<'_>,
        closed: StackId,
        handed: &[Entry],
        rule: RuleId,
        allows_empty: bool,
    ) -> Vec<Closed> {
        let base = handed
            .iter()
            .fold(closed, |stack, &entry| self.frames.push(stack, entry));
        let mut replayed: Vec<Closed> = Vec::new();
        for way in &decision.ways.0 {
            let stack = match way
                .parent
                .map(|(parent, production)| (replayed[parent], production))
            {
                Some((Closed::Through, _)) => None,
                Some((Closed::At(stack), production)) => self.frames.reduce(stack, production),
                None => self.replay(base, &decision.situation.readings[way.reading].delayed),
            };
            let is_whole = |stack: &StackId| {
                let below = self.frames.stack(*stack).below;
                allows_empty
                    && below.is_some_and(|(below, entry)| {
                        below == closed && entry.symbol() == Symbol::Rule(rule)
                    })
            };
            replayed.push(
                stack
                    .filter(|stack| !is_whole(stack))
                    .map_or(Closed::Through, Closed::At),
            );
        }
        replayed
    }

    fn replay(&mut self, stack: StackId, moves: &[Move]) -> Option<StackId> {
        moves
            .iter()
            .try_fold(stack, |stack, &step| self.frames.apply(stack, step))
    }

    /// The goal that reads the rest of `rule` after what it is handed, if that rest can start with one of `tokens`.
    fn rest_of(
        &mut self,
        decision: &Decision<'_>,
        handed: &[Entry],
        rule: RuleId,
        tokens: &TokenSet,
    ) -> Option<Goal> {
        let start = self.frames.start(rule);
        let base = handed
            .iter()
            .fold(start, |stack, &entry| self.frames.push(stack, entry));
        let mut readings = Vec::new();
        for (index, Reading { delayed, .. }) in decision.situation.readings.iter().enumerate() {
            let is_needed = decision.ways.0.iter().enumerate().any(|(id, way)| {
                way.reading == index && (way.takes.intersects(tokens) || decision.end == Some(id))
            });
            let stack = self
                .replay(base, delayed)
                .filter(|&stack| !self.frames.top(stack).kernel.is_empty());
            readings.extend(stack.filter(|_| is_needed).map(|stack| Reading {
                delayed: delayed.clone(),
                stack,
            }));
        }
        let situation = Situation { base, readings };
        let ways = Ways::new(&mut self.frames, &situation, self.budget)?;
        let first = ways.tokens().intersection(tokens);
        (!first.is_empty()).then_some(Goal {
            rule,
            situation,
            first: Some(first),
        })
    }

    /// The outermost call that all the group's ways make, whatever they reduce before it.
    pub(super) fn call_from_ways(
        &mut self,
        decision: &Decision<'_>,
        group: &Group,
    ) -> Option<SharedCall> {
        let grammar = self.frames.grammar;
        let mut starts: Vec<usize> = decision.ways.back_to_anchor(group.ways[0]).collect();
        starts.reverse();
        for start in starts.into_iter().filter(|_| !group.tokens.is_empty()) {
            // A remainder needs the symbols before it, on which the ways may still differ.
            let candidates = self.candidates(decision.ways.0[start].stack);
            for &rule in candidates
                .iter()
                .filter(|&&rule| !grammar.rules[rule].is_remainder())
            {
                let mut tokens = group.tokens.intersection(&grammar.sets.first[rule]);
                let ways = group
                    .ways
                    .iter()
                    .map(|&way| self.entry_into(decision, way, rule, &mut tokens));
                let Some(mut ways) = ways.collect::<Option<Vec<usize>>>() else {
                    continue;
                };
                ways.order();
                ways.dedup();
                if self.would_reorder_actions(decision, &ways, rule) {
                    continue;
                }
                let frames = ways
                    .iter()
                    .map(|&way| self.frames.stack(decision.ways.0[way].stack).frame)
                    .collect();
                let goal = self.whole(rule);
                let site = CallSite {
                    function: self.function(goal),
                    rule,
                    frames,
                    may_be_empty: false,
                };
                return Some(SharedCall { tokens, ways, site });
            }
        }
        None
    }

    /// The point on `way` from which it is inside `rule`. Narrows `tokens` to those for which that holds.
    fn entry_into(
        &mut self,
        decision: &Decision<'_>,
        way: usize,
        rule: RuleId,
        tokens: &mut TokenSet,
    ) -> Option<usize> {
        if tokens.is_empty() {
            return None;
        }
        let reductions = decision.ways.reductions(way);
        let points: Vec<usize> = decision.ways.back_to_anchor(way).collect();
        for (distance, &point) in points.iter().enumerate().rev() {
            let stack = decision.ways.0[point].stack;
            if !self.candidates(stack).contains(&rule) {
                continue;
            }
            let Some(closed) = self.close(decision, stack, rule) else {
                continue;
            };
            let (start, empties) = (
                self.frames.start(rule),
                &reductions[reductions.len() - distance..],
            );
            let inside = self
                .shifts_after(start, empties)
                .without(&self.shifts_after(closed, empties));
            if inside.intersects(tokens) {
                *tokens = tokens.intersection(&inside);
                return Some(point);
            }
        }
        None
    }

    fn shifts_after(&mut self, stack: StackId, reductions: &[ProductionId]) -> TokenSet {
        let stack = reductions.iter().try_fold(stack, |stack, &production| {
            self.frames.reduce(stack, production)
        });
        stack
            .map(|stack| self.frames.top(stack).shifts.clone())
            .unwrap_or_default()
    }

    /// Whether the callee's actions would run before one that has been put off.
    fn would_reorder_actions(
        &mut self,
        decision: &Decision<'_>,
        ways: &[usize],
        rule: RuleId,
    ) -> bool {
        let grammar = self.frames.grammar;
        let is_action = |step: &Move| matches!(step, Move::Reduce(production) if grammar.productions[*production].has_action);
        let reorders = grammar.with_actions.contains(rule)
            && ways.iter().any(|&way| {
                decision
                    .ways
                    .reading(decision.situation, way)
                    .delayed
                    .iter()
                    .any(is_action)
            });
        self.met_reordering |= reorders;
        reorders && self.keeps_action_order
    }
}
