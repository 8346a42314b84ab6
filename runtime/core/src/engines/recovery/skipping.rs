//! Skips input up to an *anchor*: a token that some open rule can go on with. Alternatives with `error` do so too.

use super::finishing::{Insertion, finishing};
use super::{Recovery, symbols_of};
use crate::Span;
use crate::engines::derivation::{Leaf, Origin};
use crate::engines::reader::Lexed;
use crate::engines::recognizer::Recognizer;
use crate::error::{Change, Edit};
use crate::lexer::{Cursor, Lexeme, OpenBrackets};
use crate::limits::{CONFIRMING_TOKENS, MAX_TOKENS_BEFORE_ANCHOR};
use crate::tables::{Role, TokenId};
use alloc::vec::Vec;

/// A leaf from which on the element `error` can stand, and the token for that element.
#[derive(Clone, Copy)]
pub(super) struct ErrorAlternative {
    pub leaf: usize,
    token: TokenId,
}

/// The place where the parse goes on after skipping.
#[derive(Clone, Copy)]
struct Anchor {
    at: Cursor,
    /// How many tokens of the way to the end must be made up first. `None` is all of them.
    steps: Option<usize>,
}

/// What kind of token may be an anchor.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// What the author wrote after `error`, or else the closer of a bracket around it.
    AfterError,
    /// Any token that an open rule can go on with.
    AnyOpenRule,
}

