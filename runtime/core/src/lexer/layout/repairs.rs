//! Keeps layout in step with a parser that recovery has made take other tokens than the input has.
//!
//! The open blocks and brackets are always those of the tokens that the parser has taken. So a `)` that is made up lets
//! the next line break count, and an `INDENT` that is deleted takes its `DEDENT` with it.

use super::levels::{Level, Opening, Stack};
use super::lines::Layout;
use super::state::{LineEvent, Phase, State};
use crate::lexer::lexeme::{Cursor, Lexeme};
use crate::tables::{LayoutRole, TokenId};

impl Layout<'_> {
    /// Where the stream would stand if `token` were written at `at`.
    pub fn after_inserting(&mut self, at: Cursor, token: TokenId) -> Cursor {
        let State { mut phase, stack } = State::of(at);
        let blocks = self.levels.top(stack).blocks;
        let stack = match self.grammar.rules.token(token).layout {
            LayoutRole::Newline => blocks,
            LayoutRole::Indent => {
                // The next line belongs to the new block, wherever it starts.
                if phase == Phase::BetweenLines {
                    phase = Phase::Placed;
                }
                let indentation = self.levels.top(blocks).indentation;
                self.levels.open(blocks, Opening::MadeUp, indentation)
            }
            LayoutRole::Dedent => self.end_block(stack),
            _ => self.pass(stack, token),
        };
        State { phase, stack }.at(at)
    }

    /// The place `after` a lexeme that was read from `at`, with the state that it would have without the lexeme.
    pub fn after_deleting(&mut self, at: Cursor, lexeme: Lexeme, after: Cursor) -> Cursor {
        let before = State::of(at);
        let State { phase, stack } = State::of(lexeme.after);
        let (phase, stack) = match lexeme.line_event(self.grammar) {
            // The next line goes on with this one, or stays in its block.
            Some(LineEvent::LineEnds | LineEvent::BlockEnds) => (Phase::Placed, before.stack),
            Some(LineEvent::BlockBegins) => (phase, self.end_block(stack)),
            Some(_) => (phase, stack),
            None => {
                let stack = match self.levels.is_in_brackets(before.stack) {
                    true => before.stack,
                    false => self.levels.top(stack).blocks,
                };
                // A line that loses its only token counts for nothing.
                match before.phase {
                    Phase::InLine => (phase, stack),
                    _ => (Phase::BetweenLines, stack),
                }
            }
        };
        State { phase, stack }.at(after)
    }

    /// The cursor `at` without the blocks and brackets that have opened since `start`.
    pub fn after_giving_up(&mut self, start: Cursor, at: Cursor) -> Cursor {
        let State { phase, mut stack } = State::of(at);
        while self.levels.top(stack).depth > self.levels.top(State::of(start).stack).depth {
            stack = match self.levels.is_in_brackets(stack) {
                true => self.levels.close_bracket(stack),
                false => self.end_block(stack),
            };
        }
        State { phase, stack }.at(at)
    }

    /// The stack in which the lines of the innermost block belong to the block around it.
    fn end_block(&mut self, stack: Stack) -> Stack {
        let block = self.levels.innermost_block(stack);
        let Level {
            opening,
            indentation,
            below,
            ..
        } = *self.levels.top(block);
        match block == Stack::BOTTOM || opening == Opening::MadeUp {
            true => below,
            false => self.levels.open(below, Opening::Tolerated, indentation),
        }
    }
}
