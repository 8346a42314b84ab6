//! A rule's children as a regular expression over kinds, in the steps of Thompson's construction.
//!
//! A tree does not say which alternative a node came from, so the runtime matches its children against these.

use super::children::{bodies_of, kinds, node_of};
use crate::base::limits::{MAX_NESTING, MAX_VIEW_STEPS};
use crate::base::util::{BitSet, CollectVec, Sort};
use crate::model::grammar::{Grammar, Helper, KindId, RuleId, Symbol};

/// One instruction of a pattern. The pattern starts at the first, and has matched after the last.
#[derive(Clone, Copy)]
pub enum Instruction {
    /// Takes a child of this kind. `binding` is a position among the view's bindings.
    Child {
        kind: KindId,
        binding: Option<usize>,
    },
    /// Goes on with the next instruction, or else with the one at this position.
    Split(usize),
    Jump(usize),
}

/// An element of an alternative.
pub(super) struct Part {
    pub symbol: Symbol,
    pub tag: Option<Tag>,
}

/// The children of an element that its binding names.
pub(super) struct Tag {
    pub binding: usize,
    pub kinds: BitSet<KindId>,
}

pub(super) fn build(grammar: &Grammar, alternatives: &[Vec<Part>]) -> Vec<Instruction> {
    let mut builder = Builder {
        grammar,
        steps: Vec::new(),
        open: Vec::new(),
    };
    builder.choice(alternatives, |builder, parts| {
        for part in parts {
            builder.symbol(part.symbol, part.tag.as_ref());
        }
    });
    builder.steps
}

struct Builder<'a> {
    grammar: &'a Grammar,
    steps: Vec<Instruction>,
    /// The rules that are being written out.
    open: Vec<RuleId>,
}

impl Builder<'_> {
    fn symbol(&mut self, symbol: Symbol, tag: Option<&Tag>) {
        let rule = match node_of(self.grammar, symbol) {
            Ok(kind) => return self.child(kind, tag),
            Err(rule) => rule,
        };
        // An `#[inline]` rule inside itself is not regular. There, and past the limits, its children may come in any order.
        if self.open.contains(&rule)
            || self.open.len() > MAX_NESTING
            || self.steps.len() > MAX_VIEW_STEPS
        {
            let kinds: Vec<KindId> = kinds(self.grammar, symbol).iter().collect_vec();
            return self.repeat(|builder| {
                builder.choice(&kinds, |builder, &kind| builder.child(kind, tag))
            });
        }
        let mut bodies: Vec<&[Symbol]> = bodies_of(self.grammar, rule).collect_vec();
        self.open.push(rule);
        match self.grammar.rules[rule].helper {
            Some(Helper::OneOrMore) => {
                self.sequence(bodies[0], tag);
                self.repeat(|builder| builder.sequence(&bodies[1][1..], tag));
            }
            helper => {
                // Going on comes before stopping.
                if matches!(helper, Some(Helper::Optional | Helper::ZeroOrMore)) {
                    bodies.order_by(|body| body.is_empty());
                }
                self.choice(&bodies, |builder, body| builder.sequence(body, tag));
            }
        }
        self.open.pop();
    }

    fn child(&mut self, kind: KindId, tag: Option<&Tag>) {
        let binding = tag
            .filter(|tag| tag.kinds.contains(kind))
            .map(|tag| tag.binding);
        self.steps.push(Instruction::Child { kind, binding });
    }

    fn sequence(&mut self, symbols: &[Symbol], tag: Option<&Tag>) {
        for &symbol in symbols {
            self.symbol(symbol, tag);
        }
    }

    fn choice<T>(&mut self, branches: &[T], write: impl Fn(&mut Self, &T)) {
        let Some((last, others)) = branches.split_last() else {
            return;
        };
        let mut exits = Vec::new();
        for branch in others {
            let split = self.placeholder();
            write(self, branch);
            exits.push(self.placeholder());
            self.steps[split] = Instruction::Split(self.steps.len());
        }
        write(self, last);
        for exit in exits {
            self.steps[exit] = Instruction::Jump(self.steps.len());
        }
    }

    fn repeat(&mut self, write: impl FnOnce(&mut Self)) {
        let split = self.placeholder();
        write(self);
        self.steps.push(Instruction::Jump(split));
        self.steps[split] = Instruction::Split(self.steps.len());
    }

    /// Adds an instruction whose target is not known yet, and gives its position.
    fn placeholder(&mut self) -> usize {
        self.steps.push(Instruction::Jump(0));
        self.steps.len() - 1
    }
}
