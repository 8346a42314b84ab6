//! What a function that makes a value does once the stack's budget is spent: the runtime reads its
//! phrase by the tables, and the evaluation runs the actions.

use super::body::Body;
use super::fold::{FoldedId, by_level};
use super::program::Program;
use super::variables::{Fact, Variable};
use crate::base::util::Map;
use crate::model::grammar::{TokenId, TokenSet};
use crate::output::emit::code::rust;
use crate::output::emit::control::{Block, Case, Graph, structure};
use proc_macro2::TokenStream;
use std::fmt::Write;

/// The body of the function that stands in for `body` on the heap. It has the same signature.
pub(super) fn stand_in(program: &Program<'_>, body: &Body) -> String {
    let emitter = program.emitter;
    let routine = &program.routines.all[body.routine];
    let inputs = &program.inputs[body.routine];
    let name = |variable: Variable| {
        let position = inputs.iter().position(|&input| input == variable);
        &body.parameters[position.expect("a guarded function gets all that it is handed")]
    };
    let arguments = emitter.passed_params();
    let run = format!("values.run(&mut evaluation {arguments})?;");
    let mut spans = String::new();
    let mut tokens = String::new();
    let mut steps = String::new();
    for (slot, &symbol) in routine.handed.iter().enumerate() {
        let start = name(Fact::Start.of(slot));
        let end = name(Fact::End.of(slot));
        _ = write!(spans, "__rt::Span {{ start: {start}, end: {end} }},");
        // The evaluation stops at each handed symbol, so that its value is pushed in the right order.
        steps += &run;
        let value = program.value(symbol, slot);
        if let Some(value) = value
            && let Fact::Value(ty) = value.fact
            && symbol.rule().is_some()
        {
            _ = write!(steps, "values.stack_{}.push({});", ty.0, name(value));
        }
        // The evaluation finds the user's tokens by position, so a symbol with none still takes a place.
        if let Some(token) = value.filter(|value| value.fact == Fact::Token) {
            _ = write!(tokens, "values.tokens.push(__rt::Some({}));", name(token));
        } else if emitter.has_extern_values() {
            tokens += "values.tokens.push(__rt::None);";
        }
    }
    let before = match routine.handed.is_empty() {
        true => "p.last",
        false => name(Fact::Before.of(0)),
    };
    let entry = by_level(&routine.states[FoldedId(0)].members, |state| {
        state.0.to_string()
    });
    let choose = match routine.scans {
        true => "|p, fork, calls| p.choose_on_heap(fork, calls, callers)",
        false => "|_, _, _| __rt::None",
    };
    let follow = match program.lexing.has_context() {
        true => "follow",
        false => "follow: 0",
    };
    let shift = match emitter.has_extern_values() {
        true => {
            "|p, context| { values.tokens.push(p.tokens.next.take()); Self::__shift(p, context) }"
        }
        false => "Self::__shift",
    };
    let value = emitter.evaluated(routine.rule);
    format!(
        "let mut values = __Values::new(); {tokens}
        let mut evaluation = p.read_on_heap(
            __rt::HeapCall {{ grammar: &__GRAMMAR, entry: {entry}, room, {follow}, handed: &[{spans}], before: {before} }},
            Self::__token, &mut {shift}, &mut {choose},
        );
        let result = (|| {{ {steps} {run} {value} }})();
        p.leave_heap(evaluation, result)"
    )
}

/// The generated lexer for a parser that does not know the next token: `__token` says which one a
/// `look` stands for, and `__shift` moves past it.
pub(super) fn lexer(program: &Program<'_>) -> TokenStream {
    let lexing = &program.lexing;
    let tokens = &program.emitter.grammar.tokens;
    let context = lexing.has_context().then(|| "context".to_owned());
    let mut ids = Map::default();
    // Most tokens are taken by the same code, and share an arm.
    let mut shifted = Map::<String, TokenSet>::default();
    let is_lexed = |&token: &TokenId| token != TokenId::INVALID && !tokens[token].is_error();
    for token in tokens.ids().filter(is_lexed) {
        ids.insert(format!("return {};", token.0), TokenSet::single(token));
        let shift = lexing.shift(token, context.clone());
        let code = format!("return __rt::Some({shift});");
        shifted.get_or_default(code).insert(token);
    }
    let invalid = format!("return {};", TokenId::INVALID.0);
    let token = by_look(program, "look", &ids, &invalid);
    let shift = by_look(program, "p.look", &shifted, "return __rt::None;");
    let parser = lexing.parser_type_name();
    rust(&format!(
        "fn __token(look: char) -> u32 {{ {token} }}
        fn __shift<'input>(p: &mut {parser}, context: u128) -> __rt::Option<usize> {{ {shift} }}"
    ))
}

fn by_look(
    program: &Program<'_>,
    look: &str,
    arms: &Map<String, TokenSet>,
    otherwise: &str,
) -> String {
    let mut graph = Graph::default();
    let entry = graph.push(Block::leave(""));
    let mut cases = Vec::new();
    for (code, tokens) in arms.iter() {
        let target = graph.push(Block::leave(code));
        cases.push(Case::new(program.lexing.patterns(tokens), target));
    }
    cases.push(Case::otherwise(graph.push(Block::leave(otherwise))));
    graph[entry] = Block::choose("", look, cases);
    structure(graph).code
}
