//! Gives every operator the plain shape `e .. e`, by writing out the rules that hide an operand.
//!
//! | as written | as parsed | which reduces |
//! | --- | --- | --- |
//! | `e ::= add; add ::= #[left(1)] e "+" e` | `e ::= #[left(1)] e "+" e` | `add`, then `e` |
//! | `e ::= #[left(1)] e ".." e?` | `e ::= #[left(1)] e ".." e` | the option with an `e`, then `e` |
//! | | `e ::= #[postfix(1)] e ".."` | the empty option, then `e` |
//!
//! Only a production's last symbol is ever written out, so all its reductions come at its end. The passes that decide
//! how to parse see the middle column, and trees and values are made from the right one.

use crate::base::util::{BitSet, CollectVec, IndexVec};
use crate::input::syntax::{Fixity, Operator};
use crate::model::grammar::{Grammar, Helper, Production, ProductionId, RuleId, Symbol};
use std::borrow::Cow;
use std::collections::VecDeque;

/// One production of a rule, with some last symbols written out.
#[derive(Clone)]
pub(super) struct Form {
    pub symbols: Vec<Symbol>,
    /// The productions that the form is made of, outermost first.
    pub parts: Vec<ProductionId>,
    pub level: Option<Level>,
}

/// An operator attribute, and the production that has it.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub operator: Operator,
    pub written: ProductionId,
}

impl Form {
    fn new(grammar: &Grammar, id: ProductionId) -> Self {
        let nothing = Self {
            symbols: Vec::new(),
            parts: Vec::new(),
            level: None,
        };
        nothing.with_last(grammar, id)
    }

    /// The form with the production `id` written out in the place of its last symbol.
    fn with_last(&self, grammar: &Grammar, id: ProductionId) -> Self {
        let production = &grammar.productions[id];
        let mut form = self.clone();
        form.symbols.pop();
        form.symbols.extend(&production.symbols);
        form.parts.push(id);
        if let Some(operator) = production.operator {
            form.level = Some(Level {
                operator,
                written: id,
            });
        }
        form
    }

    pub fn starts_with(&self, rule: RuleId) -> bool {
        self.symbols.first() == Some(&Symbol::Rule(rule))
    }

    pub fn ends_with(&self, rule: RuleId) -> bool {
        self.symbols.last() == Some(&Symbol::Rule(rule))
    }

    /// Whether the form has the shape that its level asks for, as an alternative of `rule`.
    pub fn fits(&self, rule: RuleId) -> bool {
        self.level.is_none_or(|level| {
            let fixity = level.operator.fixity;
            self.symbols.len() >= 2
                && self.starts_with(rule) == fixity.has_left_operand()
                && self.ends_with(rule) == fixity.has_right_operand()
        })
    }

    /// Gives each way to write out last symbols for as long as `opens` allows, in the grammar's order. No rule is
    /// opened twice.
    fn written_out(
        self,
        grammar: &Grammar,
        opened: &mut BitSet<RuleId>,
        opens: &dyn Fn(&Self, RuleId) -> bool,
    ) -> Vec<Self> {
        let mut forms = Vec::new();
        let mut pending = vec![self];
        while let Some(form) = pending.pop() {
            match form.symbols.last() {
                Some(&Symbol::Rule(last)) if opens(&form, last) && opened.insert(last) => {
                    let rule = &grammar.rules[last];
                    let first = pending.len();
                    for &id in &rule.productions {
                        pending.push(form.with_last(grammar, id));
                    }
                    // An option's empty production stands first, and is to come last.
                    if rule.helper != Some(Helper::Optional) {
                        pending[first..].reverse();
                    }
                }
                _ => forms.push(form),
            }
        }
        forms
    }

    /// Splits the form into those with and without its last operand, if that stands in an option or a group.
    pub fn by_last_operand(self, grammar: &Grammar, rule: RuleId) -> Vec<Self> {
        let wants_operand = |level: Level| level.operator.fixity.has_right_operand();
        if !self.level.is_some_and(wants_operand) {
            return vec![self];
        }
        // What stands before an operand that is left out stays whole, so that the forms start alike, unless it hides another.
        let opens = |form: &Self, last: RuleId| {
            let is_empty = |&part: &ProductionId| grammar.productions[part].symbols.is_empty();
            let past_left_operand = &form.symbols[usize::from(form.starts_with(rule))..];
            is_choice(grammar, last)
                && (!form.parts.iter().any(is_empty)
                    || ending(grammar, past_left_operand, rule) == Ending::Operand)
        };
        let whole = self.clone();
        let mut forms = whole.written_out(grammar, &mut BitSet::default(), &opens);
        // With its right operand left out, an infix operator is a postfix one, and a prefix operator is none at all.
        for form in forms.iter_mut().filter(|form| !form.ends_with(rule)) {
            form.level = form.level.and_then(without_right_operand);
        }
        let is_operator = forms.iter().any(|form| form.ends_with(rule));
        // If any form has the wrong shape, the production stays as written, and the error speaks of that.
        if is_operator && forms.iter().all(|form| form.fits(rule)) {
            forms
        } else {
            vec![self]
        }
    }
}

fn is_choice(grammar: &Grammar, rule: RuleId) -> bool {
    let helper = grammar.rules[rule].helper;
    matches!(helper, Some(Helper::Optional | Helper::Group))
}

/// What some symbols can end in, once their options and groups are written out. Of several, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    Other,
    /// The symbols can all be left out, so that what stands before them comes last.
    Nothing,
    Operand,
}

