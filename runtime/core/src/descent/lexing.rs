//! What the generated lexer is made of.

use super::Parser;
use super::runs::{ByteSet, few_digits, run_to};
use crate::Span;
use crate::lexer::{AfterState, Cursor, TableLexer, keyword_or, scanned_end, start_at, verdict};
use crate::tables::{Accept, DfaState, Grammar, ModeId, Scanner, TokenId};

/// What [`Parser::byte`] gives past the end. UTF-8 never holds it.
#[cold]
#[inline]
fn end_byte() -> u8 {
    0xFF
}

/// An attempt at a token that fails within this many bytes costs too little to be worth remembering.
const MAX_FORGOTTEN_FAILURE: usize = 64;

/// How a walk through states of the lexer that have no code ends.
pub enum Walk {
    /// The walk has come to a state that has code.
    Coded(u16),
    /// The walk has read a token, and made its switch of modes.
    Token(TokenId),
    /// The walk has read a skip, and made its switch of modes.
    Skipped,
    /// The match needs the table lexer.
    Stuck,
}

/// The last sure match on the way to a state whose match depends on what follows.
#[derive(Clone, Copy)]
pub struct KeptMatch {
    state: DfaState,
    end: usize,
}

impl KeptMatch {
    pub const NONE: Self = Self::new(DfaState::DEAD.0, 0);

    #[inline(always)]
    pub const fn new(state: u16, end: usize) -> Self {
        Self {
            state: DfaState(state),
            end,
        }
    }
}

