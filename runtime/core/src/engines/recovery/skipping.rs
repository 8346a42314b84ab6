//! Skips input up to an *anchor*: a token that some open rule can go on with. Alternatives with `error` do so too.

use super::Recovery;
use super::finishing::{Step, finishing};
use crate::Span;
use crate::engines::derivation::{Leaf, Origin, symbols_of};
use crate::engines::recognizer::Recognizer;
use crate::error::Change;
use crate::lexer::{Cursor, Lexeme, OpenBrackets};
use crate::limits::{CONFIRMING_TOKENS, MAX_TOKENS_BEFORE_ANCHOR};
use crate::tables::{Role, TokenId};
use alloc::vec::Vec;

/// Where the element `error` can stand.
#[derive(Clone, Copy)]
pub(super) struct ErrorPlace {
    pub leaf: usize,
    token: TokenId,
}

/// Where the parse goes on.
#[derive(Clone, Copy)]
struct Anchor {
    at: Cursor,
    /// How many steps of the way to the end come before it. `None` is all of them.
    steps: Option<usize>,
}

/// What is skipped to.
#[derive(Clone, Copy, PartialEq)]
enum Aim {
    /// What the author wrote after `error`, or else the closer of a bracket around it.
    AfterError,
    AnyOpenRule,
}

