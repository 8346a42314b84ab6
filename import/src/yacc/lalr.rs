//! Finds the conflicts of a grammar's LALR(1) automaton, and settles each as bison does.
//!
//! A precedence means nothing but what it does to these conflicts. The lookaheads are DeRemer and
//! Pennello's (1982).

use super::grammar::{Associativity, Grammar, ProductionId, SymbolId};
use leftmost_compiler::base::util::{BitSet, IndexVec, close_over, ids};
use std::cmp::Ordering;
use std::collections::{BTreeMap, HashMap};

/// Items of all states together, of which PostgreSQL has a tenth. Their number can grow exponentially.
pub const MAX_LR_ITEMS: usize = 8_000_000;

ids! {
    StateId;
    /// A transition over a rule.
    GotoId;
}

type Tokens = BitSet<SymbolId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub production: ProductionId,
    pub dot: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    Shift,
    Reduce,
    Error,
}

/// A conflict in some state, where a token can be shifted or can follow a reduction.
pub struct ShiftConflict {
    pub reduction: ProductionId,
    pub token: SymbolId,
    pub outcome: Outcome,
    /// Whether no precedence settles it, so that bison shifts and reports it.
    pub is_default: bool,
    /// The unfinished items of the kernel that can go on with the token.
    pub continued: Vec<Item>,
    /// The other unfinished items of the kernel.
    pub waiting: Vec<Item>,
    /// The productions that take the token.
    pub shifts: Vec<ProductionId>,
}

/// A token can follow two reductions, and the earlier production wins.
pub struct ReduceConflict {
    pub winner: ProductionId,
    pub loser: ProductionId,
    pub token: SymbolId,
}

#[derive(Default)]
pub struct Conflicts {
    pub with_shift: Vec<ShiftConflict>,
    pub of_reductions: Vec<ReduceConflict>,
}

/// All conflicts of the grammar. `None` if its automaton passes [`MAX_LR_ITEMS`].
pub fn conflicts(grammar: &Grammar) -> Option<Conflicts> {
    let automaton = Automaton::new(grammar)?;
    let mut conflicts = Conflicts::default();
    for (state, reductions) in automaton.lookaheads().entries() {
        automaton.settle(&automaton.states[state], reductions, &mut conflicts);
    }
    Some(conflicts)
}

struct State {
    kernel: Vec<Item>,
    /// The rules whose productions the closure adds.
    predicted: Vec<SymbolId>,
    next: BTreeMap<SymbolId, StateId>,
}

struct Automaton<'a> {
    grammar: &'a Grammar,
    /// The states, with those of the start rules first.
    states: IndexVec<StateId, State>,
    nullable: BitSet<SymbolId>,
    first: IndexVec<SymbolId, Tokens>,
}

impl<'a> Automaton<'a> {
    fn new(grammar: &'a Grammar) -> Option<Self> {
        let nullable = nullable(grammar);
        let mut automaton = Self {
            grammar,
            states: IndexVec::default(),
            first: first_sets(grammar, &nullable),
            nullable,
        };
        for &start in &grammar.starts {
            automaton.add_state(Vec::new(), vec![start]);
        }
        let mut known = HashMap::new();
        let mut items = 0;
        let mut state = StateId(0);
        while state < automaton.states.next_id() {
            let mut kernels = BTreeMap::<SymbolId, Vec<Item>>::new();
            if let Some(&start) = grammar.starts.get(state.0 as usize) {
                kernels.insert(start, Vec::new());
            }
            for item in automaton.items(&automaton.states[state]) {
                items += 1;
                if let Some(symbol) = automaton.after(item).next() {
                    let dot = item.dot + 1;
                    kernels
                        .entry(symbol)
                        .or_default()
                        .push(Item { dot, ..item });
                }
            }
            if items > MAX_LR_ITEMS {
                return None;
            }
            for (symbol, mut kernel) in kernels {
                kernel.sort_unstable();
                let target = *known
                    .entry(kernel)
                    .or_insert_with_key(|kernel: &Vec<Item>| {
                        let next = kernel
                            .iter()
                            .filter_map(|&item| automaton.after(item).next());
                        automaton.add_state(kernel.clone(), next.collect())
                    });
                automaton.states[state].next.insert(symbol, target);
            }
            state.0 += 1;
        }
        Some(automaton)
    }

