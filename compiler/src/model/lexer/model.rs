//! The finished lexer, as the tables and the generated code need it.

use super::after::After;
use super::alphabet::Alphabet;
use super::dfa::{Accept, Dfa, DfaState, RivalsId};
use super::keywords::Word;
use crate::base::diagnostic::Diagnostic;
use crate::base::site::Site;
use crate::base::util::{BitSet, CollectVec, Id, IndexVec, Interner};
use crate::model::grammar::{ModeId, TokenId};

pub struct Lexer {
    pub alphabet: Alphabet,
    /// One automaton, in which each mode and each contextual token has a start of its own.
    pub dfa: Dfa,
    pub modes: IndexVec<ModeId, Mode>,
    /// The contextual tokens, in the order in which they win ties.
    pub contextual: Vec<Contextual>,
    /// Contextual tokens that must not be possible at the same place.
    pub ties: Vec<ContextualTie>,
    /// The tokens and skips with `#[after]`.
    pub after: After,
    /// The lists that [`Accept::rivals`] names.
    pub rivals: Interner<RivalsId, Vec<TokenId>>,
    /// The shortest text that lexes as each token. One that is never lexed has none.
    pub samples: IndexVec<TokenId, Option<String>>,
}

pub struct Mode {
    pub start: DfaState,
    pub keywords: Vec<Keyword>,
    /// Whether the mode has any token. One that has none only skips, as inside a nested comment.
    pub has_tokens: bool,
    pub(super) rivals: Rivals,
}

/// A mode's automaton with all the tokens that each state matches, and not only the winner.
#[derive(Default)]
pub(super) struct Rivals {
    pub rows: IndexVec<DfaState, Vec<DfaState>>,
    /// The tokens that each state matches in any surroundings, the best first.
    pub tokens: IndexVec<DfaState, Vec<TokenId>>,
}

impl Lexer {
    /// Whether some match pushes or pops a mode.
    pub fn switches_modes(&self) -> bool {
        let mut accepts = self.dfa.accepts.iter().flatten();
        accepts.any(|accept| !accept.switch.stays())
    }

    /// Whether the match is a skip after which the input must not end: one that pushes a mode, or
    /// switches to one that only skips.
    pub fn opens(&self, accept: Accept) -> bool {
        let opens = |mode: ModeId| accept.switch.pops == 0 || !self.modes[mode].has_tokens;
        accept.token.is_none() && !accept.is_more && accept.switch.pushes.is_some_and(opens)
    }

    /// The tokens of a mode that match all of `text`, the best first. Those that depend on more than their text are
    /// left out.
    pub fn matches(&self, mode: ModeId, text: &str) -> Vec<TokenId> {
        let mode = &self.modes[mode];
        let step = |state, c| mode.rivals.rows[state][self.alphabet.class(c).index()];
        let state = text.chars().fold(DfaState::START, step);
        let keyword = mode.keywords.iter().find(|each| each.word.matches(text));
        let keyword = keyword.map(|keyword| keyword.token).into_iter();
        keyword
            .chain(mode.rivals.tokens[state].clone())
            .collect_vec()
    }

    /// The best token for the first `len` bytes of an input, also among those that look at their surroundings.
    pub fn best_in(&self, mode: ModeId, input: &str, len: usize) -> Option<TokenId> {
        let plain = self.matches(mode, input.get(..len)?).first().copied();
        match self
            .dfa
            .accept_in(self.modes[mode].start, &self.alphabet, input, len)
        {
            Some(accept) if !accept.has_keywords => accept.token.or(plain),
            _ => plain,
        }
    }
}

/// A token that has no states of its own. The automaton reads its text as another token, and then looks it up.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Keyword {
    pub word: Word,
    pub token: TokenId,
}

pub struct Contextual {
    pub token: TokenId,
    pub start: DfaState,
    pub modes: BitSet<ModeId>,
    pub site: Site,
}

/// Two contextual tokens of which neither wins on some text. That is only a mistake if both can
/// come next.
pub struct ContextualTie {
    pub tokens: [TokenId; 2],
    pub error: Diagnostic,
}
