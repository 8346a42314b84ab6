//! Common tokens that need no jump on their first byte, which a processor seldom guesses right.

use super::bytes::{ASCII, Bytes};
use super::shape::{DfaStates, Shape};
use crate::base::util::CollectVec;
use crate::model::grammar::TokenId;
use crate::model::lexer::{Accept, DfaState};

/// The fewest bytes in the loop of a name. A loop over fewer than an alphabet has is hardly one.
const MIN_NAME_BYTES: usize = 26;

/// The most loops that are tried as that of a name. Each try may visit all states.
const MAX_NAME_LOOPS: usize = 8;

/// Matches that are one run of bytes, whatever states they pass.
///
/// Beside `non-sealed`, a name that starts with `n` has a state for each letter. But all of those
/// match a name, so one run finds its end, unless a `-` stands there.
pub(super) struct Names {
    pub first: Bytes,
    pub rest: Bytes,
    /// The bytes that may go on with some token after the run.
    pub doubtful: Bytes,
    /// One of the states in which the run can end.
    pub state: DfaState,
}

impl Names {
    /// Finds the names that have the most first bytes among `open`.
    pub fn find(shape: &Shape<'_>, start: DfaState, open: &Bytes) -> Option<Self> {
        let is_token = |state| shape.dfa.accepts[state].is_some_and(|it| it.token.is_some());
        let reach = shape.reach(vec![start]);
        let loops = reach.iter().filter(|&it| is_token(it) && shape.loops(it));
        let loops = loops.filter(|&state| shape.staying(state).len() >= MIN_NAME_BYTES);
        let all = loops.take(MAX_NAME_LOOPS);
        all.map(|state| Self::ending_like(shape, start, open, state))
            .filter(|names| !names.first.is_empty())
            .max_by_key(|names| names.first.len())
    }

    fn ending_like(shape: &Shape<'_>, start: DfaState, open: &Bytes, state: DfaState) -> Self {
        let rest = shape.staying(state);
        let mut first = Bytes::default();
        let mut passed = DfaStates::default();
        for byte in ASCII.filter(|&byte| open.contains(byte)) {
            let from = shape.by_byte(start, byte);
            if let Some(more) = alike(shape, from, &rest, shape.dfa.accepts[state], &passed) {
                first.insert(byte);
                passed.add(&more);
            }
        }
        // The run stops at any byte outside `rest`. If a state on the way could go on with that byte, the automaton
        // must decide.
        let mut doubtful = Bytes::default();
        for each in passed.iter() {
            doubtful.add(&shape.live_bytes(each));
        }
        Self {
            first,
            doubtful: doubtful.without(&rest),
            rest,
            state,
        }
    }
}

/// The states that `bytes` lead to from `from` and that are not yet `known`, if all of them have the match `accept`.
fn alike(
    shape: &Shape<'_>,
    from: DfaState,
    bytes: &Bytes,
    accept: Option<Accept>,
    known: &DfaStates,
) -> Option<DfaStates> {
    let bytes: Vec<usize> = bytes.iter().collect_vec();
    let mut found = DfaStates::default();
    let mut pending = vec![from];
    while let Some(state) = pending.pop() {
        if known.contains(state) || !found.insert(state) {
            continue;
        }
        if shape.dfa.accepts[state] != accept {
            return None;
        }
        let next = bytes.iter().map(|&it| shape.by_byte(state, it));
        let mut next = next.collect_vec();
        next.dedup();
        pending.extend(next);
    }
    Some(found)
}

/// The token that the byte is on its own, whatever follows, if nothing else happens on that match.
pub(super) fn lone_token(shape: &Shape<'_>, start: DfaState, byte: usize) -> Option<TokenId> {
    let state = shape.by_byte(start, byte);
    let accept = shape.dfa.accepts[state].filter(|_| shape.successors(state).is_empty())?;
    accept
        .token
        .filter(|_| accept.is_plain() && !accept.has_keywords)
}
