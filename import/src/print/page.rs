//! The text being printed, and where each piece of it came from.

use crate::sources::Location;
use std::ops::Range;

pub const INDENT: usize = 4;
pub const MAX_COLUMNS: usize = 100;

pub struct Origin {
    pub printed: Range<usize>,
    pub place: Location,
}

#[derive(Default)]
pub struct Page {
    pub text: String,
    /// Where each piece of the text came from. A piece comes before those that contain it.
    pub origins: Vec<Origin>,
    pub declaration_starts: Vec<usize>,
    /// Whether the text has a group with a comment, which cannot stand on one line.
    pub needs_lines: bool,
}

impl Page {
    pub fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn new_line(&mut self, indent: usize) {
        self.text.truncate(self.text.trim_end_matches(' ').len());
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n(' ', indent));
    }

    /// Leaves one blank line, unless nothing has been printed yet.
    pub fn blank_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.new_line(0);
        }
    }

    pub fn column(&self) -> usize {
        self.text.chars().rev().take_while(|&c| c != '\n').count()
    }

    /// Whether so many more characters fit the line, with one to spare for a `;`.
    pub fn fits(&self, width: usize) -> bool {
        fits_from(self.column(), width)
    }

    /// Records that the text since `start` stands for `place`.
    pub fn came_from(&mut self, start: usize, place: Location) {
        if !place.is_made_up() {
            self.origins.push(Origin {
                printed: start..self.text.len(),
                place,
            });
        }
    }

    /// Prints each comment on a line of its own, and says whether there were any.
    pub fn comments_below<'a>(
        &mut self,
        lines: impl Iterator<Item = &'a String>,
        indent: usize,
    ) -> bool {
        let before = self.text.len();
        for line in lines {
            self.new_line(indent);
            self.comment(line);
        }
        self.text.len() > before
    }

    /// Prints the first comment at the end of this line and the others below, and says whether there were any.
    pub fn comments_beside<'a>(
        &mut self,
        mut lines: impl Iterator<Item = &'a String>,
        indent: usize,
    ) -> bool {
        let Some(first) = lines.next() else {
            return false;
        };
        self.put(" ");
        self.comment(first);
        self.comments_below(lines, indent);
        true
    }

    /// Prints a line comment. The blank keeps it from being a doc comment, and nothing in it can end the line or steer
    /// a terminal.
    pub fn comment(&mut self, line: &str) {
        self.put(if line.is_empty() { "//" } else { "// " });
        for c in line.chars() {
            let turns_text = matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
            if turns_text || c.is_control() && c != '\t' {
                self.text.extend(c.escape_default());
            } else {
                self.text.push(c);
            }
        }
    }
}

pub fn fits_from(column: usize, width: usize) -> bool {
    column + width < MAX_COLUMNS
}
