//! Follows two options of a choice side by side over the same text, shortest sentence first.
//!
//! Both readings start in the choice's function, with no caller. When one returns from it, each caller is tried for both.
//! A rule that both call at once is read whole, and opened only at a price. Readings that reach the same node with the
//! same calls open have *met*: the rest of the sentence can be the same, so it has two trees.

use super::lists::Lists;
use super::pair::{Derivation, Pair, Parting, Reductions, Repetition};
use super::routes::{Move, Routes};
use crate::base::limits::{MAX_EXAMPLE_TOKENS, MAX_LOOKAHEAD};
use crate::base::util::{CollectVec, IndexVec, PushAll, Set};
use crate::model::grammar::{ProductionId, TokenSet};
use crate::planning::topdown::{Choice, Node, NodeId, PhraseId, Position, Stack, StackId, Stepper};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The cost in tokens of opening a rule that both readings call. Most of what lies inside is the same for both.
const PRICE_OF_OPENING: usize = 2;

/// The cost in tokens of parting beside a `#[greedy]`, which is seldom why a grammar is refused.
const PRICE_OF_GREEDY: usize = 4;

/// What comes once the innermost function of a stack has returned.
struct Outlook {
    tokens: TokenSet,
    /// The fewest tokens that complete the sentence, with those before the outermost function.
    len: usize,
    height: usize,
    outermost: PhraseId,
}

pub struct Search<'a> {
    routes: &'a Routes<'a>,
    /// How many callers are tried when a reading returns, shortest sentence first.
    max_callers: usize,
    stepper: Stepper<'a>,
    outlooks: IndexVec<StackId, Outlook>,
    moves: Lists<Move>,
    callers: Lists<NodeId>,
    history: Lists<[Position; 2]>,
    /// Every pair so far, also those whose readings have no next token in common.
    pairs: Vec<Pair>,
    yielded: usize,
    /// The cost and the index of each pair that can go on. Of equally cheap ones, the newest comes first.
    pending: BinaryHeap<(Reverse<usize>, usize)>,
    seen: Set<([Position; 2], Reductions)>,
}

impl<'a> Search<'a> {
    pub fn new(routes: &'a Routes<'a>, choices: &[NodeId], max_callers: usize) -> Self {
        let mut search = Self {
            routes,
            max_callers,
            stepper: Stepper::new(routes.functions),
            outlooks: IndexVec::default(),
            moves: Lists::new(),
            callers: Lists::new(),
            history: Lists::new(),
            pairs: Vec::new(),
            yielded: 0,
            pending: BinaryHeap::new(),
            seen: Set::default(),
        };
        // The newest pair comes first, so the earliest choice is added last.
        for &node in choices.iter().rev() {
            if let Some(choice) = routes.network.choice(node)
                && routes.is_on_a_way(node)
            {
                search.part_at(node, choice);
            }
        }
        search
    }

    /// Adds a pair for each two options that share a token.
    fn part_at(&mut self, node: NodeId, choice: &Choice) {
        let routes = self.routes;
        // An operator just before the choice can bar some of its options, so the way there is walked.
        let mut at = self.stepper.start(node);
        for before in routes.way_in(node) {
            at = self.stepper.pass(at.at(before));
        }
        self.add_outlooks();
        let viable = routes.functions.viable(choice);
        let options = choice.options.iter().zip(&viable);
        let open = options.filter(|(option, _)| self.stepper.allows(at, option));
        let open = open.collect_vec();
        for (index, &(one, tokens)) in open.iter().enumerate().rev() {
            let later = open[index + 1..].iter().rev();
            for &(other, _) in later.filter(|(_, others)| others.intersects(tokens)) {
                let positions = [at.at(one.next), at.at(other.next)];
                self.add(Pair {
                    parting: Parting {
                        choice: node,
                        options: [one.production, other.production],
                        len: self.rest(positions).min(MAX_EXAMPLE_TOKENS),
                    },
                    reductions: Reductions::Alike,
                    has_met: false,
                    has_opened: false,
                    repetition: None,
                    fewest_read: 0,
                    most_read: 0,
                    positions,
                    moves: [None; 2],
                    callers: None,
                    history: None,
                    spent: 0,
                });
            }
        }
    }

    /// How many pairs there are so far. At first there is one for each two options that share a token.
    pub fn len(&self) -> usize {
        self.pairs.len()
    }

