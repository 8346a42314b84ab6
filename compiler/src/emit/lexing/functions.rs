//! The functions of the generated lexer.

use super::Lexing;
use super::automaton::{Coder, Stop};
use super::bytes::{Bytes, Constants};
use super::plan::Plan;
use crate::emit::code::{ALWAYS_INLINE, allow_lints, rust};
use crate::emit::control::{Block, BlockId, Case, Graph, Pattern, structure};
use crate::grammar::TokenId;
use crate::lexer::{Accept, DfaState};
use crate::util::Map;
use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::Write;

/// A scan with more code than this is left to rustc to inline or not.
const MAX_INLINED_SCAN: usize = 2000;

/// A token's code lies above every byte, and skips the numbers that are no `char`.
fn code(token: TokenId) -> u32 {
    let code = token.0 + 0x100;
    if code < 0xD800 { code } else { code + 0x800 }
}

impl Lexing<'_> {
    /// `keeps_last` says whether anything reads where the last token ended.
    pub fn functions(&self, keeps_last: bool) -> TokenStream {
        let (mut items, mut constants) = (String::new(), Constants::default());
        let mut advance = match &self.plan {
            _ if self.emitter.source.extern_lexer.is_some() => {
                "p.lex_extern(Self::LOOKS, Self::token_id);".to_owned()
            }
            None => "p.lex_by_tables(&__GRAMMAR, Self::LOOKS, at, 0);".to_owned(),
            Some(plan) => {
                items += &self.scans(plan, &mut constants);
                match plan.open.is_empty() {
                    true => format!("{};", skip_blanks(plan, &mut constants)),
                    false => format!(
                        "if {} {{ Self::scan(p); }}",
                        skip_to_open(plan, &mut constants)
                    ),
                }
            }
        };
        let (mut declared, mut passed) = ("", "");
        if self.has_context() {
            (declared, passed) = (", context: u128", ", context");
            advance = format!(
                "if context != 0 {{ p.lex_by_tables(&__GRAMMAR, Self::LOOKS, at, context); }} else {{ {advance} }}"
            );
        }
        let (kind, leaf) = if self.emitter.values.builds_tree {
            (", kind: SyntaxKind", "p.leaf(kind as u16, end);")
        } else {
            ("", "")
        };
        let last = if keeps_last { "p.last = end;" } else { "" };
        let parser = self.parser_type_name();
        _ = write!(
            items,
            "{ALWAYS_INLINE} fn advance<'input>(p: &mut {parser}, at: usize {declared}) {{ {advance} }}
            {ALWAYS_INLINE} fn shift<'input>(p: &mut {parser}, end: usize {kind} {declared}) -> usize {{
                {leaf} {last} Self::advance(p, end {passed}); end
            }}"
        );
        let tokens = self.emitter.grammar.tokens.ids();
        let looks: Vec<String> = tokens.clone().map(|token| self.look(token)).collect();
        _ = write!(
            items,
            "const LOOKS: &'static [char] = &[{}]; {}",
            looks.join(", "),
            constants.declarations()
        );
        let coded =
            tokens.filter(|&token| token != TokenId::END && self.first_bytes(token).is_none());
        let codes = coded.map(|token| {
            format!(
                "const {}: char = '\\u{{{:x}}}';",
                self.names[token],
                code(token)
            )
        });
        let (allow, items, codes) = (
            allow_lints(),
            rust(&items),
            rust(&codes.collect::<String>()),
        );
        let alias = self.emitter.source.extern_lexer.as_ref().map(|lexer| {
            let ty = &lexer.ty.code.tokens;
            quote!(type __Parser<'input, 'lexer> = __rt::Parser<'input, __rt::ExternTokens<'lexer, #ty>>;)
        });
        quote! {
            #alias
            struct __Look;
            #[allow(dead_code, non_upper_case_globals)]
            impl __Look { #codes }
            #allow
            impl __Lexer { #items }
        }
    }

    pub fn parser_type_name(&self) -> &'static str {
        if self.emitter.source.extern_lexer.is_some() {
            "__Parser<'input, '_>"
        } else {
            "__rt::Parser<'input>"
        }
    }

    fn scans(&self, plan: &Plan, constants: &mut Constants) -> String {
        let mut items = String::new();
        for token in self
            .emitter
            .grammar
            .tokens
            .ids()
            .filter(|&token| !plan.is_one_byte(self.lexer, token))
        {
            if let Some(first) = plan.settled.get(&token) {
                let body = self.settled_scan(plan, first, constants);
                let inline = if body.len() <= MAX_INLINED_SCAN {
                    ALWAYS_INLINE
                } else {
                    "#[inline]"
                };
                let name = &self.names[token];
                _ = write!(
                    items,
                    "{inline} fn end_of_{name}(p: &__rt::Parser<'_>) -> __rt::Option<usize> {{ {body} }}"
                );
            }
        }
        if !plan.open.is_empty() {
            _ = write!(
                items,
                "fn scan(p: &mut __rt::Parser<'_>) {{ {} }}",
                self.open_scan(plan, constants)
            );
        }
        if !self.lexer.keywords.is_empty() {
            items += &self.keyword_function();
        }
        items
    }

    /// Fills in `start`, a block of `graph`, and writes the graph.
    fn body(
        &self,
        mut graph: Graph,
        start: BlockId,
        first: &Bytes,
        constants: &mut Constants,
        stop: Stop<'_>,
    ) -> String {
        let Some(plan) = &self.plan else {
            return String::new();
        };
        let (dfa, blocks, pending) = (&self.lexer.direct, Map::default(), Vec::new());
        graph[start] = Coder {
            dfa,
            plan,
            graph: &mut graph,
            constants,
            stop,
            blocks,
            pending,
        }
        .scan(first);
        format!("let mut at; {}", structure(graph).code)
    }

    /// Gives the end of a token that its first byte has settled.
    fn settled_scan(&self, plan: &Plan, first: &Bytes, constants: &mut Constants) -> String {
        let mut graph = Graph::default();
        let start = graph.push(Block::leave(""));
        self.body(graph, start, first, constants, &mut |graph, _, state| {
            graph.push(Block::leave(match self.lexer.direct.accepts[state] {
                Some(Accept {
                    scanner: Some(id), ..
                }) => format!("return p.scanned_end(Self::SCANNER_{}, at);", id.0),
                Some(_) => "return __rt::Some(at);".to_owned(),
                None if plan.tentative.contains(state) => {
                    "return __rt::shorter_end(&__GRAMMAR, p.input, p.at);".to_owned()
                }
                None => "return __rt::None;".to_owned(),
            }))
        })
    }

    /// Finds the next token from an open byte on. It leaves any failure to the tables, which know the shorter match.
    fn open_scan(&self, plan: &Plan, constants: &mut Constants) -> String {
        let mut graph = Graph::default();
        let [entry, start] = [(); 2].map(|()| graph.push(Block::leave("")));
        let failed = graph.push(Block::leave(
            "return p.lex_carefully(&__GRAMMAR, Self::LOOKS, at);",
        ));
        let careful = graph.push(Block::goto("at = p.at;", failed));
        let when = |subject: &str, yes, no| {
            Block::choose(
                "",
                subject,
                vec![Case::new(vec![Pattern::True], yes), Case::otherwise(no)],
            )
        };
        graph[entry] = if plan.has_long_failures {
            when("p.at < p.careful_until", careful, start)
        } else {
            Block::goto("", start)
        };
        let done = graph.push(Block::leave("return;"));
        self.body(
            graph,
            start,
            &plan.open,
            constants,
            &mut |graph, constants, state: DfaState| {
                let Some(Accept { token, scanner }) = self.lexer.direct.accepts[state] else {
                    return failed;
                };
                let matched = graph.push(match token {
                    None => when(&skip_to_open(plan, constants), entry, done),
                    Some(token) if self.lexer.keyword_hosts.contains(token) => {
                        Block::leave(format!(
                            "return p.found(Self::keyword(p.bytes_to(at), {}), at);",
                            self.look(token)
                        ))
                    }
                    Some(token) => {
                        Block::leave(format!("return p.found({}, at);", self.look(token)))
                    }
                });
                let Some(scanner) = scanner else {
                    return matched;
                };
                let ends = Case {
                    code: "at = end;".to_owned(),
                    ..Case::new(
                        vec![Pattern::Variant("__rt::Some(end)".to_owned())],
                        matched,
                    )
                };
                let subject = format!("p.scanned_end(Self::SCANNER_{}, at)", scanner.0);
                graph.push(Block::choose(
                    "",
                    subject,
                    vec![ends, Case::otherwise(failed)],
                ))
            },
        )
    }
}

/// Moves from `at` to the next byte that is not blank, and gives it.
fn skip_blanks(plan: &Plan, constants: &mut Constants) -> String {
    if plan.blank.is_empty() {
        "p.look_at(at)".to_owned()
    } else {
        format!("p.skip(at, {})", constants.reference(&plan.blank))
    }
}

fn skip_to_open(plan: &Plan, constants: &mut Constants) -> String {
    format!(
        "__rt::ByteSet::has({}, {})",
        constants.reference(&plan.open),
        skip_blanks(plan, constants)
    )
}
