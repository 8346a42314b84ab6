//! The rewritten grammar: the predictive table that the generated functions spell out in code.

use crate::record::{Run, Text, choices, ids, records};
use crate::rules::{ProductionId, TokenId};
use crate::section::{Number, Table, sections};

ids! {
    StateId(u32);
    ArmId(u32);
    /// Some of the options of a choice that share a prefix, with a bit for each in their order.
    Sharers(u32);
}

impl Sharers {
    /// The most options that share one prefix. Any further ones share a copy of it.
    pub const CAPACITY: usize = u32::BITS as usize;

    pub fn of(positions: impl Iterator<Item = usize>) -> Self {
        Self(positions.map(|position| 1 << position).sum())
    }

    pub fn contains(self, position: u8) -> bool {
        self.0 >> position & 1 == 1
    }

    pub fn is_single(self) -> bool {
        self.0.is_power_of_two()
    }

    pub fn iter(self) -> impl Iterator<Item = u8> {
        (0..Self::CAPACITY as u8).filter(move |&position| self.contains(position))
    }
}

choices! {
    /// What an arm reads.
    enum Take {
        /// The arm only reduces, or goes on to another state.
        Nothing,
        Token,
        Call,
        /// A call in a right recursion, which the generated code runs as a loop. Only reductions follow it.
        TailCall,
        /// The token is a non-associative operator after one of its own level, or one that a phrase may not end before.
        Fail,
    }

    /// What a state means for a reading of a scan that passes it.
    enum Ranking {
        /// The reading loses to an earlier one that it meets.
        ByOrder,
        /// The order of the forks does not rank the reading against the earlier ones.
        Unordered,
        /// Only Earley's parser can tell whether the reading may go on.
        Unsure,
    }

    /// What a state has to do with a `#[greedy]` that only prefers.
    enum Preference {
        None,
        /// The state lies in such a greedy alternative.
        Inside,
        /// The state follows a call that can end with such a greedy alternative.
        After,
    }

    /// Where in a phrase a choice is made.
    enum Stage {
        /// The choice is how the phrase starts.
        Start,
        /// The choice is how a left recursion goes on.
        Continuation,
        /// The choice is of either kind, but was put off until its options had read what they share.
        AfterPrefix,
    }
}

records! {
    /// A place in one of the automaton's functions, where the next token chooses an arm.
    struct State {
        /// One cell for each token from `first_token` on: 0 for the default arm, else 1 more than an arm's
        /// distance from `first_arm`.
        row: Run,
        first_token: TokenId,
        first_arm: ArmId,
        default: Option<ArmId>,
    }

    /// One choice of a state: read something, reduce, go on.
    struct Arm {
        take: Take,
        /// Whether the arm is a call that counts towards `max_depth`.
        is_counted: bool,
        /// The first state of the function that the arm calls.
        callee: StateId,
        /// The state after the arm. `None` returns to the caller.
        next: Option<StateId>,
        reductions: Run,
        /// The label of a rule that starts with what this arm reads.
        label: Option<Text>,
    }

    /// Sets of contextual tokens, with a bit for each.
    struct Context {
        /// The contextual tokens that a state can go on with.
        own: u128,
        /// The contextual tokens that a state leaves to what follows its function.
        passed: u128,
    }

    /// The end of a phrase of the grammar as written.
    struct Reduction {
        production: ProductionId,
        /// How many symbols were read after the production's last, while the choice was open.
        behind: u32,
    }

    /// What a scan ahead needs to know of a state.
    struct ScanState {
        /// Where the state's set of tokens starts in `viable`.
        viable: u32,
        ranking: Ranking,
        preference: Preference,
        fork: Option<Fork>,
        sharing: Option<Sharing>,
    }

    /// Says of a state that it lies in a prefix which several options of a choice read together.
    struct Sharing {
        sharers: Sharers,
        /// Whether the earlier of two sharers that fit wins.
        is_ordered: bool,
    }

    /// A production that one of a fork's options reads.
    struct Lead {
        /// `None` stops a left recursion.
        production: Option<ProductionId>,
        option: u16,
    }

    /// A state whose arm is chosen by a scan ahead.
    struct Fork {
        /// The options, in the grammar's order.
        arms: Run,
        leads: Run,
        /// Whether the earlier of two options that fit wins.
        is_ordered: bool,
        stage: Stage,
    }
}

