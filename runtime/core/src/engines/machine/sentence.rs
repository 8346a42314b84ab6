//! Replays the automaton over tokens that are known to fit, with a scan at each fork.

use super::cache::Cache;
use super::scan::{Halt, Scans};
use crate::engines::building::Building;
use crate::engines::derivation::Derivation;
use crate::engines::events::EventList;
use crate::engines::general::Earley;
use crate::engines::recognizer::{Built, Recognizer, Sentence, Taken};
use crate::engines::replay::{Choice, Listener, Pause, Replay};
use crate::error::Error;
use crate::lexer::{AnyStream, InputStream, Lexeme, TokenStream};

use crate::tables::{Goal, StateId};
use crate::tree::TreeBuilder;
use alloc::vec::Vec;

/// One scan of a parse, for the command to show.
#[derive(Clone, Copy)]
pub struct ScanRecord {
    /// The fork at which the scan started.
    pub state: StateId,
    /// The position of the scan's first token.
    pub first: usize,
    pub end: Result<Settled, Halt>,
}

/// What a scan has found that has settled its fork.
#[derive(Clone, Copy)]
pub struct Settled {
    /// How many tokens the scan looked at.
    pub tokens: usize,
    /// How many forks it settled.
    pub choices: usize,
    /// The option that it chose at the first of those.
    pub option: usize,
}

/// Lets the replay [read](Replay::read) a list of tokens. At its first forks it takes the `known` choices, and at the others
/// it scans ahead, which `record` hears of.
pub(super) fn read_scanning<const FORKS: bool, L: Listener>(
    goal: Goal,
    replay: &mut Replay<L>,
    tokens: &mut AnyStream<'_>,
    known: &[Choice],
    record: &mut dyn FnMut(ScanRecord),
) -> Option<Pause> {
    // Without a reference to the scans, the linker can leave them out.
    if !FORKS {
        return replay.read(tokens, &mut |_, _, _| None);
    }
    let len = tokens.ahead().len();
    let mut scans = Scans::new(goal.grammar);
    scans.be_patient();
    scans.choices.extend(known.iter().rev());
    replay.read(tokens, &mut |replay, state, tokens| {
        // One scan settles every fork that it passes.
        if scans.choices.is_empty() {
            let first = len - tokens.ahead().len();
            let callers = goal.grammar.automaton.return_states(&replay.calls);
            let end = scans.scan(state, callers, tokens).map(|tokens| Settled {
                tokens,
                choices: scans.choices.len(),
                option: scans.choices.last().map_or(0, |&option| option.into()),
            });
            record(ScanRecord { state, first, end });
        }
        scans.choices.pop()
    })
}

/// Tells the listener the tree of a sentence. Where the automaton cannot, the error has the answer instead: the
/// derivation that Earley's parser finds, or an empty one with the limit that stands in the way.
pub(super) fn replay_sentence<const FORKS: bool, L: Listener>(
    goal: Goal,
    taken: &Taken<'_>,
    known: &[Choice],
    listener: L,
) -> Result<L, Built<Derivation>> {
    let Taken { leaves, input, .. } = taken;
    if !FORKS {
        let tokens = leaves
            .iter()
            .map(|leaf| leaf.lexeme.into())
            .chain([taken.end_token()]);
        let told = Cache::lease(goal.grammar).follow(goal, tokens, usize::MAX, listener);
        return Ok(told.expect("the machine has taken these tokens once"));
    }
    let tokens = &mut TokenStream::of(taken.buffered());
    let mut replay = Replay::of_goal(goal, listener);
    let pause = read_scanning::<FORKS, L>(goal, &mut replay, tokens, known, &mut |_| {});
    let at = tokens.peek(0).map_or(input.len(), |next| next.span.start);
    let fault = match pause {
        Some(Pause::TooDeep) => Error::too_deep(input, at),
        // No scan could settle this fork.
        Some(Pause::Fork(_)) => {
            let mut earley = Earley::new(goal);
            let start = earley.start();
            let mut tokens = leaves.iter().map(|leaf| leaf.lexeme.token);
            let last = tokens.try_fold(start, |set, token| earley.take(set, token));
            match last.and_then(|set| earley.take(set, taken.end)) {
                Ok(end) => {
                    let tokens = taken.clone();
                    return Err(earley.derivation(Sentence { end, tokens }));
                }
                Err(_) => Error::chart_too_large(input, at),
            }
        }
        _ => return Ok(replay.listener),
    };
    let nothing = Derivation::new(goal.grammar, Vec::new(), Vec::new());
    Err((nothing, Some(fault)))
}

/// The derivation of a sentence whose first choices are `known`, as [`Recognizer::derivation`] gives it.
pub(super) fn derivation_with<const FORKS: bool>(
    goal: Goal,
    taken: Taken<'_>,
    known: &[Choice],
) -> Built<Derivation> {
    let mut list = EventList::default();
    list.events.reserve(3 * taken.leaves.len());
    match replay_sentence::<FORKS, _>(goal, &taken, known, list) {
        Ok(list) => (
            Derivation::new(goal.grammar, taken.leaves, list.events),
            None,
        ),
        Err(answer) => answer,
    }
}

/// The tree of a valid input in one pass, for a grammar with no forks. `None` leaves the input to a recognizer.
pub(crate) fn valid_nodes(goal: Goal, input: &str) -> Option<TreeBuilder> {
    // Only a recognizer can tell which contextual tokens compete.
    if !goal.grammar.dfa.contextual.is_empty() {
        return None;
    }
    let mut stream = InputStream::whole(goal.grammar, input);
    let tokens = core::iter::from_fn(|| stream.take(0));
    let tree = Building::new(goal.grammar, TreeBuilder::for_input(input));
    let max_depth = goal.grammar.max_depth.0;
    let tree = Cache::lease(goal.grammar).follow(goal, tokens, max_depth, tree)?;
    Some(tree.nodes)
}

/// The scans that a parse of these tokens makes, up to the first that does not settle its fork.
pub(crate) fn scans_of(goal: Goal, lexemes: &[Lexeme]) -> Vec<ScanRecord> {
    let tokens = &mut TokenStream::of(lexemes.iter().map(|&lexeme| lexeme.into()).collect());
    let mut replay = Replay::of_goal(goal, EventList::default());
    let mut records = Vec::new();
    read_scanning::<true, _>(goal, &mut replay, tokens, &[], &mut |it| records.push(it));
    records
}
