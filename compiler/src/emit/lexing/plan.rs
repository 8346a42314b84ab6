//! Sorts the bytes that can start a token by how much work they take, and picks the states that
//! become code.

use super::bytes::{ASCII, Bytes, END_BYTE};
use super::shape::{DfaStates, Shape};
use crate::grammar::{Grammar, ModeId, TokenId, TokenSet};
use crate::lexer::{Accept, DfaState, Lexer};
use crate::limits::{MAX_CODED_LEXER_STATES, MAX_CODED_MODE_STATES};
use crate::util::{IndexVec, Map, Sort};

pub(super) struct Plan<'a> {
    pub shape: Shape<'a>,
    pub modes: IndexVec<ModeId, ModePlan>,
    /// The tokens that their first byte settles in the mode `main`, with those bytes.
    pub settled: Map<TokenId, Bytes>,
    /// Bytes at which the lexer must look further in that mode.
    pub open: Bytes,
    /// Some skip changes the mode.
    pub skips_switch: bool,
}

pub(super) struct ModePlan {
    pub start: DfaState,
    /// Bytes that are skipped whatever follows.
    pub blank: Bytes,
    /// Bytes at which a contextual token can start.
    pub contested: Bytes,
    /// The states that become code. They lead to no others.
    pub coded: DfaStates,
}

/// Which of the tokens that their first byte settles are only scanned once the parser takes them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Waiting {
    /// The lexer runs before the parser.
    None,
    /// Those whose scan cannot fail. Text that is no token ends a `#[partial]` phrase, so the parser must see that.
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
        let mut modes = IndexVec::default();
        for (id, mode) in lexer.modes.entries() {
            let mut contested = Bytes::default();
            for each in lexer.contextual.iter().filter(|it| it.modes.contains(id)) {
                contested.add(&shape.live_bytes(each.start));
            }
            let is_blank = |&byte: &usize| is_blank(&shape, mode.start, byte);
            let blank: Bytes = ASCII.filter(is_blank).collect();
            let coded = coded_states(&shape, mode.start, room.min(MAX_CODED_MODE_STATES));
            room -= coded.len();
            modes.push(ModePlan {
                start: mode.start,
                // A run that is cut anywhere would let a contextual token start inside it.
                blank: match blank.intersects(&contested) {
                    true => Bytes::default(),
                    false => blank,
                },
                contested,
                coded,
            });
        }
        let main: &ModePlan = &modes[ModeId::MAIN];
        let mut open = shape.live_bytes(main.start).without(&main.blank);
        let settled = match waiting {
            Waiting::None => Map::default(),
            _ => settled_tokens(grammar, lexer, &shape, main, waiting),
        };
        open.subtract(&Bytes::union_of(settled.values()));
        open.add(&main.contested);
        let mut accepts = lexer.dfa.accepts.iter().flatten();
        if accepts.any(|&accept| lexer.opens(accept)) {
            open.insert(END_BYTE);
        }
        let mut skips = grammar.skips.iter();
        Self {
            shape,
            modes,
            settled,
            open,
            skips_switch: skips.any(|skip| !skip.lexical.switch.stays()),
        }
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

/// A skip that goes on only with what would also start it can be cut anywhere.
fn is_blank(shape: &Shape<'_>, start: DfaState, byte: usize) -> bool {
    let dfa = shape.dfa;
    let state = shape.by_byte(start, byte);
    let only_skips = |accept: Accept| {
        accept.token.is_none()
            && accept.scanner.is_none()
            && accept.switch.stays()
            && !is_left_to_tables(accept)
    };
    let mut steps = dfa.rows[state].iter().zip(&dfa.rows[start]);
    dfa.accepts[state].is_some_and(only_skips)
        && steps.all(|(&next, &from_start)| {
            next == DfaState::DEAD || next == state && from_start == state
        })
}

/// All states of a mode, if there is room. Otherwise the smallest parts that begin at a token's
/// first character or at a loop, which is where most of the time goes.
pub(super) fn coded_states(shape: &Shape<'_>, start: DfaState, room: usize) -> DfaStates {
    let firsts = shape.successors(start);
    let all = shape.reach(firsts.to_vec());
    if all.len() <= room {
        return all;
    }
    let loops = all.iter().filter(|&state| shape.loops(state)).take(room);
    let roots = firsts.iter().copied().chain(loops);
    let parts = roots.filter_map(|root| shape.reach_within(vec![root], room));
    let mut parts: Vec<_> = parts.map(|part| (part.len(), part)).collect();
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

fn settled_tokens(
    grammar: &Grammar,
    lexer: &Lexer,
    shape: &Shape<'_>,
    main: &ModePlan,
    waiting: Waiting,
) -> Map<TokenId, Bytes> {
    let accepts = &lexer.dfa.accepts;
    let mut by_target = Map::<DfaState, Bytes>::default();
    let mut disputed: Vec<DfaState> = shape.by_wide(main.start).collect();
    for byte in ASCII {
        let target = shape.by_byte(main.start, byte);
        by_target.get_or_default(target).insert(byte);
    }
    let mut firsts = Map::<TokenId, Bytes>::default();
    for (&target, bytes) in by_target.iter() {
        let is_simple = main.coded.contains(target) && !bytes.intersects(&main.contested);
        let is_sure = accepts[target].is_some_and(|accept| accept.scanner.is_none());
        let can_wait = is_simple && (is_sure || waiting == Waiting::All);
        match can_wait.then(|| only_token(shape, target)).flatten() {
            Some(token) => _ = firsts.get_or_default(token).add(bytes),
            None => disputed.push(target),
        }
    }
    let disputed = shape.reach(disputed);
    let disputed: TokenSet = disputed
        .iter()
        .filter_map(|it| accepts[it]?.token)
        .collect();
    // In another mode the same byte stands for the token, so its length must be the same there.
    let has_one_form = |token: TokenId| {
        let token = &grammar.tokens[token];
        let is_one_byte = token.literal.as_ref().is_some_and(|text| text.len() == 1);
        matches!(token.lexicals(), [only] if only.modes.len() == 1 || is_one_byte)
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
    let is_only = accepts.all(|other| other == first) && !reach.intersects(&shape.endless);
    first.token.filter(|_| can_wait && is_only)
}