impl<R: Recognizer> Recovery<'_, R> {
    /// The innermost open phrase that `error` can stand for.
    pub(super) fn error_alternative(&mut self) -> Option<ErrorAlternative> {
        let tokens: Vec<TokenId> = self.grammar.rules.tokens_with(&[Role::Error]).collect();
        if tokens.is_empty() {
            return None;
        }
        let read = symbols_of(&self.leaves).map(Into::into).collect();
        let starts = self.reader.recognizer.open_phrases(read, self.state());
        // The recognizer counts tokens, and knows nothing of skipped leaves.
        let len = self.leaves.len();
        let is_symbol = |&leaf: &usize| self.leaves[leaf].origin != Origin::Skipped;
        let positions: Vec<usize> = (0..len).filter(is_symbol).chain([len]).collect();
        let starts = starts.into_iter().map(|start| positions[start]);
        starts.chain([len]).rev().find_map(|leaf| {
            let state = self.states[leaf];
            let fits = |&&token: &&TokenId| self.reader.recognizer.probe(state, token).is_some();
            let token = *tokens.iter().find(fits)?;
            Some(ErrorAlternative { leaf, token })
        })
    }

    /// Gives up the phrase at the alternative, and all text up to an anchor, as one `error`.
    pub(super) fn take_error(&mut self, alternative: ErrorAlternative) -> Option<()> {
        let ErrorAlternative { leaf, token } = alternative;
        let brackets = OpenBrackets::after(self.grammar, symbols_of(&self.leaves[leaf..]));
        let after = self.reader.recognizer.take(self.states[leaf], token).ok()?;
        let way = finishing(&mut self.reader, after, MAX_TOKENS_BEFORE_ANCHOR)?;
        let start = self.cursor_before(leaf);
        if let Some(Leaf { lexeme: last, .. }) = self.leaves[leaf..].last_mut() {
            last.after = self.reader.tokens.after_giving_up(start, last.after);
        }
        let mut anchor = self.find_anchor(after, &way, brackets.clone(), Aim::AfterError);
        let finds_its_end = match anchor.steps {
            Some(steps) => steps == 0,
            None => way.is_empty(),
        };
        // What the author wrote after `error` never comes, so the nearer of the two anchors loses less.
        if !finds_its_end {
            let nearer = self.find_anchor(after, &way, brackets, Aim::AnyOpenRule);
            if nearer.at < anchor.at {
                anchor = nearer;
            }
        }
        self.skip_to(anchor.at, after);
        let has_text = |leaf: &&Leaf| leaf.origin != Origin::Missing;
        let spans = (self.leaves[leaf..].iter().filter(has_text)).map(|it| it.lexeme.span);
        let span = spans.reduce(|first, last| Span::from(first.start..last.end));
        self.go_back_to(leaf);
        let after = anchor.at;
        match span {
            Some(span) => self.take(Lexeme { token, span, after }, Origin::GivenUp)?,
            None => self.insert(token)?,
        }
        self.insert_up_to(anchor, &way, false)
    }

    /// Skips to the first anchor, and makes up the tokens that must come before it.
    pub(super) fn skip_to_anchor(&mut self) -> Option<()> {
        let state = self.state();
        let start = self.cursor();
        let way = finishing(&mut self.reader, state, MAX_TOKENS_BEFORE_ANCHOR)?;
        let anchor = self.find_anchor(state, &way, OpenBrackets::default(), Aim::AnyOpenRule);
        self.skip_to(anchor.at, state);
        self.insert_up_to(anchor, &way, anchor.at == start)
    }

    /// Skips the rest of the input, and finishes all that is open.
    pub(super) fn skip_all(&mut self) -> Option<()> {
        self.skip_to(Cursor::LAST, self.state());
        let at = self.cursor();
        self.insert_up_to(Anchor { at, steps: None }, &[], false)
    }

    /// Skips the tokens up to `end`. `context` is the state in which the search for the anchor read them.
    fn skip_to(&mut self, end: Cursor, context: R::State) {
        while self.cursor() < end
            && let lexeme = self.reader.next(context, self.cursor())
            && !lexeme.token.is_end()
        {
            let after = self.reader.tokens.after_skipping(self.cursor(), lexeme);
            self.skip(Lexeme { after, ..lexeme });
        }
    }

    /// Makes up the tokens of the way that come before the anchor. If they are the whole repair, the error's message names
    /// them.
    fn insert_up_to(
        &mut self,
        anchor: Anchor,
        way: &[Insertion<R::State>],
        is_whole_repair: bool,
    ) -> Option<()> {
        let state = self.state();
        let next = self.next();
        let steps = match anchor.steps {
            Some(steps) => way[..steps].to_vec(),
            None => finishing(&mut self.reader, state, usize::MAX)?,
        };
        for Insertion { token, .. } in steps {
            let edit = Edit::inserting(token);
            (self.changes).extend(is_whole_repair.then_some(Change { next, edit }));
            self.insert(token)?;
            // The input must end after the whole way, whatever blocks the tokens on it leave open.
            if let (None, Some(last)) = (anchor.steps, self.leaves.last_mut()) {
                last.lexeme.after.ordinal = anchor.at.ordinal;
            }
        }
        Some(())
    }

    /// The first anchor outside the brackets that open in the skipped text. Where a bracket never closes, the first anchor
    /// inside it counts.
    fn find_anchor(
        &mut self,
        state: R::State,
        way: &[Insertion<R::State>],
        mut open: OpenBrackets,
        aim: Aim,
    ) -> Anchor {
        let grammar = self.grammar;
        let mut at = self.cursor();
        let mut inside = None;
        loop {
            let lexeme = self.reader.next(state, at);
            let bracket = grammar.rules.token(lexeme.token).bracket;
            let is_stray =
                bracket.closes() && open.innermost().is_none_or(|it| it.closer != bracket);
            if lexeme.token.is_end() {
                return inside.unwrap_or(Anchor { at, steps: None });
            }
            // A closer of another kind shows that the open bracket will not be closed.
            if let Some(anchor) = inside.filter(|_| is_stray) {
                return anchor;
            }
            if open.innermost().is_none() || inside.is_none() {
                let (way, needed) = match aim {
                    Aim::AnyOpenRule => (way, CONFIRMING_TOKENS - 1),
                    Aim::AfterError if is_stray => (way, 1),
                    Aim::AfterError => (&way[..0], 1),
                };
                let steps = self.steps_before(state, way, Lexed { from: at, lexeme }, needed);
                match steps.map(|_| Anchor { at, steps }) {
                    Some(anchor) if open.innermost().is_none() || is_stray => return anchor,
                    anchor => inside = anchor,
                }
            }
            open.pass(grammar, lexeme);
            at = self.reader.tokens.after_skipping(at, lexeme);
            // An anchor inside brackets is forgotten once they close.
            inside = inside.filter(|_| open.innermost().is_some());
        }
    }

    /// How many tokens of the way must be made up so that the parser takes `len` tokens from `next` on.
    fn steps_before(
        &mut self,
        state: R::State,
        way: &[Insertion<R::State>],
        next: Lexed,
        len: usize,
    ) -> Option<usize> {
        let Lexed {
            from: mut at,
            lexeme: mut first,
        } = next;
        if self.goes_on(state, first, at, len) {
            return Some(0);
        }
        let position = way.iter().position(|step| {
            // A bracket that is made up can let a line break count, and so change the next token.
            let after = self.reader.tokens.layout_after_inserting(at, step.token);
            if core::mem::replace(&mut at, after) != after {
                first = self.reader.next(step.after, at);
            }
            self.goes_on(step.after, first, at, len)
        });
        position.map(|last| last + 1)
    }

    /// Whether `state` takes `len` tokens from `at` on, or all that are left. The first of them is `first`.
    fn goes_on(&mut self, mut state: R::State, first: Lexeme, mut at: Cursor, len: usize) -> bool {
        // Most candidates fail at once, and a probe makes no state.
        if self.reader.recognizer.probe(state, first.token).is_none() {
            return false;
        }
        let mark = self.reader.recognizer.mark();
        let goes_on = (0..len).all(|taken| {
            let next = self.reader.next(state, at);
            let after = self.reader.recognizer.take(state, next.token);
            if next.token.is_end() {
                return taken > 0;
            }
            at = next.after;
            after.map(|after| state = after).is_ok()
        });
        self.reader.recognizer.release(mark);
        goes_on
    }
}