    /// The next pair, or `None` if there are no more.
    pub fn next(&mut self) -> Option<Pair> {
        while self.yielded == self.pairs.len() {
            let pair = self.pairs[self.pending.pop()?.1];
            if self.seen.insert((pair.positions, pair.reductions)) {
                self.expand(Pair {
                    repetition: None,
                    ..pair
                });
            }
        }
        self.yielded += 1;
        Some(self.pairs[self.yielded - 1])
    }

    /// Works out the outlook of each stack that the stepper has made since the last time.
    fn add_outlooks(&mut self) {
        let routes = self.routes;
        while let Some(&stack) = self.stepper.stacks.get(self.outlooks.len()) {
            let outlook = match stack {
                Stack::Bottom(outermost) => Outlook {
                    tokens: routes.functions.follow[outermost].clone(),
                    len: routes.around(outermost),
                    height: 0,
                    outermost,
                },
                Stack::Call { call, below } => {
                    let next = routes.network.after(call);
                    let below = &self.outlooks[below];
                    Outlook {
                        tokens: routes.functions.next_tokens(next, &below.tokens),
                        len: below.len.saturating_add(routes.rest(next)),
                        height: below.height + 1,
                        outermost: below.outermost,
                    }
                }
            };
            self.outlooks.push(outlook);
        }
    }

    /// Moves one reading over its node.
    fn pass(&mut self, pair: &mut Pair, side: usize) {
        let at = &mut pair.positions[side];
        let node = at.node;
        if let Some(own) = self.routes.move_at(node) {
            self.moves.push(&mut pair.moves[side], own);
        }
        *at = self.stepper.pass(*at);
        // A rule that is read whole stands for its shortest text.
        if let Node::Call(callee, _) = self.routes.network.nodes[node] {
            *at = self
                .stepper
                .restricted(*at, &self.routes.not_before[callee]);
        }
    }

    /// Moves one reading on for as long as it neither reads nor chooses.
    fn settle(&mut self, pair: &mut Pair, side: usize) {
        loop {
            let at = pair.positions[side];
            match (&self.routes.network.nodes[at.node], self.stepper.leave(at)) {
                (Node::Reduce(..), _) => self.pass(pair, side),
                (Node::Return, Some(after)) => pair.positions[side] = after,
                _ => return,
            }
        }
    }

    /// The fewest tokens that the longer of two readings needs to complete its sentence.
    fn rest(&self, positions: [Position; 2]) -> usize {
        let of = |at: Position| {
            let outside = self.outlooks[at.stack].len;
            outside.saturating_add(self.routes.rest(at.node))
        };
        of(positions[0]).max(of(positions[1]))
    }

    fn next_tokens(&self, at: Position) -> TokenSet {
        let after_end = &self.outlooks[at.stack].tokens;
        let mut tokens = self.routes.functions.next_tokens(at.node, after_end);
        if at.is_restricted() {
            tokens.subtract(self.stepper.refused(at));
        }
        tokens
    }

    fn share_a_token(&self, [one, other]: [Position; 2]) -> bool {
        self.next_tokens(one).intersects(&self.next_tokens(other))
    }

    fn add(&mut self, mut pair: Pair) {
        self.settle(&mut pair, 0);
        self.settle(&mut pair, 1);
        if self.share_a_token(pair.positions) {
            // Under different restrictions, two readings at one node are the same only after another token.
            let [one, other] = pair.positions;
            let is_end = matches!(self.routes.network.nodes[one.node], Node::Return);
            pair.has_met = (one.node, one.stack) == (other.node, other.stack)
                && (is_end || one.restriction == other.restriction);
            if !pair.has_met {
                let len = pair.spent.saturating_add(self.rest(pair.positions));
                let cost = len.saturating_sub(pair.parting.len);
                self.pending.push((Reverse(cost), self.pairs.len()));
            }
        }
        self.pairs.push(pair);
    }