impl<R: Recognizer> Recovery<'_, R> {
    /// The innermost open phrase that `error` can stand for.
    pub(super) fn error_alternative(&mut self) -> Option<ErrorPlace> {
        let recognizer = &mut self.reader.recognizer;
        let tokens: Vec<TokenId> = recognizer
            .grammar()
            .rules
            .tokens_with(&[Role::Error])
            .collect();
        if tokens.is_empty() {
            return None;
        }
        let starts = recognizer
            .open_phrases(&self.leaves, &self.states)
            .into_iter()
            .chain([self.leaves.len()]);
        let places = starts
            .rev()
            .flat_map(|leaf| tokens.iter().map(move |&token| ErrorPlace { leaf, token }));
        places.into_iter().find(|place| {
            recognizer
                .probe(self.states[place.leaf], place.token)
                .is_some()
        })
    }

    pub(super) fn take_error(&mut self, ErrorPlace { leaf, token }: ErrorPlace) -> Option<()> {
        let given_up = symbols_of(&self.leaves[leaf..]);
        let brackets = OpenBrackets::after(
            self.reader.recognizer.grammar(),
            given_up.map(|leaf| leaf.lexeme),
        );
        let after = self.reader.recognizer.take(self.states[leaf], token).ok()?;
        let way = finishing(&mut self.reader.recognizer, after, MAX_TOKENS_BEFORE_ANCHOR)?;
        let mut anchor = self.find_anchor(after, &way, brackets.clone(), Aim::AfterError);
        let finds_its_end = match anchor.steps {
            Some(steps) => steps == 0,
            None => way.is_empty(),
        };
        if !finds_its_end {
            let nearer = self.find_anchor(after, &way, brackets, Aim::AnyOpenRule);
            if nearer.at < anchor.at {
                anchor = nearer;
            }
        }
        self.skip_to(anchor.at, after);
        let covered = self.leaves[leaf..]
            .iter()
            .filter(|leaf| leaf.origin != Origin::Missing)
            .map(|leaf| leaf.lexeme.span);
        let span = covered.reduce(|first, last| Span {
            end: last.end,
            ..first
        });
        self.go_back_to(leaf);
        match span {
            Some(span) => self.take(Leaf {
                lexeme: Lexeme {
                    token,
                    span,
                    after: anchor.at,
                },
                origin: Origin::GivenUp,
            })?,
            None => self.insert(token)?,
        }
        self.insert_up_to(anchor, &way, false)
    }

    pub(super) fn skip_to_anchor(&mut self) -> Option<()> {
        let state = self.state();
        let start = self.cursor();
        let way = finishing(&mut self.reader.recognizer, state, MAX_TOKENS_BEFORE_ANCHOR)?;
        let anchor = self.find_anchor(state, &way, OpenBrackets::default(), Aim::AnyOpenRule);
        self.skip_to(anchor.at, state);
        self.insert_up_to(anchor, &way, anchor.at == start)
    }

    pub(super) fn skip_all(&mut self) -> Option<()> {
        self.skip_to(Cursor::LAST, self.state());
        self.insert_up_to(
            Anchor {
                at: self.cursor(),
                steps: None,
            },
            &[],
            false,
        )
    }

    /// `context` is the state in which the search for the anchor read these tokens.
    fn skip_to(&mut self, end: Cursor, context: R::State) {
        while self.cursor() < end {
            match self.reader.next(context, self.cursor()) {
                Lexeme {
                    token: TokenId::END,
                    ..
                } => break,
                lexeme => self.skip(lexeme),
            }
        }
    }

    fn insert_up_to(
        &mut self,
        anchor: Anchor,
        way: &[Step<R::State>],
        is_whole_repair: bool,
    ) -> Option<()> {
        let state = self.state();
        let next = self.next();
        let steps = match anchor.steps {
            Some(steps) => way[..steps].to_vec(),
            None => finishing(&mut self.reader.recognizer, state, usize::MAX)?,
        };
        for Step { token, .. } in steps {
            self.changes.extend(is_whole_repair.then_some(Change {
                next,
                deletes: false,
                inserts: Some(token),
            }));
            self.insert(token)?;
        }
        Some(())
    }

    /// The first anchor outside the brackets that open on the way. Where one never closes, the first inside it counts.
    fn find_anchor(
        &mut self,
        state: R::State,
        way: &[Step<R::State>],
        mut open: OpenBrackets,
        aim: Aim,
    ) -> Anchor {
        let grammar = self.reader.recognizer.grammar();
        let mut at = self.cursor();
        let mut inside = None;
        loop {
            let lexeme = self.reader.next(state, at);
            let bracket = grammar.rules.token(lexeme.token).bracket;
            let is_stray = bracket.closes()
                && open
                    .innermost()
                    .is_none_or(|opener| opener.closer != bracket);
            if lexeme.token == TokenId::END {
                return inside.unwrap_or(Anchor { at, steps: None });
            }
            if let Some(anchor) = inside.filter(|_| is_stray) {
                return anchor;
            }
            if open.innermost().is_none() || inside.is_none() {
                let way = if aim == Aim::AnyOpenRule || is_stray {
                    way
                } else {
                    &[]
                };
                let needed = if aim == Aim::AnyOpenRule {
                    CONFIRMING_TOKENS - 1
                } else {
                    1
                };
                let mut states = [state].into_iter().chain(way.iter().map(|step| step.after));
                let steps = states.position(|state| self.goes_on(state, lexeme, at, needed));
                match steps.map(|steps| Anchor {
                    at,
                    steps: Some(steps),
                }) {
                    Some(anchor) if open.innermost().is_none() || is_stray => return anchor,
                    anchor => inside = anchor,
                }
            }
            open.pass(grammar, lexeme);
            at = lexeme.after;
            inside = inside.filter(|_| open.innermost().is_some());
        }
    }

    /// Whether `state` takes so many tokens from `at` on, or all that are left. The first is `first`.
    fn goes_on(
        &mut self,
        mut state: R::State,
        first: Lexeme,
        mut at: Cursor,
        tokens: usize,
    ) -> bool {
        if self.reader.recognizer.probe(state, first.token).is_none() {
            return false;
        }
        let mark = self.reader.recognizer.mark();
        let goes_on = (0..tokens).all(|taken| {
            let next = self.reader.next(state, at);
            let after = self.reader.recognizer.take(state, next.token);
            if next.token == TokenId::END {
                return taken > 0;
            }
            at = next.after;
            after.map(|after| state = after).is_ok()
        });
        self.reader.recognizer.release(mark);
        goes_on
    }
}
