//! The rewritten grammar: the predictive table that the generated functions spell out in code.

use crate::record::{Run, Text, choices, ids, records};
use crate::rules::{ProductionId, TokenId};
use crate::section::{Table, sections};

ids! {
    StateId(u32);
    ArmId(u32);
}

choices! {
    /// What an arm reads.
    enum Take {
        Nothing,
        Token,
        Call,
        /// A call in a right recursion, which the generated code runs as a loop. Only reductions follow it.
        TailCall,
        /// The token is a non-associative operator after one of its own level.
        Fail,
    }
}

records! {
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
        /// Where a call starts.
        callee: StateId,
        /// `None` returns to the caller.
        next: Option<StateId>,
        reductions: Run,
        /// The label of a rule that starts with what this arm reads.
        label: Option<Text>,
    }

    struct Reduction {
        production: ProductionId,
        /// How many symbols were read after the production's last, while the choice was open.
        behind: u32,
    }
}

sections! {
    struct Automaton, written by AutomatonWriter {
        states: Table<State>,
        cells: Table<u16>,
        arms: Table<Arm>,
        reductions: Table<Reduction>,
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

    /// Each token that has an arm in `state`, with that arm, and then the default.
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
        tested
            .chain(default.map(|arm| (None, arm)))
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
