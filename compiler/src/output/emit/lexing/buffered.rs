//! The lexer of a parser that scans ahead. It runs before the parser, and fills a buffer.

use super::fused::{ContextCode, pass_token};
use super::looks::{END, Looks};
use super::plan::Plan;
use crate::base::util::CollectVec;
use crate::model::grammar::TokenId;
use crate::model::lexer::Lexer;
use crate::output::emit::code::ALWAYS_INLINE;
use std::fmt::Write;

/// The function `next`, which moves the parser to the buffer's next token.
pub(super) fn next(lexer: &Lexer, parser_type: &str, is_extern: bool) -> String {
    let source = if is_extern { "extern" } else { "buffered" };
    let ContextCode { declared, .. } = ContextCode::new(lexer);
    let context = if lexer.contextual.is_empty() {
        "0"
    } else {
        "context"
    };
    format!(
        "{ALWAYS_INLINE} fn next<'input>(p: &mut {parser_type} {declared}) {{
            p.next_{source}(Self::LOOKS, {context});
        }}"
    )
}

/// The function `fill`, which calls `scan` for a batch of tokens. With contextual tokens the batch is one token, since
/// a context holds only for that.
pub(super) fn fill(lexer: &Lexer, first: &str) -> String {
    let ContextCode { passed, .. } = ContextCode::new(lexer);
    let pass = pass_token(lexer);
    let call = format!("{first}{pass} p.at = p.end; Self::scan(p {passed})");
    fill_function(&call, "", !lexer.contextual.is_empty())
}

/// The function `fill` for the engines, from a lexer that leaves some tokens for the parser to scan.
pub(super) fn fill_settled(plan: &Plan<'_>, looks: &Looks) -> String {
    let mut one_byte = [TokenId::INVALID.0; 128];
    let mut arms = String::new();
    for (&token, bytes) in looks.settled.iter() {
        if plan.is_one_byte(token) {
            for byte in bytes.iter() {
                one_byte[byte] = token.0;
            }
            continue;
        }
        // The match is on numbers, with each byte listed: on characters and their ranges, rustc makes slower code.
        let patterns = bytes
            .iter()
            .map(|byte| format!("{byte:#04X}"))
            .joined(" | ");
        let name = &looks.names[token];
        let id = token.0;
        _ = write!(
            arms,
            "{patterns} => p.settle({id}, Self::end_of_{name}(p)),"
        );
    }
    arms +=
        "byte @ ..0x80 => p.settle(Self::ONE_BYTE_TOKENS[byte as usize], __rt::Some(p.at + 1)),";
    let function = fill_function("Self::advance(p, p.end)", &arms, false);
    format!("const ONE_BYTE_TOKENS: &'static [u32; 128] = &{one_byte:?}; {function}")
}

fn fill_function(advance: &str, settled: &str, is_single: bool) -> String {
    let end = TokenId::END.0;
    let invalid = TokenId::INVALID.0;
    let buffer = match is_single {
        true => "p.buffer(id, tokens); return;",
        false => "if !p.buffer(id, tokens) { return; }",
    };
    format!(
        "fn fill(p: &mut __rt::Parser<'_>, tokens: &mut __rt::Vec<__rt::BufferedToken>, context: u128) {{
            loop {{
                {advance};
                let id = match p.look as u32 {{
                    {settled}
                    code @ 0x100..0xD800 => code - 0x100,
                    code @ 0xD800.. => code - 0x900,
                    _ if p.look == {END} => {end},
                    _ => {invalid},
                }};
                {buffer}
            }}
        }}"
    )
}
