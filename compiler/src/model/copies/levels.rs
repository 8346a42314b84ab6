//! Copies each operator rule once for each lowest level that it may take.
//!
//! `e ::= #[left(1)] e "+" e | #[left(2)] e "*" e | "a"` becomes:
//!
//! ```text
//! e0 ::= e0 "+" e1 | e0 "*" e2 | "a"
//! e1 ::=             e1 "*" e2 | "a"
//! e2 ::=                         "a"
//! ```
//!
//! The copies are still ambiguous, since an operator after an operand could also go to an outer copy. Each parser gives
//! it to the inner one, and the emitter folds the copies back into one function.

use super::model::{Copies, RuleCopy};
use crate::input::syntax::Fixity;
use crate::model::grammar::{Grammar, Production, RuleId, Symbol};

impl Copies {
    /// The copies for the operator levels alone, with `#[greedy]` left aside. The written rules come first and keep their ids, as their level 0.
    pub fn for_levels(grammar: &Grammar) -> Self {
        let copy = |written, level| RuleCopy {
            written,
            level,
            productions: Vec::new(),
        };
        let mut all = Self {
            rules: grammar.rules.ids().map(|id| copy(id, 0)).collect(),
            starts: grammar.starts.clone(),
            ..Self::default()
        };
        for (id, rule) in grammar.rules.entries() {
            let levels = grammar.levels(id);
            let mut copies = vec![id];
            for level in 1..=levels.len() {
                copies.push(all.rules.push(copy(id, level)));
            }
            for (level, &own) in copies.iter().enumerate() {
                for &written in &rule.productions {
                    let model = &grammar.productions[written];
                    if let Some(symbols) = at_level(model, &levels, &copies, level) {
                        all.add(own, written, model, symbols, model.not_before.clone());
                    }
                }
            }
        }
        all
    }
}

/// The production's symbols in one copy of its rule, unless it is an operator that binds too loosely for that.
fn at_level(
    production: &Production,
    levels: &[u32],
    copies: &[RuleId],
    level: usize,
) -> Option<Vec<Symbol>> {
    let mut symbols = production.symbols.clone();
    if symbols.first() == Some(&Symbol::Rule(production.rule)) {
        symbols[0] = Symbol::Rule(copies[level]);
    }
    if let Some(operator) = production.operator {
        let own = levels.partition_point(|&lower| lower < operator.level);
        if operator.fixity.has_left_operand() && own < level {
            return None;
        }
        if operator.fixity.has_right_operand() {
            let is_above = matches!(operator.fixity, Fixity::Left | Fixity::Nonassoc);
            *symbols.last_mut()? = Symbol::Rule(copies[own + usize::from(is_above)]);
        }
    }
    Some(symbols)
}
