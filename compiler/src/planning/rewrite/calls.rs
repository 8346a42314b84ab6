//! Finds rules that can be called: those that every path to a token goes through.
//!
//! The test makes the rule *opaque*, as if it were a token, and replays each path. With `s ::= a "x" | "b" "y"` and
//! `a ::= "a" | "b"`, an opaque `a` leaves the start of `s` a shift of `"b"` alone. So `"a"` needs the rule, and is a
//! call. `"b"` does not, and is read in place. If `"x"` then follows, nothing of `a` is left to call.
//!
//! A call has one of two forms:
//!
//! - **From the base.** The rule starts on the stack that all configurations share. The callee is handed what lies
//!   above that point, so it may read just the rest of the rule, and it settles the open choice itself.
//! - **From the paths.** Each path starts the rule after reductions of its own. The callee reads one whole phrase, and
//!   the choice between the paths stays open after it.

use super::decision::{Decision, NewArm, TokenGroup};
use super::draft::{Ban, CallSite, Goal};
use super::lr::{Configuration, ConfigurationSet, PathId, Paths, Reduce, StackId, StackSymbol};
use super::search::Search;
use crate::base::util::{CollectVec, IndexVec, Sort};
use crate::model::grammar::{RuleId, Symbol, TokenSet};
use crate::planning::automaton::Take;
use std::rc::Rc;

/// A call that several paths make, each after reductions of its own.
pub(super) struct SharedCall {
    pub tokens: TokenSet,
    /// For each reading, the path at whose end it makes the call.
    pub paths: Vec<PathId>,
    pub site: CallSite,
}

/// A call from the base that is being tried.
#[derive(Clone, Copy)]
struct Candidate<'a> {
    rule: RuleId,
    /// The stack on which the rule starts.
    origin: StackId,
    /// The symbols above `origin`, which the callee is handed.
    handed: &'a [StackSymbol],
}

/// Where a path leads when the rule is opaque.
#[derive(Clone, Copy, PartialEq)]
enum Replayed {
    /// The path leads to this stack. What that can shift, it can shift without the rule.
    At(StackId),
    /// The path ends the rule before its next token, so a call that returns at once serves it.
    Through,
}