fn ending(grammar: &Grammar, symbols: &[Symbol], operand: RuleId) -> Ending {
    let of_symbol = |symbol: &Symbol| match *symbol {
        Symbol::Rule(rule) if rule == operand => Ending::Operand,
        Symbol::Rule(rule) if is_choice(grammar, rule) => {
            let productions = grammar.productions_of(rule);
            let endings = productions.map(|each| ending(grammar, &each.symbols, operand));
            endings.max().unwrap_or(Ending::Other)
        }
        _ => Ending::Other,
    };
    let mut endings = symbols.iter().rev().map(of_symbol);
    endings
        .find(|&each| each != Ending::Nothing)
        .unwrap_or(Ending::Nothing)
}

fn without_right_operand(mut level: Level) -> Option<Level> {
    level.operator.fixity = match level.operator.fixity {
        Fixity::Prefix => return None,
        Fixity::Nonassoc => Fixity::NonassocPostfix,
        _ => Fixity::Postfix,
    };
    Some(level)
}

/// How the rules with operators are parsed.
pub(super) struct Inlining {
    /// The productions of each rule as they are parsed. It is empty for a rule that has no operator, or whose operators
    /// are another rule's.
    pub forms: IndexVec<RuleId, Vec<Form>>,
    /// The *host* of each *guest*: of each rule that holds or leads to the operators of another rule.
    pub hosts: IndexVec<RuleId, Option<RuleId>>,
}

impl Inlining {
    pub fn new(grammar: &Grammar) -> Self {
        let mut inlining = Self {
            forms: grammar.rules.map(|_| Vec::new()),
            hosts: grammar.rules.map(|_| None),
        };
        let mut with_operators = BitSet::default();
        for (id, production) in grammar.productions.entries() {
            if production.operator.is_some() && inlining.hosts[production.rule].is_none() {
                with_operators.insert(inlining.find_host(grammar, id));
            }
        }
        for rule in with_operators.iter() {
            if inlining.hosts[rule].is_none() {
                inlining.forms[rule] = inlining.forms_of(grammar, rule);
            }
        }
        inlining
    }

    /// Finds the rule that the production is an operator of. The rules on the way from that one become its guests.
    fn find_host(&mut self, grammar: &Grammar, id: ProductionId) -> RuleId {
        let own = grammar.productions[id].rule;
        let form = Form::new(grammar, id);
        let fits = |rule| form.clone().by_last_operand(grammar, rule)[0].fits(rule);
        // Most operators stand in the rule of their operands.
        if fits(own) {
            return own;
        }
        // The rules that can be nothing but `own`, each with the next rule on the way there.
        let mut next_inner = grammar.rules.map(|_| None);
        let mut pending = VecDeque::from([own]);
        while let Some(rule) = pending.pop_front() {
            if grammar.rules[rule].helper.is_none() && fits(rule) {
                for guest in std::iter::successors(next_inner[rule], |&guest| next_inner[guest]) {
                    self.hosts[guest] = Some(rule);
                }
                return rule;
            }
            for user in grammar.productions.iter() {
                let is_new = user.rule != own && next_inner[user.rule].is_none();
                if is_new && user.symbols == [Symbol::Rule(rule)] {
                    next_inner[user.rule] = Some(rule);
                    pending.push_back(user.rule);
                }
            }
        }
        own
    }

    fn forms_of(&self, grammar: &Grammar, host: RuleId) -> Vec<Form> {
        // The level may also stand where the operator's rule is used.
        let is_guest = |form: &Form, rule: RuleId| {
            let has_level = form.level.is_some() && form.parts.len() == 1;
            form.symbols.len() == 1 && (self.hosts[rule] == Some(host) || has_level)
        };
        let mut opened = BitSet::single(host);
        let mut forms = Vec::new();
        for &id in &grammar.rules[host].productions {
            for form in Form::new(grammar, id).written_out(grammar, &mut opened, &is_guest) {
                forms.extend(form.by_last_operand(grammar, host));
            }
        }
        forms
    }
}

/// The grammar as it is parsed. All ids keep their meaning, so the productions that were replaced stay, in no rule's list.
pub fn with_plain_operators(written: &Grammar) -> Cow<'_, Grammar> {
    let mut grammar = Cow::Borrowed(written);
    let inlining = Inlining::new(written);
    for (host, forms) in inlining.forms.entries() {
        // Most grammars write every operator plainly, and are then not even copied.
        if forms.iter().all(|form| form.parts.len() == 1) {
            continue;
        }
        let grammar = grammar.to_mut();
        grammar.rules[host].productions.clear();
        for form in forms {
            grammar.add_production(joined(written, host, form));
            for &part in &form.parts {
                let part = &mut grammar.productions[part];
                // The joined production has the level now, and no pass must see it a second time.
                if inlining.hosts[part.rule].is_some() || part.rule == host {
                    part.operator = None;
                }
                // Its choices are the host's now.
                let mark = grammar.rules[host].mark.or(written.rules[part.rule].mark);
                grammar.rules[host].mark = mark;
            }
        }
    }
    grammar
}

fn joined(grammar: &Grammar, host: RuleId, form: &Form) -> Production {
    let parts = || form.parts.iter().map(|&id| &grammar.productions[id]);
    let alternative = parts().rfind(|part| grammar.rules[part.rule].helper.is_none());
    let site = alternative.map_or(grammar.rules[host].site, |part| part.site);
    Production {
        operator: form.level.map(|level| level.operator),
        is_greedy: parts().any(|part| part.is_greedy),
        has_action: parts().any(|part| part.has_action),
        stands_for: form.parts.iter().rev().copied().collect_vec(),
        ..Production::plain(host, form.symbols.clone(), site)
    }
}
