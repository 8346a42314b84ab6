//! Lowers a routine's states to operations. It sets every fact about each symbol, and leaves it to [`Flow`] to drop most.

use super::Descent;
use super::flow::{Flow, Node, NodeExit, Operation, TailCall};
use super::fold::{Callee, FoldedCase, FoldedId, FoldedState, Read, Routine, RoutineId};
use super::variables::{Fact, Storage, Variable};
use crate::automaton::Reduction;
use crate::emit::control::{BlockId, Case};
use crate::emit::names;
use crate::emit::recipes::Symbols;
use crate::grammar::{ProductionId, Symbol, TokenId};
use crate::util::IndexVec;
use crate::values::{Recipe, TypeId};

pub(super) const LAST_END: &str = "p.last";
/// How the call of a routine starts.
pub(super) const CALL: &str = "Self::";

impl Descent<'_> {
    pub(super) fn lower(&self, id: RoutineId, storage: Storage) -> Flow {
        let routine = &self.routines.all[id];
        let mut nodes: IndexVec<BlockId, Node> = routine.states.iter().map(|_| failure()).collect();
        let fail = nodes.push(failure());
        let mut stacks = routine.states.map(|_| None);
        stacks[FoldedId(0)] = Some(routine.handed.clone());
        // Each state comes after one that leads to it, and all that lead to it leave the same symbols.
        for (id, state) in routine.states.entries() {
            let Some(stack) = stacks[id].take() else {
                continue;
            };
            let mut cases = Vec::new();
            for case in &state.cases {
                let (stack, operations) = (stack.clone(), Vec::new());
                let mut arm = Arm {
                    descent: self,
                    routine,
                    storage,
                    stack,
                    operations,
                    nodes: &mut nodes,
                };
                let target = arm.lower(case);
                if let Some(next) = case.next.filter(|&next| next > id) {
                    stacks[next].get_or_insert(arm.stack);
                }
                let patterns = case
                    .step
                    .tokens
                    .as_ref()
                    .map(|tokens| self.lexing.patterns(tokens));
                cases.push(Case {
                    guard: guard(state, case),
                    ..Case::new(patterns.unwrap_or_default(), target)
                });
            }
            if cases
                .last()
                .is_none_or(|last| !last.patterns.is_empty() || last.guard.is_some())
            {
                cases.push(Case::otherwise(fail));
            }
            nodes[BlockId(id.0)].exit = NodeExit::Choose(cases);
        }
        Flow::new(nodes)
    }

    /// The variable with the symbol's value, if it has one.
    pub(super) fn value(&self, symbol: Symbol, slot: usize) -> Option<Variable> {
        match self.emitter.values.type_of(symbol) {
            _ if self.emitter.is_extern_value(symbol) => Some(Fact::Token.of(slot)),
            TypeId::UNIT => None,
            ty => Some(Fact::Value(ty).of(slot)),
        }
    }
}

fn failure() -> Node {
    Node {
        operations: Vec::new(),
        exit: NodeExit::Fail,
    }
}

fn guard(state: &FoldedState, case: &FoldedCase) -> Option<String> {
    let all = || state.members.iter().map(|member| member.level);
    let (count, lowest, highest) = (
        case.levels.len(),
        case.levels[0],
        case.levels[case.levels.len() - 1],
    );
    if count == state.members.len() {
        None
    } else if all().nth(count - 1) == Some(highest) {
        Some(format!("level <= {highest}"))
    } else if all().nth_back(count - 1) == Some(lowest) {
        Some(format!("level >= {lowest}"))
    } else {
        Some(
            case.levels
                .iter()
                .map(|level| format!("level == {level}"))
                .collect::<Vec<_>>()
                .join(" || "),
        )
    }
}

/// One case while it is lowered.
struct Arm<'a> {
    descent: &'a Descent<'a>,
    routine: &'a Routine,
    storage: Storage,
    stack: Vec<Symbol>,
    operations: Vec<Operation>,
    nodes: &'a mut IndexVec<BlockId, Node>,
}