sections! {
    /// The states and arms of all functions.
    struct Automaton, written by AutomatonWriter {
        /// 1 if the automaton settles some ambiguity with no scan, and so does not have every tree of an input.
        drops_trees: Number,
        states: Table<State>,
        cells: Table<u16>,
        arms: Table<Arm>,
        reductions: Table<Reduction>,
        /// A record for each state, if any is a fork.
        scan_states: Table<ScanState>,
        /// Sets of tokens, a bit for each: those that a state takes, or that can follow its function.
        viable: Table<u16>,
        leads: Table<Lead>,
        /// For each arm, the sharers that take it, if it leaves others behind. Empty if no prefix is shared.
        arm_sharers: Table<Option<Sharers>>,
        contexts: Table<Context>,
        /// Each state's position in `contexts`. Empty in a grammar with no contextual tokens.
        state_contexts: Table<u32>,
    }
}

impl Automaton {
    /// The arm that `state` chooses when `token` is next.
    #[inline(always)]
    pub fn choose(&self, state: StateId, token: TokenId) -> Option<ArmId> {
        let state = self.states.get(state.index());
        let column = token.0.wrapping_sub(state.first_token.0);
        let cell = if column < state.row.len {
            self.cells.get((state.row.first + column) as usize)
        } else {
            0
        };
        if cell == 0 {
            state.default
        } else {
            Some(ArmId(state.first_arm.0 + u32::from(cell) - 1))
        }
    }

    pub const fn has_forks(&self) -> bool {
        !self.scan_states.is_empty()
    }

    #[inline]
    pub fn fork(&self, state: StateId) -> Option<Fork> {
        self.has_forks()
            .then(|| self.scan_states.get(state.index()).fork)?
    }

    /// The arm of one of a fork's options.
    #[inline]
    pub fn option(&self, fork: StateId, choice: u16) -> Arm {
        self.arm(ArmId(
            self.states.get(fork.index()).first_arm.0 + u32::from(choice),
        ))
    }

    /// The option of a fork that reads the production, or that stops for `None`.
    pub fn option_for(&self, fork: Fork, production: Option<ProductionId>) -> Option<u16> {
        let mut leads = self.leads.slice(fork.leads).iter();
        Some(leads.find(|it| it.production == production)?.option)
    }

    /// Where open calls return to, innermost first. The innermost of `calls` is last.
    pub fn return_states(&self, calls: &[ArmId]) -> impl Iterator<Item = StateId> + Clone {
        calls.iter().rev().filter_map(|&call| self.arm(call).next)
    }

    #[inline]
    pub fn is_viable(&self, state: ScanState, token: TokenId) -> bool {
        self.viable.get(state.viable as usize + token.index() / 16) >> (token.index() % 16) & 1 == 1
    }

    /// The contextual tokens that can come next at `place`, in a function that `follow` can follow.
    #[inline]
    pub fn context(&self, place: Option<StateId>, follow: u128) -> u128 {
        let Some(state) = place.filter(|_| !self.state_contexts.is_empty()) else {
            return follow;
        };
        let context = self
            .contexts
            .get(self.state_contexts.get(state.index()) as usize);
        context.own | follow & context.passed
    }

    /// Each token that has an arm in `state`, with that arm, and then the default or a fork's options.
    pub fn choices(&self, state: StateId) -> impl Iterator<Item = (Option<TokenId>, Arm)> {
        let State {
            row,
            first_token,
            default,
            ..
        } = self.states.get(state.index());
        let tokens = (first_token.0..)
            .map(TokenId)
            .zip(self.cells.slice(row).iter())
            .filter(|&(_, cell)| cell != 0);
        let tested =
            tokens.filter_map(move |(token, _)| Some((Some(token), self.choose(state, token)?)));
        let options = self
            .fork(state)
            .into_iter()
            .flat_map(|fork| fork.arms.indices());
        tested
            .chain(
                default
                    .into_iter()
                    .chain(options.map(|arm| ArmId(arm as u32)))
                    .map(|arm| (None, arm)),
            )
            .map(|(token, arm)| (token, self.arm(arm)))
    }

    #[inline(always)]
    pub fn arm(&self, arm: ArmId) -> Arm {
        self.arms.get(arm.index())
    }

    #[inline(always)]
    pub fn reductions(&self, arm: Arm) -> Table<Reduction> {
        self.reductions.slice(arm.reductions)
    }
}
