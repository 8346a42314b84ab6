//! Python's rule for lines and blocks.

use super::levels::{Indentation, Level, Levels, Opening, Stack};
use super::state::{Phase, State};
use crate::lexer::gaps::Breaks;
use crate::lexer::lexeme::{Cursor, Lexeme, text_start};
use crate::lexer::modes::ModeStack;
use crate::lexer::table::TableLexer;
use crate::span::Span;
use crate::tables::{Grammar, LINE_BREAKS, LayoutRole, TokenId};
use core::cmp::Ordering;

/// The layout of one input.
pub(crate) struct Layout<'input> {
    pub(super) grammar: &'static Grammar,
    input: &'input str,
    pub(super) levels: Levels,
    /// Whether the outermost level is still to get the indentation of the line in which a phrase starts.
    wants_outermost: bool,
    /// Whether the end of the input leaves its line and its blocks open.
    pub leaves_open: bool,
    /// The line for which the last `DEDENT` was made. It may take thousands, and they must not each read a long gap.
    dedented: Option<NextLine>,
}

/// What follows a place between two lines.
#[derive(Clone, Copy)]
struct NextLine {
    from: usize,
    modes: ModeStack,
    /// `None` is the end of the input.
    indentation: Option<Indentation>,
}

/// What a line's indentation calls for.
enum Move {
    Stay,
    Indent,
    Dedent,
    Refuse(Phase),
}

/// The positions of the tokens in the declaration.
const NEWLINE: usize = 0;
const INDENT: usize = 1;
const DEDENT: usize = 2;

impl<'input> Layout<'input> {
    pub fn new(grammar: &'static Grammar, input: &'input str) -> Self {
        Self {
            grammar,
            input,
            levels: Levels::new(),
            wants_outermost: false,
            leaves_open: false,
            dedented: None,
        }
    }

    /// The place before the first token. A phrase may start in any line, whose indentation is then the outermost level.
    pub fn start(&mut self, at: Cursor, is_phrase: bool) -> Cursor {
        self.wants_outermost = is_phrase && self.has_blocks();
        let phase = if is_phrase {
            Phase::Placed
        } else {
            Phase::BetweenLines
        };
        let stack = Stack::BOTTOM;
        State { phase, stack }.at(at)
    }

    pub fn is_in_brackets(&self, at: Cursor) -> bool {
        self.levels.is_in_brackets(State::of(at).stack)
    }

    fn has_blocks(&self) -> bool {
        self.grammar.layout.len() > INDENT
    }

    /// The token at `at`, if it is one more `DEDENT` for the same line as the last.
    #[inline]
    pub fn further_dedent(&mut self, at: Cursor) -> Option<Lexeme> {
        let line =
            (self.dedented).filter(|it| it.from == { at.offset } && it.modes == { at.modes })?;
        let State { phase, stack } = State::of(at);
        match line.indentation {
            _ if phase == Phase::InLine => None,
            None => self.close_block(at),
            Some(indentation) if phase == Phase::BetweenLines => {
                match self.compare(stack, indentation) {
                    (Move::Dedent, stack) => Some(self.empty(DEDENT, at, phase, stack)),
                    _ => None,
                }
            }
            Some(_) => None,
        }
    }

    /// The token at `at`, where the lexer has found `next`.
    #[inline]
    pub fn token(&mut self, tables: &mut TableLexer, at: Cursor, mut next: Lexeme) -> Lexeme {
        let State { phase, mut stack } = State::of(at);
        let looks_at_gap = match phase {
            Phase::InLine => next.span.start > at.offset,
            Phase::BetweenLines => self.has_blocks(),
            _ => false,
        };
        let line_start = (looks_at_gap && !self.levels.is_in_brackets(stack))
            .then(|| {
                tables.line_start(
                    self.grammar,
                    self.input,
                    at,
                    next.span.start,
                    Breaks::OfLayout,
                )
            })
            .flatten();
        if phase == Phase::InLine && line_start.is_some() {
            return self.empty(NEWLINE, at, Phase::BetweenLines, stack);
        }
        if next.token.is_end() {
            return self.at_end(at, next);
        }
        if phase != Phase::InLine {
            match self.begin_line(tables, at, line_start, next.span.start) {
                Ok(on_line) => stack = on_line,
                Err(before) => return before,
            }
        }
        let stack = self.pass(stack, next.token);
        let phase = Phase::InLine;
        next.after = State { phase, stack }.at(next.after);
        next
    }

    /// The stack after a token that may be a bracket.
    #[inline]
    pub(super) fn pass(&mut self, stack: Stack, token: TokenId) -> Stack {
        match self.grammar.rules.token(token).layout {
            LayoutRole::Opens => self.levels.open_bracket(stack),
            LayoutRole::Closes => self.levels.close_bracket(stack),
            _ => stack,
        }
    }