impl Arm<'_> {
    fn lower(&mut self, case: &FoldedCase) -> BlockId {
        let first = self.nodes.next_id();
        match case.step.read {
            Read::Nothing => {}
            Read::Token(token) => self.token(token, case.next),
            Read::Call(callee) => self.call(callee, case.next, false),
            Read::TailCall(callee) => self.call(callee, case.next, true),
            Read::Fail => return self.nodes.push(failure()),
        }
        case.step
            .reductions
            .iter()
            .for_each(|&reduction| self.reduce(reduction));
        self.end_node(match case.next {
            Some(next) => NodeExit::Goto(BlockId(next.0)),
            None => NodeExit::Return(self.descent.value(Symbol::Rule(self.routine.rule), 0)),
        });
        first
    }

    fn end_node(&mut self, exit: NodeExit) {
        self.nodes.push(Node {
            operations: std::mem::take(&mut self.operations),
            exit,
        });
    }

    fn read(&self, variable: Variable) -> String {
        self.descent.variable_names.read(variable, self.storage)
    }

    fn set(&mut self, target: Variable, code: impl Into<String>, uses: Vec<Variable>) {
        self.operations.push(Operation {
            target: Some(target),
            code: code.into(),
            uses,
            ..Operation::default()
        });
    }

    fn copy(&mut self, target: Variable, source: Variable) {
        if target != source {
            self.set(target, self.read(source), vec![source]);
        }
    }

    fn effect(
        &mut self,
        target: Option<Variable>,
        code: String,
        uses: Vec<Variable>,
    ) -> &mut Operation {
        self.operations.push(Operation {
            target,
            code,
            uses,
            has_effects: true,
            ..Operation::default()
        });
        self.operations.last_mut().expect("it was just pushed")
    }

    /// A grammar has either values with spans, or a tree.
    fn places(&self) -> &'static [Fact] {
        if self.descent.emitter.values.builds_tree {
            &[Fact::Mark]
        } else {
            &[Fact::Start, Fact::End, Fact::Before]
        }
    }

    fn begin_symbol(&mut self, slot: usize) {
        if self.descent.emitter.values.builds_tree {
            self.set(Fact::Mark.of(slot), "p.mark()", Vec::new());
        } else {
            self.set(Fact::Start.of(slot), "p.at", Vec::new());
            self.set(Fact::Before.of(slot), LAST_END, Vec::new());
        }
    }

    /// The contextual tokens that can be taken in `next`, or after the routine if it can end there.
    fn context(&self, next: Option<FoldedId>) -> Option<String> {
        let (lexing, prediction) = (&self.descent.lexing, &self.descent.predictive.prediction);
        if !lexing.has_context() {
            return None;
        }
        let Some(next) = next else {
            return Some("follow".to_owned());
        };
        let in_state = |state| match (
            lexing.context(&prediction.first[state]),
            lexing.context(&prediction.refused[state]),
        ) {
            (own, _) if !prediction.nullable.contains(state) => format!("{own:#x}"),
            (0, 0) => "follow".to_owned(),
            (own, refused) => format!("{own:#x} | follow & !{refused:#x}"),
        };
        let members = &self.routine.states[next].members;
        let highest = in_state(members[members.len() - 1].state);
        let others = members
            .iter()
            .map(|member| (member.level, in_state(member.state)))
            .filter(|(_, own)| *own != highest);
        let arms: String = others
            .map(|(level, own)| format!("{level} => {own},"))
            .collect();
        Some(if arms.is_empty() {
            highest
        } else {
            format!("match level {{ {arms} _ => {highest} }}")
        })
    }

    fn token(&mut self, token: TokenId, next: Option<FoldedId>) {
        let (slot, symbol) = (self.stack.len(), Symbol::Token(token));
        let (value, start, end) = (
            self.descent.value(symbol, slot),
            Fact::Start.of(slot),
            Fact::End.of(slot),
        );
        self.begin_symbol(slot);
        if value == Some(Fact::Token.of(slot)) {
            self.set(Fact::Token.of(slot), "p.tokens.next.take()?", Vec::new());
        }
        self.effect(
            Some(end),
            self.descent.lexing.shift(token, self.context(next)),
            Vec::new(),
        );
        if let Some(text) = value.filter(|value| value.fact != Fact::Token) {
            self.set(
                text,
                format!("p.text({}, {})", self.read(start), self.read(end)),
                vec![start, end],
            );
        }
        self.stack.push(symbol);
    }

    fn call(&mut self, callee: Callee, next: Option<FoldedId>, is_tail: bool) {
        let (descent, routine) = (self.descent, &self.descent.routines.all[callee.routine]);
        let (slot, symbol) = (
            self.stack.len() - routine.handed.len(),
            Symbol::Rule(routine.rule),
        );
        if routine.handed.is_empty() {
            self.begin_symbol(slot);
        }
        let arguments: Vec<_> = descent.inputs[callee.routine]
            .iter()
            .map(|each| each.fact.of(slot + each.slot))
            .collect();
        let result = descent.value(symbol, slot);
        if is_tail {
            let then = BlockId(self.nodes.next_id().0 + 1);
            self.end_node(NodeExit::TailCall(TailCall {
                callee: callee.routine,
                arguments,
                result,
                then,
            }));
        } else {
            let handed = arguments
                .iter()
                .map(|&argument| self.read(argument))
                .collect();
            let code = format!(
                "{CALL}{}?",
                descent.call(callee, "room", self.context(next), handed)
            );
            self.effect(result, code, arguments).calls = Some(callee.routine);
        }
        self.set(Fact::End.of(slot), LAST_END, Vec::new());
        self.stack.truncate(slot);
        self.stack.push(symbol);
    }

    fn reduce(
        &mut self,
        Reduction {
            production: id,
            behind,
        }: Reduction,
    ) {
        let (grammar, height) = (self.descent.emitter.grammar, self.stack.len());
        let (production, later) = (&grammar.productions[id], height - behind..height);
        let (len, first) = (
            production.symbols.len(),
            later.start - production.symbols.len(),
        );
        let kind = grammar.rules[production.rule]
            .kind
            .filter(|_| self.descent.emitter.values.builds_tree);
        if len == 0 && behind == 0 {
            self.begin_symbol(first);
        }
        if let Some(kind) = kind {
            let marks: Vec<_> = [first]
                .into_iter()
                .chain(later.clone().take(1))
                .map(|slot| Fact::Mark.of(slot))
                .collect();
            let read: Vec<_> = marks.iter().map(|&mark| self.read(mark)).collect();
            let method = if behind == 0 { "node" } else { "node_before" };
            self.effect(
                None,
                format!(
                    "p.{method}({} as u16, {})",
                    names::of_kind(&grammar.kinds[kind]),
                    read.join(", ")
                ),
                marks,
            );
        }
        if len == 0 {
            later
                .clone()
                .rev()
                .for_each(|slot| self.move_symbol(slot, slot + 1, kind.is_some()));
            self.copy(Fact::End.of(first), Fact::Before.of(first));
        }
        self.make_value(id, first);
        if len > 0 {
            self.copy(Fact::End.of(first), Fact::End.of(later.start - 1));
            later
                .clone()
                .for_each(|slot| self.move_symbol(slot, slot + 1 - len, kind.is_some()));
        }
        self.stack
            .splice(first..later.start, [Symbol::Rule(production.rule)]);
    }

    /// Moves a symbol that was read before an earlier reduction was known, which may have put a node in front of it.
    fn move_symbol(&mut self, from: usize, to: usize, follows_new_node: bool) {
        let value = self
            .descent
            .value(self.stack[from], from)
            .map(|value| value.fact);
        for &fact in self.places().iter().chain(&value) {
            match fact {
                Fact::Mark if follows_new_node => self.set(
                    fact.of(to),
                    self.read(fact.of(from)) + " + 1",
                    vec![fact.of(from)],
                ),
                _ => self.copy(fact.of(to), fact.of(from)),
            }
        }
    }

    fn make_value(&mut self, id: ProductionId, first: usize) {
        let (emitter, production) = (
            self.descent.emitter,
            &self.descent.emitter.grammar.productions[id],
        );
        let (target, has_effects) = (
            self.descent.value(Symbol::Rule(production.rule), first),
            emitter.has_effects(id),
        );
        if target.is_none() && !has_effects {
            return;
        }
        let mut slots = Slots {
            arm: self,
            symbols: &production.symbols,
            first,
            uses: Vec::new(),
        };
        let (code, in_place) = match (&emitter.values.recipes[id], target) {
            (
                Recipe::Push {
                    list: Some(_),
                    item,
                },
                Some(list),
            ) => {
                slots.uses.push(list);
                let list = self.descent.variable_names.borrow(list, self.storage);
                (
                    format!(
                        "__rt::Vec::push({list}, {})",
                        emitter.operand(id, item, &mut slots)
                    ),
                    true,
                )
            }
            _ => (emitter.production_value(id, &mut slots), false),
        };
        let uses = slots.uses;
        if target.is_none_or(|target| code != self.read(target)) {
            self.operations.push(Operation {
                target,
                code,
                uses,
                has_effects,
                in_place,
                calls: None,
            });
        }
    }
}

/// The slots of a production's symbols.
struct Slots<'a> {
    arm: &'a Arm<'a>,
    symbols: &'a [Symbol],
    first: usize,
    uses: Vec<Variable>,
}

impl Slots<'_> {
    fn read(&mut self, variable: Variable) -> String {
        self.uses.push(variable);
        self.arm.read(variable)
    }

    fn span(&mut self, first: usize, last: usize) -> String {
        let (start, end) = (
            Fact::Start.of(self.first + first),
            Fact::End.of(self.first + last),
        );
        format!("__rt::span({}, {})", self.read(start), self.read(end))
    }
}

impl Symbols for Slots<'_> {
    fn value(&mut self, position: usize) -> String {
        let variable = self
            .arm
            .descent
            .value(self.symbols[position], self.first + position);
        variable.map_or("()".to_owned(), |variable| self.read(variable))
    }

    fn span_of(&mut self, position: usize) -> String {
        self.span(position, position)
    }

    fn whole_span(&mut self) -> String {
        self.span(0, self.symbols.len().saturating_sub(1))
    }
}
