//! Lowers `#[tight]` to a guard against a gap before each child of a node but the first.
//!
//! Which child is the first can depend on the input, and an empty child must not speak for the token after it. So a
//! symbol that can be empty is split into one that is and one that is not:
//!
//! ```text
//! #[tight] path ::= "."? ID ("." ID)*;
//!
//! path ::= (".") !GAP ID (!GAP "." !GAP ID)*
//!        | ()         ID (!GAP "." !GAP ID)*;
//! ```

use super::additions::Additions;
use super::emptiness::{EmptyRank, empty_ranks};
use crate::base::diagnostic::Diagnostics;
use crate::base::util::{BitSet, CollectVec, IndexVec, Map};
use crate::input::syntax::Source;
use crate::model::analyse::Sets;
use crate::model::grammar::{
    Grammar, Guard, Helper, Mark, ProductionId, Rule, RuleId, Subject, Symbol,
};
use crate::model::renumber::renumber;
use crate::model::values::Values;

/// Which of a symbol's phrases are wanted, and which children in them must touch the token before.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    /// All phrases, with no new guard.
    Loose,
    /// The phrases that are not empty, with no new guard.
    LooseFilled,
    /// All phrases, in which each child touches but the first.
    First,
    /// The phrases that are not empty, in which each child touches but the first.
    FirstFilled,
    /// All phrases, in which each child touches.
    Later,
    Empty,
}

/// A rule in some form, whose productions are yet to be made.
struct Pending {
    model: RuleId,
    form: Form,
    rule: RuleId,
}

struct Tightening<'a> {
    to: Additions<'a>,
    sets: Sets,
    empty_ranks: IndexVec<RuleId, EmptyRank>,
    tight: BitSet<RuleId>,
    /// The productions that each rule had before any was changed.
    written: Vec<Vec<ProductionId>>,
    no_gap: Symbol,
    known: Map<(RuleId, Form), RuleId>,
    pending: Vec<Pending>,
}

pub(super) fn lower(
    source: &Source,
    grammar: &mut Grammar,
    values: &mut Values,
    diagnostics: &mut Diagnostics,
) {
    let is_tight = |&id: &RuleId| {
        let rule = &grammar.rules[id];
        rule.helper.is_none() && source.rules[rule.declaration].attributes.tight.is_some()
    };
    let tight: BitSet<RuleId> = grammar.rules.ids().filter(is_tight).collect();
    let Some(first) = tight.first() else { return };
    let sets = Sets::new(grammar.rules.len(), &grammar.productions);
    let written = grammar
        .rules
        .iter()
        .map(|it| it.productions.clone())
        .collect_vec();
    let empty_ranks = empty_ranks(grammar, &sets);
    let mut to = Additions { grammar, values };
    let guard = Guard {
        subject: Subject::Gap,
        is_wanted: false,
    };
    let no_gap = to.guard(guard, "!GAP".to_owned(), first);
    let pending = tight.iter().map(|rule| Pending {
        model: rule,
        form: Form::First,
        rule,
    });
    let mut tightening = Tightening {
        pending: pending.collect_vec(),
        to,
        sets,
        empty_ranks,
        tight,
        written,
        no_gap,
        known: Map::default(),
    };
    while let Some(pending) = tightening.pending.pop() {
        // Each rule that is split gets an empty form. Those inside the first obstacle would only repeat its error.
        if pending.form == Form::Empty
            && diagnostics.errors() == 0
            && let Some(obstacle) = tightening.obstacle(pending.model)
        {
            let model = &tightening.to.grammar.rules[pending.model];
            let name = &model.name;
            let message = format!(
                "`{name}` {obstacle}, so a `#[tight]` rule cannot use it\n\
                 help: make it match at least one token, and put a `?` where it may be left out"
            );
            diagnostics.error(model.site, message);
        }
        tightening.fill(pending);
    }
    renumber(grammar, values, &|rule| rule);
}

