//! Lowers one case of a state to statements. It sets every fact about each symbol, and leaves it to `flow` to drop most.

use super::flow::{Node, NodeExit, TailCall};
use super::fold::{Callee, Depth, FoldedCase, FoldedId, Read, Routine, by_level};
use super::operation::{Callers, Context, Operation, Phrase, Statement, TreeEdit};
use super::program::Program;
use super::variables::{Fact, Variable};
use crate::base::util::{CollectVec, IndexVec};
use crate::model::grammar::{KindId, ProductionId, Symbol, TokenId};
use crate::model::values::Recipe;
use crate::output::emit::control::BlockId;
use crate::planning::automaton::Reduction;

/// One case while it is lowered.
pub(super) struct Arm<'a> {
    pub program: &'a Program<'a>,
    pub routine: &'a Routine,
    pub stack: Vec<Symbol>,
    pub statements: Vec<Statement>,
    pub nodes: &'a mut IndexVec<BlockId, Node>,
}

impl Arm<'_> {
    /// Adds the case's nodes, and gives the first.
    pub fn lower(&mut self, case: &FoldedCase) -> BlockId {
        let first = self.nodes.next_id();
        match case.effect.read {
            Read::Nothing => {}
            Read::Token(token) => self.token(token, case.next),
            Read::Call(callee, depth) => self.call(callee, case.next, Some(depth)),
            Read::TailCall(callee) => self.call(callee, case.next, None),
            Read::Fail => return self.nodes.push(Node::failure()),
        }
        for &reduction in &case.effect.reductions {
            self.reduce(reduction);
        }
        self.end_node(match case.next {
            Some(next) => NodeExit::Goto(BlockId(next.0)),
            None => NodeExit::Return(self.program.value(Symbol::Rule(self.routine.rule), 0)),
        });
        first
    }

    fn end_node(&mut self, exit: NodeExit) {
        let statements = std::mem::take(&mut self.statements);
        self.nodes.push(Node { statements, exit });
    }

    fn run(&mut self, target: Option<Variable>, operation: Operation) {
        self.statements.push(Statement { target, operation });
    }

    fn set(&mut self, target: Variable, operation: Operation) {
        self.run(Some(target), operation);
    }

    fn copy(&mut self, target: Variable, source: Variable) {
        if target != source {
            self.set(target, Operation::Copy(source));
        }
    }

    /// Whether the grammar builds a tree. If not, it has values with spans.
    fn builds_tree(&self) -> bool {
        self.program.emitter.values.builds_tree
    }

    /// Notes where the symbol in `slot` starts, before anything of it is read.
    fn begin_symbol(&mut self, slot: usize) {
        if self.builds_tree() {
            self.set(Fact::Mark.of(slot), Operation::Mark);
        } else {
            self.set(Fact::Start.of(slot), Operation::NextStart);
            self.set(Fact::Before.of(slot), Operation::LastEnd);
        }
    }

    /// An expression for the contextual tokens that can be taken in `next`, or after the routine if it can end there.
    fn context(&self, next: Option<FoldedId>) -> Option<Context> {
        let lexing = &self.program.lexing;
        let prediction = &self.program.predictive.prediction;
        if !lexing.has_context() {
            return None;
        }
        let Some(next) = next else {
            return Some(Context("follow".to_owned()));
        };
        let in_state = |state| {
            let own = lexing.context(&prediction.first[state]);
            let refused = lexing.context(&prediction.refused[state]);
            match (own, refused) {
                _ if !prediction.nullable.contains(state) => format!("{own:#x}"),
                (0, 0) => "follow".to_owned(),
                (_, 0) => format!("{own:#x} | follow"),
                (0, _) => format!("follow & !{refused:#x}"),
                _ => format!("{own:#x} | follow & !{refused:#x}"),
            }
        };
        let members = &self.routine.states[next].members;
        Some(Context(by_level(members, in_state)))
    }

    /// An expression for the open calls, as a callee that returns to `next` sees them.
    fn callers(&self, next: Option<FoldedId>) -> Callers {
        let automaton = &self.program.predictive.automaton;
        let members = next.map_or(&[][..], |next| &self.routine.states[next].members);
        let after = |state| automaton.past_reductions(Some(state));
        // With only reductions left, a scan that returns from the callee returns from this call too.
        if members.iter().all(|member| after(member.state).is_none()) {
            return Callers("callers".to_owned());
        }
        let after = by_level(members, |state| after(state).unwrap_or(state).0.to_string());
        Callers(format!(
            "__rt::Some(&__rt::Caller {{ after: {after}, outer: callers }})"
        ))
    }

    fn token(&mut self, token: TokenId, next: Option<FoldedId>) {
        let slot = self.stack.len();
        let symbol = Symbol::Token(token);
        let value = self.program.value(symbol, slot);
        self.begin_symbol(slot);
        // The shift overwrites the user's token with the next one.
        if value == Some(Fact::Token.of(slot)) {
            self.set(Fact::Token.of(slot), Operation::TakeToken);
        }
        let context = self.context(next);
        self.set(Fact::End.of(slot), Operation::Shift { token, context });
        if let Some(text) = value.filter(|value| value.fact != Fact::Token) {
            let ends = [Fact::Start.of(slot), Fact::End.of(slot)];
            self.set(text, Operation::Text(ends));
        }
        self.stack.push(symbol);
    }

    /// Lowers a call. A tail call has no `depth`.
    fn call(&mut self, callee: Callee, next: Option<FoldedId>, depth: Option<Depth>) {
        let routine = &self.program.routines.all[callee.routine];
        // The phrase starts with the symbols that the callee is handed, and so takes the slot of the first.
        let slot = self.stack.len() - routine.handed.len();
        let symbol = Symbol::Rule(routine.rule);
        if routine.handed.is_empty() {
            self.begin_symbol(slot);
        }
        let inputs = self.program.inputs[callee.routine].iter();
        let arguments = inputs.map(|it| it.fact.of(slot + it.slot)).collect_vec();
        let result = self.program.value(symbol, slot);
        if let Some(depth) = depth {
            let call = Operation::Call {
                callee,
                depth,
                context: self.context(next),
                callers: self.callers(next),
                arguments,
            };
            self.run(result, call);
        } else {
            // A tail call is a jump, so what follows it needs a node of its own: the one after the node that ends here.
            let then = BlockId(self.nodes.next_id().0 + 1);
            self.end_node(NodeExit::TailCall(TailCall {
                callee: callee.routine,
                arguments,
                result,
                then,
            }));
        }
        self.set(Fact::End.of(slot), Operation::LastEnd);
        self.stack.truncate(slot);
        self.stack.push(symbol);
    }

    /// Lowers a reduction, whose symbols may lie below `reduction.behind` later ones.
    fn reduce(&mut self, reduction: Reduction) {
        let grammar = self.program.emitter.grammar;
        let production = &grammar.productions[reduction.production];
        let len = production.symbols.len();
        let later = self.stack.len() - reduction.behind..self.stack.len();
        let first = later.start - len;
        let rule = &grammar.rules[production.rule];
        // An empty phrase starts here. Below later symbols, it starts where the first of them does, whose slot it
        // takes.
        if len == 0 && later.is_empty() {
            self.begin_symbol(first);
        }
        let mut growth = None;
        if let Some(kind) = rule.kind.filter(|_| self.builds_tree()) {
            let mark = Fact::Mark.of(first);
            if !later.is_empty() {
                let marks = vec![mark, Fact::Mark.of(later.start)];
                // The later symbols are in the tree already. The node goes in before them, which moves their marks.
                growth = Some(Fact::Growth.of(first));
                self.run(growth, Operation::Edit(TreeEdit::NodeBefore, kind, marks));
            } else if self.is_one_node(&production.symbols) {
                self.wrap(kind);
            } else {
                self.run(None, Operation::Edit(TreeEdit::Node, kind, vec![mark]));
            }
        }
        if let Some(token) = rule.token().filter(|_| self.builds_tree()) {
            growth = self.read_as(token, &production.symbols, first);
        }
        if len == 0 {
            // An empty production makes the stack higher, so the later symbols move up, the topmost first.
            for slot in later.clone().rev() {
                self.move_symbol(slot, slot + 1, growth);
            }
            // An empty phrase ends where the token before it does.
            self.copy(Fact::End.of(first), Fact::Before.of(first));
        }
        self.make_value(reduction.production, first);
        // Any other production has had its values read by now, so the later symbols can move down over them.
        if len > 0 {
            self.copy(Fact::End.of(first), Fact::End.of(later.start - 1));
            for slot in later.clone() {
                self.move_symbol(slot, slot + 1 - len, growth);
            }
        }
        self.stack
            .splice(first..later.start, [Symbol::Rule(production.rule)]);
    }

    /// Makes the leaves of a soft token's spelling into one of its kind, and gives any growth of later marks.
    fn read_as(&mut self, token: TokenId, spelling: &[Symbol], first: usize) -> Option<Variable> {
        let tokens = &self.program.emitter.grammar.tokens;
        let kind = tokens[token].kind;
        let mark = Fact::Mark.of(first);
        if let [Symbol::Token(only)] = *spelling {
            if tokens[only].kind != kind {
                // The leaf has the kind of the commonest reading, which is not this one.
                self.run(None, Operation::Edit(TreeEdit::Retag, kind, vec![mark]));
            }
            return None;
        }
        let after = first + spelling.len();
        // No symbol follows yet, so the mark for the end of the spelling has to be taken now.
        if after == self.stack.len() {
            self.begin_symbol(after);
        }
        let join = Operation::Edit(TreeEdit::Join, kind, vec![mark, Fact::Mark.of(after)]);
        self.set(Fact::Growth.of(first), join);
        Some(Fact::Growth.of(first))
    }

    /// Whether the symbols always leave exactly one node in the tree.
    fn is_one_node(&self, symbols: &[Symbol]) -> bool {
        match symbols {
            [Symbol::Token(_)] => true,
            [Symbol::Rule(rule)] => {
                let rule = &self.program.emitter.grammar.rules[*rule];
                rule.kind.is_some() || rule.token().is_some()
            }
            _ => false,
        }
    }

    /// Puts a node of `kind` around the last one. Several of these in a row become one operation.
    fn wrap(&mut self, kind: KindId) {
        match self.statements.last_mut().map(|last| &mut last.operation) {
            Some(Operation::Wrap(kinds)) => kinds.push(kind),
            _ => self.run(None, Operation::Wrap(vec![kind])),
        }
    }

    /// Moves a symbol that was read before an earlier reduction was known. That may have put a node in front of it, by
    /// `growth`.
    fn move_symbol(&mut self, from: usize, to: usize, growth: Option<Variable>) {
        if let Some(growth) = growth {
            let moved = Operation::MovedMark([Fact::Mark.of(from), growth]);
            self.set(Fact::Mark.of(to), moved);
        } else if self.builds_tree() {
            self.copy(Fact::Mark.of(to), Fact::Mark.of(from));
        } else {
            let value = self.program.value(self.stack[from], from);
            let places = [Fact::Start, Fact::End, Fact::Before];
            for fact in places.into_iter().chain(value.map(|value| value.fact)) {
                self.copy(fact.of(to), fact.of(from));
            }
        }
    }

    fn make_value(&mut self, production: ProductionId, first: usize) {
        let emitter = self.program.emitter;
        let rule = emitter.grammar.productions[production].rule;
        let target = self.program.value(Symbol::Rule(rule), first);
        let runs_actions = emitter.has_effects(production);
        // With no value to keep and no action to run, the reduction needs no code.
        if target.is_none() && !runs_actions {
            return;
        }
        // A dry run of the expression finds the variables that it reads.
        let mut uses = Vec::new();
        self.program
            .phrase_value(production, first, &mut |variable| {
                uses.push(variable);
                String::new()
            });
        let mut phrase = Phrase {
            production,
            first,
            uses,
            runs_actions,
        };
        // A list grows in place, and a value that is only passed on is a copy, which costs nothing if the slot stays
        // the same.
        match (&emitter.values.recipes[production], target) {
            (Recipe::Push { list: Some(_), .. }, Some(list)) => {
                phrase.uses.push(list);
                self.set(list, Operation::Push(phrase));
            }
            (Recipe::Pass(operand), Some(target))
                if !runs_actions
                    && emitter.is_unchanged(production, operand)
                    && !emitter.has_function(production) =>
            {
                self.copy(target, phrase.uses[0]);
            }
            _ => self.run(target, Operation::Make(phrase)),
        }
    }
}
