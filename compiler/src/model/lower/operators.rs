//! Checks that each alternative with a level has the shape of its operator.

use super::inlining::{Form, Inlining, Level};
use super::state::Lowering;
use crate::base::diagnostic::Diagnostic;
use crate::base::site::Site;
use crate::base::util::BitSet;
use crate::input::syntax::{Fixity, Operator};
use crate::model::grammar::{ProductionId, RuleId, Symbol, TokenId};

fn is_infix(level: &Level) -> bool {
    let fixity = level.operator.fixity;
    fixity.has_left_operand() && fixity.has_right_operand()
}

impl Lowering<'_> {
    pub(super) fn check_operators(&mut self) {
        let inlining = Inlining::new(&self.grammar);
        let mut written_out = BitSet::default();
        for (host, forms) in inlining.forms.entries() {
            let mut infixes: Vec<Level> = Vec::new();
            for form in forms {
                // The last symbol of each outer part is written out, which is the one place where a guest may stand.
                for &outer in &form.parts[..form.parts.len() - 1] {
                    written_out.insert(outer);
                }
                let Some(level) = form.level else { continue };
                if !form.fits(host) {
                    self.report_shape(host, form, level);
                } else if is_infix(&level) {
                    let number = level.operator.level;
                    match infixes.iter().find(|first| first.operator.level == number) {
                        Some(&first) => self.check_associativity(first, level),
                        None => infixes.push(level),
                    }
                }
            }
        }
        self.check_guests(&inlining, &written_out);
    }

    /// Where the production's level is written.
    fn level_site(&self, id: ProductionId) -> Site {
        let production = &self.grammar.productions[id];
        let declaration = &self.source.rules[self.grammar.rules[production.rule].declaration];
        let mut alternatives = declaration.alternatives.iter();
        let alternative = alternatives.find(|each| each.site == production.site);
        let attribute = alternative.and_then(|each| each.attributes.operator);
        attribute.map_or(production.site, |attribute| attribute.site)
    }

    fn report_shape(&mut self, host: RuleId, form: &Form, written: Level) {
        // An unknown name has been reported, and may well be the missing operand.
        if form.symbols.contains(&Symbol::Token(TokenId::INVALID)) {
            return;
        }
        let Operator { fixity, level } = written.operator;
        let name = &self.source.rules[self.grammar.rules[host].declaration].name;
        let shape = match fixity {
            Fixity::Prefix => format!("ends with `{name}` and starts with something else"),
            Fixity::Postfix => format!("starts with `{name}` and ends with something else"),
            _ => format!("starts and ends with `{name}`"),
        };
        let fix = match (form.starts_with(host), form.ends_with(host)) {
            (true, true) if form.symbols.len() > 1 => {
                format!("use `#[left({level})]` or `#[right({level})]`")
            }
            (true, false) => format!("use `#[postfix({level})]`"),
            (false, true) => format!("use `#[prefix({level})]`"),
            _ => "this one is no operator and needs no level".to_owned(),
        };
        let attribute = fixity.name();
        let message = format!("`#[{attribute}]` marks an alternative that {shape}: {fix}");
        self.diagnostics
            .error(self.level_site(written.written), message);
    }

    fn check_associativity(&mut self, first: Level, later: Level) {
        if first.operator == later.operator {
            return;
        }
        let level = first.operator.level;
        let one = first.operator.fixity.name();
        let other = later.operator.fixity.name();
        let message =
            format!("level {level} cannot be both `{one}` and `{other}`: give one another level");
        let related = format!("level {level} is `{one}` here");
        let error = Diagnostic::error(self.level_site(later.written), message);
        let error = error.with_related(self.level_site(first.written), related);
        self.diagnostics.push(error);
    }

    /// Reports each use of an operator's rule anywhere but among its host's alternatives. There it would have no level,
    /// and so the wrong operands.
    fn check_guests(&mut self, inlining: &Inlining, written_out: &BitSet<ProductionId>) {
        let rules = &self.grammar.rules;
        let mut report = |guest: RuleId, site: Site| {
            let Some(host) = inlining.hosts[guest] else {
                return;
            };
            let guest = &rules[guest].name;
            let host = &rules[host].name;
            let message = format!(
                "`{guest}` holds an operator of `{host}`, so it can only be one alternative of `{host}`: its level \
                 means nothing elsewhere\nhelp: parse `{host}` here, and check afterwards that it is `{guest}`"
            );
            self.diagnostics.error(site, message);
        };
        for &start in &self.grammar.starts {
            report(start, rules[start].site);
        }
        for (id, production) in self.grammar.productions.entries() {
            let last = usize::from(written_out.contains(id));
            let staying = production.symbols.len().saturating_sub(last);
            for used in production.symbols[..staying]
                .iter()
                .filter_map(|it| it.rule())
            {
                report(used, production.site);
            }
        }
    }
}
