//! Makes a helper for each guard and condition. It reads nothing, and `guards` later says before which tokens it may.

use super::helpers::Branch;
use super::state::{Lowering, Scope};
use crate::base::site::Site;
use crate::model::grammar::{Guard, Helper, Subject, Symbol};
use crate::model::values::{Recipe, TypeId};

impl Lowering<'_> {
    /// The helper for `&item` or `!item`.
    pub(super) fn guard(
        &mut self,
        item: Symbol,
        is_wanted: bool,
        site: Site,
        scope: Scope<'_>,
    ) -> Symbol {
        let name = format!(
            "{}{}",
            if is_wanted { '&' } else { '!' },
            self.grammar.spell(item)
        );
        let subject = Subject::Phrase(item);
        self.guard_helper(Guard { subject, is_wanted }, name, site, scope)
    }

    /// The helper for `EOF`, `GAP` or `LINE_BREAK`, if the name is one of those.
    pub(super) fn condition(&mut self, name: &str, site: Site, scope: Scope<'_>) -> Option<Symbol> {
        let subject = match name {
            "EOF" => Subject::End,
            "GAP" => Subject::Gap,
            "LINE_BREAK" => Subject::LineBreak,
            _ => return None,
        };
        let guard = Guard {
            subject,
            is_wanted: true,
        };
        Some(self.guard_helper(guard, name.to_owned(), site, scope))
    }

    fn guard_helper(&mut self, guard: Guard, name: String, site: Site, scope: Scope<'_>) -> Symbol {
        // A guard has no choice that `#[greedy]` could settle, so alternatives with and without it share the helper.
        let scope = Scope {
            is_greedy: false,
            ..scope
        };
        let nothing = vec![Branch::new(Vec::new(), Recipe::Unit, site, scope)];
        Symbol::Rule(self.helper(
            Helper::Guard(guard),
            name,
            TypeId::UNIT,
            nothing,
            site,
            scope,
        ))
    }
}
