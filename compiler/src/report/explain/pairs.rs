//! Follows two options of a choice side by side over the same text, shortest sentence first.
//!
//! Both readings start in the choice's function, with no caller. When one returns from it, each caller is tried for both.
//! A rule that both call at once is read whole, and opened only at a price. Readings that reach the same node with the
//! same calls open have *met*: the rest of the sentence can be the same, so it has two trees.

use super::readings::{Derivation, Pair, Parting, Place, Reductions, Repetition};
use super::routes::{Routes, Step};
use super::stacks::{Lists, Stack, Stacks};
use crate::base::limits::{MAX_EXAMPLE_TOKENS, MAX_LOOKAHEAD};
use crate::base::util::{CollectVec, PushAll, Set};
use crate::model::grammar::{ProductionId, TokenSet};
use crate::planning::topdown::{Branch, Choice, Node, NodeId, PhraseId};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// In tokens. Most of what lies inside a rule that both readings call is the same for both.
const PRICE_OF_OPENING: usize = 2;

/// In tokens. What `#[greedy]` settles is seldom why a grammar is refused.
const PRICE_OF_GREEDY: usize = 4;

pub(super) struct Search<'a> {
    routes: &'a Routes<'a>,
    /// The callers that are tried when a reading returns, shortest sentence first.
    max_callers: usize,
    stacks: Stacks,
    steps: Lists<Step>,
    callers: Lists<NodeId>,
    history: Lists<[Place; 2]>,
    /// Every pair so far, also those whose readings have no next token in common.
    pairs: Vec<Pair>,
    yielded: usize,
    /// Of equally short ones, the newest comes first.
    pending: BinaryHeap<(Reverse<usize>, usize)>,
    seen: Set<([Place; 2], Reductions)>,
}

impl<'a> Search<'a> {
    pub fn new(routes: &'a Routes<'a>, choices: &[NodeId], max_callers: usize) -> Self {
        let mut search = Self {
            routes,
            max_callers,
            stacks: Stacks::default(),
            steps: Lists::new(),
            callers: Lists::new(),
            history: Lists::new(),
            pairs: Vec::new(),
            yielded: 0,
            pending: BinaryHeap::new(),
            seen: Set::default(),
        };
        for &node in choices.iter().rev() {
            if let Some(choice) = routes.network.choice(node)
                && routes.is_on_a_way(node)
            {
                search.part_at(node, choice);
            }
        }
        search
    }

    fn part_at(&mut self, node: NodeId, choice: &Choice) {
        let routes = self.routes;
        let bottom = Stack::Bottom(routes.network.owners[node]);
        let mut place = Place {
            node,
            stack: self.stacks.intern(routes, bottom),
            ceiling: None,
        };
        let mut before = Vec::new();
        routes.lead_to(node, &mut before);
        for &step in before.iter() {
            self.note(&mut place, step);
        }
        let viable = routes.functions.viable(choice);
        let options = choice.options.iter().zip(&viable);
        let open = options.filter(|(option, _)| self.allows(place, option));
        let open: Vec<(&Branch, &TokenSet)> = open.collect_vec();
        for (position, &(one, tokens)) in open.iter().enumerate().rev() {
            let later = open[position + 1..].iter().rev();
            for &(other, _) in later.filter(|(_, others)| others.intersects(tokens)) {
                let places = [one.next, other.next].map(|node| Place { node, ..place });
                self.add(Pair {
                    parting: Parting {
                        choice: node,
                        options: [one.production, other.production],
                        len: self.rest(places).min(MAX_EXAMPLE_TOKENS),
                    },
                    reductions: Reductions::Alike,
                    has_opened: false,
                    repetition: None,
                    fewest_read: 0,
                    most_read: 0,
                    places,
                    steps: [None; 2],
                    callers: None,
                    history: None,
                    spent: 0,
                });
            }
        }
    }

    /// The pairs so far. At first there is one for each two options that share a token.
    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    /// The next pair, or `None` if there are no more.
    pub fn next(&mut self) -> Option<Pair> {
        while self.yielded == self.pairs.len() {
            let pair = self.pairs[self.pending.pop()?.1];
            if self.seen.insert((pair.places, pair.reductions)) {
                self.expand(Pair {
                    repetition: None,
                    ..pair
                });
            }
        }
        self.yielded += 1;
        Some(self.pairs[self.yielded - 1])
    }

    fn allows(&self, place: Place, option: &Branch) -> bool {
        let (Some(ceiling), Some(id)) = (place.ceiling, option.production) else {
            return true;
        };
        self.routes.grammar.productions[id]
            .loop_level()
            .is_none_or(|level| u64::from(level) < ceiling)
    }

