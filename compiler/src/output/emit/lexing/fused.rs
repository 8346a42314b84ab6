//! The lexer that finds one token each time the parser takes one.

use super::automaton::{Coder, Returns};
use super::bytes::{Bytes, Constants};
use super::contest;
use super::looks::Looks;
use super::plan::Plan;
use super::scan::ModeScan;
use crate::model::grammar::ModeId;
use crate::model::lexer::{DfaState, Lexer};
use crate::output::emit::code::ALWAYS_INLINE;
use std::fmt::Write;

/// A scan with more code than this is left to rustc to inline or not.
const MAX_INLINED_SCAN: usize = 2000;

/// How a function declares and passes the contextual tokens that compete, if there are any.
#[derive(Clone, Copy, Default)]
pub(super) struct ContextCode {
    pub declared: &'static str,
    pub passed: &'static str,
}

impl ContextCode {
    pub fn new(lexer: &Lexer) -> Self {
        if lexer.contextual.is_empty() {
            return Self::default();
        }
        Self {
            declared: ", context: u128",
            passed: ", context",
        }
    }
}

/// The statement that tells the lexer of the token that it found last, if `#[after]` needs that.
pub(super) fn pass_token(lexer: &Lexer) -> &'static str {
    match lexer.after.sequels.is_empty() {
        true => "",
        false => "p.pass_token(&__GRAMMAR);",
    }
}

pub(super) struct Fused<'a> {
    pub lexer: &'a Lexer,
    pub plan: &'a Plan<'a>,
    pub looks: &'a Looks,
    pub is_buffered: bool,
}

impl Fused<'_> {
    /// The functions `advance`, `advance_in_modes` where there are modes, and all that they call. A buffer needs only
    /// `scan`.
    pub fn functions(&self) -> String {
        let mut constants = Constants::default();
        let mut items = contest::functions(self.lexer, self.plan, self.looks, &mut constants);
        for (&token, first) in self.looks.settled.iter() {
            // The end of such a token is known with no scan.
            if self.plan.is_one_byte(token) {
                continue;
            }
            let body = self.settled_scan(first, &mut constants);
            let inline = match body.len() <= MAX_INLINED_SCAN {
                true => ALWAYS_INLINE,
                false => "#[inline]",
            };
            _ = write!(
                items,
                "{inline} fn end_of_{}(p: &__rt::Parser<'_>) -> __rt::Option<usize> {{ {body} }}",
                self.looks.names[token]
            );
        }
        if self.is_buffered || self.has_modes() || !self.plan.modes[ModeId::MAIN].open.is_empty() {
            items += &self.scans(&mut constants);
        }
        if !self.is_buffered {
            items += &self.advance(&mut constants);
        }
        if !self.is_buffered && self.has_modes() {
            items += &self.advance_in_modes();
        }
        items + &constants.declarations()
    }

    fn has_modes(&self) -> bool {
        self.plan.modes.len() > 1
    }

    fn scan(&self, mode: ModeId) -> ModeScan<'_> {
        ModeScan {
            lexer: self.lexer,
            plan: self.plan,
            looks: self.looks,
            mode,
        }
    }

    /// One function for each mode, and `scan`, which finds the token from `p.at` on in any mode. Its
    /// loop takes the place of calls, so deep pushes need no call stack.
    fn scans(&self, constants: &mut Constants) -> String {
        let ContextCode { declared, passed } = ContextCode::new(self.lexer);
        let signature = format!("(p: &mut __rt::Parser<'_> {declared})");
        // The loop that fills a buffer is their only caller.
        let inline = if self.is_buffered { ALWAYS_INLINE } else { "" };
        let mut items = String::new();
        let mut calls = Vec::new();
        for mode in self.plan.modes.ids() {
            let body = self.scan(mode).body(constants);
            let is_open = self.scan(mode).skip_to_open("at", constants);
            let number = mode.0;
            _ = write!(
                items,
                "{inline} fn scan_{number}{signature} -> bool {{ {body} }}"
            );
            calls.push(format!("{is_open} && Self::scan_{number}(p {passed})"));
        }
        let arm = |(number, call)| format!("{number} => {call},");
        let by_mode = match &calls[..] {
            [only] => only.clone(),
            _ => format!(
                "match p.mode() {{ {} _ => false }}",
                calls.iter().enumerate().map(arm).collect::<String>()
            ),
        };
        // Inside the loop, each call would pay for what the optimiser moves in front of that.
        let apart = if self.is_buffered {
            inline
        } else {
            "#[inline(never)]"
        };
        format!(
            "{items}
            {apart} fn scan_once(p: &mut __rt::Parser<'_>, at: usize {declared}) -> bool {{ {by_mode} }}
            {inline} fn scan{signature} {{ while Self::scan_once(p, p.at {passed}) {{}} }}"
        )
    }

    /// The function that finds the token at `at` or after it, in the mode `main`.
    fn advance(&self, constants: &mut Constants) -> String {
        let ContextCode { declared, passed } = ContextCode::new(self.lexer);
        let main = self.scan(ModeId::MAIN);
        // This is inlined at every shift, so it does no more than the grammar needs: only blanks, one scan, or a loop
        // over skips.
        let body = if self.plan.modes[ModeId::MAIN].open.is_empty() {
            main.skip_blanks("at", constants) + ";"
        } else if self.plan.scans_skips() {
            let is_open = main.skip_to_open("at", constants);
            format!("if {is_open} && Self::scan_0(p {passed}) {{ Self::scan(p {passed}); }}")
        } else {
            let is_open = main.skip_to_open("at", constants);
            format!("if {is_open} {{ Self::scan_0(p {passed}); }}")
        };
        format!(
            "{ALWAYS_INLINE} fn advance(p: &mut __rt::Parser<'_>, at: usize {declared}) {{ {body} }}"
        )
    }

    /// The function that finds the token at `at` or after it, in any mode.
    fn advance_in_modes(&self) -> String {
        let ContextCode { declared, passed } = ContextCode::new(self.lexer);
        format!(
            "{ALWAYS_INLINE} fn advance_in_modes(p: &mut __rt::Parser<'_>, at: usize {declared}) {{
                if p.mode() == 0 {{
                    Self::advance(p, at {passed});
                }} else if Self::scan_once(p, at {passed}) {{
                    Self::scan(p {passed});
                }}
            }}"
        )
    }

    /// The body of the function that gives the end of a token which its first byte has settled.
    fn settled_scan(&self, first: &Bytes, constants: &mut Constants) -> String {
        let shape = &self.plan.shape;
        let main = &self.plan.modes[ModeId::MAIN];
        let code = |state: DfaState| match shape.dfa.accepts[state].map(|accept| accept.scanner) {
            Some(Some(id)) => format!("return p.scanned_end(Self::SCANNER_{}, at);", id.0),
            Some(None) => "return __rt::Some(at);".to_owned(),
            // A shorter text has matched on the way. That is rare, so the tables find it and the code need not remember
            // it.
            None if shape.tentative.contains(state) => {
                "return __rt::shorter_end(&__GRAMMAR, p.input, p.at);".to_owned()
            }
            None => "return __rt::None;".to_owned(),
        };
        Coder::new(shape, &main.coded, constants).function(main.start, first, &mut Returns(code))
    }
}
