//! The functions that match contextual tokens.
//!
//! Each gives the end of its match, or 0 for none. `None` leaves the token to the tables.

use super::automaton::{Coder, Returns};
use super::bytes::{self, Bytes, Constants};
use super::looks::{Looks, NO_TOKEN};
use super::plan::Plan;
use crate::base::limits::MAX_CODED_CONTEXTUAL_STATES;
use crate::base::util::Map;
use crate::model::grammar::ModeId;
use crate::model::lexer::{Contextual, DfaState, Lexer};
use crate::output::emit::control::Pattern;
use std::fmt::Write;

pub(super) fn functions(
    lexer: &Lexer,
    plan: &Plan<'_>,
    looks: &Looks,
    constants: &mut Constants,
) -> String {
    let mut items = String::new();
    for (bit, contextual) in lexer.contextual.iter().enumerate() {
        let body = rival(contextual, plan, constants);
        _ = write!(
            items,
            "#[inline] fn rival_{bit}(p: &mut __rt::Parser<'_>) -> __rt::Option<usize> {{ {body} }}"
        );
    }
    for (id, mode) in plan.modes.entries() {
        if !mode.contextual_starts.is_empty() {
            items += &contest(id, lexer, plan, looks);
        }
    }
    items
}

fn rival(contextual: &Contextual, plan: &Plan<'_>, constants: &mut Constants) -> String {
    let shape = &plan.shape;
    let Some(coded) = shape.reach_within(vec![contextual.start], MAX_CODED_CONTEXTUAL_STATES)
    else {
        return "__rt::None".to_owned();
    };
    let code = |state: DfaState| {
        let code = match shape.dfa.accepts[state] {
            Some(it) if it.is_plain() => "return __rt::Some(at);",
            // Nothing shorter has matched on the way to this state, so the token does not match at all.
            None if !shape.tentative.contains(state) => "return p.no_rival(at);",
            _ => "return p.leave_to_tables(at);",
        };
        code.to_owned()
    };
    let first = shape.live_bytes(contextual.start);
    Coder::new(shape, &coded, constants).function(contextual.start, &first, &mut Returns(code))
}

/// The function that gives the look and the end of the longest contextual token that competes in a mode.
fn contest(mode: ModeId, lexer: &Lexer, plan: &Plan<'_>, looks: &Looks) -> String {
    let mut rivals = vec![Vec::new(); 0x100];
    // The one that wins a tie comes last.
    for (bit, contextual) in lexer.contextual.iter().enumerate().rev() {
        if contextual.modes.contains(mode) {
            for byte in plan.shape.live_bytes(contextual.start).iter() {
                rivals[byte].push(bit);
            }
        }
    }
    // Bytes at which the same tokens can start share an arm.
    let mut groups = Map::<&[usize], Bytes>::default();
    for byte in plan.modes[mode].contextual_starts.iter() {
        groups.get_or_default(&rivals[byte]).insert(byte);
    }
    let mut arms = String::new();
    for (&bits, first) in groups.iter() {
        let patterns = bytes::patterns(first, bytes::as_byte);
        _ = write!(arms, "{} => {{", Pattern::any_of(&patterns));
        for &bit in bits {
            _ = write!(
                arms,
                "if context & {:#x} != 0 {{
                    let end = Self::rival_{bit}(p)?;
                    if end >= best.1 {{ best = ({}, end); }}
                }}",
                1_u128 << bit,
                looks.one(lexer.contextual[bit].token)
            );
        }
        arms.push('}');
    }
    format!(
        "#[inline]
        fn contest_{}(p: &mut __rt::Parser<'_>, context: u128) -> __rt::Option<(char, usize)> {{
            let mut best = ({NO_TOKEN}, 0);
            match p.byte(p.at) {{ {arms} _ => {{}} }}
            __rt::Some(best)
        }}",
        mode.0
    )
}
