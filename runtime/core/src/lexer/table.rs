//! The lexer that runs from the tables: skips, modes, keywords and `with` functions.

use super::compounds;
use super::keywords::keyword_or;
use super::lexeme::{Cursor, Lexeme};
use super::longest::{CanTake, Entrants, LongestMatch, scanned_end};
use super::modes::{AfterState, ModeStacks};
use crate::span::Span;
use crate::tables::{Accept, Grammar, TokenId};

/// The lexer that reads the tables. It has no place of its own, and so can go on from any cursor.
#[derive(Clone, Default)]
pub(crate) struct TableLexer {
    pub longest: LongestMatch,
    pub stacks: ModeStacks,
}

/// What one match turns out to be.
pub(super) enum Matched {
    Token(TokenId),
    Skip(Accept),
    /// The text is the start of the next match.
    More,
    /// The opener of a `with` function that finds no end. The cursor stands after the opener.
    Unclosed(Option<TokenId>),
    Nothing,
}

impl TableLexer {
    /// The first token from `at` on.
    pub fn next(
        &mut self,
        grammar: &Grammar,
        input: &str,
        mut at: Cursor,
        can_take: CanTake<'_>,
    ) -> Lexeme {
        // What never closes takes the rest of the input, although the error marks its opener.
        let unclosed = |opener| Lexeme {
            token: TokenId::INVALID,
            span: opener,
            after: Cursor::at(input.len()),
        };
        let mut start = at.offset;
        let mut opener = Span::empty(input.len());
        let token = loop {
            if at.offset == input.len() {
                if at.modes.is_open || start < at.offset {
                    return unclosed(opener);
                }
                break TokenId::END;
            }
            // Of nested openers, an error marks the first.
            let is_outermost = !at.modes.is_open && start == at.offset;
            let matched = self.step(grammar, input, &mut at, can_take);
            let span = Span::from(start..at.offset);
            match matched {
                Matched::Token(token) => {
                    at.modes.after = at.modes.after.pass(grammar, token);
                    break token;
                }
                Matched::Skip(_) => start = at.offset,
                Matched::More => {}
                Matched::Unclosed(_) => return unclosed(span),
                Matched::Nothing => {
                    let dfa = &grammar.dfa;
                    at.offset =
                        (self.longest).end_of_invalid(dfa, at.modes, input, at.offset, can_take);
                    break TokenId::INVALID;
                }
            }
            if is_outermost {
                opener = span;
            }
        };
        Lexeme {
            token,
            span: Span::from(start..at.offset),
            after: at,
        }
    }

    /// Moves `at`, which is not the end of the input, past one match.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn step(
        &mut self,
        grammar: &Grammar,
        input: &str,
        at: &mut Cursor,
        can_take: CanTake<'_>,
    ) -> Matched {
        self.step_in(Entrants::All, grammar, input, at, can_take)
    }

    /// As [`Self::step`], with no match but those of the `entrants`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn step_in(
        &mut self,
        entrants: Entrants,
        grammar: &Grammar,
        input: &str,
        at: &mut Cursor,
        can_take: CanTake<'_>,
    ) -> Matched {
        let start = at.offset;
        let dfa = &grammar.dfa;
        let mode = dfa.mode(at.modes.top);
        let Some(found) = self
            .longest
            .best(dfa, at.modes, entrants, input, start, can_take)
        else {
            return Matched::Nothing;
        };
        let accept = found.accept;
        at.offset = found.end;
        if let Some(scanner) = accept.scanner {
            match scanned_end(grammar.scanners[scanner.index()], input, start, found.end) {
                Some(end) => at.offset = end,
                None => return Matched::Unclosed(accept.token),
            }
        }
        if let Some(switch) = accept.switch {
            at.modes = self.stacks.switch(at.modes, switch);
        }
        if let Some(cut) = accept.cut {
            let cut = dfa.cuts.get(cut.index());
            let whole = Span::from(start..found.end);
            let mut modes = at.modes;
            modes.after = AfterState::IDLE;
            if let Some(part) =
                compounds::first_part(&mut self.longest, dfa, modes, input, whole, cut)
            {
                at.offset = start + cut.len as usize;
                return Matched::Token(part);
            }
        }
        match accept.token {
            Some(token) if accept.has_keywords => {
                let rest = &input.as_bytes()[start..];
                let len = found.end - start;
                Matched::Token(keyword_or(token, grammar, mode.keywords, rest, len))
            }
            Some(token) => Matched::Token(token),
            None if accept.is_more => Matched::More,
            None => Matched::Skip(accept),
        }
    }

    /// Moves past one match that is no contextual token, for callers that are in no hurry.
    #[inline(never)]
    pub(super) fn step_plainly(
        &mut self,
        grammar: &Grammar,
        input: &str,
        at: &mut Cursor,
    ) -> Matched {
        self.step(grammar, input, at, &mut |_, _| false)
    }

    /// Moves past the skips that end by `end`.
    pub(super) fn pass_skips(
        &mut self,
        grammar: &Grammar,
        input: &str,
        mut at: Cursor,
        end: usize,
    ) -> Cursor {
        let mut next = at;
        while at.offset < end
            && let Matched::Skip(_) | Matched::More = self.step_plainly(grammar, input, &mut next)
            && next.offset <= end
        {
            at = next;
        }
        at
    }
}
