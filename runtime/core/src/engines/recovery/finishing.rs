//! The shortest way to finish everything that is open.

use crate::engines::reader::Reader;
use crate::engines::recognizer::{Recognizer, cost};
use crate::limits::{FINISHING_DETOURS, MAX_FINISHING_TOKENS};
use crate::tables::{Role, TokenId};
use crate::util::KeyMap;
use alloc::collections::BinaryHeap;
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

/// A token on the way to the end, and the state after it.
#[derive(Clone, Copy)]
pub(super) struct Insertion<S> {
    pub token: TokenId,
    pub after: S,
}

/// A way that the search has found: its last token, and the visit that it goes on from.
struct Visit<S> {
    last: Insertion<S>,
    from: usize,
    len: usize,
    cost: u32,
}

/// The rank of a visit in the queue, lowest first. Among equals the longest way wins, so the search goes straight ahead.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Priority {
    estimate: u32,
    longest: Reverse<usize>,
    is_made_up_text: bool,
    visit: usize,
}

/// Takes the end of the input, after any gap.
pub(super) fn any_end<R: Recognizer>(
    reader: &mut Reader<'_, R>,
    state: R::State,
) -> Option<Insertion<R::State>> {
    let mut ends = reader.goal.grammar.rules.with_variants(TokenId::END);
    ends.find_map(|token| {
        let after = reader.recognizer.take(state, token).ok()?;
        Some(Insertion { token, after })
    })
}

/// The first tokens of the cheapest way from `state` to the end of a sentence, at most `wanted`. It is an A* search, since
/// `#[greedy]` can bar what looks shortest.
pub(super) fn finishing<R: Recognizer>(
    reader: &mut Reader<'_, R>,
    state: R::State,
    wanted: usize,
) -> Option<Vec<Insertion<R::State>>> {
    let grammar = reader.goal.grammar;
    let mut visits = vec![Visit {
        last: Insertion {
            token: TokenId::END,
            after: state,
        },
        from: 0,
        len: 0,
        cost: 0,
    }];
    let mut queue = BinaryHeap::new();
    let mut seen = KeyMap::default();
    let mut current = 0;
    let distance = reader.recognizer.distance(state) as usize;
    for _ in 0..distance.min(MAX_FINISHING_TOKENS) + FINISHING_DETOURS {
        let Visit { last, len, .. } = visits[current];
        let state = last.after;
        if len == wanted || any_end(reader, state).is_some() {
            let path =
                core::iter::successors(Some(&visits[current]), |visit| Some(&visits[visit.from]));
            let mut way: Vec<_> = path.take(len).map(|visit| visit.last).collect();
            way.reverse();
            return Some(way);
        }
        let recognizer = &mut reader.recognizer;
        // A token that is made up has no gap before it, unless nothing else finishes the input.
        let tokens = (grammar.rules).tokens_with(&[Role::Text, Role::Value, Role::Error]);
        for token in tokens.flat_map(|it| grammar.rules.with_variants(it)) {
            let Ok(after) = recognizer.take(state, token) else {
                continue;
            };
            let cost = visits[current].cost.saturating_add(cost(grammar, token));
            let estimate = cost.saturating_add(recognizer.distance(after));
            let is_made_up_text = grammar.rules.token(token).literal.is_none();
            queue.push(Reverse(Priority {
                estimate,
                longest: Reverse(len),
                is_made_up_text,
                visit: visits.len(),
            }));
            visits.push(Visit {
                last: Insertion { token, after },
                from: current,
                len: len + 1,
                cost,
            });
        }
        let mut next = core::iter::from_fn(|| Some(queue.pop()?.0.visit));
        let fingerprint = |visit: usize| recognizer.fingerprint(visits[visit].last.after);
        // A state that was visited before has been reached in a cheaper way.
        current = next.find(|&visit| seen.insert(KeyMap::key(fingerprint(visit), 0)))?;
    }
    None
}
