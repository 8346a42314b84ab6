//! Turns the elements of an alternative into symbols.

use super::helpers::Branch;
use super::state::{Argument, Lowering, Part, Scope};
use crate::base::site::Site;
use crate::base::util::CollectVec;
use crate::input::syntax::{Alternative, Element, Term, TermKind};
use crate::model::grammar::{Helper, Symbol, TokenId};
use crate::model::values::{Recipe, Type, TypeId};

impl<'a> Lowering<'a> {
    /// Lowers each element of an alternative to a symbol and an operand.
    pub(super) fn parts(
        &mut self,
        alternative: &'a Alternative,
        scope: Scope<'_>,
    ) -> Vec<Part<'a>> {
        let lower = |(position, element): (usize, &'a Element)| {
            let symbol = self.symbol(&element.term, scope);
            let mut operand = self.operand(symbol, position, element.term.site);
            // In a tree, every node has its text and its span anyway.
            if element.is_text && !self.values.builds_tree {
                operand.is_text = true;
                operand.ty = TypeId::TEXT;
            }
            if element.is_spanned && !self.values.builds_tree {
                operand.is_spanned = true;
                operand.ty = self.values.types.intern(Type::Spanned(operand.ty));
            }
            Part {
                element,
                symbol,
                operand,
            }
        };
        alternative
            .solid_elements()
            .enumerate()
            .map(lower)
            .collect_vec()
    }

    fn symbol(&mut self, term: &'a Term, scope: Scope<'_>) -> Symbol {
        match &term.kind {
            TermKind::Pattern(pattern) => Symbol::Token(self.token_of(pattern, term.site)),
            TermKind::Error => Symbol::Token(self.error_token(scope.rule, term.site)),
            TermKind::Name { name, arguments } => {
                let arguments = arguments.iter().map(|each| match self.flag(each, scope) {
                    Some(flag) => Argument::Flag(flag),
                    None => Argument::Symbol(self.symbol(each, scope)),
                });
                let arguments = arguments.collect_vec();
                self.resolve(name, arguments, scope)
                    .unwrap_or(Symbol::Token(TokenId::INVALID))
            }
            TermKind::Group(alternatives) => self.group(alternatives, term.site, scope),
            TermKind::Guard {
                holds_if_present,
                item,
            } => {
                let symbol = self.symbol(
                    item,
                    Scope {
                        is_greedy: false,
                        ..scope
                    },
                );
                self.guard(symbol, *holds_if_present, term.site, scope)
            }
            TermKind::Counted { item, count } => {
                let symbol = self.symbol(item, scope);
                self.counted(
                    self.operand(symbol, 0, item.site),
                    symbol,
                    *count,
                    term.site,
                    scope,
                )
            }
            TermKind::Optional(item) => {
                let symbol = self.symbol(item, scope);
                self.optional(self.operand(symbol, 0, item.site), symbol, term.site, scope)
            }
            TermKind::Repeat {
                item,
                separator,
                may_be_empty,
            } => {
                let symbol = self.symbol(item, scope);
                let separator = separator.as_ref().map(|term| self.symbol(term, scope));
                let first = self.operand(symbol, 0, item.site);
                let items = self.one_or_more(first, symbol, separator, term.site, scope);
                if *may_be_empty {
                    self.zero_or_more(items, term.site, scope)
                } else {
                    Symbol::Rule(items)
                }
            }
        }
    }

    fn group(&mut self, alternatives: &'a [Alternative], site: Site, scope: Scope<'_>) -> Symbol {
        let mut branches = Vec::new();
        let mut names = Vec::new();
        let mut ty = TypeId::UNIT;
        for alternative in alternatives {
            if !self.exists(alternative, scope) {
                continue;
            }
            let scope = Scope {
                is_greedy: scope.is_greedy || alternative.attributes.greedy.is_some(),
                ..scope
            };
            let parts = self.parts(alternative, scope);
            // Brackets around one plain element need no rule.
            if let ([only], [_]) = (&parts[..], alternatives)
                && only.operand.is_plain()
                && alternative.attributes.greedy.is_none()
            {
                return only.symbol;
            }
            let recipe = match &self.default_operands(&parts, scope)[..] {
                [only] => Recipe::Pass(*only),
                several => Recipe::Tuple(several.to_vec()),
            };
            // The group has the type of its first alternative with a value. rustc checks the others against that.
            if ty == TypeId::UNIT {
                ty = match &recipe {
                    Recipe::Pass(only) => only.ty,
                    _ => self.values.types.intern(Type::Tuple(
                        recipe.operands().iter().map(|each| each.ty).collect_vec(),
                    )),
                };
            }
            let symbols = parts.iter().map(|part| part.symbol).collect_vec();
            names.push(self.grammar.spell_all(&symbols));
            let symbols = symbols.into_iter().map(Some).collect_vec();
            branches.push(Branch::new(symbols, recipe, alternative.site, scope));
        }
        if alternatives.is_empty() {
            branches.push(Branch::new(Vec::new(), Recipe::Unit, site, scope));
        }
        let name = format!("({})", names.join(" | "));
        Symbol::Rule(self.helper(Helper::Group, name, ty, branches, site, scope))
    }
}
