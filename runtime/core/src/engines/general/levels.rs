//! Writes operator levels out as plain rules, which have just the trees of a Pratt parser.
//!
//! So no tree has to be thrown away, errors know of `#[nonassoc]`, and a long sum takes linear time.

use super::bnf::{Bnf, Nonterminal, Part};
use crate::tables::{Fixity, Goal, Grammar, Operator, ProductionId, RuleId, Symbol};
use crate::util::KeyMap;
use alloc::vec::Vec;

/// A rule, where it stands among its own operators.
#[derive(Clone, Copy, PartialEq)]
struct Context {
    rule: RuleId,
    /// It takes no operator after an operand below this level.
    lowest: u64,
    /// The operator that follows it, if it is a left operand or ends one.
    before: Option<Follower>,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Follower {
    level: u64,
    is_nonassoc: bool,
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
    let start = grammar.start(id).rule;
    let root = expansion.bnf.add_nonterminal(start);
    let whole = expansion.part(Context {
        rule: start,
        lowest: 0,
        before: None,
    });
    expansion
        .bnf
        .add_production(root, ProductionId(0), &[whole]);
    let mut done = 0;
    let mut parts = Vec::new();
    while let Some(&context) = expansion.contexts.get(done) {
        done += 1;
        for production in productions(grammar, context.rule) {
            if expansion.fill(context, production, &mut parts).is_some() {
                expansion
                    .bnf
                    .add_production(Nonterminal::new(done), production, &parts);
            }
        }
    }
    expansion.bnf
}

fn productions(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = ProductionId> + use<> {
    grammar
        .rules
        .rule(rule)
        .productions
        .indices()
        .map(|index| ProductionId(index as u32))
}

impl Expansion<'_> {
    fn part(&mut self, context: Context) -> Part {
        let operators = productions(self.grammar, context.rule)
            .filter_map(|id| self.grammar.rules.production(id).operator);
        let mut lowest = 0;
        let mut before = 0;
        // Contexts that take and refuse the same operators are one.
        for Operator { fixity, level } in operators {
            let own = Follower {
                level: level.into(),
                is_nonassoc: fixity.is_nonassoc(),
            };
            lowest += u32::from(fixity != Fixity::Prefix && own.level < context.lowest);
            before += u32::from(context.before.is_some_and(|next| own <= next));
        }
        let next = self.bnf.nonterminals.len();
        let index = self
            .known
            .get_or_insert([context.rule.0, lowest, before], next);
        if index == next {
            self.contexts.push(context);
            self.bnf.add_nonterminal(context.rule);
        }
        Part::Rule(Nonterminal::new(index))
    }

    /// The production's parts in a context, or `None` if it cannot stand there.
    fn fill(
        &mut self,
        context: Context,
        production: ProductionId,
        parts: &mut Vec<Part>,
    ) -> Option<()> {
        let mut first = Context {
            before: None,
            ..context
        };
        let mut last = None;
        if let Some(Operator { fixity, level }) = self.grammar.rules.production(production).operator
        {
            let own = Follower {
                level: level.into(),
                is_nonassoc: fixity.is_nonassoc(),
            };
            let lowest = own.level + u64::from(matches!(fixity, Fixity::Left | Fixity::Nonassoc));
            first.before = Some(own);
            last = fixity
                .has_right_operand()
                .then_some(Context { lowest, ..context });
            let is_too_loose = fixity != Fixity::Prefix && own.level < context.lowest;
            let would_take_follower =
                last.is_some() && context.before.is_some_and(|next| next.level >= lowest);
            if is_too_loose || would_take_follower || own.is_nonassoc && context.before == Some(own)
            {
                return None;
            }
        }
        let body = self.grammar.rules.body(production);
        parts.clear();
        parts.extend(
            body.iter()
                .enumerate()
                .map(|(position, symbol)| match (symbol, last) {
                    (Symbol::Token(token), _) => Part::Token(token),
                    (Symbol::Rule(rule), _) if position == 0 && rule == context.rule => {
                        self.part(first)
                    }
                    (Symbol::Rule(_), Some(last)) if position + 1 == body.len() => self.part(last),
                    (Symbol::Rule(rule), _) => self.part(Context {
                        rule,
                        lowest: 0,
                        before: None,
                    }),
                }),
        );
        Some(())
    }
}
