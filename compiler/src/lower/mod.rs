//! Resolves names, expands rules with parameters, and turns repeats and groups into helper rules.
//!
//! It always gives a result. What was reported as a mistake stands in it as an invalid token of an unknown type.

mod derived;
mod helpers;
mod names;
mod operators;
mod recipes;
mod rules;
mod tokens;
mod types;

use crate::diagnostic::Diagnostics;
use crate::grammar::{Grammar, Production, RuleId, Symbol, TokenId};
use crate::limits::DEFAULT_MAX_DEPTH;
use crate::syntax::{Alternative, DeclarationId, Pattern, Source};
use crate::util::{IndexVec, Map};
use crate::values::{Recipe, TypeId, Values, WrittenId};
use std::collections::VecDeque;

pub struct Lowered {
    pub grammar: Grammar,
    pub values: Values,
}

pub fn lower(source: &Source, diagnostics: &mut Diagnostics) -> Lowered {
    let mut lowering = Lowering::new(source, diagnostics);
    lowering.declare_types();
    lowering.declare_tokens();
    lowering.declare_rules();
    lowering.check_params();
    lowering.lower_rules();
    lowering.drop_unused_values();
    lowering.finish_derived_types();
    Lowered {
        grammar: lowering.grammar,
        values: lowering.values,
    }
}

/// One use of a declared rule.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    declaration: DeclarationId,
    arguments: Vec<Symbol>,
}

/// A production with its recipe, before it has an id.
struct Draft {
    production: Production,
    recipe: Recipe,
}

struct Lowering<'a> {
    source: &'a Source,
    diagnostics: &'a mut Diagnostics,
    grammar: Grammar,
    values: Values,
    names: Map<&'a str, names::Declared>,
    patterns: Map<Pattern, TokenId>,
    error_tokens: Map<RuleId, TokenId>,
    written_types: Map<&'a str, WrittenId>,
    instances: Map<Instance, RuleId>,
    /// Instances that have a rule and a type, but no productions yet.
    unlowered: VecDeque<Instance>,
    helpers: Map<helpers::Shape, RuleId>,
    facts: IndexVec<RuleId, RuleFacts>,
}

#[derive(Clone, Copy)]
struct RuleFacts {
    /// A helper that is made of literals alone. Such an element is not the default value of its alternative.
    is_literal: bool,
    /// How deep helpers and arguments are nested in its name.
    depth: usize,
}

impl<'a> Lowering<'a> {
    fn new(source: &'a Source, diagnostics: &'a mut Diagnostics) -> Self {
        let builds_tree = source.rules.iter().all(|rule| {
            let is_plain = |each: &Alternative| {
                recipes::repeated_name(source, rule, each).is_some() || each.ending.is_none()
            };
            rule.result.is_none() && rule.alternatives.iter().all(is_plain)
        });
        let max_depth = source.max_depth.unwrap_or(DEFAULT_MAX_DEPTH);
        Self {
            source,
            diagnostics,
            grammar: Grammar {
                max_depth,
                is_general: source.general.is_some(),
                ..Grammar::default()
            },
            values: Values {
                builds_tree,
                ..Values::default()
            },
            names: Map::default(),
            patterns: Map::default(),
            error_tokens: Map::default(),
            written_types: Map::default(),
            instances: Map::default(),
            unlowered: VecDeque::new(),
            helpers: Map::default(),
            facts: IndexVec::default(),
        }
    }

    fn add_rule(&mut self, rule: crate::grammar::Rule, ty: TypeId, facts: RuleFacts) -> RuleId {
        self.values.rules.push(ty);
        self.facts.push(facts);
        self.grammar.rules.push(rule)
    }

    fn add_productions(&mut self, drafts: Vec<Draft>) {
        for Draft { production, recipe } in drafts {
            let rule = production.rule;
            self.grammar.rules[rule]
                .productions
                .push(self.grammar.productions.push(production));
            self.values.recipes.push(recipe);
        }
    }

    fn facts_of(&self, symbol: Symbol) -> RuleFacts {
        match symbol {
            Symbol::Token(token) => RuleFacts {
                is_literal: self.grammar.tokens[token].literal.is_some(),
                depth: 0,
            },
            Symbol::Rule(rule) => self.facts[rule],
        }
    }
}