    fn note(&self, place: &mut Place, step: Step) {
        place.ceiling = match step {
            Step::Shift(_) => None,
            Step::Reduce(id) => self.routes.grammar.productions[id]
                .operand_level()
                .map(|own| own.min(place.ceiling.unwrap_or(own))),
        };
    }

    /// Moves one reading over its node.
    fn pass(&mut self, pair: &mut Pair, side: usize) {
        let place = &mut pair.places[side];
        if let Some(step) = self.routes.step(place.node) {
            self.note(place, step);
            self.steps.push(&mut pair.steps[side], step);
        }
        place.node = self.routes.next(place.node);
    }

    /// Moves one reading on for as long as it neither reads nor chooses.
    fn settle(&mut self, pair: &mut Pair, side: usize) {
        loop {
            let place = &mut pair.places[side];
            match (
                &self.routes.network.nodes[place.node],
                self.stacks.top(place.stack),
            ) {
                (Node::Reduce(..), _) => self.pass(pair, side),
                (Node::Return, Stack::Call { call, below }) => {
                    place.node = self.routes.next(call);
                    place.stack = below;
                }
                _ => return,
            }
        }
    }

    fn rest(&self, places: [Place; 2]) -> usize {
        let of_place = |place: Place| {
            let outside = self.stacks.outlooks[place.stack].len;
            outside.saturating_add(self.routes.rest(place.node))
        };
        of_place(places[0]).max(of_place(places[1]))
    }

    fn can_take(&self, place: Place, tokens: &TokenSet) -> bool {
        let functions = self.routes.functions;
        functions.first[place.node].intersects(tokens)
            || functions.nullable.contains(place.node)
                && self.stacks.outlooks[place.stack].tokens.intersects(tokens)
    }

    fn share_a_token(&self, [one, other]: [Place; 2]) -> bool {
        let functions = self.routes.functions;
        self.can_take(one, &functions.first[other.node])
            || functions.nullable.contains(other.node)
                && self.can_take(one, &self.stacks.outlooks[other.stack].tokens)
    }

    fn add(&mut self, mut pair: Pair) {
        self.settle(&mut pair, 0);
        self.settle(&mut pair, 1);
        if !pair.has_met() && self.share_a_token(pair.places) {
            let len = pair.spent.saturating_add(self.rest(pair.places));
            let cost = len.saturating_sub(pair.parting.len);
            self.pending.push((Reverse(cost), self.pairs.len()));
        }
        self.pairs.push(pair);
    }

    fn expand(&mut self, pair: Pair) {
        let routes = self.routes;
        let nodes = pair.places.map(|place| &routes.network.nodes[place.node]);
        let can_end = |side: usize| routes.functions.nullable.contains(pair.places[side].node);
        match nodes {
            [Node::Choice(choice), _] => self.choose(pair, 0, choice),
            [_, Node::Choice(choice)] => self.choose(pair, 1, choice),
            [&Node::Call(one, _), &Node::Call(other, _)] if one == other => {
                self.read(pair, routes.longest[one]);
                let mut opened = pair;
                opened.has_opened = true;
                opened.spent += PRICE_OF_OPENING;
                self.enter(opened, 0, one);
            }
            [&Node::Call(one, _), &Node::Call(other, _)] => {
                match routes.ranks[one] > routes.ranks[other] {
                    true => self.enter(pair, 0, one),
                    false => self.enter(pair, 1, other),
                }
            }
            [Node::Return, _] if !can_end(1) => self.leave(pair, 0),
            [_, Node::Return] if !can_end(0) => self.leave(pair, 1),
            [&Node::Call(callee, _), _] => self.enter(pair, 0, callee),
            [_, &Node::Call(callee, _)] => self.enter(pair, 1, callee),
            _ => self.read(pair, 1),
        }
    }

    fn choose(&mut self, pair: Pair, side: usize, choice: &Choice) {
        // Of the options that the other reading cannot follow, one shows as much as all.
        let mut has_lone_option = false;
        for option in choice.options.iter().rev() {
            let mut chosen = pair;
            chosen.places[side].node = option.next;
            if self.allows(pair.places[side], option)
                && (self.share_a_token(chosen.places)
                    || !std::mem::replace(&mut has_lone_option, true))
            {
                self.add(chosen);
            }
        }
    }

    fn enter(&mut self, mut pair: Pair, side: usize, callee: PhraseId) {
        let place = pair.places[side];
        let stack = Stack::Call {
            call: place.node,
            below: place.stack,
        };
        pair.places[side] = Place {
            node: self.routes.network.bodies[callee].entry,
            stack: self.stacks.intern(self.routes, stack),
            ceiling: None,
        };
        self.add(pair);
    }