impl Search<'_> {
    /// Finds the outermost call that starts on the stack which all configurations share.
    pub(super) fn call_from_base(&mut self, decision: &Decision<'_>) -> Option<NewArm> {
        if decision.open.is_empty() {
            return None;
        }
        let symbols = self.stacks.symbols(decision.from.base);
        let origins: Vec<StackId> = self.stacks.downwards(decision.from.base).collect_vec();
        // From the bottom up, since a rule that starts lower holds more of the input and leaves less to this function.
        for (height, origin) in origins.into_iter().rev().enumerate() {
            if self.stacks.top(origin).closure.is_empty() {
                continue;
            }
            for &rule in self.callable_rules(origin).iter() {
                let candidate = Candidate {
                    rule,
                    origin,
                    handed: &symbols[height..],
                };
                if self.may_fit(decision, candidate)
                    && let Some(arm) = self.try_call(decision, candidate)
                {
                    return Some(arm);
                }
            }
        }
        None
    }

    /// Whether the rule can start with the first symbol that it would be handed. This quick test saves most replays.
    fn may_fit(&self, decision: &Decision<'_>, candidate: Candidate<'_>) -> bool {
        let grammar = self.stacks.grammar;
        let rule = candidate.rule;
        let Some(&first) = candidate.handed.first() else {
            return !decision.from.is_certain()
                || grammar.sets.first[rule].intersects(&decision.open);
        };
        match first.symbol() {
            Symbol::Token(token) => grammar.shifts[rule].contains(token),
            Symbol::Rule(corner) if corner == rule => {
                // A phrase of the rule itself can only grow by left recursion, and a call has already grown it all the
                // way.
                grammar.left_cycles.on_cycle(rule) && first != StackSymbol::Called(rule)
            }
            Symbol::Rule(corner) => grammar.left_corners[rule].contains(corner),
        }
    }

    /// Makes an arm that calls the candidate, for those open tokens that no path reaches without the rule.
    fn try_call(&mut self, decision: &Decision<'_>, candidate: Candidate<'_>) -> Option<NewArm> {
        let Candidate { rule, origin, .. } = candidate;
        let replayed = self.replay(decision, candidate)?;
        let mut tokens = decision.open.clone();
        let mut after_rule = TokenSet::default();
        for (id, path) in decision.paths.entries() {
            match replayed[id] {
                Replayed::At(stack) => {
                    tokens.subtract(&path.lookahead.intersection(&self.stacks.top(stack).shifts));
                }
                Replayed::Through => _ = after_rule.add(&path.lookahead),
            }
        }
        if tokens.is_empty() {
            return None;
        }
        let mut labelled = None;
        let is_whole = candidate.handed.is_empty() && decision.from.is_certain();
        // A top-down function reads whole phrases only.
        if self.is_top_down(rule) && (!is_whole || self.stacks.grammar.rules[rule].is_remainder()) {
            return None;
        }
        // A whole phrase has one function for all callers. The rest of a phrase needs one for what it is handed.
        let goal = if is_whole {
            if !tokens.intersects(&self.stacks.grammar.sets.first[rule]) {
                return None;
            }
            labelled = self.label(origin, &tokens);
            self.whole(rule)
        } else {
            self.rest_of(decision, candidate, &tokens)?
        };
        let ends = decision.end.map(|end| replayed[end]) == Some(Replayed::Through);
        let site = CallSite {
            function: self.function(goal),
            rule,
            origins: vec![self.stacks[origin].top],
            may_be_empty: ends || after_rule.intersects(&tokens),
            is_early: self.exempt.is_some() && self.is_early(origin, rule),
        };
        // The callee settles any open choice, so one configuration is left after it.
        let after = self.stacks.push(origin, self.stacks.called(rule));
        Some(NewArm {
            ends,
            labelled,
            ..NewArm::new(
                tokens,
                Take::Call(site),
                Some(ConfigurationSet::certain(after)),
            )
        })
    }

    /// Whether more than one chain of productions leads from the function's goal to a call of `rule` on `origin`.
    fn is_early(&mut self, mut origin: StackId, mut rule: RuleId) -> bool {
        let grammar = self.stacks.grammar;
        // Climbs from the call towards the goal for as long as only one item can take the phrase. The bound ends the
        // climb in a cycle of rules.
        for _ in 0..grammar.rules.len() + self.stacks[origin].height {
            let after = self.stacks.push(origin, self.stacks.called(rule));
            let [item] = self.stacks.top(after).kernel[..] else {
                break;
            };
            if grammar.is_goal(item.production) {
                return false;
            }
            let Some(below) = self.stacks.downwards(after).nth(item.dot as usize) else {
                break;
            };
            origin = below;
            rule = grammar.productions[item.production].rule;
        }
        true
    }

    /// Follows each path again with the rule opaque. `None` if no call may start at the candidate's origin.
    fn replay(
        &mut self,
        decision: &Decision<'_>,
        candidate: Candidate<'_>,
    ) -> Option<IndexVec<PathId, Replayed>> {
        let Candidate { rule, origin, .. } = candidate;
        let opaque = self.opaque_for_call(decision, origin, rule)?;
        let may_be_empty = self.ban(decision, origin, rule).is_none();
        let base = self.stacks.push_all(opaque, candidate.handed);
        let mut replayed = IndexVec::default();
        // A parent comes before its children, so each path needs only one more reduction.
        for path in decision.paths.iter() {
            let stack = match path.parent {
                None => {
                    let delayed = &decision.from.members[path.member].delayed;
                    self.stacks.apply_all(base, delayed)
                }
                Some((parent, reduce)) => match replayed[parent] {
                    Replayed::At(stack) => self.stacks.reduce(stack, reduce),
                    Replayed::Through => None,
                },
            };
            let has_ended_rule = |stack: StackId| {
                self.stacks[stack].below.is_some_and(|(below, pushed)| {
                    below == opaque && pushed.symbol() == Symbol::Rule(rule)
                })
            };
            replayed.push(match stack {
                Some(stack) if !(may_be_empty && has_ended_rule(stack)) => Replayed::At(stack),
                _ => Replayed::Through,
            });
        }
        Some(replayed)
    }

    /// The goal that reads the rest of the rule after the symbols that it is handed. `None` if that rest starts with
    /// none of `tokens`.
    fn rest_of(
        &mut self,
        decision: &Decision<'_>,
        candidate: Candidate<'_>,
        tokens: &TokenSet,
    ) -> Option<Goal> {
        let start = self.stacks.start(candidate.rule);
        let base = self.stacks.push_all(start, candidate.handed);
        let mut members = Vec::new();
        for (member, Configuration { delayed, .. }) in decision.from.members.iter().enumerate() {
            let is_needed = decision.paths.entries().any(|(id, path)| {
                path.member == member
                    && (path.lookahead.intersects(tokens) || decision.end == Some(id))
            });
            // The callee takes over the readings that lie inside the rule, and that one of its tokens can continue.
            if let Some(stack) = self.stacks.apply_all(base, delayed)
                && is_needed
                && !self.stacks.top(stack).kernel.is_empty()
            {
                let delayed = delayed.clone();
                members.push(Configuration { delayed, stack });
            }
        }
        let entry = ConfigurationSet { base, members };
        let paths = Paths::new(&mut self.stacks, &entry, self.budget)?;
        let first = paths.lookahead().intersection(tokens);
        (!first.is_empty()).then_some(Goal {
            rule: candidate.rule,
            entry,
            first: Some(first),
        })
    }

    /// Finds the outermost call that all the group's paths make, whatever they reduce before it.
    pub(super) fn call_from_paths(
        &mut self,
        decision: &Decision<'_>,
        group: &TokenGroup,
    ) -> Option<SharedCall> {
        if group.tokens.is_empty() {
            return None;
        }
        let grammar = self.stacks.grammar;
        // Every path must make the call, so the first path's candidates are all that there are.
        let starts: Vec<PathId> = decision.paths.back_to_anchor(group.paths[0]).collect_vec();
        for start in starts.into_iter().rev() {
            for &rule in self.callable_rules(decision.paths[start].stack).iter() {
                // A remainder needs the symbols before it, on which the paths may still differ.
                if !grammar.rules[rule].is_remainder()
                    && let Some(call) = self.try_shared_call(decision, group, rule)
                {
                    return Some(call);
                }
            }
        }
        None
    }

    fn try_shared_call(
        &mut self,
        decision: &Decision<'_>,
        group: &TokenGroup,
        rule: RuleId,
    ) -> Option<SharedCall> {
        let first = &self.stacks.grammar.sets.first[rule];
        let mut tokens = group.tokens.intersection(first);
        let mut paths = Vec::new();
        for &path in &group.paths {
            paths.push(self.entry_into(decision, path, rule, &mut tokens)?);
        }
        paths.order();
        paths.dedup();
        // The callee reduces at once, and could overtake a reduction that one of the paths has delayed.
        let callers = decision.configurations(&paths);
        if !self.order.allows_call(rule, callers) {
            return None;
        }
        let origin = |&path: &PathId| self.stacks[decision.paths[path].stack].top;
        let origins = paths.iter().map(origin).collect_vec();
        let goal = self.whole(rule);
        let site = CallSite {
            function: self.function(goal),
            rule,
            origins,
            may_be_empty: false,
            is_early: self.exempt.is_some(),
        };
        Some(SharedCall {
            tokens,
            paths,
            site,
        })
    }

    /// Finds the point on `path` from which it is inside `rule`, and narrows `tokens` to those for which that holds.
    fn entry_into(
        &mut self,
        decision: &Decision<'_>,
        path: PathId,
        rule: RuleId,
        tokens: &mut TokenSet,
    ) -> Option<PathId> {
        if tokens.is_empty() {
            return None;
        }
        let reductions = decision.paths.reductions(path);
        let points: Vec<PathId> = decision.paths.back_to_anchor(path).collect_vec();
        for (distance, &point) in points.iter().enumerate().rev() {
            let stack = decision.paths[point].stack;
            if !self.callable_rules(stack).contains(&rule) {
                continue;
            }
            let Some(opaque) = self.opaque_for_call(decision, stack, rule) else {
                continue;
            };
            let start = self.stacks.start(rule);
            // The reductions after this point cover no input. They are made once inside the rule and once beside it, to
            // see which tokens only the rule can take.
            let empties = &reductions[reductions.len() - distance..];
            let with_rule = self.shifts_after(start, empties);
            let only_with_rule = with_rule.without(&self.shifts_after(opaque, empties));
            if only_with_rule.intersects(tokens) {
                *tokens = tokens.intersection(&only_with_rule);
                return Some(point);
            }
        }
        None
    }

    fn shifts_after(&mut self, stack: StackId, reductions: &[Reduce]) -> TokenSet {
        reductions
            .iter()
            .try_fold(stack, |stack, &reduce| self.stacks.reduce(stack, reduce))
            .map(|stack| self.stacks.top(stack).shifts.clone())
            .unwrap_or_default()
    }

    /// The rules that start on the stack and may have a function, outermost first.
    fn callable_rules(&mut self, stack: StackId) -> Rc<[RuleId]> {
        let grammar = self.stacks.grammar;
        let items = self.stacks.top(stack);
        let rules = self.candidates.get_or(self.stacks[stack].top, |_| {
            // A function that began by calling its own rule would never read anything.
            let is_goal = |rule| {
                let goal = grammar.goal(rule);
                items.kernel.iter().any(|item| item.production == goal)
            };
            let mut rules = items.closure.iter().collect_vec();
            rules.retain(|&rule| grammar.rules[rule].is_callable && !is_goal(rule));
            // A component comes after those that it can start with, so the later one is the outer.
            rules.order_by(|&rule| std::cmp::Reverse(grammar.left_cycles.of[rule]));
            rules.into()
        });
        rules.clone()
    }

    /// The stack with `rule` opaque, if a call may start there. It must not be banned, and must come from outside the
    /// rule's cycle of left recursion.
    fn opaque_for_call(
        &mut self,
        decision: &Decision<'_>,
        stack: StackId,
        rule: RuleId,
    ) -> Option<StackId> {
        if self.ban(decision, stack, rule) == Some(Ban::Always) {
            return None;
        }
        let opaque = self.stacks.with_opaque(stack, rule);
        let closure = &self.stacks.top(opaque).closure;
        let cycle = self.stacks.grammar.left_cycles.around(rule);
        let is_outside = cycle.iter().all(|&member| !closure.contains(member));
        is_outside.then_some(opaque)
    }

    fn ban(&self, decision: &Decision<'_>, stack: StackId, rule: RuleId) -> Option<Ban> {
        let bans = &self.functions[decision.function].bans;
        bans.get(&(self.stacks[stack].top, rule)).copied()
    }
}
