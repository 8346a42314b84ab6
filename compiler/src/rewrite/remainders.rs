//! Finds where to cut alternatives, so that what remains of each can be called like a rule.
//!
//! In `e ::= e "+" "x" | "(" e "+" ")"` the inner `e` cannot be called, since it would take the `"+"`. Opened in place, it
//! holds the same alternative again, without end. A function for `e "+" ")"` closes that loop. It is handed the `"("`, and
//! makes the whole alternative's reduction, so nothing after the search can tell it from the rest of a rule.

use crate::analyse::Sets;
use crate::grammar::{Grammar, ProductionId, Symbol};
use crate::util::{Components, Map, Set};

/// For each production that is cut, how many of its symbols come before the remainder.
pub(super) type Cuts = Map<ProductionId, usize>;

/// Cuts before the first inner symbol that leads back to the production's rule.
pub(super) fn cuts(grammar: &Grammar) -> Cuts {
    let recursions = Components::new(&grammar.uses());
    let sets = Sets::new(grammar.rules.len(), &grammar.productions);
    // Levels and `#[greedy]` speak of whole productions, and of those that start alike.
    let mut greedy_starts = Set::default();
    for production in grammar
        .productions
        .iter()
        .filter(|production| production.is_greedy)
    {
        greedy_starts.insert(production.symbols.first());
    }
    let mut cuts = Cuts::default();
    for (id, production) in grammar.productions.entries() {
        let symbols = &production.symbols;
        let recurs = |symbol: Symbol| {
            symbol
                .rule()
                .is_some_and(|rule| recursions.together(rule, production.rule))
        };
        if let Some(cut) =
            (1..symbols.len().saturating_sub(1)).find(|&position| recurs(symbols[position]))
            && !sets.can_be_empty(&symbols[cut..])
            && !production
                .operator
                .is_some_and(|operator| operator.fixity.has_right_operand())
            && !greedy_starts.contains(&symbols.first())
        {
            cuts.insert(id, cut);
        }
    }
    cuts
}
