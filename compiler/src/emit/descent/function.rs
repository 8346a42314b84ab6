//! Writes a routine as a function. The routines of a right recursion share one, and keep their frames on the heap.

use super::flow::{Flow, NodeExit, Operation, TailCall};
use super::fold::RoutineId;
use super::inlining::Placement;
use super::lower::{CALL, LAST_END};
use super::variables::{Fact, Storage, Variable, VariableNames, Variables};
use super::{ALWAYS_INLINE, Descent};
use crate::emit::control::{Block, BlockId, Case, Graph, Structured, structure};
use crate::emit::recipes::tuple;
use crate::emit::rust;
use crate::util::Interner;
use proc_macro2::TokenStream;
use quote::quote;
use std::fmt::Write;

pub(super) struct Body {
    pub routine: RoutineId,
    pub code: String,
    /// The callee of each call.
    pub calls: Vec<RoutineId>,
    pub has_loops: bool,
    pub reads_last: bool,
    /// How many values it makes or passes on.
    pub moves: usize,
}

/// One of the routines in a function.
struct Part {
    routine: RoutineId,
    flow: Flow,
    /// Its entry in the function's graph.
    offset: u32,
}

impl Part {
    fn block(&self, local: BlockId) -> BlockId {
        BlockId(self.offset + local.0)
    }
}

/// The place of a tail call. Its position among them names its variant of `Frame`.
struct Site<'a> {
    part: &'a Part,
    call: &'a TailCall,
}

impl Descent<'_> {
    /// The functions that the starts lead to.
    pub(super) fn bodies(&self, starts: impl Iterator<Item = RoutineId>) -> Vec<Body> {
        let (mut reached, mut bodies) = (Interner::<usize, RoutineId>::default(), Vec::new());
        reached.extend(starts);
        while let Some(&routine) = reached.get(bodies.len()) {
            let body = self.body(routine, Storage::Plain);
            reached.extend(body.calls.iter().copied());
            bodies.push(body);
        }
        bodies
    }

    fn parts(&self, root: RoutineId, storage: Storage) -> Vec<Part> {
        let (mut reached, mut parts, mut offset) =
            (Interner::<usize, RoutineId>::default(), Vec::new(), 0);
        reached.intern(root);
        while let Some(&routine) = reached.get(parts.len()) {
            let flow = self.lower(routine, storage);
            reached.extend(tail_calls(&flow).map(|call| call.callee));
            let len = flow.nodes.len() as u32;
            parts.push(Part {
                routine,
                flow,
                offset,
            });
            offset += len;
        }
        parts
    }

    fn body(&self, routine: RoutineId, storage: Storage) -> Body {
        let (parts, names) = (self.parts(routine, storage), &self.variable_names);
        let sites: Vec<_> = parts
            .iter()
            .flat_map(|part| tail_calls(&part.flow).map(move |call| Site { part, call }))
            .collect();
        let Structured {
            code: statements,
            has_loops,
            dispatches,
        } = structure(
            Writer {
                descent: self,
                parts: &parts,
                sites: &sites,
                storage,
            }
            .graph(),
            |code| code.contains(CALL),
        );
        if dispatches && storage == Storage::Plain {
            return self.body(routine, Storage::Optional);
        }
        let mut code = String::new();
        if !sites.is_empty() {
            let generics: String = (0..sites.len()).map(|site| format!("T{site},")).collect();
            let variants: String = (0..sites.len())
                .map(|site| format!("Call{site}(T{site}),"))
                .collect();
            _ = write!(
                code,
                "enum Frame<{generics}> {{ {variants} }} let mut frames = __rt::Vec::new();"
            );
        }
        let operations = || {
            parts
                .iter()
                .flat_map(|part| part.flow.nodes.iter())
                .flat_map(|node| &node.operations)
        };
        let mut variables = Variables::default();
        operations().for_each(|operation| variables.add(operation.target.as_slice()));
        parts
            .iter()
            .for_each(|part| part.flow.live.iter().for_each(|live| variables.add(live)));
        for &variable in variables.iter() {
            if !self.inputs[routine].contains(&variable) {
                code += &names.declare(variable, storage);
            } else if storage == Storage::Optional {
                _ = write!(
                    code,
                    "let mut {}",
                    names.write(variable, &names.name(variable), storage)
                );
            }
        }
        let reads_last = operations().any(|operation| operation.code == LAST_END);
        let variables =
            operations().flat_map(|operation| operation.target.iter().chain(&operation.uses));
        let moves = variables
            .filter(|variable| matches!(variable.fact, Fact::Value(_)))
            .count();
        let calls = operations()
            .filter_map(|operation| operation.calls)
            .collect();
        Body {
            routine,
            code: code + &statements,
            calls,
            has_loops,
            reads_last,
            moves,
        }
    }

    pub(super) fn function(&self, body: &Body, placement: Placement) -> TokenStream {
        let (emitter, routine) = (self.emitter, &self.routines.all[body.routine]);
        let (attribute, enter) = match placement {
            Placement::Inlined => (ALWAYS_INLINE, "enter"),
            Placement::Called => ("", "enter_frame"),
        };
        let level = if routine.has_levels() {
            ", level: u32"
        } else {
            ""
        };
        let follow = if self.lexing.has_context() {
            ", follow: u128"
        } else {
            ""
        };
        let head = rust(&format!("{attribute} fn {}", self.names[body.routine]));
        let fixed = rust(&format!(
            "p: &mut {}, room: u32 {level} {follow}",
            self.lexing.parser_type_name()
        ));
        let inputs = self.inputs[body.routine].iter().map(|&variable| {
            let ty = match (variable.fact, &emitter.source.extern_lexer) {
                (Fact::Value(ty), _) => emitter.ty(ty),
                (Fact::Token, Some(lexer)) => lexer.ty.code.tokens.clone(),
                _ => quote!(usize),
            };
            let name = rust(&self.variable_names.name(variable));
            quote!(, mut #name: #ty)
        });
        let (generics, params) = (emitter.generics(), emitter.param_declarations());
        let result = emitter.ty(emitter.values.rules[routine.rule]);
        let code = rust(&format!("{{ let room = p.{enter}(room)?; {} }}", body.code));
        quote!(#head #generics(#fixed #(#inputs)* #params) -> __rt::Option<#result> #code)
    }
}

fn tail_calls(flow: &Flow) -> impl Iterator<Item = &TailCall> {
    flow.nodes.iter().filter_map(|node| {
        if let NodeExit::TailCall(call) = &node.exit {
            Some(call)
        } else {
            None
        }
    })
}

const FAIL: &str = "return __rt::None;";

struct Writer<'a> {
    descent: &'a Descent<'a>,
    parts: &'a [Part],
    sites: &'a [Site<'a>],
    storage: Storage,
}

