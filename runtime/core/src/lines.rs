//! Lines and columns.

use crate::lexer::text_start;
use crate::span::Span;
use alloc::vec::Vec;

/// A place as messages and [`Error`](crate::Error) give it. Only `\n` ends a line, and a byte-order mark does not count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
}

/// A place as the language server protocol gives it. `\n`, `\r\n` and `\r` each end a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Utf16Position {
    /// From 0.
    pub line: usize,
    /// In UTF-16 units, from 0.
    pub column: usize,
}

/// Turns the byte offsets of one text into lines and columns, and back, in logarithmic time. It borrows nothing.
///
/// A place inside a character counts as that character's start, and one past the end of a line or of the text as that end.
///
/// ```
/// use leftmost::{LineIndex, Position, Utf16Position};
///
/// let lines = LineIndex::new("a\n🦀 = b");
/// assert_eq!(lines.position(7), Position { line: 2, column: 3 });
/// assert_eq!(lines.utf16_position(7), Utf16Position { line: 1, column: 3 });
/// assert_eq!(lines.utf16_offset(Utf16Position { line: 1, column: 3 }), 7);
/// ```
#[derive(Clone, Debug)]
pub struct LineIndex {
    /// The span of each line, without its line break.
    lines: Vec<Span>,
    utf16_lines: Vec<Span>,
    stretches: Vec<Stretch>,
    len: usize,
}

/// Characters in a row that take the same number of bytes, with the counts of all before them.
#[derive(Clone, Copy, Debug, Default)]
struct Stretch {
    width: usize,
    bytes_before: usize,
    chars_before: usize,
    utf16_before: usize,
}

/// What a column counts.
#[derive(Clone, Copy)]
enum Unit {
    Char,
    Utf16,
}

impl Stretch {
    fn before(&self, unit: Unit) -> usize {
        match unit {
            Unit::Char => self.chars_before,
            Unit::Utf16 => self.utf16_before,
        }
    }

    fn per_char(&self, unit: Unit) -> usize {
        match unit {
            Unit::Utf16 if self.width == 4 => 2,
            Unit::Char | Unit::Utf16 => 1,
        }
    }

    /// How many units of the text lie before an offset in this stretch.
    fn count(&self, offset: usize, unit: Unit) -> usize {
        self.before(unit) + (offset - self.bytes_before) / self.width * self.per_char(unit)
    }
}

impl LineIndex {
    /// Reads the text once.
    pub fn new(text: &str) -> Self {
        let mut lines = Vec::new();
        let mut utf16_lines = Vec::new();
        let mut stretches = Vec::new();
        let mut stretch = Stretch {
            width: 1,
            ..Stretch::default()
        };
        let mut start = text_start(text);
        let mut utf16_start = 0;
        for (at, c) in text.char_indices() {
            if c.len_utf8() != stretch.width {
                stretches.push(stretch);
                stretch = Stretch {
                    width: c.len_utf8(),
                    bytes_before: at,
                    chars_before: stretch.count(at, Unit::Char),
                    utf16_before: stretch.count(at, Unit::Utf16),
                };
            }
            if c == '\n' {
                lines.push(Span::from(start..at));
                start = at + 1;
            }
            if c == '\n' || c == '\r' {
                // The `\n` of `\r\n` ends no second line.
                if c == '\r' || !text[..at].ends_with('\r') {
                    utf16_lines.push(Span::from(utf16_start..at));
                }
                utf16_start = at + 1;
            }
        }
        lines.push(Span::from(start..text.len()));
        utf16_lines.push(Span::from(utf16_start..text.len()));
        stretches.push(stretch);
        Self {
            lines,
            utf16_lines,
            stretches,
            len: text.len(),
        }
    }

    /// The line and the column in characters.
    pub fn position(&self, offset: usize) -> Position {
        let line = line_of(&self.lines, offset);
        Position {
            line: line + 1,
            column: self.column(self.lines[line], offset, Unit::Char) + 1,
        }
    }

    /// The line and the column in UTF-16 units.
    pub fn utf16_position(&self, offset: usize) -> Utf16Position {
        let line = line_of(&self.utf16_lines, offset);
        Utf16Position {
            line,
            column: self.column(self.utf16_lines[line], offset, Unit::Utf16),
        }
    }

    /// The reverse of [`position`](Self::position).
    pub fn offset(&self, position: Position) -> usize {
        match self.lines.get(position.line.saturating_sub(1)) {
            Some(&line) => self.offset_in(line, position.column.saturating_sub(1), Unit::Char),
            None => self.len,
        }
    }

    /// The reverse of [`utf16_position`](Self::utf16_position).
    pub fn utf16_offset(&self, position: Utf16Position) -> usize {
        match self.utf16_lines.get(position.line) {
            Some(&line) => self.offset_in(line, position.column, Unit::Utf16),
            None => self.len,
        }
    }

    fn column(&self, line: Span, offset: usize, unit: Unit) -> usize {
        self.count(offset.clamp(line.start, line.end), unit) - self.count(line.start, unit)
    }

    fn offset_in(&self, line: Span, column: usize, unit: Unit) -> usize {
        let wanted = self.count(line.start, unit).saturating_add(column);
        let count = wanted.min(self.count(line.end, unit));
        let stretch = self.stretches[self
            .stretches
            .partition_point(|stretch| stretch.before(unit) <= count)
            - 1];
        stretch.bytes_before
            + (count - stretch.before(unit)) / stretch.per_char(unit) * stretch.width
    }

    /// How many units of the text lie before an offset.
    fn count(&self, offset: usize, unit: Unit) -> usize {
        let after = self
            .stretches
            .partition_point(|stretch| stretch.bytes_before <= offset);
        self.stretches[after - 1].count(offset, unit)
    }
}

fn line_of(lines: &[Span], offset: usize) -> usize {
    lines
        .partition_point(|line| line.start <= offset)
        .saturating_sub(1)
}
