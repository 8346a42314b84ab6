//! Finds the named skips and the line breaks between two tokens, by lexing that gap again.
//!
//! A tree therefore stores no skips, and a parse pays nothing for their names. With modes, a tree
//! keeps the places where the mode changes, since a gap cannot be lexed without it. The same goes
//! for what `#[after]` remembers.

use super::lexeme::{Cursor, Lexeme, text_start};
use super::modes::{AfterState, ModeStack};
use super::table::{Matched, TableLexer};
use crate::span::Span;
use crate::tables::{Grammar, Kind, LINE_BREAKS, ModeId, TokenId};
use alloc::vec::Vec;

/// The byte from which on a mode and a state of `#[after]` hold.
#[derive(Clone, Copy)]
struct ModeChange {
    at: usize,
    mode: ModeId,
    after: AfterState,
}

impl ModeChange {
    const NONE: Self = Self {
        at: 0,
        mode: ModeId::MAIN,
        after: AfterState::IDLE,
    };
}

/// The mode at each place of an input. It is empty unless a grammar has named skips, and modes or a skip with
/// `#[after]`.
#[derive(Clone, Default)]
pub(crate) struct ModeMap {
    changes: Vec<ModeChange>,
}

impl ModeMap {
    /// The map for the stretch `whole` of the input, whose tokens are `leaves`. A token that switches the mode has a name,
    /// so its kind says how. `made_up` has the tokens that recovery has added, in order.
    pub fn new(
        grammar: &Grammar,
        input: &str,
        whole: Span,
        leaves: impl Iterator<Item = (Kind, Span)>,
        made_up: &[Lexeme],
    ) -> Self {
        let dfa = &grammar.dfa;
        let has_following_skip = dfa.sequels.iter().any(|it| it.token.is_none());
        if dfa.names_skips.0 == 0 || dfa.modes.len() <= 1 && !has_following_skip {
            return Self::default();
        }
        let mut switches = alloc::vec![false; grammar.kind_names.len()];
        for each in dfa.token_switches.iter() {
            switches[each.kind.index()] = true;
        }
        let mut tracker = ModeTracker {
            grammar,
            input,
            lexer: TableLexer::default(),
            at: Cursor::at(whole.start.max(text_start(input))),
            map: Self::default(),
        };
        let skips_switch = !dfa.switching_bytes.is_empty();
        for (kind, span) in leaves {
            if skips_switch {
                tracker.pass_gap(span);
            }
            if dfa.has_sequels() && kind != Kind::ERROR {
                tracker.pass_leaf(kind, span, made_up);
            }
            tracker.at.offset = span.end;
            if switches[kind.index()] {
                tracker.switch(kind);
            }
        }
        if skips_switch {
            tracker.pass_gap(Span::empty(whole.end));
        }
        tracker.map
    }

    fn last_change(&self, at: usize) -> ModeChange {
        let later = self.changes.partition_point(|change| change.at <= at);
        self.changes[..later]
            .last()
            .copied()
            .unwrap_or(ModeChange::NONE)
    }
}

/// Goes over the tokens of a tree, and notes where the mode changes.
struct ModeTracker<'a> {
    grammar: &'a Grammar,
    input: &'a str,
    lexer: TableLexer,
    at: Cursor,
    map: ModeMap,
}

impl ModeTracker<'_> {
    fn note_mode(&mut self) {
        let ModeStack {
            top: mode, after, ..
        } = self.at.modes;
        let last = self.map.changes.last().unwrap_or(&ModeChange::NONE);
        if mode != last.mode || after != last.after {
            let at = self.at.offset;
            self.map.changes.push(ModeChange { at, mode, after });
        }
    }

    /// Lets `#[after]` see a leaf. Its kind does not tell all tokens apart, so its text is lexed again.
    fn pass_leaf(&mut self, kind: Kind, span: Span, made_up: &[Lexeme]) {
        let grammar = self.grammar;
        let can_be = |id: TokenId| {
            let token = grammar.rules.token(id);
            let has_length = |text| grammar.text(text).len() == span.end - span.start;
            token.kind == kind && (kind != Kind::TOKEN || token.literal.is_none_or(has_length))
        };
        let mut at = self.at;
        at.offset = at.offset.max(span.start);
        // Of the empty tokens at one place, only the last is seen by a skip. Those of `layout` have names.
        if span.start == span.end {
            let so_far = &made_up[..made_up.partition_point(|it| it.span.start <= span.start)];
            let named = || grammar.rules.real_tokens().find(|&it| can_be(it));
            let token = match so_far.last() {
                Some(last) if kind == Kind::TOKEN => Some(grammar.rules.base_of(last.token)),
                _ => named(),
            };
            at.modes.after = (at.modes.after).pass(grammar, token.unwrap_or(TokenId::INVALID));
        }
        while at.offset < span.end {
            at = self
                .lexer
                .next(grammar, self.input, at, &mut |_, token| can_be(token))
                .after;
        }
        self.at.offset = span.end;
        self.at.modes.after = at.modes.after;
        self.note_mode();
    }

    fn switch(&mut self, kind: Kind) {
        let mut all = self.grammar.dfa.token_switches.iter();
        if let Some(own) = all.find(|it| it.kind == kind && it.mode == self.at.modes.top) {
            self.at.modes = self.lexer.stacks.switch(self.at.modes, own.switch);
            self.note_mode();
        }
    }

    /// Lexes the skips before a token and any `#[more]` at its start, if one of them may switch.
    fn pass_gap(&mut self, token: Span) {
        let may_switch = |&byte: &u8| self.grammar.dfa.switching_bytes.get(byte.into());
        let starts = self.at.offset..token.end.min(token.start + 1);
        let starts = self.input.as_bytes().get(starts).unwrap_or_default();
        // Lexing every gap again would cost as much as the parse.
        if !starts.iter().any(may_switch) {
            return;
        }
        while self.at.offset < token.end {
            let mut after = self.at;
            let matched = (self.lexer).step_plainly(self.grammar, self.input, &mut after);
            let end = match matched {
                Matched::Skip(_) => token.start,
                Matched::More => token.end,
                _ => return,
            };
            if after.offset > end {
                return;
            }
            self.at = after;
            self.note_mode();
        }
    }
}

