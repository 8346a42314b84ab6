//! Sorts the bytes that can start a token by how much work they take, and picks the states that
//! become code.

use super::bytes::{ASCII, Bytes, END_BYTE};
use super::shape::{DfaStates, Shape};
use crate::base::limits::{MAX_CODED_LEXER_STATES, MAX_CODED_MODE_STATES};
use crate::base::util::{CollectVec, IndexVec, Map, PushAll, Sort};
use crate::model::grammar::{Grammar, ModeId, TokenId, TokenSet};
use crate::model::lexer::{Accept, DfaState, Lexer};

/// How the lexer is turned into code.
pub(super) struct Plan<'a> {
    pub shape: Shape<'a>,
    pub modes: IndexVec<ModeId, ModePlan>,
    /// The tokens that their first byte settles in the mode `main`, with those bytes.
    pub settled: Map<TokenId, Bytes>,
}

pub(super) struct ModePlan {
    pub start: DfaState,
    /// Bytes that are skipped whatever follows.
    pub blank: Bytes,
    /// Bytes at which a contextual token can start.
    pub contextual_starts: Bytes,
    /// The starts that depend on the text before the token, and the bytes at which one of them does.
    pub looking_behind: Vec<DfaState>,
    pub behind_starts: Bytes,
    /// Bytes at which a token or skip with `#[after]` can start.
    pub sequel_starts: Bytes,
    /// Bytes at which the lexer must look further.
    pub open: Bytes,
    /// The states that become code. They lead to no others.
    pub coded: DfaStates,
}

impl ModePlan {
    /// The bytes at which what came before can change the token.
    pub fn dependent_starts(&self) -> Bytes {
        self.behind_starts.union(&self.sequel_starts)
    }
}

/// Which of the tokens that their first byte settles are only scanned once the parser takes them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Waiting {
    /// No token waits, since the lexer runs before the parser.
    None,
    /// Only the tokens whose scan cannot fail wait. Text that is no token ends a `#[partial]` phrase, so the parser
    /// must see that.
    Sure,
    All,
}

/// Whether the code hands such a match to the table lexer, which starts it again.
pub(super) fn is_left_to_tables(accept: Accept) -> bool {
    accept.is_more || accept.cut.is_some()
}

impl<'a> Plan<'a> {
    pub fn new(grammar: &Grammar, lexer: &'a Lexer, waiting: Waiting) -> Self {
        let shape = Shape::new(lexer);
        let mut room = MAX_CODED_LEXER_STATES;
        let mut modes = IndexVec::<ModeId, ModePlan>::default();
        for (id, mode) in lexer.modes.entries() {
            let mut contextual_starts = Bytes::default();
            let mut looking_behind = vec![mode.start];
            for each in lexer.contextual.iter().filter(|it| it.modes.contains(id)) {
                contextual_starts.add(&shape.live_bytes(each.start));
                looking_behind.push(each.start);
            }
            let mut behind_starts = Bytes::default();
            looking_behind.retain(|&start| {
                let bytes = shape.bytes_that_look_behind(start);
                behind_starts.add(&bytes);
                !bytes.is_empty()
            });
            let mut sequel_starts = Bytes::default();
            for each in lexer
                .after
                .sequels
                .iter()
                .filter(|it| it.modes.contains(id))
            {
                sequel_starts.add(&shape.live_bytes(each.start));
                sequel_starts.add(&shape.bytes_that_look_behind(each.start));
            }
            let dependent = behind_starts.union(&sequel_starts);
            // A run is passed without a look at the places inside it, where another match could start.
            let is_blank = |&byte: &usize| {
                is_blank(&shape, mode.start, byte)
                    && !dependent.contains(byte)
                    && (dependent.is_empty()
                        || !shape
                            .live_bytes(shape.by_byte(mode.start, byte))
                            .intersects(&dependent))
            };
            let blank: Bytes = ASCII.filter(is_blank).collect();
            let coded = coded_states(&shape, mode.start, room.min(MAX_CODED_MODE_STATES));
            // The modes share one budget, and `main` comes first.
            room -= coded.len();
            modes.push(ModePlan {
                start: mode.start,
                // A run that is cut anywhere would let a contextual token start inside it.
                blank: match blank.intersects(&contextual_starts) {
                    true => Bytes::default(),
                    false => blank,
                },
                contextual_starts,
                looking_behind,
                behind_starts,
                sequel_starts,
                open: Bytes::default(),
                coded,
            });
        }
        let settled = match waiting {
            Waiting::None => Map::default(),
            _ => settled_tokens(grammar, lexer, &shape, &modes, waiting),
        };
        let settling = Bytes::union_of(settled.values());
        let main = modes[ModeId::MAIN].start;
        let mut accepts = lexer.dfa.accepts.iter().flatten();
        let can_be_unclosed = accepts.any(|&accept| lexer.opens(accept));
        for mode in modes.iter_mut() {
            // A byte that waits stands for its token of `main`, so it must start the same here.
            let is_as_in_main =
                |&byte: &usize| shape.by_byte(mode.start, byte) == shape.by_byte(main, byte);
            let mut open = shape.live_bytes(mode.start).union(&settling);
            open.subtract(&settling.iter().filter(is_as_in_main).collect());
            open.subtract(&mode.blank);
            open.add(&mode.contextual_starts);
            open.add(&mode.dependent_starts());
            // The end of the input inside a comment is an error, so the lexer must look at it.
            if can_be_unclosed {
                open.insert(END_BYTE);
            }
            mode.open = open;
        }
        Self {
            shape,
            modes,
            settled,
        }
    }

