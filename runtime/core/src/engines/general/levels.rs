//! Makes plain rules of the compiler's copies, which have just the trees of a Pratt parser.
//!
//! A copy already knows the lowest level that it takes. This adds the operator that follows it, so that no operand ends
//! before an operator that it would have taken. So no tree has to be thrown away, errors know of `#[nonassoc]`, and a long
//! sum takes linear time.

use super::bnf::{Bnf, Nonterminal, Part, Restriction, SlotId};
use crate::tables::{
    CopyId, Fixity, Goal, Grammar, Operator, ProductionCopy, ProductionId, Symbol,
};
use crate::util::KeyMap;
use alloc::vec::Vec;

/// A copy of a rule, where it stands among its own operators.
#[derive(Clone, Copy)]
struct Context {
    copy: CopyId,
    /// The operator that follows it, if it is a left operand or ends one.
    before: Option<Follower>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Follower {
    level: u64,
    is_nonassoc: bool,
}

impl From<Operator> for Follower {
    fn from(operator: Operator) -> Self {
        Self {
            level: operator.level.into(),
            is_nonassoc: operator.fixity.is_nonassoc(),
        }
    }
}

struct Expansion<'a> {
    grammar: &'a Grammar,
    bnf: Bnf,
    known: KeyMap,
    /// That of each nonterminal but the root.
    contexts: Vec<Context>,
}

pub(crate) fn expand(Goal { grammar, id, .. }: Goal) -> Bnf {
    let mut expansion = Expansion {
        grammar,
        bnf: Bnf::default(),
        known: KeyMap::default(),
        contexts: Vec::new(),
    };
    let start = grammar.start(id);
    let root = expansion.bnf.add_nonterminal(start.rule);
    let whole = expansion.part(Context {
        copy: start.copy,
        before: None,
    });
    (expansion.bnf).add_production(root, ProductionId(0), &[whole]);
    let mut done = 0;
    let mut parts = Vec::new();
    while let Some(&context) = expansion.contexts.get(done) {
        done += 1;
        for production in productions(grammar, context.copy) {
            if expansion.fill(context, production, &mut parts).is_none() {
                continue;
            }
            let bnf = &mut expansion.bnf;
            bnf.add_production(Nonterminal::new(done), production.written, &parts);
            let end = SlotId::new(bnf.slots.len() - 1);
            let tokens = grammar.copies.not_before.slice(production.not_before);
            (bnf.restrictions).extend(tokens.iter().map(|token| Restriction { end, token }));
            bnf.slots[end.index()].is_restricted = !tokens.is_empty();
        }
    }
    expansion.bnf
}

fn productions(grammar: &Grammar, copy: CopyId) -> impl Iterator<Item = ProductionCopy> + use<> {
    let copies = &grammar.copies;
    let own = copies.rules.get(copy.index()).productions;
    copies.productions.slice(own).iter()
}

impl Expansion<'_> {
    fn part(&mut self, context: Context) -> Part {
        let rules = &self.grammar.rules;
        let written = self.grammar.copies.rules.get(context.copy.index()).written;
        // Followers that the same operators yield to are one.
        let before = context.before.map_or(0, |next| {
            let productions = rules.productions.slice(rules.rule(written).productions);
            let operators = productions.iter().filter_map(|it| it.operator);
            operators.filter(|&own| Follower::from(own) <= next).count()
        });
        let next = self.bnf.nonterminals.len();
        let index = (self.known).get_or_insert([context.copy.0, before as u32, 0], next);
        if index == next {
            self.contexts.push(context);
            self.bnf.add_nonterminal(written);
        }
        Part::Rule(Nonterminal::new(index))
    }

    /// The production's parts in a context, or `None` if it cannot stand there.
    fn fill(
        &mut self,
        context: Context,
        production: ProductionCopy,
        parts: &mut Vec<Part>,
    ) -> Option<()> {
        let rules = &self.grammar.rules;
        let mut after_first = None;
        let mut after_last = None;
        if let Some(operator) = rules.production(production.written).operator {
            let own = Follower::from(operator);
            let fixity = operator.fixity;
            let lowest = own.level + u64::from(matches!(fixity, Fixity::Left | Fixity::Nonassoc));
            after_first = (fixity != Fixity::Prefix).then_some(own);
            after_last = context.before.filter(|_| fixity.has_right_operand());
            let would_take_follower = after_last.is_some_and(|next| next.level >= lowest);
            if would_take_follower || own.is_nonassoc && context.before == Some(own) {
                return None;
            }
        }
        let body = rules.body(production.written);
        let mut children = self
            .grammar
            .copies
            .children
            .slice(production.children)
            .iter();
        parts.clear();
        for (position, symbol) in body.iter().enumerate() {
            parts.push(match symbol {
                Symbol::Token(token) => Part::Token(token),
                Symbol::Rule(_) => self.part(Context {
                    copy: children.next()?,
                    before: match position {
                        0 => after_first,
                        _ => after_last.filter(|_| position + 1 == body.len()),
                    },
                }),
            });
        }
        Some(())
    }
}