impl Tightening<'_> {
    /// Why the rule's empty phrase cannot be taken apart from its others.
    fn obstacle(&self, rule: RuleId) -> Option<&'static str> {
        let grammar = &*self.to.grammar;
        let mut productions = self.written[rule.0 as usize].iter();
        // An operator's operands must be its own rule, which those of a split rule are not.
        if productions.any(|&id| grammar.productions[id].operator.is_some()) {
            return Some("has operators and can be empty");
        }
        let is_ordered = |it: &Rule| it.mark == Some(Mark::Ordered);
        (self.empty_ranks[rule] == EmptyRank::Between && grammar.rules.iter().any(is_ordered))
            .then_some("can be empty in the middle of its order")
    }

    fn is_empty_first(&self, symbol: Symbol) -> bool {
        (symbol.rule()).is_some_and(|rule| self.empty_ranks[rule] == EmptyRank::First)
    }

    fn fill(&mut self, Pending { model, form, rule }: Pending) {
        let written = self.written[model.0 as usize].clone();
        let mut bodies = Vec::new();
        for &id in &written {
            let symbols = self.to.grammar.productions[id].symbols.clone();
            bodies.extend(
                self.bodies(&symbols, form)
                    .into_iter()
                    .map(|body| (id, body)),
            );
        }
        let own = &mut self.to.grammar.rules[rule];
        own.productions.clear();
        // An option or a repeat with other productions than before no longer has the shape of one.
        if own.helper.is_some() && !bodies.iter().map(|(id, _)| id).eq(&written) {
            if matches!(own.helper, Some(Helper::Optional | Helper::ZeroOrMore)) {
                // Going on comes before stopping, which a group says by its order.
                let stops = bodies
                    .iter()
                    .take_while(|(id, _)| *id == written[0])
                    .count();
                bodies.rotate_left(stops);
            }
            own.helper = Some(Helper::Group);
        }
        for (id, body) in bodies {
            self.to.production_like(id, rule, &body);
        }
    }

    /// The productions that take the place of one. Each has some symbols for each written one.
    fn bodies(&mut self, symbols: &[Symbol], form: Form) -> Vec<Vec<Vec<Symbol>>> {
        let (filled, rest) = match form {
            Form::LooseFilled => (Form::LooseFilled, Form::Loose),
            Form::First | Form::FirstFilled if !symbols.is_empty() || form != Form::First => {
                (Form::FirstFilled, Form::Later)
            }
            _ => return Vec::from_iter(self.each_in(symbols, |_| form)),
        };
        // There is one production for each symbol that can hold the first token.
        let mut firsts = Vec::new();
        for (position, &symbol) in self.sets.leading(symbols).iter().enumerate().rev() {
            firsts.insert(
                firsts.len() * usize::from(self.is_empty_first(symbol)),
                position,
            );
        }
        let body = |first: usize| {
            // Nothing comes after the last symbol, so that need not be split.
            let is_whole = form == Form::First && first + 1 == symbols.len();
            self.each_in(symbols, |position| match position.cmp(&first) {
                std::cmp::Ordering::Less => Form::Empty,
                std::cmp::Ordering::Equal if is_whole => Form::First,
                std::cmp::Ordering::Equal => filled,
                std::cmp::Ordering::Greater => rest,
            })
        };
        firsts.into_iter().filter_map(body).collect_vec()
    }

    /// Each symbol in the form for its position. `None` if one of them has no such phrase.
    fn each_in(
        &mut self,
        symbols: &[Symbol],
        form: impl Fn(usize) -> Form,
    ) -> Option<Vec<Vec<Symbol>>> {
        let has_phrases = |(position, &symbol): (usize, &Symbol)| match form(position) {
            Form::Empty => self.sets.is_nullable(symbol),
            Form::LooseFilled | Form::FirstFilled => !self.sets.first_of(&[symbol]).is_empty(),
            _ => true,
        };
        symbols.iter().enumerate().all(has_phrases).then(|| {
            let in_form = |(position, &symbol)| self.in_form(symbol, form(position));
            symbols.iter().enumerate().map(in_form).collect_vec()
        })
    }

    fn in_form(&mut self, symbol: Symbol, form: Form) -> Vec<Symbol> {
        let is_nullable = self.sets.is_nullable(symbol);
        let helper = symbol
            .rule()
            .and_then(|rule| self.to.grammar.rules[rule].helper);
        let is_only_empty = self.sets.first_of(&[symbol]).is_empty();
        let form = match (helper, form) {
            _ if is_only_empty => Form::Loose,
            (_, Form::LooseFilled) if !is_nullable => Form::Loose,
            (Some(_), Form::FirstFilled) if !is_nullable => Form::First,
            (Some(_), _) => form,
            // What is no helper is one child, and keeps its own ways inside.
            (None, Form::Later) if !is_nullable => return vec![self.no_gap, symbol],
            (None, Form::FirstFilled | Form::LooseFilled) if is_nullable => match symbol.rule() {
                Some(rule) if self.tight.contains(rule) => Form::FirstFilled,
                _ => Form::LooseFilled,
            },
            (None, Form::First | Form::FirstFilled) => Form::Loose,
            (None, _) => form,
        };
        match symbol {
            Symbol::Rule(model) if form != Form::Loose => {
                vec![Symbol::Rule(self.rule_in(model, form))]
            }
            _ => vec![symbol],
        }
    }

    fn rule_in(&mut self, model: RuleId, form: Form) -> RuleId {
        if let Some(&known) = self.known.get(&(model, form)) {
            return known;
        }
        let rule = self.to.rule_like(model);
        self.known.insert((model, form), rule);
        if form != Form::Later || self.to.grammar.rules[model].helper.is_some() {
            self.pending.push(Pending { model, form, rule });
            return rule;
        }
        // A later child that can be empty becomes a choice between a phrase that touches and an empty one.
        let own = &mut self.to.grammar.rules[rule];
        (own.helper, own.kind, own.label) = (Some(Helper::Group), None, None);
        let mut filled = self.in_form(Symbol::Rule(model), Form::FirstFilled);
        filled.insert(0, self.no_gap);
        let empty = self.in_form(Symbol::Rule(model), Form::Empty);
        let mut bodies = [filled, empty];
        bodies.rotate_left(usize::from(self.is_empty_first(Symbol::Rule(model))));
        for body in bodies {
            self.to.passing_production(rule, body);
        }
        rule
    }
}