impl Writer<'_> {
    fn graph(&self) -> Graph {
        let len: usize = self.parts.iter().map(|part| part.flow.nodes.len()).sum();
        let (mut graph, mut extra, mut site) = (Graph::default(), Vec::new(), 0);
        for part in self.parts {
            for node in part.flow.nodes.iter() {
                let mut block = match &node.exit {
                    NodeExit::Fail => Block::leave(FAIL),
                    NodeExit::Goto(next) => Block::goto("", part.block(*next)),
                    NodeExit::Choose(cases) => {
                        let cases = cases.iter().map(|case| Case {
                            target: part.block(case.target),
                            ..case.clone()
                        });
                        Block::choose("", "p.look", cases.collect())
                    }
                    NodeExit::TailCall(call) => {
                        site += 1;
                        self.descend(site - 1, part, call)
                    }
                    NodeExit::Return(value) if self.sites.is_empty() => self.leave(*value),
                    NodeExit::Return(value) => {
                        let is_root = part.routine == self.parts[0].routine;
                        extra.push(if is_root {
                            self.leave(*value)
                        } else {
                            Block::leave(FAIL)
                        });
                        self.ascend(part, *value, BlockId((len + extra.len() - 1) as u32))
                    }
                };
                block.code.insert_str(
                    0,
                    &node
                        .operations
                        .iter()
                        .map(|each| self.statement(each))
                        .collect::<String>(),
                );
                graph.push(block);
            }
        }
        graph.into_iter().chain(extra).collect()
    }

    fn read(&self, variable: Variable) -> String {
        self.descent.variable_names.read(variable, self.storage)
    }

    fn statement(&self, operation: &Operation) -> String {
        match operation.target.filter(|_| !operation.in_place) {
            Some(target) => {
                self.descent
                    .variable_names
                    .write(target, &operation.code, self.storage)
            }
            None if operation.code.starts_with('{') => format!("_ = {};", operation.code),
            None => format!("{};", operation.code),
        }
    }

    fn leave(&self, value: Option<Variable>) -> Block {
        Block::leave(format!(
            "return __rt::Some({});",
            value.map_or("()".to_owned(), |value| self.read(value))
        ))
    }

    /// Saves what the caller still needs, hands the arguments over, and jumps to the callee.
    fn descend(&self, site: usize, part: &Part, call: &TailCall) -> Block {
        let saved = tuple(
            part.flow
                .live_across(call)
                .iter()
                .map(|&variable| self.read(variable)),
        );
        let mut code = format!("frames.push(Frame::Call{site}({saved}));");
        let inputs = &self.descent.inputs[call.callee];
        if !inputs.is_empty() {
            let names = tuple(
                inputs
                    .iter()
                    .map(|&input| self.descent.variable_names.name(input)),
            );
            let values = call
                .arguments
                .iter()
                .map(|&each| VariableNames::stored(each, &self.read(each), self.storage));
            _ = write!(code, "{names} = {};", tuple(values));
        }
        let callee = self
            .parts
            .iter()
            .find(|part| part.routine == call.callee)
            .unwrap_or(part);
        Block::goto(code, BlockId(callee.offset))
    }

    /// Goes back to the last tail call, or to `outermost` if none is open.
    fn ascend(&self, from: &Part, value: Option<Variable>, outermost: BlockId) -> Block {
        let names = &self.descent.variable_names;
        let sites = self
            .sites
            .iter()
            .enumerate()
            .filter(|(_, site)| site.call.callee == from.routine);
        let cases = sites.map(|(number, Site { part, call })| {
            let mut code = String::new();
            if let (Some(result), Some(value)) = (call.result, value)
                && result != value
                && part.flow.live[call.then].contains(&result)
            {
                code += &names.write(result, &self.read(value), self.storage);
            }
            let saved = part.flow.live_across(call);
            let bindings = tuple((0..saved.len()).map(|index| format!("saved{index}")));
            for (index, &variable) in saved.iter().enumerate() {
                code += &names.write(variable, &format!("saved{index}"), self.storage);
            }
            Case {
                code,
                ..Case::new(
                    vec![format!("__rt::Some(Frame::Call{number}({bindings}))")],
                    part.block(call.then),
                )
            }
        });
        Block::choose(
            "",
            "frames.pop()",
            cases.chain([Case::otherwise(outermost)]).collect(),
        )
    }
}