    /// The stack for the line whose first token starts at `first`, or else the token that must come before that one.
    fn begin_line(
        &mut self,
        tables: &mut TableLexer,
        mut at: Cursor,
        line_start: Option<usize>,
        first: usize,
    ) -> Result<Stack, Lexeme> {
        let State { phase, stack } = State::of(at);
        let text_start = text_start(self.input);
        let indentation_from = |start: usize| Indentation::of(&self.input.as_bytes()[start..first]);
        if core::mem::take(&mut self.wants_outermost) {
            let line = self.input[text_start..first].rsplit(LINE_BREAKS).next();
            (self.levels).start_at(indentation_from(first - line.map_or(0, str::len)));
        }
        let is_first_line = phase == Phase::BetweenLines && at.offset == text_start;
        let line_start = line_start.or(is_first_line.then_some(text_start));
        let Some(indentation) = line_start
            .filter(|_| self.has_blocks())
            .map(indentation_from)
        else {
            return Ok(stack);
        };
        let (step, stack) = self.compare(stack, indentation);
        let (token, phase) = match step {
            Move::Stay => return Ok(stack),
            Move::Dedent => {
                self.note_dedent(at, Some(indentation));
                return Err(self.empty(DEDENT, at, phase, stack));
            }
            Move::Indent => (self.grammar.layout.get(INDENT), Phase::Placed),
            Move::Refuse(phase) => (TokenId::INVALID, phase),
        };
        // The token stands after the skipped text, which may have switched the mode.
        if self.grammar.dfa.switches_modes.0 != 0 {
            at = tables.pass_skips(self.grammar, self.input, at, first);
        }
        at.offset = first;
        Err(Lexeme {
            token,
            span: Span::empty(first),
            after: State { phase, stack }.at(at),
        })
    }

    /// The next thing that a line with this indentation calls for, and the stack after that.
    ///
    /// After an error, the stack is the one with which the line and those like it go on in the innermost block.
    fn compare(&mut self, mut stack: Stack, line: Indentation) -> (Move, Stack) {
        let levels = &mut self.levels;
        let is_left =
            |top: &Level| line.column <= top.indentation.column && line != top.indentation;
        while levels.top(stack).opening == Opening::Tolerated && is_left(levels.top(stack)) {
            stack = levels.top(stack).below;
        }
        let Level {
            opening,
            indentation,
            below,
            ..
        } = *levels.top(stack);
        let fits_below =
            stack != Stack::BOTTOM && line.column <= levels.top(below).indentation.column;
        let order = line.column.cmp(&indentation.column);
        let is_clear = line.characters.cmp(&indentation.characters) == order;
        match order {
            _ if opening == Opening::Bracket => (Move::Stay, stack),
            _ if fits_below && opening != Opening::Tolerated => (Move::Dedent, below),
            _ if opening == Opening::MadeUp => {
                (Move::Stay, levels.open(below, Opening::Block, line))
            }
            Ordering::Less if stack == Stack::BOTTOM => (Move::Refuse(Phase::Misplaced), stack),
            Ordering::Less => {
                let block = levels.open(below, Opening::Block, line);
                let stack = levels.open(block, Opening::Tolerated, indentation);
                (Move::Refuse(Phase::Misplaced), stack)
            }
            _ if !is_clear => {
                let stack = levels.open(stack, Opening::Tolerated, line);
                (Move::Refuse(Phase::Tabbed), stack)
            }
            Ordering::Equal => (Move::Stay, stack),
            Ordering::Greater => (Move::Indent, levels.open(stack, Opening::Block, line)),
        }
    }

    /// The token at `at`, where only skipped text is left before `end`.
    #[cold]
    fn at_end(&mut self, at: Cursor, mut end: Lexeme) -> Lexeme {
        let State { phase, stack } = State::of(at);
        if phase == Phase::InLine && !self.leaves_open {
            return self.empty(NEWLINE, at, Phase::Closing, self.levels.top(stack).blocks);
        }
        self.note_dedent(at, None);
        let phase = Phase::Closing;
        end.after = State { phase, stack }.at(end.after);
        self.close_block(at).unwrap_or(end)
    }

    /// The `DEDENT` with which the end of the input leaves the innermost block, if one is open.
    fn close_block(&self, at: Cursor) -> Option<Lexeme> {
        let block = self.levels.innermost_block(State::of(at).stack);
        (block != Stack::BOTTOM && !self.leaves_open)
            .then(|| self.empty(DEDENT, at, Phase::Closing, self.levels.top(block).below))
    }

    fn note_dedent(&mut self, at: Cursor, indentation: Option<Indentation>) {
        self.dedented = Some(NextLine {
            from: at.offset,
            modes: at.modes,
            indentation,
        });
    }

    /// The declared token at that position, directly after `at`.
    fn empty(&self, position: usize, at: Cursor, phase: Phase, stack: Stack) -> Lexeme {
        Lexeme {
            token: self.grammar.layout.get(position),
            span: Span::empty(at.offset),
            after: State { phase, stack }.at(at),
        }
    }
}