    fn add_state(&mut self, kernel: Vec<Item>, mut pending: Vec<SymbolId>) -> StateId {
        let mut predicted = BitSet::default();
        while let Some(symbol) = pending.pop() {
            if !self.grammar.symbols[symbol].is_token && predicted.insert(symbol) {
                pending.extend(
                    self.initial_items(symbol)
                        .filter_map(|item| self.after(item).next()),
                );
            }
        }
        self.states.push(State {
            kernel,
            predicted: predicted.iter().collect(),
            next: BTreeMap::new(),
        })
    }

    fn initial_items(&self, rule: SymbolId) -> impl Iterator<Item = Item> {
        let productions = self.grammar.symbols[rule].productions.iter();
        productions.map(|&production| Item { production, dot: 0 })
    }

    fn items(&self, state: &State) -> impl Iterator<Item = Item> {
        let closure = state
            .predicted
            .iter()
            .flat_map(|&rule| self.initial_items(rule));
        state.kernel.iter().copied().chain(closure)
    }

    /// The symbols after the dot.
    fn after(&self, item: Item) -> impl Iterator<Item = SymbolId> + use<'a> {
        let uses = &self.grammar.productions[item.production].uses;
        uses[item.dot..].iter().map(|each| each.symbol)
    }

    fn can_go_on(&self, item: Item, token: SymbolId) -> bool {
        let decides = |&symbol: &SymbolId| {
            self.first[symbol].contains(token) || !self.nullable.contains(symbol)
        };
        self.after(item)
            .find(decides)
            .is_some_and(|symbol| self.first[symbol].contains(token))
    }

    /// The reductions of each state, with the tokens that can follow.
    fn lookaheads(&self) -> IndexVec<StateId, BTreeMap<ProductionId, Tokens>> {
        let mut gotos = BTreeMap::new();
        let mut follow = IndexVec::<GotoId, Tokens>::default();
        let shifted = self.states.map(|state| {
            let symbols = state.next.keys().copied();
            symbols
                .filter(|&symbol| self.grammar.symbols[symbol].is_token)
                .collect::<Tokens>()
        });
        for (id, state) in self.states.entries() {
            for &rule in &state.predicted {
                let mut tokens = shifted[state.next[&rule]].clone();
                if self.grammar.starts.get(id.0 as usize) == Some(&rule) {
                    tokens.insert(SymbolId::END);
                }
                gotos.insert((id, rule), follow.push(tokens));
            }
        }

        // What follows a transition also comes from behind the empty rules after it, and from the transitions that it
        // can end.
        let mut reads = follow.map(|_| Vec::new());
        let mut includes = follow.map(|_| Vec::new());
        let mut lookback = Vec::new();
        for (&(from, rule), &goto) in &gotos {
            let target = self.states[from].next[&rule];
            let predicted = self.states[target].predicted.iter();
            let empty = predicted.filter(|&&next| self.nullable.contains(next));
            reads[goto].extend(empty.map(|&next| gotos[&(target, next)]));
            for item in self.initial_items(rule) {
                let uses = &self.grammar.productions[item.production].uses;
                let tail = uses
                    .iter()
                    .rposition(|each| !self.nullable.contains(each.symbol));
                let mut state = from;
                for (position, symbol) in self.after(item).enumerate() {
                    if Some(position) >= tail && !self.grammar.symbols[symbol].is_token {
                        includes[gotos[&(state, symbol)]].push(goto);
                    }
                    state = self.states[state].next[&symbol];
                }
                lookback.push((state, item.production, goto));
            }
        }
        close_over(&reads, &mut follow);
        close_over(&includes, &mut follow);

        let mut lookaheads = self.states.map(|_| BTreeMap::<_, Tokens>::new());
        for (state, production, goto) in lookback {
            lookaheads[state]
                .entry(production)
                .or_default()
                .add(&follow[goto]);
        }
        lookaheads
    }

    fn settle(
        &self,
        state: &State,
        reductions: &BTreeMap<ProductionId, Tokens>,
        conflicts: &mut Conflicts,
    ) {
        let mut shifts: Tokens = state.next.keys().copied().collect();
        let mut reducers = HashMap::new();
        for (&reduction, lookahead) in reductions {
            let mut kept = lookahead.clone();
            for token in lookahead.intersection(&shifts).iter() {
                let conflict = self.shift_conflict(state, reduction, token);
                // As in bison, a shift that has lost to one reduction is gone for the later ones.
                if conflict.outcome != Outcome::Shift {
                    shifts.remove(token);
                }
                if conflict.outcome != Outcome::Reduce {
                    kept.remove(token);
                }
                conflicts.with_shift.push(conflict);
            }
            for token in kept.iter().filter(|_| reductions.len() > 1) {
                let winner = *reducers.entry(token).or_insert(reduction);
                if winner != reduction {
                    conflicts.of_reductions.push(ReduceConflict {
                        winner,
                        loser: reduction,
                        token,
                    });
                }
            }
        }
    }

    fn shift_conflict(
        &self,
        state: &State,
        reduction: ProductionId,
        token: SymbolId,
    ) -> ShiftConflict {
        let of_rule = self.grammar.productions[reduction].precedence;
        let of_token = self.grammar.symbols[token].precedence;
        let outcome = of_rule.zip(of_token).and_then(|(rule, token)| {
            match (rule.level.cmp(&token.level), token.associativity) {
                (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => {
                    Some(Outcome::Shift)
                }
                (Ordering::Greater, _) | (_, Associativity::Left) => Some(Outcome::Reduce),
                (_, Associativity::Nonassoc) => Some(Outcome::Error),
                (_, Associativity::Unstated) => None,
            }
        });
        let unfinished = state
            .kernel
            .iter()
            .filter(|&&item| self.after(item).next().is_some());
        let (continued, waiting) = unfinished.partition(|&&item| self.can_go_on(item, token));
        let shifted = &self.states[state.next[&token]].kernel;
        ShiftConflict {
            reduction,
            token,
            outcome: outcome.unwrap_or(Outcome::Shift),
            is_default: outcome.is_none(),
            continued,
            waiting,
            shifts: shifted.iter().map(|item| item.production).collect(),
        }
    }
}

