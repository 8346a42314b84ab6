//! Checks that an alternative with a level has the shape of its operator.

use super::state::{Lowering, Scope};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Symbol, TokenId};
use crate::syntax::{Alternative, Fixity, Marked, Operator};

fn is_infix(fixity: Fixity) -> bool {
    fixity.has_left_operand() && fixity.has_right_operand()
}

impl Lowering<'_> {
    pub(super) fn operator(
        &mut self,
        alternative: &Alternative,
        symbols: &[Symbol],
        scope: Scope<'_>,
    ) -> Option<Operator> {
        let Marked {
            value: operator @ Operator { fixity, level },
            site,
        } = alternative.attributes.operator?;
        if symbols.contains(&Symbol::Token(TokenId::INVALID)) {
            return None;
        }
        let own = Symbol::Rule(scope.rule);
        let name = &scope.declaration.name.text;
        let starts = symbols.first() == Some(&own);
        let ends = symbols.last() == Some(&own);
        if symbols.len() < 2
            || starts != fixity.has_left_operand()
            || ends != fixity.has_right_operand()
        {
            let shape = match fixity {
                Fixity::Prefix => format!("ends with `{name}` and starts with something else"),
                Fixity::Postfix => format!("starts with `{name}` and ends with something else"),
                _ => format!("starts and ends with `{name}`"),
            };
            let fix = match (symbols.len() >= 2, starts, ends) {
                (true, true, true) => format!("use `#[left({level})]` or `#[right({level})]`"),
                (true, true, false) => format!("use `#[postfix({level})]`"),
                (true, false, true) => format!("use `#[prefix({level})]`"),
                _ => "this one is no operator and needs no level".to_owned(),
            };
            self.diagnostics.error(
                site,
                format!(
                    "`#[{}]` marks an alternative that {shape}: {fix}",
                    fixity.name()
                ),
            );
            return None;
        }
        let mut marks = scope
            .declaration
            .alternatives
            .iter()
            .filter_map(|other| other.attributes.operator);
        let first = marks.find(|other| other.value.level == level && is_infix(other.value.fixity));
        if let Some(first) = first.filter(|first| is_infix(fixity) && first.value.fixity != fixity)
        {
            let this = fixity.name();
            let other = first.value.fixity.name();
            let message = format!(
                "level {level} cannot be both `{other}` and `{this}`: give one another level"
            );
            let related = format!("level {level} is `{other}` here");
            self.diagnostics
                .push(Diagnostic::error(site, message).with_related(first.site, related));
        }
        Some(operator)
    }
}
