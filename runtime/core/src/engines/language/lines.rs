//! Turns the tokens of `layout` into line breaks and indentation.

use crate::lexer::{Breaks, Cursor, TableLexer, skips_in};
use crate::tables::{Grammar, LayoutRole, ModeId, TokenId};
use alloc::string::String;
use alloc::vec::Vec;

/// Follows the tokens of a sentence, and says what must stand before each.
pub(super) struct Lines {
    grammar: &'static Grammar,
    /// The indentation of each open block.
    blocks: Vec<String>,
    brackets: usize,
    /// The text that the input has since the last word.
    gap: String,
    is_first_line: bool,
    starts_line: bool,
    starts_block: bool,
}

impl Lines {
    pub fn new(grammar: &'static Grammar) -> Self {
        Self {
            grammar,
            blocks: Vec::new(),
            brackets: 0,
            gap: String::new(),
            is_first_line: true,
            starts_line: true,
            starts_block: false,
        }
    }

    /// The text before a token, which keeps as much of the input's own `gap` as the layout allows. It is empty where any
    /// spacing will do, and `None` for a token of `layout`, which is not written.
    pub fn gap_before(&mut self, token: TokenId, gap: &str, mode: ModeId) -> Option<String> {
        if self.grammar.layout.is_empty() {
            return Some(gap.into());
        }
        self.gap += gap;
        let was_in_brackets = self.brackets > 0;
        let role = self.grammar.rules.token(token).layout;
        match role {
            LayoutRole::Newline => self.starts_line = true,
            LayoutRole::Indent => self.starts_block = true,
            LayoutRole::Dedent => _ = self.blocks.pop(),
            LayoutRole::Opens => self.brackets += 1,
            LayoutRole::Closes => self.brackets = self.brackets.saturating_sub(1),
            LayoutRole::None => {}
        }
        if role.is_empty_token() {
            return None;
        }
        let gap = core::mem::take(&mut self.gap);
        let line_start = TableLexer::default().line_start(
            self.grammar,
            &gap,
            Cursor::at(0),
            gap.len(),
            Breaks::InAnyMode,
        );
        Some(match line_start {
            _ if core::mem::take(&mut self.starts_line) => self.begin_line(&gap, line_start),
            Some(_) if !was_in_brackets && mode == ModeId::MAIN => {
                self.skipped(&[" ", "\t"]).into()
            }
            _ => gap,
        })
    }

    /// The text before the first word of a line. The input has `gap` there, whose last line starts at `line_start`.
    fn begin_line(&mut self, gap: &str, line_start: Option<usize>) -> String {
        let (earlier, own) = gap.split_at(line_start.unwrap_or(0));
        let earlier = match core::mem::take(&mut self.is_first_line) || line_start.is_some() {
            true => earlier,
            false => self.skipped(&["\n", "\r\n", "\r"]),
        };
        let own = &own[..own.len() - own.trim_start_matches([' ', '\t']).len()];
        let outer = self.blocks.last().map_or("", String::as_str);
        if self.grammar.layout.len() == 1 && line_start.is_some() {
            return gap.into();
        }
        if !core::mem::take(&mut self.starts_block) {
            return [earlier, outer].concat();
        }
        let step = match own.strip_prefix(outer) {
            Some(step) if !step.is_empty() && line_start.is_some() => step,
            _ => self.skipped(&["    ", "\t"]),
        };
        let text = [earlier, outer, step].concat();
        self.blocks.push([outer, step].concat());
        text
    }

    /// The first of the texts that the grammar skips, by itself or at the start of a line.
    fn skipped(&self, texts: &[&'static str]) -> &'static str {
        let skips = |text: &str| skips_in(self.grammar, ModeId::MAIN, text);
        let is_skipped = |text: &&&str| skips(text) || skips(&["\n", text].concat());
        texts.iter().find(is_skipped).unwrap_or(&texts[0])
    }
}
