//! Says the same as a person would: without needless brackets, with `++` for lists, and with what is unused allowed.

use super::model::{Alternative, Declaration, DeclarationKind, Grammar, Pattern, Term, TermKind};
use std::collections::{HashMap, HashSet};

pub fn simplify(grammar: &mut Grammar) {
    drop_needless_ends(grammar);
    for declaration in &mut grammar.declarations {
        for alternative in &mut declaration.alternatives {
            sequence(alternative, Some(&declaration.name));
        }
        // Alternatives of their own get a line each.
        if let [only] = &mut declaration.alternatives[..]
            && is_plain(only)
            && let [
                Term {
                    kind: TermKind::Group(inner),
                    ..
                },
            ] = &mut only.terms[..]
        {
            declaration.alternatives = std::mem::take(inner);
        }
    }
}

/// A parse takes the whole input, so `EOF` says nothing at the end of a rule that no rule uses.
fn drop_needless_ends(grammar: &mut Grammar) {
    let mut used = HashSet::new();
    for rule in grammar.rules() {
        rule.walk(&mut |term| {
            if let TermKind::Name(name) = &term.kind {
                used.insert(name.clone());
            }
        });
    }
    let declarations = grammar.declarations.iter_mut();
    let unused = declarations.filter(|each| !used.contains(&each.name));
    for alternative in unused.flat_map(|rule| &mut rule.alternatives) {
        alternative.terms.pop_if(|last| last.kind == TermKind::End);
    }
}

fn is_plain(alternative: &Alternative) -> bool {
    alternative.operator.is_none()
        && !alternative.is_greedy
        && alternative.remark.is_none()
        && alternative.bindings.is_empty()
}

/// The terms of a group that has just one alternative.
fn only_sequence(term: &Term) -> Option<&[Term]> {
    match &term.kind {
        TermKind::Group(alternatives) => match &alternatives[..] {
            [only] if is_plain(only) => Some(&only.terms),
            _ => None,
        },
        _ => None,
    }
}

/// Simplifies an alternative. `operand` is a name that a list must not hide at the start, since left recursion has to
/// stay in sight.
fn sequence(alternative: &mut Alternative, operand: Option<&str>) {
    let written = std::mem::take(&mut alternative.terms);
    let count = written.len();
    let mut terms: Vec<Term> = Vec::new();
    for (position, mut term) in written.into_iter().enumerate() {
        inside(&mut term, operand.filter(|_| position == 0));
        match only_sequence(&term) {
            Some(inner) => terms.extend_from_slice(inner),
            None => terms.push(term),
        }
        let ends_operator = alternative.operator.is_some() && position + 1 == count;
        let is_operand = |item: &Term| {
            operand.is_some_and(|name| item.is_name(name)) && (terms.len() == 2 || ends_operator)
        };
        if let [.., item, tail] = &terms[..]
            && !is_operand(item)
            && let Some(list) = list_of(item, tail)
        {
            terms.truncate(terms.len() - 2);
            terms.push(list);
        }
    }
    alternative.terms = terms;
}

fn inside(term: &mut Term, operand: Option<&str>) {
    match &mut term.kind {
        TermKind::Pattern(_) | TermKind::Name(_) | TermKind::Error | TermKind::End => {}
        TermKind::Group(alternatives) => alternatives
            .iter_mut()
            .for_each(|each| sequence(each, operand)),
        TermKind::Repeat { item, .. }
        | TermKind::Counted { item, .. }
        | TermKind::Guard { item, .. } => inside(item, operand),
        TermKind::Optional(item) => {
            inside(item, operand);
            if let TermKind::Repeat {
                may_be_empty: may_be_empty @ false,
                ..
            } = &mut item.kind
            {
                *may_be_empty = true;
                *term = Term::clone(item);
            }
        }
    }
    if let Some([only]) = only_sequence(term) {
        *term = only.clone();
    }
}

/// The term `item ++ separator`, if `tail` is `(separator item)*`.
fn list_of(item: &Term, tail: &Term) -> Option<Term> {
    let TermKind::Repeat {
        item: step,
        separator: None,
        may_be_empty: true,
    } = &tail.kind
    else {
        return None;
    };
    let [separator, again] = only_sequence(step)? else {
        return None;
    };
    (again == item && !item.has_sign() && !separator.has_sign()).then(|| Term {
        kind: TermKind::Repeat {
            item: Box::new(item.clone()),
            separator: Some(Box::new(separator.clone())),
            may_be_empty: false,
        },
        place: item.place.to(tail.place),
    })
}

/// Allows as few declarations as it takes for the compiler to find none unused.
pub fn allow_unused(grammar: &mut Grammar) {
    let mut uses = Uses::new(&grammar.declarations);
    let is_start = |each: &&Declaration| grammar.starts.contains(&each.name);
    grammar
        .rules()
        .filter(is_start)
        .for_each(|start| uses.reach(start));

    let mut named = HashSet::new();
    for rule in grammar.rules() {
        rule.walk(&mut |term| match &term.kind {
            TermKind::Name(name) if *name != rule.name => _ = named.insert(name),
            _ => {}
        });
    }
    let mut allowed = HashSet::new();
    let roots = grammar.rules().filter(|rule| !named.contains(&rule.name));
    for rule in roots.chain(grammar.rules()) {
        if !uses.by_rules.contains(&*rule.name) {
            allowed.insert(rule.name.clone());
            uses.reach(rule);
        }
    }
    let lexical = grammar.declarations.iter().filter(|each| !each.is_rule());
    let mut pieces = HashSet::new();
    for declaration in lexical.clone() {
        declaration.walk(&mut |term| {
            if let TermKind::Name(name) = &term.kind {
                pieces.insert(name);
            }
        });
    }
    let unused = lexical.filter(|each| match each.kind {
        DeclarationKind::Token(_) => !uses.takes(each),
        DeclarationKind::Fragment => !pieces.contains(&each.name),
        DeclarationKind::Rule(_) | DeclarationKind::Skip(_) => false,
    });
    allowed.extend(unused.map(|each| each.name.clone()));
    for declaration in &mut grammar.declarations {
        declaration.allows_unused |= allowed.contains(&declaration.name);
    }
}

/// What the rules that have been reached so far use.
struct Uses<'a> {
    rules: HashMap<&'a str, &'a Declaration>,
    by_rules: HashSet<&'a str>,
    patterns: HashSet<&'a Pattern>,
}

impl<'a> Uses<'a> {
    fn new(declarations: &'a [Declaration]) -> Self {
        let rules = declarations.iter().filter(|each| each.is_rule());
        Self {
            rules: rules.map(|rule| (&*rule.name, rule)).collect(),
            by_rules: HashSet::new(),
            patterns: HashSet::new(),
        }
    }

    fn reach(&mut self, root: &'a Declaration) {
        self.by_rules.insert(&root.name);
        let mut pending = vec![root];
        while let Some(rule) = pending.pop() {
            rule.walk(&mut |term| match &term.kind {
                TermKind::Name(name) if self.by_rules.insert(name) => {
                    pending.extend(self.rules.get(&**name))
                }
                TermKind::Pattern(pattern) => _ = self.patterns.insert(pattern),
                _ => {}
            });
        }
    }

    fn takes(&self, token: &Declaration) -> bool {
        let is_in_main = token.lexing().is_some_and(|lexing| lexing.modes.is_empty());
        let is_spelt = token
            .only_pattern()
            .is_some_and(|pattern| self.patterns.contains(pattern));
        self.by_rules.contains(&*token.name) || is_spelt && is_in_main
    }
}
