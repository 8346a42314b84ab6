//! Writes the body of a function, and notes what the other functions must know of it.

use super::blocks::{Blocks, Part};
use super::fold::RoutineId;
use super::locals::{Locals, Storage};
use super::naming::Naming;
use super::operation::Operation;
use super::program::Program;
use super::variables::Variables;
use crate::base::util::{CollectVec, Interner};
use crate::output::emit::control::structure;

/// The statements of one generated function.
pub(super) struct Body {
    pub routine: RoutineId,
    /// The name of each of the routine's inputs.
    pub parameters: Vec<String>,
    pub code: String,
    /// The callee of each call.
    pub calls: Vec<RoutineId>,
    pub has_loops: bool,
    /// Whether it reads where the last token ended.
    pub reads_last: bool,
}

impl Body {
    /// The bodies of all functions that the start rules lead to.
    pub fn all(program: &Program<'_>) -> Vec<Self> {
        let starts = &program.predictive.automaton.starts;
        let mut reached = Interner::<usize, RoutineId>::default();
        for &start in starts {
            reached.insert(program.routines.callees[start].routine);
        }
        let mut bodies = Vec::new();
        while let Some(&routine) = reached.get(bodies.len()) {
            let body = Self::new(program, Part::all(program, routine));
            reached.extend(body.calls.iter().copied());
            bodies.push(body);
        }
        bodies
    }

    pub fn new(program: &Program<'_>, parts: Vec<Part>) -> Self {
        let routine = parts[0].routine;
        let nodes = parts.iter().flat_map(|part| part.flow.nodes.iter());
        let statements = nodes.flat_map(|node| &node.statements).collect_vec();
        let mut variables = Variables::default();
        let mut naming = Naming::new(program, program.routines.all[routine].rule);
        for statement in &statements {
            variables.add(statement.target.as_slice());
            naming.note(statement);
        }
        for part in &parts {
            variables.add(&program.inputs[part.routine]);
        }
        // A tail call's result is the target of no statement, and only shows as live.
        for live in parts.iter().flat_map(|part| part.flow.live.iter()) {
            variables.add(live);
        }
        let mut locals = Locals {
            program,
            names: naming.finish(&variables),
            storage: Storage::Plain,
        };
        let mut structured = structure(Blocks::new(&locals, &parts).graph());
        // Only the written code shows that a loop has several entries. rustc would refuse it, so it is written again
        // with `Option`s.
        if structured.dispatches {
            locals.storage = Storage::Optional;
            structured = structure(Blocks::new(&locals, &parts).graph());
        }

        let inputs = &program.inputs[routine];
        let mut code = Blocks::new(&locals, &parts).frames();
        for &variable in variables.iter() {
            if !inputs.contains(&variable) {
                code += &locals.declare(variable);
            } else if locals.storage == Storage::Optional {
                code += "let mut ";
                code += &locals.write(variable, locals.name(variable));
            }
        }
        let operations = || statements.iter().map(|statement| &statement.operation);
        if operations().any(|each| matches!(each, Operation::Scan(_))) {
            code += "let mut choice = 0;";
        }
        let parameters = inputs.iter().map(|&input| locals.name(input).to_owned());
        Self {
            routine,
            parameters: parameters.collect_vec(),
            code: code + &structured.code,
            calls: operations()
                .filter_map(|each| Some(each.callee()?.routine))
                .collect_vec(),
            has_loops: structured.has_loops,
            reads_last: operations().any(|each| matches!(each, Operation::LastEnd)),
        }
    }
}
