//! Guards that can never hold.

use crate::base::diagnostic::Diagnostics;
use crate::base::site::Site;
use crate::input::syntax::Source;
use crate::model::analyse::Sets;
use crate::model::grammar::Grammar;

/// One guard in the author's text. A rule with parameters has it once for each use.
struct Written<'a> {
    alternative: Site,
    name: &'a str,
    can_hold: bool,
}

/// Warns of each guard that fails on every token that can come after it.
pub fn false_guards(source: &Source, grammar: &Grammar, diagnostics: &mut Diagnostics) {
    if !grammar.has_guards() {
        return;
    }
    let sets = Sets::new(grammar.rules.len(), &grammar.productions);
    let follow = sets.follow_in(grammar);
    let mut guards = Vec::<Written<'_>>::new();
    for id in grammar.reachable_productions() {
        let production = &grammar.productions[id];
        let is_allowed = source.rules[grammar.rules[production.rule].declaration]
            .attributes
            .allow_unused;
        // Only the last guard that fails is named, since those before it fail by its fault.
        for (position, &symbol) in production.symbols.iter().enumerate().rev() {
            if !grammar.is_guard(symbol) {
                continue;
            }
            let next = sets.next_tokens(&production.symbols[position..], &follow[production.rule]);
            let (alternative, name) = (production.site, grammar.spell(symbol));
            let can_hold = is_allowed || !next.is_empty();
            match guards
                .iter_mut()
                .find(|it| it.alternative == alternative && it.name == name)
            {
                Some(known) => known.can_hold |= can_hold,
                None => guards.push(Written {
                    alternative,
                    name,
                    can_hold,
                }),
            }
            if !can_hold {
                break;
            }
        }
    }
    for Written {
        alternative, name, ..
    } in guards.iter().filter(|it| !it.can_hold)
    {
        let message =
            format!("`{name}` can never hold here: it fails on every token that can come next");
        diagnostics.warning(*alternative, message);
    }
}
