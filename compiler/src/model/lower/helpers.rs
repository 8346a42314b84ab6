//! Makes a rule for each group, option and repeat.
//!
//! Equal ones in rules of one mark share a rule, so two alternatives that start with the same repeat need no choice until it is over.

use super::state::{Body, Draft, Lowering, RuleFacts, Scope, Shape, shortened};
use crate::base::site::Site;
use crate::base::util::{BitSet, CollectVec, PushAll};
use crate::model::grammar::{Helper, Production, Rule, RuleId, Symbol};
use crate::model::values::{Operand, Recipe, Type, TypeId};

pub(super) struct Branch {
    body: Body,
    recipe: Recipe,
    site: Site,
}

impl Branch {
    pub fn new(symbols: Vec<Option<Symbol>>, recipe: Recipe, site: Site, scope: Scope<'_>) -> Self {
        let operands = recipe.operands();
        let positions = |test: fn(&&Operand) -> bool| {
            operands
                .iter()
                .filter(test)
                .map(|each| each.position)
                .collect_vec()
        };
        Self {
            body: Body {
                symbols,
                spanned: positions(|each| each.is_spanned),
                texts: positions(|each| each.is_text),
                is_greedy: scope.is_greedy,
            },
            recipe,
            site,
        }
    }
}

impl Lowering<'_> {
    pub(super) fn optional(
        &mut self,
        operand: Operand,
        symbol: Symbol,
        site: Site,
        scope: Scope<'_>,
    ) -> Symbol {
        let branches = vec![
            Branch::new(Vec::new(), Recipe::None, site, scope),
            Branch::new(vec![Some(symbol)], Recipe::Some(operand), site, scope),
        ];
        let name = format!("{}?", self.atom_name(symbol));
        let ty = self.values.types.intern(Type::Option(operand.ty));
        Symbol::Rule(self.helper(Helper::Optional, name, ty, branches, site, scope))
    }

    pub(super) fn one_or_more(
        &mut self,
        first: Operand,
        symbol: Symbol,
        separator: Option<Symbol>,
        site: Site,
        scope: Scope<'_>,
    ) -> RuleId {
        let ty = self.values.types.intern(Type::Vec(first.ty));
        let more = [None]
            .into_iter()
            .chain(separator.map(Some))
            .chain([Some(symbol)])
            .collect_vec();
        let list = Some(Operand { ty, ..first });
        let push = Recipe::Push {
            list,
            item: self.operand(symbol, more.len() - 1, first.site),
        };
        let branches = vec![
            Branch::new(
                vec![Some(symbol)],
                Recipe::Push {
                    list: None,
                    item: first,
                },
                site,
                scope,
            ),
            Branch::new(more, push, site, scope),
        ];
        let name = self.repeat_name(symbol, separator, '+');
        self.helper(Helper::OneOrMore, name, ty, branches, site, scope)
    }

    pub(super) fn zero_or_more(&mut self, items: RuleId, site: Site, scope: Scope<'_>) -> Symbol {
        let operand = self.operand(Symbol::Rule(items), 0, site);
        let branches = vec![
            Branch::new(Vec::new(), Recipe::EmptyList, site, scope),
            Branch::new(
                vec![Some(Symbol::Rule(items))],
                Recipe::Pass(operand),
                site,
                scope,
            ),
        ];
        let more = &self.grammar.productions[self.grammar.rules[items].productions[1]].symbols;
        let name = self.repeat_name(
            more[more.len() - 1],
            (more.len() == 3).then(|| more[1]),
            '*',
        );
        Symbol::Rule(self.helper(Helper::ZeroOrMore, name, operand.ty, branches, site, scope))
    }

    fn repeat_name(&self, item: Symbol, separator: Option<Symbol>, mark: char) -> String {
        match separator {
            Some(separator) => format!(
                "{} {mark}{mark} {}",
                self.atom_name(item),
                self.atom_name(separator)
            ),
            None => format!("{}{mark}", self.atom_name(item)),
        }
    }

    /// The symbol's name, in brackets if it has a suffix of its own.
    fn atom_name(&self, symbol: Symbol) -> String {
        match symbol
            .rule()
            .and_then(|rule| self.grammar.rules[rule].helper)
        {
            None | Some(Helper::Group) => self.grammar.spell(symbol).to_owned(),
            Some(_) => format!("({})", self.grammar.spell(symbol)),
        }
    }

    pub(super) fn helper(
        &mut self,
        helper: Helper,
        name: String,
        ty: TypeId,
        branches: Vec<Branch>,
        site: Site,
        scope: Scope<'_>,
    ) -> RuleId {
        let mark = self.grammar.rules[scope.rule].mark;
        let shape = Shape {
            helper,
            bodies: branches
                .iter()
                .map(|branch| branch.body.clone())
                .collect_vec(),
            ty,
            mark,
        };
        if let Some(&rule) = self.helpers.get(&shape) {
            return rule;
        }
        let inner: Vec<Symbol> = shape
            .bodies
            .iter()
            .flat_map(|body| &body.symbols)
            .flatten()
            .copied()
            .collect_vec();
        let is_literal = inner.iter().all(|&symbol| self.facts_of(symbol).is_literal)
            && shape.bodies.iter().all(|body| body.texts.is_empty());
        let facts = RuleFacts {
            is_literal,
            depth: self.depth_over(&inner),
        };
        let name = shortened(name);
        let declaration = self.grammar.rules[scope.rule].declaration;
        let productions = Vec::new();
        let rule = Rule {
            name,
            declaration,
            helper: Some(helper),
            mark,
            kind: None,
            label: None,
            productions,
            site,
        };
        let rule = self.add_rule(rule, ty, facts);
        let drafts = branches.into_iter().map(|Branch { body, recipe, site }| {
            let symbols = body
                .symbols
                .iter()
                .map(|symbol| symbol.unwrap_or(Symbol::Rule(rule)))
                .collect_vec();
            let is_greedy = body.is_greedy;
            Draft {
                production: Production {
                    is_greedy,
                    ..Production::plain(rule, symbols, site)
                },
                recipe,
            }
        });
        self.add_productions(drafts.collect_vec());
        self.helpers.insert(shape, rule);
        rule
    }

    /// A helper whose value nothing uses builds none.
    pub(super) fn drop_unused_values(&mut self) {
        let rules = &self.grammar.rules;
        let mut pending: Vec<RuleId> = rules
            .ids()
            .filter(|&rule| rules[rule].helper.is_none())
            .collect_vec();
        let mut needed: BitSet<RuleId> = pending.iter().copied().collect();
        while let Some(rule) = pending.pop() {
            for &production in &rules[rule].productions {
                let symbols = &self.grammar.productions[production].symbols;
                let operands = self.values.recipes[production].operands();
                let used = operands
                    .iter()
                    .filter(|operand| !operand.is_text)
                    .filter_map(|operand| symbols[operand.position].rule());
                pending.push_all(used.filter(|&used| needed.insert(used)));
            }
        }
        for (id, rule) in rules.entries().filter(|(id, _)| !needed.contains(*id)) {
            self.values.rules[id] = TypeId::UNIT;
            for &production in rule.productions.iter() {
                self.values.recipes[production] = Recipe::Unit;
            }
        }
    }
}
