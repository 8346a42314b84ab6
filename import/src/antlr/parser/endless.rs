//! Rules that never end, such as `a: '(' a ')';`. ANTLR takes them, and no input matches them.

use crate::antlr::lexer::unmatched_token;
use crate::model::{Alternative, Declaration, Term, TermKind};
use crate::names::Names;
use crate::sources::{Location, Sources};
use std::collections::HashMap;

/// The rules that are not known to end, by their names.
struct Endless<'a>(HashMap<&'a str, usize>);

impl Endless<'_> {
    /// The position of one of them that the alternative cannot do without.
    fn in_alternative(&self, alternative: &Alternative) -> Option<usize> {
        alternative.terms.iter().find_map(|term| self.in_term(term))
    }

    fn in_choice(&self, alternatives: &[Alternative]) -> Option<usize> {
        let needed = alternatives.iter().map(|each| self.in_alternative(each));
        needed.reduce(Option::and).flatten()
    }

    fn in_term(&self, term: &Term) -> Option<usize> {
        match &term.kind {
            TermKind::Name(name) => self.0.get(&**name).copied(),
            TermKind::Group(alternatives) => self.in_choice(alternatives),
            TermKind::Repeat {
                item,
                may_be_empty: false,
                ..
            } => self.in_term(item),
            _ => None,
        }
    }
}

/// Finds one rule of each circle that has no way out.
fn culprits(rules: &[Declaration]) -> Vec<usize> {
    let mut endless = Endless(rules.iter().map(|rule| &*rule.name).zip(0..).collect());
    let mut culprits = Vec::new();
    loop {
        let before = endless.0.len();
        for rule in rules.iter().rev() {
            if endless.in_choice(&rule.alternatives).is_none() {
                endless.0.remove(&*rule.name);
            }
        }
        if endless.0.len() < before {
            continue;
        }
        let first = endless.0.values().copied().min();
        let next = |&rule: &usize| endless.in_choice(&rules[rule].alternatives);
        // A walk of as many steps as there are rules ends on a circle.
        let Some(culprit) = std::iter::successors(first, next).nth(before) else {
            return culprits;
        };
        endless.0.remove(&*rules[culprit].name);
        culprits.push(culprit);
    }
}

/// The compiler refuses a rule that never ends, so it gets an alternative that matches nothing.
pub fn close(rules: &mut Vec<Declaration>, names: &mut Names, sources: &mut Sources) {
    let culprits = culprits(rules);
    if culprits.is_empty() {
        return;
    }
    let nothing = names.fresh("NOTHING");
    for culprit in culprits {
        let rule = &mut rules[culprit];
        let message = format!(
            "`{}` never matches: each of its alternatives needs it again",
            rule.name
        );
        sources.warn(rule.place, message);
        rule.alternatives
            .push(Term::name(&nothing, Location::default()).into());
    }
    rules.push(unmatched_token(
        &nothing,
        "it is the way out of a rule that has none",
    ));
}