impl<X> Parser<'_, X> {
    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        let bytes = self.input.as_bytes();
        if at < bytes.len() {
            bytes[at]
        } else {
            end_byte()
        }
    }

    /// Whether the input has these bytes at `at`.
    #[inline(always)]
    pub fn has<const N: usize>(&self, at: usize, word: &[u8; N]) -> bool {
        let rest = self.input.as_bytes().get(at..);
        rest.and_then(<[u8]>::first_chunk) == Some(word)
    }

    /// The end of the bytes from `at` on that are in `set`.
    #[inline(always)]
    pub fn run(&self, at: usize, set: &ByteSet) -> usize {
        set.run(self.input.as_bytes(), at)
    }

    /// The end of the digits from `at` on, with which a number starts.
    #[inline(always)]
    pub fn run_digits(&self, at: usize) -> usize {
        few_digits(self.input.as_bytes(), at)
    }

    /// Where `closer` next stands from `at` on, or else the end of the input.
    #[inline(always)]
    pub fn run_to(&self, at: usize, closer: &[u8; 2]) -> usize {
        run_to(self.input.as_bytes(), at, *closer)
    }

    /// The lexer's class of the character at `at`.
    #[inline]
    pub fn class(&self, grammar: &Grammar, at: usize) -> u16 {
        let next = self.input[at..].chars().next();
        grammar.dfa.class(next.unwrap_or_default()).0
    }

    /// The end of the character at `at`, which is not ASCII.
    #[inline]
    pub fn after_char(&self, at: usize) -> usize {
        at + self.byte(at).leading_ones() as usize
    }

    /// Lets the next token start at `at`, and gives its first byte.
    #[inline(always)]
    pub fn look_at(&mut self, at: usize) -> u8 {
        let byte = self.byte(at);
        self.at = at;
        self.look = char::from(byte);
        byte
    }

    /// Lets the next token start after the blanks at `at`, and gives its first byte. Most runs of blanks are empty or one
    /// space, which a comparison settles sooner than a lookup does. Most others are a line break and spaces.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip(&mut self, mut at: usize, blanks: &ByteSet) -> u8 {
        const SPACES: ByteSet = ByteSet::new(b"  ");
        let mut byte = self.byte(at);
        while byte <= blanks.highest {
            if byte == b' ' && blanks.has(b' ') {
                at += 1;
            } else if blanks.has(byte) {
                at = if blanks.has(b' ') {
                    self.run(at + 1, &SPACES)
                } else {
                    at + 1
                };
            } else {
                break;
            }
            byte = self.byte(at);
        }
        self.at = at;
        self.look = char::from(byte);
        byte
    }

    /// The keyword that the next token is if it ends at `end`, or else the token `name`.
    #[inline(always)]
    pub fn keyword_or(&self, name: u32, grammar: &Grammar, mode: u16, end: usize) -> TokenId {
        let hash = grammar.dfa.mode(ModeId(mode)).keywords;
        let rest = &self.input.as_bytes()[self.at..];
        keyword_or(TokenId(name), grammar, hash, rest, end - self.at)
    }

    /// Notes what the next token is, and where it ends.
    #[inline(always)]
    pub fn found(&mut self, look: char, end: usize) {
        self.look = look;
        self.end = end;
    }

    #[inline(always)]
    pub fn mode(&self) -> u16 {
        self.modes.top.0
    }

    #[inline(always)]
    pub fn pop_mode(&mut self) {
        self.modes = self.tables.stacks.pop(self.modes);
    }

    #[inline(always)]
    pub fn push_mode(&mut self, mode: u16, opens: bool) {
        self.modes = self.tables.stacks.push(self.modes, ModeId(mode), opens);
    }

    /// The result for a contextual token whose attempt has failed at `at`: an end of 0, which loses to any match. After a
    /// long attempt it is `None`, and the tables take over.
    #[inline(always)]
    pub fn no_rival(&mut self, at: usize) -> Option<usize> {
        match at - self.at <= MAX_FORGOTTEN_FAILURE {
            true => Some(0),
            false => self.leave_to_tables(at),
        }
    }

    /// Leaves the text up to `at` to the tables.
    #[inline(always)]
    pub fn leave_to_tables(&mut self, at: usize) -> Option<usize> {
        self.careful_until = at;
        None
    }

    /// Goes on with the next token by the tables, from `state` at `at`, until a state has code.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn walk(
        &mut self,
        grammar: &Grammar,
        state: u16,
        at: &mut usize,
        is_coded: impl Fn(u16) -> bool,
    ) -> Walk {
        let dfa = &grammar.dfa;
        let bytes = self.input.as_bytes();
        let mut state = DfaState(state);
        while let Some(&byte) = bytes.get(*at) {
            let (class, len) = dfa.class_at(byte, self.input, *at);
            let next = dfa.step(state, class);
            if next == DfaState::DEAD {
                break;
            }
            *at += len;
            if is_coded(next.0) {
                return Walk::Coded(next.0);
            }
            if next == state {
                *at = dfa.stay(state, bytes, *at);
            }
            state = next;
        }
        self.finish_walk(grammar, dfa.accept(state), *at)
    }

    /// The state whose match counts, after the text from `at` on has been looked at from the state `ahead`.
    #[inline(always)]
    pub fn verdict(&self, grammar: &Grammar, ahead: u16, at: usize) -> u16 {
        verdict(&grammar.dfa, DfaState(ahead), self.input, at).0
    }

    /// Goes back to a shorter match, after a lookahead has failed at `at`. Text up to a delimiter always ends so, and
    /// this spares reading it all again.
    pub fn retreat(&mut self, grammar: &Grammar, kept: KeptMatch, at: &mut usize) -> Walk {
        if kept.state == DfaState::DEAD || *at - kept.end > MAX_FORGOTTEN_FAILURE {
            return Walk::Stuck;
        }
        let dfa = &grammar.dfa;
        let longer = (self.tables.longest).scan_from(dfa, kept.state, self.input, kept.end);
        *at = longer.map_or(kept.end, |found| found.end);
        let accept = longer.map(|found| found.accept).or(dfa.accept(kept.state));
        self.finish_walk(grammar, accept, *at)
    }

    /// Whether the text before the next token asks for another start than the `usual` one.
    #[inline(always)]
    pub fn starts_otherwise(&self, grammar: &Grammar, usual: u16) -> bool {
        start_at(&grammar.dfa, DfaState(usual), self.input, self.at).0 != usual
    }

    /// Lets `#[after]` see the token that was found last. One that it names has a code, and not a byte, for its look.
    #[inline(always)]
    pub fn pass_token(&mut self, grammar: &Grammar) {
        let token = match self.look as u32 {
            ..0x100 => TokenId::INVALID,
            code @ ..0xD800 => TokenId(code - 0x100),
            code => TokenId(code - 0x900),
        };
        self.after = self.after.pass(grammar, token);
    }

    /// Whether a token or skip with `#[after]` may compete.
    #[inline(always)]
    pub fn has_sequels(&self) -> bool {
        self.after != AfterState::IDLE
    }

    fn finish_walk(&mut self, grammar: &Grammar, accept: Option<Accept>, end: usize) -> Walk {
        let Some(accept) = accept.filter(|accept| accept.is_simple()) else {
            return Walk::Stuck;
        };
        if let Some(switch) = accept.switch {
            self.modes = self.tables.stacks.switch(self.modes, switch);
        }
        match accept.token {
            Some(token) if accept.has_keywords => {
                Walk::Token(self.keyword_or(token.0, grammar, self.mode(), end))
            }
            Some(token) => Walk::Token(token),
            None => Walk::Skipped,
        }
    }

    /// The end of the next token, whose opener ends at `end`.
    pub fn scanned_end(&self, scanner: Scanner, end: usize) -> Option<usize> {
        scanned_end(scanner, self.input, self.at, end)
    }

    /// Finds the next token by the tables, after an attempt has got as far as `failed_at`. `context` has a bit for each
    /// contextual token that competes.
    #[cold]
    #[inline(never)]
    pub fn lex_by_tables(&mut self, grammar: &Grammar, failed_at: usize, context: u128) -> TokenId {
        self.careful_until = self.careful_until.max(failed_at);
        let mut at = Cursor::at(self.at);
        at.modes = self.modes;
        at.modes.after = self.after;
        let can_take = &mut |bit, _| context >> bit & 1 == 1;
        let lexeme = self.tables.next(grammar, self.input, at, can_take);
        self.at = lexeme.span.start;
        self.end = lexeme.span.end;
        self.modes = lexeme.after.modes;
        lexeme.token
    }
}