    /// Whether a scan in the mode `main` can end with a skip, and not with a token.
    pub fn scans_skips(&self) -> bool {
        let main = &self.modes[ModeId::MAIN];
        let ascii = ASCII.filter(|&byte| main.open.contains(byte));
        let firsts = ascii.map(|byte| self.shape.by_byte(main.start, byte));
        let reach = (self.shape).reach(firsts.chain(self.shape.by_wide(main.start)).collect_vec());
        let mut accepts = reach
            .iter()
            .flat_map(|it| self.shape.dfa.possible_accepts(it));
        accepts.any(|accept| accept.token.is_none())
    }

    pub fn is_one_byte(&self, token: TokenId) -> bool {
        let ends = |byte: usize| {
            let state = self.shape.by_byte(self.modes[ModeId::MAIN].start, byte);
            self.shape.dfa.accepts[state].is_some_and(|accept| accept.scanner.is_none())
                && self.shape.successors(state).is_empty()
        };
        let bytes = self.settled.get(&token);
        bytes.is_some_and(|bytes| bytes.iter().all(ends))
    }
}

/// Whether a byte starts a skip that goes on only with what would also start it. Such a skip can be cut anywhere.
fn is_blank(shape: &Shape<'_>, start: DfaState, byte: usize) -> bool {
    let dfa = shape.dfa;
    let state = shape.by_byte(start, byte);
    let only_skips = |accept: Accept| accept.token.is_none() && accept.is_plain();
    let mut steps = dfa.rows[state].iter().zip(&dfa.rows[start]);
    dfa.accepts[state].is_some_and(only_skips)
        && steps.all(|(&next, &from_start)| {
            next == DfaState::DEAD || next == state && from_start == state
        })
}

/// The states of a mode that become code: all of them, if there is room. Otherwise they are the smallest parts that
/// begin at a token's first character or at a loop, which is where most of the time goes.
pub(super) fn coded_states(shape: &Shape<'_>, start: DfaState, room: usize) -> DfaStates {
    let firsts = shape.successors(start);
    let all = shape.reach(firsts.to_vec());
    if all.len() <= room {
        return all;
    }
    let loops = all.iter().filter(|&state| shape.loops(state)).take(room);
    let roots = firsts.iter().copied().chain(loops);
    let parts = roots.filter_map(|root| shape.reach_within(vec![root], room));
    let mut parts = parts.map(|part| (part.len(), part)).collect_vec();
    parts.order_by(|(size, _)| *size);
    let mut coded = DfaStates::default();
    for (_, part) in parts {
        let more = coded.union(&part);
        if more.len() <= room {
            coded = more;
        }
    }
    coded
}