/// Cuts the gaps between tokens into leaves.
#[derive(Clone, Default)]
pub(crate) struct GapLexer(TableLexer);

impl GapLexer {
    /// The kind and the end of a gap's first leaf: one named skip, or all up to the next.
    pub fn first_leaf(
        &mut self,
        grammar: &Grammar,
        input: &str,
        modes: &ModeMap,
        gap: Span,
    ) -> (Kind, usize) {
        let mut start = gap.start.max(text_start(input));
        let mut at = Cursor::at(start);
        while grammar.dfa.names_skips.0 != 0 && at.offset < gap.end {
            let change = modes.last_change(at.offset);
            at.modes.top = change.mode;
            at.modes.after = change.after;
            let mut after = at;
            let matched = self.0.step_plainly(grammar, input, &mut after);
            at.offset = after.offset;
            match matched {
                _ if at.offset > gap.end => break,
                Matched::More => {}
                // Skips with no name in a row are one leaf.
                Matched::Skip(skip) if skip.kind == Kind::SKIP => start = at.offset,
                Matched::Skip(skip) if start == gap.start => return (skip.kind, at.offset),
                Matched::Skip(_) => return (Kind::SKIP, start),
                _ => break,
            }
        }
        (Kind::SKIP, gap.end)
    }
}

/// Which line breaks of a gap count. Those of a skip with `#[joins_lines]` never do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Breaks {
    InAnyMode,
    /// Those in a pushed mode do not count either.
    OfLayout,
}

/// The byte after the last line break in that part of the input.
#[inline]
fn after_last_break(input: &str, part: Span) -> Option<usize> {
    let text = &input.as_bytes()[part.start..part.end];
    let ends_break = |&at: &usize| match text[at] {
        b'\n' | b'\r' => true,
        ..0x80 => false,
        _ => (input.get(..=part.start + at)).is_some_and(|it| it.ends_with(LINE_BREAKS)),
    };
    let last = (0..text.len()).rfind(ends_break)?;
    Some(part.start + last + 1)
}

impl TableLexer {
    /// Where a line starts in the skipped text between `at` and the byte `end`: after its last line break that counts.
    /// `None` if it holds none.
    #[inline]
    pub(crate) fn line_start(
        &mut self,
        grammar: &Grammar,
        input: &str,
        at: Cursor,
        end: usize,
        breaks: Breaks,
    ) -> Option<usize> {
        let gap = Span::from(at.offset..end);
        let last = after_last_break(input, gap)?;
        let special = grammar.dfa.switching_bytes;
        let mut bytes = gap.text(input).bytes();
        // Most gaps have no skip that joins lines or switches modes, and need not be lexed again.
        match !special.is_empty() && bytes.any(|byte| special.get(byte.into())) {
            true => self.line_start_by_skips(grammar, input, at, end, breaks),
            false => (breaks == Breaks::InAnyMode || !at.modes.is_pushed()).then_some(last),
        }
    }

    #[cold]
    fn line_start_by_skips(
        &mut self,
        grammar: &Grammar,
        input: &str,
        mut at: Cursor,
        end: usize,
        breaks: Breaks,
    ) -> Option<usize> {
        let mut found = None;
        // The last break of a skip that is made of several matches, of which the last says whether it joins lines.
        let mut in_skip = None;
        while at.offset < end {
            let before = at;
            let matched = self.step_plainly(grammar, input, &mut at);
            if breaks == Breaks::InAnyMode || !before.modes.is_pushed() {
                let part = Span::from(before.offset..end.min(at.offset));
                in_skip = after_last_break(input, part).or(in_skip);
            }
            match matched {
                Matched::Skip(skip) => {
                    found = in_skip.take().filter(|_| !skip.joins_lines).or(found)
                }
                Matched::More => {}
                _ => break,
            }
        }
        found
    }
}
