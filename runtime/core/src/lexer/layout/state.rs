//! What layout keeps in a cursor's ordinal.
//!
//! A buffered token has room for no more than an ordinal. So the state lies there, and grammars with no layout keep
//! their small tokens and cursors.

use super::levels::Stack;
use crate::lexer::lexeme::{Cursor, Lexeme};
use crate::tables::{Grammar, LayoutRole};

/// How far layout has got between two tokens. At one byte, the phases only ever follow in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// The line has a token, and so needs a `NEWLINE` at its end.
    InLine,
    /// The indentation of the next line is still to be looked at.
    BetweenLines,
    /// The next token is the first of its line, whose indentation has been dealt with.
    Placed,
    /// As `Placed`, after the error for a line between two levels.
    Misplaced,
    /// As `Placed`, after the error for a line whose level depends on the width of a tab.
    Tabbed,
    /// The end of the input is closing what is open.
    Closing,
}

#[derive(Clone, Copy)]
pub(super) struct State {
    pub phase: Phase,
    pub stack: Stack,
}

const PHASE_SHIFT: u32 = Stack::LAST.0.count_ones();

impl State {
    #[inline]
    pub fn of(at: Cursor) -> Self {
        use Phase::*;
        const PHASES: [Phase; 8] = [
            InLine,
            BetweenLines,
            Placed,
            Misplaced,
            Tabbed,
            Closing,
            Closing,
            Closing,
        ];
        Self {
            phase: PHASES[(at.ordinal >> PHASE_SHIFT) as usize],
            stack: Stack(!at.ordinal & Stack::LAST.0),
        }
    }

    /// The cursor with this state. The stack is stored inverted, so that each `DEDENT` makes the ordinal grow.
    #[inline]
    pub fn at(self, mut at: Cursor) -> Cursor {
        at.ordinal = (self.phase as u32) << PHASE_SHIFT | !self.stack.0 & Stack::LAST.0;
        at
    }
}

/// What an empty lexeme of layout says about the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LineEvent {
    LineEnds,
    BlockBegins,
    BlockEnds,
    /// The end of the input closes a line or a block.
    InputEnds,
    /// The line is indented less than its block, and more than the block around that.
    BetweenLevels,
    /// The line's level depends on the width of a tab.
    UnclearTabs,
}

impl Lexeme {
    /// What the lexeme stands for, if layout has made it.
    pub(crate) fn line_event(self, grammar: &Grammar) -> Option<LineEvent> {
        if grammar.layout.is_empty() {
            return None;
        }
        let role = grammar.rules.token(self.token).layout;
        Some(match (role, State::of(self.after).phase) {
            (LayoutRole::Newline | LayoutRole::Dedent, Phase::Closing) => LineEvent::InputEnds,
            (LayoutRole::Newline, _) => LineEvent::LineEnds,
            (LayoutRole::Indent, _) => LineEvent::BlockBegins,
            (LayoutRole::Dedent, _) => LineEvent::BlockEnds,
            (_, Phase::Misplaced) => LineEvent::BetweenLevels,
            (_, Phase::Tabbed) => LineEvent::UnclearTabs,
            _ => return None,
        })
    }
}

impl Cursor {
    /// The cursor without its open blocks and brackets, so that the places of different repairs can be compared.
    pub(crate) fn place(self, grammar: &Grammar) -> Self {
        if grammar.layout.is_empty() {
            return self;
        }
        let stack = Stack::BOTTOM;
        State {
            stack,
            ..State::of(self)
        }
        .at(self)
    }
}