/// The tokens that their first byte settles in the mode `main`, with those bytes.
fn settled_tokens(
    grammar: &Grammar,
    lexer: &Lexer,
    shape: &Shape<'_>,
    modes: &IndexVec<ModeId, ModePlan>,
    waiting: Waiting,
) -> Map<TokenId, Bytes> {
    let main = &modes[ModeId::MAIN];
    let accepts = &lexer.dfa.accepts;
    let mut by_target = Map::<DfaState, Bytes>::default();
    let mut disputed: Vec<DfaState> = shape.by_wide(main.start).collect_vec();
    for byte in ASCII {
        let target = shape.by_byte(main.start, byte);
        by_target.get_or_default(target).insert(byte);
    }
    // The tables find the tokens that start otherwise after some text, and the parser must not scan those again.
    for mode in modes.iter() {
        for other in shape.dfa.other_starts(mode.start) {
            let steps = shape.dfa.rows[other]
                .iter()
                .zip(&shape.dfa.rows[mode.start]);
            disputed.push_all(
                steps
                    .filter(|(own, usual)| own != usual)
                    .map(|(&own, _)| own),
            );
        }
    }
    let unsure = main.contextual_starts.union(&main.dependent_starts());
    let mut firsts = Map::<TokenId, Bytes>::default();
    for (&target, bytes) in by_target.iter() {
        let is_simple = main.coded.contains(target) && !bytes.intersects(&unsure);
        let is_sure = accepts[target].is_some_and(|accept| accept.scanner.is_none());
        let can_wait = is_simple && (is_sure || waiting == Waiting::All);
        match can_wait.then(|| only_token(shape, target)).flatten() {
            Some(token) => _ = firsts.get_or_default(token).add(bytes),
            None => disputed.push(target),
        }
    }
    let tokens_from = |states: Vec<DfaState>| -> TokenSet {
        let reach = shape.reach(states);
        let accepts = reach.iter().flat_map(|it| shape.dfa.possible_accepts(it));
        accepts.filter_map(|accept| accept.token).collect()
    };
    // A token has either bytes or a code for its look. So if any way to it needs a scan at once, all of them get one.
    let mut disputed = tokens_from(disputed);
    // `#[after]` knows the last token by its code.
    disputed.add(
        &lexer
            .after
            .effects
            .iter()
            .map(|(&token, _)| token)
            .collect(),
    );
    // These are the states in which a token can start in another mode, but not in the same way in `main`.
    let mut unlike_main = Vec::new();
    for mode in modes.iter().skip(1) {
        let rows = &shape.dfa.rows;
        for (&own, &mains) in rows[mode.start].iter().zip(&rows[main.start]) {
            unlike_main.push_all((own != mains).then_some(own));
        }
    }
    let unlike_main = tokens_from(unlike_main);
    // In another mode the same byte stands for the token, so its length must be the same there.
    let has_one_form = |id: TokenId| {
        let token = &grammar.tokens[id];
        let is_one_byte = token.literal.as_ref().is_some_and(|text| text.len() == 1);
        matches!(token.lexicals(), [_] if is_one_byte || !unlike_main.contains(id))
    };
    // After a `#[more]`, a token does not start where its own match does.
    let has_more = grammar.skips.iter().any(|skip| skip.lexical.is_more);
    let is_settled = |token| !disputed.contains(token) && has_one_form(token) && !has_more;
    let settled = firsts.iter().filter(|(token, _)| is_settled(**token));
    settled.map(|(&id, bytes)| (id, bytes.clone())).collect()
}

/// The token that every match from a state on is, if its scan can wait until the parser takes it.
fn only_token(shape: &Shape<'_>, state: DfaState) -> Option<TokenId> {
    let reach = shape.reach(vec![state]);
    let mut accepts = reach.iter().filter_map(|each| shape.dfa.accepts[each]);
    let first = accepts.next()?;
    let can_wait = first.switch.stays() && !first.has_keywords && !is_left_to_tables(first);
    let looks_ahead = reach.iter().any(|it| shape.dfa.links[it].ahead.is_some());
    let is_only =
        accepts.all(|other| other == first) && !reach.intersects(&shape.endless) && !looks_ahead;
    first.token.filter(|_| can_wait && is_only)
}