    /// Adds the pairs that are one move further.
    fn expand(&mut self, pair: Pair) {
        let routes = self.routes;
        let nodes = pair.positions.map(|at| &routes.network.nodes[at.node]);
        let can_end = |side: usize| (routes.functions.nullable).contains(pair.positions[side].node);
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
            // The outer of two rules is opened first, since it may start with the inner one.
            [&Node::Call(one, _), &Node::Call(other, _)] => {
                match routes.ranks[one] > routes.ranks[other] {
                    true => self.enter(pair, 0, one),
                    false => self.enter(pair, 1, other),
                }
            }
            // A caller is chosen only once the other reading needs a token, so that the token can narrow the callers.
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
            chosen.positions[side].node = option.next;
            if self.stepper.allows(pair.positions[side], option)
                && (self.share_a_token(chosen.positions)
                    || !std::mem::replace(&mut has_lone_option, true))
            {
                self.add(chosen);
            }
        }
    }

    fn enter(&mut self, mut pair: Pair, side: usize, callee: PhraseId) {
        pair.positions[side] = self.stepper.enter(pair.positions[side], callee);
        self.add_outlooks();
        self.add(pair);
    }

    /// Tries the callers of the outermost function that can take the other reading's token.
    fn leave(&mut self, pair: Pair, side: usize) {
        let routes = self.routes;
        let tokens = &routes.functions.first[pair.positions[1 - side].node];
        let outermost = self.outlooks[pair.positions[side].stack].outermost;
        let mut callers = Vec::new();
        for &call in &routes.calls[outermost] {
            let own = self.stepper.called_at(pair.positions[side], call);
            self.add_outlooks();
            if self.next_tokens(own).intersects(tokens) {
                callers.push(call);
            }
            if callers.len() == self.max_callers {
                break;
            }
        }
        for &call in callers.iter().rev() {
            let mut called = pair;
            called.positions = pair.positions.map(|at| self.stepper.called_at(at, call));
            self.add_outlooks();
            called.spent += routes.before(call);
            self.callers.push(&mut called.callers, call);
            self.add(called);
        }
    }

    /// Both readings take the same token, or the same rule whole, which has at most `longest` tokens.
    fn read(&mut self, mut pair: Pair, longest: usize) {
        if pair.reductions == Reductions::Alike {
            pair.reductions = self.compare_reductions(&pair);
            if pair.reductions.are_beside_greedy() {
                pair.spent += PRICE_OF_GREEDY;
            }
        }
        let len = self.routes.len(pair.positions[0].node);
        if len > 0 {
            pair.repetition = self.repetition(&pair);
            self.history.push(&mut pair.history, pair.positions);
        }
        pair.spent += len;
        pair.fewest_read += len;
        pair.most_read = MAX_LOOKAHEAD.min(pair.most_read + longest);
        self.pass(&mut pair, 0);
        self.pass(&mut pair, 1);
        self.add(pair);
    }

    fn repetition(&self, pair: &Pair) -> Option<Repetition> {
        let height = |at: Position| self.outlooks[at.stack].height;
        let is_again = |before: Position, now: Position| {
            before.node == now.node && (before.stack == now.stack || height(before) < height(now))
        };
        let [one, other] = pair.positions;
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
        let grammar = self.routes.grammar;
        let since_shift = |side: usize| self.moves.iter(pair.moves[side]).map_while(Move::reduced);
        if since_shift(0).eq(since_shift(1)) {
            return Reductions::Alike;
        }
        let continued = pair.positions.map(|at| self.continued(at));
        let mut reductions = Reductions::Different;
        let ended = since_shift(0).chain(since_shift(1));
        for id in ended.chain(continued.into_iter().flatten()) {
            if self.routes.network.preferred.contains(id) {
                return Reductions::BesidePreference;
            } else if grammar.commits(id) {
                reductions = Reductions::BesideCommit;
            }
        }
        reductions
    }

    /// The innermost production that the reading is in the middle of.
    fn continued(&self, at: Position) -> Option<ProductionId> {
        let mut nodes = [at.node].into_iter().chain(self.stepper.calls(at.stack));
        let node = nodes.find(|&node| self.routes.before(node) > 0);
        self.routes.reductions_from(node.unwrap_or(at.node)).next()
    }

    /// One of the pair's readings, with the shortest way to the choice and from where it is to the end.
    pub fn derivation(&self, pair: &Pair, side: usize) -> Derivation {
        let routes = self.routes;
        let at = pair.positions[side];
        let outermost = self.outlooks[at.stack].outermost;
        let context = routes.context(outermost).collect_vec();
        let mut moves = Vec::new();
        let callers = context.iter().rev().copied();
        let callers = callers.chain(self.callers.iter(pair.callers));
        for node in callers.chain([pair.parting.choice]) {
            let way = routes.way_in(node).into_iter();
            moves.push_all(way.filter_map(|node| routes.move_at(node)));
        }
        let agreed = moves.len();
        moves.push_all(self.moves.iter(pair.moves[side]));
        moves[agreed..].reverse();
        let calls = self.stepper.calls(at.stack).chain(context.iter().copied());
        let returns = calls.map(|call| routes.network.after(call));
        for node in [at.node].into_iter().chain(returns) {
            moves.push_all(routes.way_out(node).filter_map(|node| routes.move_at(node)));
        }
        let first_call = context.last();
        Derivation {
            start: first_call.map_or(outermost, |&call| routes.network.owners[call]),
            moves,
            agreed,
        }
    }
}
