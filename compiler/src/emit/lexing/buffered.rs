//! The lexer of a parser that scans ahead. It runs before the parser, and fills a buffer.

use super::fused::ContextCode;
use super::looks::END;
use crate::emit::code::ALWAYS_INLINE;
use crate::grammar::TokenId;
use crate::lexer::Lexer;

/// `next`, which moves the parser to the buffer's next token.
pub(super) fn next(lexer: &Lexer, parser_type: &str) -> String {
    let ContextCode { declared, .. } = ContextCode::new(lexer);
    let context = if lexer.contextual.is_empty() {
        "0"
    } else {
        "context"
    };
    format!(
        "{ALWAYS_INLINE} fn next<'input>(p: &mut {parser_type} {declared}) {{
            p.next_buffered(Self::LOOKS, {context});
        }}"
    )
}

/// `fill`, which calls `scan` for a batch of tokens. A context only holds for one.
pub(super) fn fill(lexer: &Lexer, first: &str) -> String {
    let ContextCode { passed, .. } = ContextCode::new(lexer);
    let is_single = !lexer.contextual.is_empty();
    let (end, invalid) = (TokenId::END.0, TokenId::INVALID.0);
    format!(
        "fn fill(p: &mut __rt::Parser<'_>, tokens: &mut __rt::Vec<__rt::BufferedToken>, context: u128) {{
            loop {{
                {first} p.at = p.end;
                Self::scan(p {passed});
                let id = match p.look as u32 {{
                    code @ 0x100..0xD800 => code - 0x100,
                    code @ 0xD800.. => code - 0x900,
                    _ if p.look == {END} => {end},
                    _ => {invalid},
                }};
                if !p.buffer(id, tokens) || {is_single} {{ return; }}
            }}
        }}"
    )
}