/// The end of the token at `start`, after an attempt at a longer one has failed.
#[cold]
pub fn shorter_end(grammar: &Grammar, input: &str, start: usize) -> Option<usize> {
    let lexeme = TableLexer::default().next(grammar, input, Cursor::at(start), &mut |_, _| false);
    (lexeme.token != TokenId::INVALID).then_some(lexeme.span.end)
}

/// The user's lexer, and the token that it last yielded.
pub struct ExternTokens<'lexer, T> {
    rest: &'lexer mut dyn Iterator<Item = (Option<T>, Span)>,
    pub next: Option<T>,
}

impl<'lexer, T> ExternTokens<'lexer, T> {
    pub fn new(rest: &'lexer mut dyn Iterator<Item = (Option<T>, Span)>) -> Self {
        Self { rest, next: None }
    }
}

impl<T> Parser<'_, ExternTokens<'_, T>> {
    /// Moves to the user's next token. `looks` says what stands for each id.
    #[inline]
    pub fn lex_extern(&mut self, looks: &[char], id_of: impl FnOnce(&Option<T>) -> u32) {
        let (id, span) = match self.tokens.rest.next() {
            Some((token, span)) => {
                self.tokens.next = token;
                (TokenId(id_of(&self.tokens.next)), span)
            }
            None => (TokenId::END, Span::empty(self.input.len())),
        };
        self.look = looks[id.index()];
        self.at = span.start;
        self.end = span.end;
    }
}
