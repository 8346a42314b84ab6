//! Makes a rule for each group, option and repeat.
//!
//! Equal ones in rules of one mark share a rule, so two alternatives that start with the same repeat need no choice until it is over.

use super::state::{Body, Lowering, RuleFacts, Scope, Shape, shortened};
use crate::base::site::Site;
use crate::base::util::{CollectVec, PushAll, reachable};
use crate::input::syntax::Count;
use crate::model::grammar::{Helper, Production, Rule, RuleId, Symbol};
use crate::model::values::{Operand, Recipe, Type, TypeId};

/// A production of a helper that does not have its rule yet.
pub(super) struct Branch {
    body: Body,
    recipe: Recipe,
    site: Site,
}

impl Branch {
    pub fn new(symbols: Vec<Option<Symbol>>, recipe: Recipe, site: Site, scope: Scope<'_>) -> Self {
        let operands = recipe.operands();
        let positions = |test: fn(&Operand) -> bool| {
            let chosen = operands.iter().filter(|each| test(each));
            chosen.map(|each| each.position).collect_vec()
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
        // The list recurses on the left, so that each item is added as soon as it has been read.
        let mut more = vec![None];
        more.push_all(separator.into_iter().chain([symbol]).map(Some));
        let list = Some(Operand { ty, ..first });
        let push = Recipe::Push {
            list,
            item: self.operand(symbol, more.len() - 1, first.site),
        };
        let start = Recipe::Push {
            list: None,
            item: first,
        };
        let branches = vec![
            Branch::new(vec![Some(symbol)], start, site, scope),
            Branch::new(more, push, site, scope),
        ];
        let name = self.repeat_name(symbol, separator, '+');
        self.helper(Helper::OneOrMore, name, ty, branches, site, scope)
    }

    pub(super) fn zero_or_more(&mut self, items: RuleId, site: Site, scope: Scope<'_>) -> Symbol {
        let operand = self.operand(Symbol::Rule(items), 0, site);
        let some = vec![Some(Symbol::Rule(items))];
        let branches = vec![
            Branch::new(Vec::new(), Recipe::EmptyList, site, scope),
            Branch::new(some, Recipe::Pass(operand), site, scope),
        ];
        // The name is spelt from the item and the separator, which the second production of `items` still holds.
        let more = &self.grammar.productions[self.grammar.rules[items].productions[1]].symbols;
        let separator = (more.len() == 3).then(|| more[1]);
        let name = self.repeat_name(more[more.len() - 1], separator, '*');
        Symbol::Rule(self.helper(Helper::ZeroOrMore, name, operand.ty, branches, site, scope))
    }

    /// The helper for `item[count]`. It is `item rest`, where the rest has one item less, so that one token settles each choice.
    pub(super) fn counted(
        &mut self,
        first: Operand,
        symbol: Symbol,
        count: Count,
        site: Site,
        scope: Scope<'_>,
    ) -> Symbol {
        let ty = self.values.types.intern(Type::Vec(first.ty));
        let nothing = || Branch::new(Vec::new(), Recipe::EmptyList, site, scope);
        let mut rest = match count.most {
            Some(0) => {
                let name = format!("{}{count}", self.atom_name(symbol));
                return Symbol::Rule(self.helper(
                    Helper::Counted(0),
                    name,
                    ty,
                    vec![nothing()],
                    site,
                    scope,
                ));
            }
            Some(_) => None,
            None => {
                let items = self.one_or_more(first, symbol, None, site, scope);
                Some(self.zero_or_more(items, site, scope))
            }
        };
        let written_out = count.most.unwrap_or(count.fewest);
        for below in 0..written_out {
            let read = written_out - below - 1;
            let own = Count {
                fewest: count.fewest.saturating_sub(read),
                most: count.most.map(|most| most - read),
            };
            let recipe = match rest {
                Some(_) => Recipe::Prepend {
                    item: first,
                    list: Operand::plain(1, ty, site),
                },
                None => Recipe::Push {
                    list: None,
                    item: first,
                },
            };
            let symbols = [symbol].into_iter().chain(rest).map(Some).collect_vec();
            let mut branches = vec![Branch::new(symbols, recipe, site, scope)];
            branches.push_all((own.fewest == 0).then(nothing));
            let name = format!("{}{own}", self.atom_name(symbol));
            let rule = self.helper(Helper::Counted(below), name, ty, branches, site, scope);
            // The rest is no part of its name, so the name is no deeper for it.
            self.facts[rule].depth = self.depth_over(&[symbol]);
            rest = Some(Symbol::Rule(rule));
        }
        rest.unwrap_or(symbol)
    }

    fn repeat_name(&self, item: Symbol, separator: Option<Symbol>, mark: char) -> String {
        let item = self.atom_name(item);
        match separator {
            Some(separator) => format!("{item} {mark}{mark} {}", self.atom_name(separator)),
            None => format!("{item}{mark}"),
        }
    }

    /// The symbol's name as the operand of a suffix: in brackets, if it has a suffix of its own.
    fn atom_name(&self, symbol: Symbol) -> String {
        match self.grammar.is_wrapper(symbol) {
            true => format!("({})", self.grammar.spell(symbol)),
            false => self.grammar.spell(symbol).to_owned(),
        }
    }

    /// The helper rule with these branches. An equal one that exists already is used again.
    pub(super) fn helper(
        &mut self,
        helper: Helper,
        name: String,
        ty: TypeId,
        branches: Vec<Branch>,
        site: Site,
        scope: Scope<'_>,
    ) -> RuleId {
        // A helper's choices go by the mark of the rule around it, so rules with different marks cannot share one.
        let mark = self.grammar.rules[scope.rule].mark;
        let shape = Shape {
            helper,
            bodies: branches.iter().map(|it| it.body.clone()).collect_vec(),
            ty,
            mark,
        };
        if let Some(&rule) = self.helpers.get(&shape) {
            return rule;
        }
        let symbols = shape.bodies.iter().flat_map(|body| &body.symbols);
        let inner = symbols.flatten().copied().collect_vec();
        let is_literal = inner.iter().all(|&symbol| self.facts_of(symbol).is_literal)
            && shape.bodies.iter().all(|body| body.texts.is_empty());
        let facts = RuleFacts {
            is_literal,
            depth: self.depth_over(&inner),
        };
        let declaration = self.grammar.rules[scope.rule].declaration;
        let rule = Rule {
            mark,
            ..Rule::new(shortened(name), declaration, Some(helper), site)
        };
        let rule = self.add_rule(rule, ty, facts);
        for Branch { body, recipe, site } in branches {
            let or_itself = |symbol: &Option<Symbol>| symbol.unwrap_or(Symbol::Rule(rule));
            let symbols = body.symbols.iter().map(or_itself).collect_vec();
            let mut production = Production::plain(rule, symbols, site);
            production.is_greedy = body.is_greedy;
            self.add_production(production, recipe);
        }
        self.helpers.insert(shape, rule);
        rule
    }

    /// Gives the type `()` to each helper whose value nothing uses, so that no list is built only to be dropped.
    pub(super) fn drop_unused_values(&mut self) {
        let rules = &self.grammar.rules;
        let mut operands = rules.map(|_| Vec::new());
        for (id, production) in self.grammar.productions.entries() {
            for operand in self.values.recipes[id].operands() {
                let used = production.symbols[operand.position].rule();
                operands[production.rule].push_all(used.filter(|_| !operand.is_text));
            }
        }
        let written = rules.ids().filter(|&rule| rules[rule].helper.is_none());
        let needed = reachable(written.collect_vec(), &operands);
        for (id, rule) in rules.entries().filter(|(id, _)| !needed.contains(*id)) {
            self.values.rules[id] = TypeId::UNIT;
            for &production in rule.productions.iter() {
                self.values.recipes[production] = Recipe::Unit;
            }
        }
    }
}