    /// Tries the callers of the bottom function that can take the other reading's token.
    fn leave(&mut self, pair: Pair, side: usize) {
        let routes = self.routes;
        let tokens = &routes.functions.first[pair.places[1 - side].node];
        let bottom = self.stacks.outlooks[pair.places[side].stack].bottom;
        let mut callers = Vec::new();
        for &call in &routes.calls[bottom] {
            let mut own = pair.places[side];
            own.stack = self.stacks.called_at(routes, own.stack, call);
            if self.can_take(own, tokens) {
                callers.push(call);
            }
            if callers.len() == self.max_callers {
                break;
            }
        }
        for &call in callers.iter().rev() {
            let mut called = pair;
            for place in &mut called.places {
                place.stack = self.stacks.called_at(routes, place.stack, call);
            }
            called.spent += routes.before(call);
            self.callers.push(&mut called.callers, call);
            self.add(called);
        }
    }

    /// Both read the same token, or the same rule whole.
    fn read(&mut self, mut pair: Pair, longest: usize) {
        if pair.reductions == Reductions::Alike {
            pair.reductions = self.compare_reductions(&pair);
            if pair.reductions == Reductions::SettledByGreedy {
                pair.spent += PRICE_OF_GREEDY;
            }
        }
        let len = self.routes.len(pair.places[0].node);
        if len > 0 {
            pair.repetition = self.repetition(&pair);
            self.history.push(&mut pair.history, pair.places);
        }
        pair.spent += len;
        pair.fewest_read += len;
        pair.most_read = MAX_LOOKAHEAD.min(pair.most_read + longest);
        self.pass(&mut pair, 0);
        self.pass(&mut pair, 1);
        self.add(pair);
    }

    fn repetition(&self, pair: &Pair) -> Option<Repetition> {
        let height = |place: Place| self.stacks.outlooks[place.stack].height;
        let is_again = |before: Place, now: Place| {
            before.node == now.node && (before.stack == now.stack || height(before) < height(now))
        };
        let [one, other] = pair.places;
        let mut earlier = self.history.iter(pair.history);
        let same = earlier.find(|before| is_again(before[0], one) && is_again(before[1], other))?;
        let is_loop = same[0].stack == one.stack && same[1].stack == other.stack;
        Some(match is_loop {
            true => Repetition::Loop,
            false => Repetition::Nesting,
        })
    }

    /// Compares what the readings have reduced since they last read something.
    fn compare_reductions(&self, pair: &Pair) -> Reductions {
        let since_shift = |side: usize| {
            let steps = self.steps.iter(pair.steps[side]);
            steps.map_while(|step| match step {
                Step::Reduce(production) => Some(production),
                Step::Shift(_) => None,
            })
        };
        if since_shift(0).eq(since_shift(1)) {
            return Reductions::Alike;
        }
        let continued = pair.places.map(|place| self.continued(place));
        let mut concerned = since_shift(0)
            .chain(since_shift(1))
            .chain(continued.into_iter().flatten());
        match concerned.any(|id| self.routes.grammar.productions[id].is_greedy) {
            true => Reductions::SettledByGreedy,
            false => Reductions::Different,
        }
    }

    /// The innermost production that the reading is in the middle of.
    fn continued(&self, place: Place) -> Option<ProductionId> {
        let mut nodes = [place.node]
            .into_iter()
            .chain(self.stacks.calls(place.stack));
        let node = nodes.find(|&node| self.routes.before(node) > 0);
        self.routes
            .reductions_from(node.unwrap_or(place.node))
            .next()
    }

    /// One of the pair's readings, with the shortest way to the choice and from where it is to the end.
    pub fn derivation(&self, pair: &Pair, side: usize) -> Derivation {
        let routes = self.routes;
        let place = pair.places[side];
        let bottom = self.stacks.outlooks[place.stack].bottom;
        let context: Vec<NodeId> = routes.context(bottom).collect_vec();
        let mut steps = Vec::new();
        let callers = context
            .iter()
            .rev()
            .copied()
            .chain(self.callers.iter(pair.callers));
        for node in callers.chain([pair.parting.choice]) {
            routes.lead_to(node, &mut steps);
        }
        let agreed = steps.len();
        steps.push_all(self.steps.iter(pair.steps[side]));
        steps[agreed..].reverse();
        let calls = self
            .stacks
            .calls(place.stack)
            .chain(context.iter().copied());
        for node in [place.node]
            .into_iter()
            .chain(calls.map(|call| routes.next(call)))
        {
            steps.push_all(routes.way_out(node).filter_map(|node| routes.step(node)));
        }
        Derivation {
            phrase: context
                .last()
                .map_or(bottom, |&call| routes.network.owners[call]),
            steps,
            agreed,
        }
    }
}
