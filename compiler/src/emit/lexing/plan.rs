//! Sorts the bytes that can start a token by how much work they take.

use super::bytes::{ASCII, Bytes, LEADING};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lexer::{Accept, ClassId, Dfa, DfaState, Lexer};
use crate::limits::MAX_CODED_LEXER_STATES;
use crate::util::{BitSet, Components, IndexVec, Map, close_over};

pub(super) struct Plan {
    /// The tokens that their first byte settles, with those bytes.
    pub settled: Map<TokenId, Bytes>,
    /// Bytes that are skipped whatever follows.
    pub blank: Bytes,
    /// Bytes at which the lexer must look further.
    pub open: Bytes,
    /// States in which a scan may fail after a shorter text has matched.
    pub tentative: BitSet<DfaState>,
    /// Such a failure can come any distance after the match. Only remembering it keeps lexing linear.
    pub has_long_failures: bool,
    /// The classes with characters beyond ASCII.
    pub wide_classes: Vec<ClassId>,
    pub ascii_classes: Vec<ClassId>,
}

impl Plan {
    /// `None` if the automaton is too large to be code.
    pub fn new(grammar: &Grammar, lexer: &Lexer) -> Option<Self> {
        let dfa = &lexer.direct;
        if dfa.rows.len() > MAX_CODED_LEXER_STATES {
            return None;
        }
        let ascii_classes: Vec<ClassId> =
            ('\0'..='\x7F').map(|c| lexer.alphabet.class(c)).collect();
        let wide_classes: BitSet<ClassId> = lexer
            .alphabet
            .wide()
            .iter()
            .map(|stretch| stretch.class)
            .collect();
        let edges = dfa.rows.map(|row| {
            row.iter()
                .copied()
                .collect::<BitSet<_>>()
                .iter()
                .collect::<Vec<_>>()
        });
        let mut reach: IndexVec<DfaState, BitSet<DfaState>> =
            edges.ids().map(BitSet::single).collect();
        close_over(&edges, &mut reach);
        let is_unmatched =
            |&state: &DfaState| state != DfaState::DEAD && dfa.accepts[state].is_none();
        let after_match = BitSet::union_of(
            edges
                .ids()
                .filter(|&id| dfa.accepts[id].is_some())
                .map(|id| &reach[id]),
        );
        let tentative: BitSet<DfaState> = after_match.iter().filter(is_unmatched).collect();
        let to_tentative = |targets: &Vec<DfaState>| {
            targets
                .iter()
                .copied()
                .filter(|&to| tentative.contains(to))
                .collect()
        };
        let cycles = Components::new(&edges.map(to_tentative));
        let endless: BitSet<DfaState> = tentative
            .iter()
            .filter(|&state| cycles.on_cycle(state))
            .collect();

        let accepts_from =
            |state: DfaState| reach[state].iter().filter_map(|each| dfa.accepts[each]);
        let mut unsettled: TokenSet = lexer.keyword_hosts.clone();
        let mut open: Bytes = Bytes::default();
        for state in wide_classes
            .iter()
            .map(|class| dfa.step(DfaState::START, class))
        {
            unsettled.add(
                &accepts_from(state)
                    .filter_map(|accept| accept.token)
                    .collect(),
            );
            open.add(&LEADING.filter(|_| state != DfaState::DEAD).collect());
        }
        let (mut blank, mut firsts) = (Bytes::default(), grammar.tokens.map(|_| Bytes::default()));
        for byte in ASCII {
            let state = dfa.step(DfaState::START, ascii_classes[byte]);
            let Some(first) = accepts_from(state).next() else {
                continue;
            };
            if is_blank(dfa, state) {
                blank.insert(byte);
                continue;
            }
            open.insert(byte);
            match first.token {
                Some(token)
                    if accepts_from(state).all(|other| other == first)
                        && !reach[state].intersects(&endless) =>
                {
                    firsts[token].insert(byte);
                }
                _ => {
                    _ = unsettled.add(
                        &accepts_from(state)
                            .filter_map(|accept| accept.token)
                            .collect(),
                    )
                }
            }
        }
        let is_settled =
            |(token, bytes): &(TokenId, Bytes)| !bytes.is_empty() && !unsettled.contains(*token);
        let settled: Map<TokenId, Bytes> = firsts.ids().zip(firsts).filter(is_settled).collect();
        open.subtract(&Bytes::union_of(settled.values()));
        let (has_long_failures, wide_classes) =
            (!endless.is_empty(), wide_classes.iter().collect());
        Some(Self {
            settled,
            blank,
            open,
            tentative,
            has_long_failures,
            wide_classes,
            ascii_classes,
        })
    }

    pub fn is_one_byte(&self, lexer: &Lexer, token: TokenId) -> bool {
        let dfa = &lexer.direct;
        let ends = |byte: usize| {
            let state = dfa.step(DfaState::START, self.ascii_classes[byte]);
            dfa.accepts[state].is_some_and(|accept| accept.scanner.is_none())
                && dfa.rows[state].iter().all(|&next| next == DfaState::DEAD)
        };
        self.settled
            .get(&token)
            .is_some_and(|bytes| bytes.iter().all(ends))
    }
}

/// A skip that goes on only with what would also start it. It can be cut anywhere.
fn is_blank(dfa: &Dfa, state: DfaState) -> bool {
    let mut steps = dfa.rows[state].iter().zip(&dfa.rows[DfaState::START]);
    dfa.accepts[state]
        == Some(Accept {
            token: None,
            scanner: None,
        })
        && steps.all(|(&next, &from_start)| {
            next == DfaState::DEAD || next == state && from_start == state
        })
}
