//! Stacks of open blocks and brackets. Each is a small value, so the lexer can go back to any earlier place.

use crate::util::KeyMap;
use alloc::{vec, vec::Vec};

/// The columns from one tab stop to the next.
const TAB_WIDTH: u32 = 8;

/// How far a line is indented.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Indentation {
    pub column: u32,
    /// The column if a tab were as wide as a blank.
    pub characters: u32,
}

impl Indentation {
    /// The indentation of the line with which `text` starts.
    pub fn of(text: &[u8]) -> Self {
        let mut so_far = Self::default();
        for byte in text {
            let width = match byte {
                b' ' => 1,
                b'\t' => TAB_WIDTH - so_far.column % TAB_WIDTH,
                b'\x0C' => {
                    so_far = Self::default();
                    continue;
                }
                _ => break,
            };
            so_far.column = so_far.column.saturating_add(width);
            so_far.characters = so_far.characters.saturating_add(1);
        }
        so_far
    }
}

/// What has opened a level.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Opening {
    /// An `INDENT` has, or the start of the input.
    Block,
    /// A bracket has. Only other brackets lie above it.
    Bracket,
    /// Recovery lets lines with this indentation belong to the block below, so leaving the level takes no `DEDENT`.
    Tolerated,
    /// Recovery has made up an `INDENT`, and the next line says how far the block is indented.
    MadeUp,
}

/// A stack of levels, by the position of its innermost one among all [`Levels`]. That is later than those below it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Stack(pub u32);

impl Stack {
    /// The stack with only the outermost level, which is never left.
    pub const BOTTOM: Self = Self(0);
    /// The last stack that a cursor has room for.
    pub const LAST: Self = Self(u32::MAX >> 3);
}

/// The innermost level of a stack.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub opening: Opening,
    pub indentation: Indentation,
    pub below: Stack,
    /// The stack without its brackets.
    pub blocks: Stack,
    /// How many `DEDENT`s and closing brackets it takes to leave all levels.
    pub depth: u32,
    /// The stack with one more bracket, once that has occurred. Brackets are too common to be looked up by a hash.
    bracketed: Option<Stack>,
}

/// Every stack that has occurred, each once.
pub(super) struct Levels {
    all: Vec<Level>,
    positions: KeyMap,
}

impl Levels {
    pub fn new() -> Self {
        let bottom = Level {
            opening: Opening::Block,
            indentation: Indentation::default(),
            below: Stack::BOTTOM,
            blocks: Stack::BOTTOM,
            depth: 0,
            bracketed: None,
        };
        Self {
            all: vec![bottom],
            positions: KeyMap::default(),
        }
    }

    /// Sets the indentation of the outermost level.
    pub fn start_at(&mut self, indentation: Indentation) {
        self.all[0].indentation = indentation;
    }

    #[inline]
    pub fn top(&self, stack: Stack) -> &Level {
        &self.all[stack.0 as usize]
    }

    #[inline]
    pub fn is_in_brackets(&self, stack: Stack) -> bool {
        self.top(stack).opening == Opening::Bracket
    }

    #[inline]
    pub fn open_bracket(&mut self, below: Stack) -> Stack {
        self.top(below).bracketed.unwrap_or_else(|| {
            let stack = self.add(below, Opening::Bracket, Indentation::default());
            self.all[below.0 as usize].bracketed = Some(stack);
            stack
        })
    }

    /// The stack after a closing bracket, which closes nothing if none is open.
    #[inline]
    pub fn close_bracket(&self, stack: Stack) -> Stack {
        match self.is_in_brackets(stack) {
            true => self.top(stack).below,
            false => stack,
        }
    }

    /// The stack with one more level, which is no bracket.
    pub fn open(&mut self, below: Stack, opening: Opening, indentation: Indentation) -> Stack {
        let place = below.0 << 2 | opening as u32;
        let key = [place, indentation.column, indentation.characters];
        if let Some(position) = self.positions.get(key) {
            return Stack(position as u32);
        }
        let stack = self.add(below, opening, indentation);
        self.positions.get_or_insert(key, stack.0 as usize);
        stack
    }

    /// The stack up to its innermost level that takes a `DEDENT` to leave, or else the bottom.
    pub fn innermost_block(&self, stack: Stack) -> Stack {
        let mut stack = self.top(stack).blocks;
        while self.top(stack).opening == Opening::Tolerated {
            stack = self.top(stack).below;
        }
        stack
    }

    #[cold]
    fn add(&mut self, below: Stack, opening: Opening, indentation: Indentation) -> Stack {
        let stack = Stack(self.all.len() as u32);
        // So many levels take 16 GiB. One more is ignored, which at worst gives a syntax error.
        if stack == Stack::LAST {
            return below;
        }
        let Level { blocks, depth, .. } = *self.top(below);
        self.all.push(Level {
            opening,
            indentation,
            below,
            blocks: if opening == Opening::Bracket {
                blocks
            } else {
                stack
            },
            depth: depth + u32::from(opening != Opening::Tolerated),
            bracketed: None,
        });
        stack
    }
}
