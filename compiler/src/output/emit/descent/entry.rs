//! The bodies of `parse_*` and `parse_*_at`, which set up a parser and call the start rule's function.

use super::Descent;
use super::operation::{Callers, Context};
use crate::output::emit::code::rust;
use crate::output::emit::interface::StartRule;

use proc_macro2::TokenStream;

impl Descent<'_> {
    /// The body of a start rule's `parse_*`, or in a grammar with no actions that of the runtime's `Descent`.
    pub fn entry(&self, start: StartRule) -> TokenStream {
        let constant = format!("&Self::{}", start.private("START"));
        let (begin, finish, unfinished) = match self.program.emitter.values.builds_tree {
            true => (
                "p.begin_tree()?;",
                "__rt::Ok(parser.into_nodes())".to_owned(),
                "__rt::Err(parser.unbuilt())".to_owned(),
            ),
            false => (
                "",
                "__rt::Ok(value)".to_owned(),
                format!("__rt::Err(parser.error({constant}))"),
            ),
        };
        let at_the_end = self.program.lexing.is_at_the_end("parser.look");
        rust(&format!(
            "{} let p = &mut parser; {begin} {};
            match {} {{
                __rt::Some(value) if {at_the_end} => {finish},
                unfinished => {{ ::core::mem::drop(unfinished); {unfinished} }}
            }}",
            self.program.lexing.new_parser(&constant),
            self.first_token(start),
            self.call(start),
        ))
    }

    /// The body of a start rule's `parse_*_at`, which has the variables `start` and `from`. `None` leaves the phrase to
    /// the tables.
    ///
    /// A function returns on the first token that it cannot take, just as it does at the end of the input.
    pub fn phrase_entry(&self, start: StartRule) -> Option<TokenStream> {
        let predictive = self.program.predictive;
        let function = predictive.automaton.starts[start.position];
        // A parser with a buffer is given only the phrase's tokens.
        let may_refuse = !self.program.lexing.is_buffered && predictive.refuses_at_end(function);
        let call = self.call(start);
        let parse = match self.program.emitter.values.builds_tree {
            // No action has run, so the tables can start again.
            true if may_refuse => format!(
                "match {call} {{
                    __rt::Some(_) => parser.finish_tree(start),
                    __rt::None => __rt::parse_tree(start, input),
                }}.map(__rt::spanned_tree)"
            ),
            // Actions must not run twice, so descent must not start on a phrase that it may wrongly refuse.
            false if may_refuse => return None,
            true => format!(
                "match {call} {{
                    __rt::Some(_) => parser.finish_tree(start),
                    __rt::None => parser.unfinished_tree(start),
                }}.map(__rt::spanned_tree)"
            ),
            false => format!(
                "let first = p.at;
                match {call} {{
                    __rt::Some(value) => __rt::Ok(__rt::Spanned {{ value, span: __rt::span(first, parser.last) }}),
                    __rt::None => __rt::Err(parser.error(start)),
                }}"
            ),
        };
        Some(rust(&format!(
            "{} let p = &mut parser; {}; {parse}",
            self.program.lexing.new_phrase_parser("start"),
            self.first_token(start),
        )))
    }

    fn first_token(&self, start: StartRule) -> String {
        let lexing = &self.program.lexing;
        let predictive = self.program.predictive;
        let context = lexing.has_context().then(|| {
            let function = predictive.automaton.starts[start.position];
            let entry = predictive.automaton.functions[function].entry;
            let first = &predictive.prediction.first[entry];
            format!(", {:#x}", lexing.context(first))
        });
        let advance = lexing.advance("", "p.at", &context.unwrap_or_default());
        format!("__Lexer::{advance}")
    }

    fn call(&self, start: StartRule) -> String {
        let program = &self.program;
        let function = program.predictive.automaton.starts[start.position];
        let has_context = program.lexing.has_context();
        let call = program.call(
            program.routines.callees[function],
            &program.emitter.grammar.max_depth.to_string(),
            has_context.then(|| Context("0".to_owned())).as_ref(),
            &Callers("__rt::None".to_owned()),
            Vec::new(),
        );
        format!("__Rules::{call}")
    }
}
