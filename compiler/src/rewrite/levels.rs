//! The grammar that the search works on: each operator rule once for each lowest level that it may take.
//!
//! The copies are ambiguous, since an operator after an operand could also go to an outer copy. The search settles
//! that for the inner one, and the emitter folds the copies back into one function.

use super::frames::Entry;
use super::remainders::Cuts;
use crate::analyse::Sets;
use crate::grammar::{Grammar, Helper, Production, ProductionId, RuleId, Symbol, TokenSet};
use crate::syntax::{Fixity, Operator};
use crate::util::{BitSet, Components, Id, IndexVec, Map, Set, Sort, close_over};

/// Each repeat spells its item twice, first and later. Repeats nested this deep get a function, to bound the copies.
const NESTED_REPEATS_PER_FUNCTION: usize = 3;

pub(super) struct Levelled {
    /// The grammar's own rules come first, as their level 0.
    pub rules: IndexVec<RuleId, LevelRule>,
    /// After the real ones comes one for each rule, `goal ::= rule`, whose end is the end of a function.
    pub productions: IndexVec<ProductionId, Production>,
    /// For each real production, the one that the author wrote. One that ends in a remainder leaves that to it.
    pub written: IndexVec<ProductionId, Option<ProductionId>>,
    /// Each operator with a right operand is followed by a twin, which no item names. Its reduction gives an
    /// [`Entry::Spent`].
    pub twins: BitSet<ProductionId>,
    pub sets: Sets,
    /// The rules that each rule can start with, itself included.
    pub opens: IndexVec<RuleId, BitSet<RuleId>>,
    /// The rules that stand first in each rule's productions.
    pub heads: IndexVec<RuleId, Vec<RuleId>>,
    pub left_cycles: Components<RuleId>,
    /// The tokens that stand first in each rule's productions, and in those of all that it opens.
    pub own_shifts: IndexVec<RuleId, TokenSet>,
    pub shifts: IndexVec<RuleId, TokenSet>,
    /// Productions by their first symbol.
    starting: Map<Symbol, Vec<ProductionId>>,
    pub empty: Vec<ProductionId>,
    /// Productions that are greedy, in any copy.
    pub greedy: Vec<ProductionId>,
    /// Rules that run an action, themselves or through others.
    pub with_actions: BitSet<RuleId>,
}

pub(super) struct LevelRule {
    pub written: RuleId,
    pub level: usize,
    pub is_helper: bool,
    pub is_callable: bool,
    /// Tokens that start an operator of this copy, and none of a level below it.
    pub owned: TokenSet,
    /// For a remainder of productions of `written`, the symbols before it.
    pub prefix: Vec<Symbol>,
}

impl LevelRule {
    fn new(grammar: &Grammar, written: RuleId, level: usize, is_callable: bool) -> Self {
        let is_helper = grammar.rules[written].helper.is_some();
        Self {
            written,
            level,
            is_helper,
            is_callable,
            owned: TokenSet::default(),
            prefix: Vec::new(),
        }
    }

    pub fn is_remainder(&self) -> bool {
        !self.prefix.is_empty()
    }
}

/// The rules and productions while they are made.
#[derive(Default)]
struct Copies<'a> {
    rules: IndexVec<RuleId, LevelRule>,
    productions: IndexVec<ProductionId, Production>,
    written: IndexVec<ProductionId, Option<ProductionId>>,
    twins: BitSet<ProductionId>,
    /// Productions that start alike share a remainder, and so do all copies.
    remainders: Map<(RuleId, &'a [Symbol], Option<Operator>), RuleId>,
    /// The copies that have a production for a remainder.
    beginnings: Set<[RuleId; 2]>,
}

impl<'a> Copies<'a> {
    fn push(&mut self, production: Production, written: Option<ProductionId>) -> ProductionId {
        self.written.push(written);
        self.productions.push(production)
    }

    fn add_whole(&mut self, copy: Production, written: ProductionId) {
        let twin = copy
            .operator
            .is_some_and(|operator| operator.fixity.has_right_operand())
            .then(|| copy.clone());
        self.push(copy, Some(written));
        if let Some(twin) = twin {
            let twin = self.push(twin, Some(written));
            self.twins.insert(twin);
        }
    }

