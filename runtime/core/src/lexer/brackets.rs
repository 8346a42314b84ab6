//! Keeps track of open brackets, for messages and for skipping.

use super::layout::LineEvent;
use super::lexeme::Lexeme;
use crate::Span;
use crate::source::BufferedToken;
use crate::tables::{Bracket, Grammar, LayoutRole};
use alloc::vec::Vec;

/// An opening bracket in the input.
#[derive(Clone, Copy)]
pub(crate) struct Opener {
    /// The kind of bracket that closes the opener.
    pub closer: Bracket,
    pub span: Span,
}

impl Opener {
    /// The innermost bracket that is open after these tokens. It looks no further back than that.
    pub fn after(
        grammar: &Grammar,
        lexemes: impl DoubleEndedIterator<Item = Lexeme>,
    ) -> Option<Self> {
        let mut closers = 0_usize;
        for Lexeme { token, span, .. } in lexemes.rev() {
            let bracket = grammar.rules.token(token).bracket;
            match bracket.closer() {
                Some(closer) if closers == 0 => return Some(Self { closer, span }),
                Some(_) => closers -= 1,
                None => closers += usize::from(bracket.closes()),
            }
        }
        None
    }
}

/// The brackets that are open, innermost last.
#[derive(Clone, Default)]
pub(crate) struct OpenBrackets {
    open: Vec<Opener>,
    /// For each token, 1 if it opens, -1 if it closes. Worked out on first use.
    effects: Vec<i8>,
}

/// How many tokens are passed at once, so that their positions fit a byte.
const STRETCH: usize = 128;

impl OpenBrackets {
    pub fn after(grammar: &Grammar, lexemes: impl Iterator<Item = Lexeme>) -> Self {
        let mut open = Self::default();
        lexemes.for_each(|lexeme| open.pass(grammar, lexeme));
        open
    }

    /// Moves past a token. Any closer closes the innermost opener, since a grammar may pair them as in `[0, 1)`.
    #[inline]
    pub fn pass(&mut self, grammar: &Grammar, lexeme: Lexeme) {
        match grammar.rules.token(lexeme.token).bracket {
            Bracket::None => {}
            bracket => match bracket.closer() {
                Some(closer) => self.open.push(Opener {
                    closer,
                    span: lexeme.span,
                }),
                None => _ = self.open.pop(),
            },
        }
    }

    /// Moves past many tokens, with no jump that depends on one.
    #[inline]
    pub fn pass_all(&mut self, grammar: &Grammar, tokens: &[BufferedToken]) {
        if self.effects.is_empty() && !tokens.is_empty() {
            let brackets = grammar.rules.tokens.iter().map(|token| token.bracket);
            self.effects = brackets
                .map(|it| i8::from(it.closer().is_some()) - i8::from(it.closes()))
                .collect();
        }
        for stretch in tokens.chunks(STRETCH) {
            // The last token that came at each depth. It is an opener at those that are still open.
            let mut last = [0; 2 * STRETCH];
            let mut depth = STRETCH;
            let mut lowest = depth;
            for (position, token) in stretch.iter().enumerate() {
                last[depth % (2 * STRETCH)] = position as u8;
                depth = depth.wrapping_add_signed(self.effects[token.id.index()].into());
                lowest = lowest.min(depth);
            }
            self.open
                .truncate(self.open.len().saturating_sub(STRETCH - lowest));
            for &position in &last[lowest..depth] {
                self.pass(grammar, stretch[usize::from(position)].into());
            }
        }
    }

    pub fn innermost(&self) -> Option<Opener> {
        self.open.last().copied()
    }
}

impl Lexeme {
    /// Whether the token is a closer or the end of a line, a block or the input, which a bracket that is still open
    /// can be blamed for.
    pub(crate) fn ends_something(self, grammar: &Grammar) -> bool {
        let token = grammar.rules.token(self.token);
        let ends_lines = matches!(token.layout, LayoutRole::Newline | LayoutRole::Dedent);
        self.token.is_end() || token.bracket.closes() || ends_lines
    }

    /// Whether the token is the end of the input, or closes a line or a block there.
    pub(crate) fn ends_input(self, grammar: &Grammar) -> bool {
        self.token.is_end() || self.line_event(grammar) == Some(LineEvent::InputEnds)
    }
}
