//! Joins the routines of one function into a graph of blocks.
//!
//! Most functions have one routine. Those of a right recursion share one, jump to each other, and keep their frames on
//! the heap.

use super::flow::{Flow, NodeExit, Subject, TailCall};
use super::fold::RoutineId;
use super::locals::Locals;
use super::program::Program;
use super::variables::Variable;
use crate::base::util::{CollectVec, Interner, PushAll};
use crate::output::emit::code::tuple;
use crate::output::emit::control::{Block, BlockId, Case, Graph};
use std::fmt::Write;

const FAIL: &str = "return __rt::None;";

/// One of the routines in a function.
pub(super) struct Part {
    pub routine: RoutineId,
    pub flow: Flow,
    /// The id of the routine's entry in the function's graph.
    offset: u32,
}

impl Part {
    /// The parts of one function: the routine `root`, and then all that it reaches by tail calls.
    pub fn all(program: &Program<'_>, root: RoutineId) -> Vec<Self> {
        let mut reached = Interner::<usize, RoutineId>::default();
        let mut parts = Vec::new();
        let mut offset = 0;
        reached.intern(root);
        while let Some(&routine) = reached.get(parts.len()) {
            let flow = program.lower(routine);
            reached.extend(flow.tail_calls().map(|call| call.callee));
            let len = flow.nodes.len() as u32;
            parts.push(Self {
                routine,
                flow,
                offset,
            });
            offset += len;
        }
        parts
    }

    /// The one part of a function with no tail call.
    pub fn only(routine: RoutineId, flow: Flow) -> Self {
        Self {
            routine,
            flow,
            offset: 0,
        }
    }

    fn block(&self, local: BlockId) -> BlockId {
        BlockId(self.offset + local.0)
    }
}

/// The place of a tail call. Its position among them names its variant of `Frame`.
struct Site<'a> {
    part: &'a Part,
    call: &'a TailCall,
}

pub(super) struct Blocks<'a> {
    locals: &'a Locals<'a>,
    parts: &'a [Part],
    sites: Vec<Site<'a>>,
}

impl<'a> Blocks<'a> {
    pub fn new(locals: &'a Locals<'a>, parts: &'a [Part]) -> Self {
        let mut sites = Vec::new();
        for part in parts {
            sites.push_all(part.flow.tail_calls().map(|call| Site { part, call }));
        }
        Self {
            locals,
            parts,
            sites,
        }
    }

    /// Declares the stack of frames, if there is any tail call.
    pub fn frames(&self) -> String {
        if self.sites.is_empty() {
            return String::new();
        }
        let sites = || 0..self.sites.len();
        // Each variant's content is a type parameter, so that rustc infers it from what is pushed.
        let generics: String = sites().map(|site| format!("T{site},")).collect();
        let variants: String = sites().map(|it| format!("Call{it}(T{it}),")).collect();
        format!("enum Frame<{generics}> {{ {variants} }} let mut frames = __rt::Vec::new();")
    }

    pub fn graph(&self) -> Graph {
        let len: usize = self.parts.iter().map(|part| part.flow.nodes.len()).sum();
        let mut graph = Graph::default();
        let mut extra = Vec::new();
        let mut site = 0;
        for part in self.parts {
            for node in part.flow.nodes.iter() {
                let mut block = match &node.exit {
                    NodeExit::Fail => Block::leave(FAIL),
                    NodeExit::Leave(code) => Block::leave(code),
                    NodeExit::Goto(next) => Block::goto("", part.block(*next)),
                    NodeExit::Choose(subject, cases) => {
                        let cases = cases.iter().map(|case| Case {
                            target: part.block(case.target),
                            ..case.clone()
                        });
                        let subject = match subject {
                            Subject::NextToken => "p.look",
                            Subject::Choice => "choice",
                        };
                        Block::choose("", subject, cases.collect_vec())
                    }
                    NodeExit::TailCall(call) => {
                        site += 1;
                        self.descend(site - 1, part, call)
                    }
                    NodeExit::Return(value) if self.sites.is_empty() => self.leave(*value),
                    NodeExit::Return(value) => {
                        let outermost = BlockId((len + extra.len()) as u32);
                        let is_root = part.routine == self.parts[0].routine;
                        // Only the root can return with no frame open, but rustc needs an arm for the others too.
                        extra.push(match is_root {
                            true => self.leave(*value),
                            false => Block::leave(FAIL),
                        });
                        self.ascend(part, *value, outermost)
                    }
                };
                let mut code = String::new();
                for statement in &node.statements {
                    code += &self.locals.statement(statement);
                    block.is_costly |= statement.operation.callee().is_some();
                }
                block.code.insert_str(0, &code);
                graph.push(block);
            }
        }
        // The extra blocks come last, so that each node's id is its block's.
        graph.into_iter().chain(extra).collect()
    }

    fn leave(&self, value: Option<Variable>) -> Block {
        let value = value.map_or("()".to_owned(), |value| self.locals.read(value));
        Block::leave(format!("return __rt::Some({value});"))
    }

    /// Saves what the caller still needs, hands the arguments over, and jumps to the callee.
    fn descend(&self, site: usize, part: &Part, call: &TailCall) -> Block {
        let locals = self.locals;
        let live = part.flow.live_across(call);
        let saved = tuple(live.iter().map(|&variable| locals.read(variable)));
        let mut code = format!("frames.push(Frame::Call{site}({saved}));");
        let inputs = &locals.program.inputs[call.callee];
        // One assignment of tuples, since an argument may be held in a variable that another is about to overwrite.
        if !inputs.is_empty() {
            let names = inputs.iter().map(|&input| locals.name(input).to_owned());
            let value = |&each: &Variable| locals.stored(each, &locals.read(each));
            let values = call.arguments.iter().map(value);
            _ = write!(code, "{} = {};", tuple(names), tuple(values));
        }
        let callee = self.parts.iter().find(|part| part.routine == call.callee);
        Block::goto(code, BlockId(callee.unwrap_or(part).offset))
    }

    /// Goes back to the last tail call, or to `outermost` if none is open.
    fn ascend(&self, from: &Part, value: Option<Variable>, outermost: BlockId) -> Block {
        let mut cases = Vec::new();
        for (number, Site { part, call }) in self.sites.iter().enumerate() {
            // Only a call of this routine can be the last one that is open.
            if call.callee != from.routine {
                continue;
            }
            let mut code = String::new();
            if let Some(result) = call.result
                && let Some(value) = value
                && result != value
                && part.flow.live[call.then].contains(&result)
            {
                code += &self.locals.write(result, &self.locals.read(value));
            }
            let saved = part.flow.live_across(call);
            let bindings = tuple((0..saved.len()).map(|index| format!("saved_{index}")));
            for (index, &variable) in saved.iter().enumerate() {
                code += &self.locals.write(variable, &format!("saved_{index}"));
            }
            let pattern = format!("__rt::Some(Frame::Call{number}({bindings}))");
            cases.push(Case::variant(&pattern, &code, part.block(call.then)));
        }
        cases.push(Case::otherwise(outermost));
        Block::choose("", "frames.pop()", cases)
    }
}