    fn add_cut(
        &mut self,
        grammar: &'a Grammar,
        mut copy: Production,
        written: ProductionId,
        cut: usize,
    ) {
        let (rule, prefix) = (
            grammar.productions[written].rule,
            &grammar.productions[written].symbols[..cut],
        );
        let remainder = *self.remainders.get_or((rule, prefix, copy.operator), |_| {
            self.rules.push(LevelRule {
                prefix: prefix.to_vec(),
                ..LevelRule::new(grammar, rule, 0, true)
            })
        });
        let symbols = copy.symbols.split_off(cut);
        if copy.rule == rule {
            self.push(
                Production {
                    rule: remainder,
                    symbols,
                    operator: None,
                    ..copy
                },
                Some(written),
            );
        }
        if self.beginnings.insert([copy.rule, remainder]) {
            copy.symbols.push(Symbol::Rule(remainder));
            self.push(
                Production {
                    has_action: false,
                    ..copy
                },
                None,
            );
        }
    }
}

impl Levelled {
    pub fn new(grammar: &Grammar, cuts: &Cuts) -> Self {
        let callable = callable(grammar);
        let level_rule =
            |written, level| LevelRule::new(grammar, written, level, callable.contains(written));
        let rules = grammar
            .rules
            .ids()
            .map(|rule| level_rule(rule, 0))
            .collect();
        let (mut all, mut lower_operators) = (
            Copies {
                rules,
                ..Copies::default()
            },
            Vec::new(),
        );
        for (id, rule) in grammar.rules.entries() {
            let levels = levels(grammar, id);
            let copies: Vec<_> = [id]
                .into_iter()
                .chain((1..=levels.len()).map(|level| all.rules.push(level_rule(id, level))))
                .collect();
            for level in 0..copies.len() {
                for &production in &rule.productions {
                    match (
                        copy(&grammar.productions[production], &levels, &copies, level),
                        cuts.get(&production),
                    ) {
                        (Some(copy), None) => all.add_whole(copy, production),
                        (Some(copy), Some(&cut)) => all.add_cut(grammar, copy, production, cut),
                        (None, _) => lower_operators.push((copies[level], production)),
                    }
                }
            }
        }
        let sets = Sets::new(all.rules.len(), &all.productions);
        for production in all.productions.iter().filter(|each| is_loop_operator(each)) {
            all.rules[production.rule]
                .owned
                .add(&sets.first_of(&production.symbols[1..]));
        }
        for (rule, production) in lower_operators {
            all.rules[rule]
                .owned
                .subtract(&sets.first_of(&grammar.productions[production].symbols[1..]));
        }
        Self::index(all, sets)
    }

    fn index(
        Copies {
            rules,
            mut productions,
            written,
            twins,
            ..
        }: Copies<'_>,
        sets: Sets,
    ) -> Self {
        let (mut heads, mut uses) = (rules.map(|_| Vec::new()), rules.map(|_| Vec::new()));
        let (mut own_shifts, mut actions) = (
            rules.map(|_| TokenSet::default()),
            rules.map(|_| BitSet::<usize>::default()),
        );
        let (mut starting, mut empty) = (Map::<_, Vec<_>>::default(), Vec::new());
        for (
            id,
            Production {
                rule,
                symbols,
                has_action,
                ..
            },
        ) in productions.entries().filter(|(id, _)| !twins.contains(*id))
        {
            match symbols.first() {
                Some(&Symbol::Token(token)) => _ = own_shifts[*rule].insert(token),
                Some(&Symbol::Rule(head)) if !heads[*rule].contains(&head) => {
                    heads[*rule].push(head)
                }
                Some(_) => {}
                None => empty.push(id),
            }
            symbols
                .first()
                .into_iter()
                .for_each(|&first| starting.get_or_default(first).push(id));
            uses[*rule].extend(symbols.iter().filter_map(|symbol| symbol.rule()));
            actions[*rule].add(&has_action.then_some(0).into_iter().collect());
        }
        let (mut opens, mut shifts) = (
            rules.ids().map(BitSet::single).collect(),
            own_shifts.clone(),
        );
        close_over(&heads, &mut opens);
        close_over(&heads, &mut shifts);
        close_over(&uses, &mut actions);
        let with_actions = rules
            .ids()
            .filter(|&rule| !actions[rule].is_empty())
            .collect();
        let greedy = productions
            .ids()
            .filter(|&id| productions[id].is_greedy)
            .collect();
        for rule in rules.ids() {
            let (symbols, site) = (vec![Symbol::Rule(rule)], productions[ProductionId(0)].site);
            productions.push(Production::plain(rule, symbols, site));
        }
        let left_cycles = Components::new(&heads);
        Self {
            rules,
            productions,
            written,
            twins,
            sets,
            opens,
            heads,
            left_cycles,
            own_shifts,
            shifts,
            starting,
            empty,
            greedy,
            with_actions,
        }
    }