fn nullable(grammar: &Grammar) -> BitSet<SymbolId> {
    let mut unknown = grammar.productions.map(|production| production.uses.len());
    let mut users = grammar.symbols.map(|_| Vec::new());
    let mut pending = Vec::new();
    for (id, production) in grammar.productions.entries() {
        production
            .uses
            .iter()
            .for_each(|each| users[each.symbol].push(id));
        pending.extend(production.uses.is_empty().then_some(production.rule));
    }
    let mut nullable = BitSet::default();
    while let Some(rule) = pending.pop() {
        if nullable.insert(rule) {
            for &user in &users[rule] {
                unknown[user] -= 1;
                pending.extend((unknown[user] == 0).then_some(grammar.productions[user].rule));
            }
        }
    }
    nullable
}

fn first_sets(grammar: &Grammar, nullable: &BitSet<SymbolId>) -> IndexVec<SymbolId, Tokens> {
    let mut starts_with = grammar.symbols.map(|_| Vec::new());
    for production in grammar.productions.iter() {
        for each in &production.uses {
            starts_with[production.rule].push(each.symbol);
            if !nullable.contains(each.symbol) {
                break;
            }
        }
    }
    let own = |(id, symbol): (_, &super::grammar::Symbol)| {
        symbol.is_token.then_some(id).into_iter().collect()
    };
    let mut first = grammar.symbols.entries().map(own).collect();
    close_over(&starts_with, &mut first);
    first
}
