//! Chooses what a state does on each token. In this order: call a rule, reduce, or shift and keep several
//! configurations open.

use super::conflict::{Conflict, ConflictKind};
use super::decision::{Decision, NewArm, TokenGroup};
use super::lr::{
    Configuration, ConfigurationSet, Move, PathId, Paths, StackId, StackSymbol, agreed,
};
use super::search::Search;
use crate::base::limits::MAX_DELAY;
use crate::base::util::{CollectVec, Set, Sort};
use crate::model::grammar::{Symbol, TokenSet};
use crate::planning::automaton::{FunctionId, Reduction, Take};

impl Search<'_> {
    /// Chooses the arms of the state that has the configurations `from`. If `first` is given, only its tokens get an
    /// arm.
    pub(super) fn decide<'d>(
        &mut self,
        function: FunctionId,
        from: &'d ConfigurationSet,
        paths: &'d Paths,
        first: Option<&TokenSet>,
    ) -> Decision<'d> {
        let accepting = paths.accepting(&self.stacks);
        let mut decision = Decision {
            function,
            from,
            paths,
            open: first.cloned().unwrap_or_else(|| paths.lookahead()),
            end: accepting.first().copied(),
            arms: Vec::new(),
            conflicts: Vec::new(),
        };
        // Two ways to end the function here are two trees for one phrase, which no later token can tell apart.
        if let [one, other, ..] = accepting[..] {
            let pair = [one, other].map(|path| paths.configuration(from, path));
            self.add_conflict(&mut decision, ConflictKind::Ambiguity, pair.each_ref());
        } else {
            self.add_arms(&mut decision);
        }
        decision
    }

    fn add_arms(&mut self, decision: &mut Decision<'_>) {
        // A token that levels or `#[greedy]` rule out needs an arm that fails. Otherwise the function would end before
        // it, and the caller would take it.
        let barred = decision.paths.barred(&self.stacks);
        let forbidden = decision.paths.forbidden(&self.stacks);
        let taken = decision.paths.lookahead();
        let refused = barred.union(&forbidden).without(&taken);
        if !refused.is_empty() {
            decision.add(NewArm::new(refused, Take::Fail, None));
        }
        // Calls come first: each rule that is called is one that this function need not spell out.
        if !self.must_reduce(decision.from) {
            while let Some(arm) = self.call_from_base(decision) {
                // A callee that may be empty also covers the way to the end.
                if arm.ends {
                    decision.end = None;
                }
                decision.add(arm);
            }
        }
        for group in decision.groups() {
            self.add_arms_for(decision, group, &barred);
        }
        // Every token that has no arm by now goes the way to the function's end.
        if let Some(end) = decision.end {
            let mut arm = self
                .reduce_agreed(decision, &[end], &TokenSet::default())
                .unwrap_or(NewArm::new(TokenSet::default(), Take::Nothing, None));
            arm.ends = true;
            decision.add(arm);
        }
    }

    /// Adds the arms for one group of tokens, which the same paths take.
    fn add_arms_for(
        &mut self,
        decision: &mut Decision<'_>,
        mut group: TokenGroup,
        barred: &TokenSet,
    ) {
        // After a reduction, the next state would no longer know that an operator is barred.
        let free = group.tokens.without(barred);
        if let Some(arm) = self.reduce_agreed(decision, &group.paths, &free)
            && !free.is_empty()
        {
            group.tokens.subtract(&free);
            decision.add(arm);
        }
        while let Some(call) = self.call_from_paths(decision, &group) {
            group.tokens.subtract(&call.tokens);
            let symbol = self.stacks.called(call.site.rule);
            let arm = NewArm::new(call.tokens, Take::Call(call.site), None);
            self.shift(decision, &call.paths, symbol, arm);
        }
        for token in group.tokens.iter() {
            let symbol = StackSymbol::Plain(Symbol::Token(token));
            let arm = NewArm::new(TokenSet::single(token), Take::Token, None);
            self.shift(decision, &group.paths, symbol, arm);
        }
    }

    /// Whether the only thing to do is one reduction of what has been read. Any call can wait until after it.
    fn must_reduce(&self, from: &ConfigurationSet) -> bool {
        let items = self.stacks.top(from.base);
        from.is_certain()
            && items.kernel.len() == 1
            && items.closure.is_empty()
            && items.shifts.is_empty()
    }

    /// An arm that reads nothing and makes the moves on which all the paths agree, if there are any.
    fn reduce_agreed(
        &mut self,
        decision: &Decision<'_>,
        paths: &[PathId],
        tokens: &TokenSet,
    ) -> Option<NewArm> {
        let from = decision.from;
        let mut arm = NewArm::new(tokens.clone(), Take::Nothing, None);
        // With one configuration, the choice lies among its paths, and their first reduction is made if all share it.
        // With several, the token may have ruled some out, which frees the moves that the others have delayed.
        let members = if from.is_certain() {
            let first_of = |&path: &PathId| decision.paths.reductions(path).first().copied();
            let mut firsts = paths.iter().map(first_of);
            let first = firsts.next()??;
            if !firsts.all(|other| other == Some(first)) {
                return None;
            }
            let production = &self.stacks.grammar.productions[first.production];
            if production.symbols.is_empty() {
                arm.labelled = self.label(from.base, tokens);
            }
            vec![Configuration {
                delayed: vec![Move::Reduce(first)],
                stack: self.stacks.reduce(from.base, first)?,
            }]
        } else {
            let left: Set<usize> = paths.iter().map(|&id| decision.paths[id].member).collect();
            let members = left.iter().map(|&at| from.members[at].clone());
            let members = members.collect_vec();
            if agreed(&members) == 0 {
                return None;
            }
            members
        };
        self.commit(from.base, members, &mut arm);
        Some(arm)
    }

    /// Adds `arm`, which reads one symbol on each of the paths. Adds a conflict instead if two paths meet, or wait too
    /// long.
    fn shift(
        &mut self,
        decision: &mut Decision<'_>,
        paths: &[PathId],
        symbol: StackSymbol,
        mut arm: NewArm,
    ) {
        let anchor = decision.paths[paths[0]].anchor;
        arm.labelled = self.label(decision.paths[anchor].stack, &arm.tokens);
        let mut members = decision.configurations(paths).collect_vec();
        for member in &mut members {
            member.shift(&mut self.stacks, symbol);
        }
        // Two readings that reach one stack have the same future, so no token will ever choose between them.
        members.order_by(|member| member.stack);
        let mut neighbours = members.windows(2);
        if let Some([one, other]) = neighbours.find(|pair| pair[0].stack == pair[1].stack) {
            return self.add_conflict(decision, ConflictKind::Ambiguity, [one, other]);
        }
        members.order();
        // The moves that all agree on are about to be made, and only the rest stay delayed.
        let waiting = &members[0].delayed[agreed(&members)..];
        if waiting.iter().filter(|step| step.is_shift()).count() > MAX_DELAY {
            let pair = [&members[0], &members[members.len() - 1]];
            return self.add_conflict(decision, ConflictKind::Lookahead, pair);
        }
        self.commit(decision.from.base, members, &mut arm);
        decision.add(arm);
    }

    /// Gives the arm the reductions that all configurations start with. Their other moves stay delayed in its target.
    fn commit(&mut self, mut base: StackId, mut members: Vec<Configuration>, arm: &mut NewArm) {
        let agreed = agreed(&members);
        let moves = &members[0].delayed;
        for (position, &step) in moves[..agreed].iter().enumerate() {
            base = self.stacks.apply(base, step).unwrap_or(base);
            // A production that ends in a remainder is not the author's, and the remainder has made its reduction.
            if let Move::Reduce(reduce) = step
                && let Some(production) = self.stacks.grammar.written[reduce.production]
            {
                // The symbols that were shifted while the reduction waited now lie above its own on the stack.
                let later = &moves[position..];
                let behind = later.iter().filter(|step| step.is_shift()).count();
                arm.reductions.push(Reduction { production, behind });
            }
        }
        for member in &mut members {
            member.delayed.drain(..agreed);
        }
        members.order();
        arm.next = Some(ConfigurationSet { base, members });
    }

    fn add_conflict(
        &self,
        decision: &mut Decision<'_>,
        kind: ConflictKind,
        pair: [&Configuration; 2],
    ) {
        let rule = self.goals[decision.function].rule;
        let conflict = Conflict::new(&self.stacks, kind, rule, decision.from.base, pair);
        decision.conflicts.push(conflict);
    }
}