    pub fn goal(&self, rule: RuleId) -> ProductionId {
        ProductionId::new(self.written.len() + rule.index())
    }

    pub fn twin(&self, operator: ProductionId) -> ProductionId {
        ProductionId(operator.0 + 1)
    }

    pub fn is_goal(&self, production: ProductionId) -> bool {
        production.index() >= self.written.len()
    }

    /// Whether the production is one of a declared rule.
    pub fn is_alternative(&self, production: ProductionId) -> bool {
        !self.rules[self.productions[production].rule].is_helper
    }

    pub fn starting_with(&self, symbol: Symbol) -> &[ProductionId] {
        self.starting.get(&symbol).map_or(&[], Vec::as_slice)
    }

    /// What the parser's stack holds when a function for `goal` has these entries.
    pub fn written_stack(
        &self,
        goal: RuleId,
        entries: impl IntoIterator<Item = Entry>,
    ) -> Vec<Symbol> {
        let mut stack = self.rules[goal].prefix.clone();
        for symbol in entries.into_iter().map(Entry::symbol) {
            stack.truncate(
                stack.len()
                    - symbol
                        .rule()
                        .map_or(0, |rule| self.rules[rule].prefix.len()),
            );
            stack.push(self.written_symbol(symbol));
        }
        stack
    }

    pub fn written_symbol(&self, symbol: Symbol) -> Symbol {
        symbol
            .rule()
            .map_or(symbol, |rule| Symbol::Rule(self.rules[rule].written))
    }
}

/// An operator that follows an operand.
pub(super) fn is_loop_operator(production: &Production) -> bool {
    production
        .operator
        .is_some_and(|operator| operator.fixity.has_left_operand())
}

/// The distinct levels of the operators that follow an operand, lowest first.
pub(super) fn levels(grammar: &Grammar, rule: RuleId) -> Vec<u32> {
    let productions = grammar.rules[rule]
        .productions
        .iter()
        .map(|&id| &grammar.productions[id]);
    let operators = productions
        .filter(|production| is_loop_operator(production))
        .filter_map(|each| each.operator);
    let mut levels: Vec<u32> = operators.map(|operator| operator.level).collect();
    levels.order();
    levels.dedup();
    levels
}

/// The production for one copy of its rule, unless it is an operator that binds too loosely for it.
fn copy(
    production: &Production,
    levels: &[u32],
    copies: &[RuleId],
    level: usize,
) -> Option<Production> {
    let mut copy = Production {
        rule: copies[level],
        ..production.clone()
    };
    if copy.symbols.first() == Some(&Symbol::Rule(production.rule)) {
        copy.symbols[0] = Symbol::Rule(copy.rule);
    }
    if let Some(operator) = production.operator {
        let own = levels.partition_point(|&lower| lower < operator.level);
        if operator.fixity.has_left_operand() && own < level {
            return None;
        }
        if operator.fixity.has_right_operand() {
            let is_above = matches!(operator.fixity, Fixity::Left | Fixity::Nonassoc);
            *copy.symbols.last_mut()? = Symbol::Rule(copies[own + usize::from(is_above)]);
        }
    }
    Some(copy)
}

fn callable(grammar: &Grammar) -> BitSet<RuleId> {
    let (mut callable, mut repeats, uses) =
        (BitSet::default(), grammar.rules.map(|_| 0), grammar.uses());
    // A helper comes after the helpers inside it.
    for (id, rule) in grammar.rules.entries() {
        let inside = uses[id]
            .iter()
            .map(|&inner| repeats[inner])
            .max()
            .unwrap_or(0);
        match rule
            .helper
            .map(|helper| inside + usize::from(helper == Helper::OneOrMore))
        {
            Some(nested) if nested < NESTED_REPEATS_PER_FUNCTION => repeats[id] = nested,
            _ => _ = callable.insert(id),
        }
    }
    callable
}
