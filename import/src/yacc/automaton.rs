//! The LR automaton of a grammar, and the lookaheads of its reductions, which are DeRemer and Pennello's (1982).
//!
//! Its states are LR(0)'s, split by which of some chosen tokens can follow their items. With no such token that gives
//! LALR(1), and with those of LALR's conflicts it parses as canonical LR(1) and IELR(1) do.

use super::grammar::{Grammar, ProductionId, SymbolId};
use leftmost_compiler::base::util::{BitSet, IndexVec, close_over, ids};
use std::collections::{BTreeMap, HashMap, VecDeque};

/// Items of all states together, of which PostgreSQL has a tenth. Their number can grow exponentially.
pub const MAX_LR_ITEMS: usize = 8_000_000;

ids! {
    StateId;
    /// A transition over a rule.
    GotoId;
}

pub type Tokens = BitSet<SymbolId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub production: ProductionId,
    pub dot: usize,
}

pub struct State {
    pub kernel: Vec<Item>,
    /// The rules whose productions the closure adds.
    predicted: Vec<SymbolId>,
    pub next: BTreeMap<SymbolId, StateId>,
    /// Whether a whole start rule has been read.
    pub accepts: bool,
}

/// What tells one state from another.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Identity {
    /// The kernel, with those of the chosen tokens that can follow each item.
    kernel: BTreeMap<Item, Tokens>,
    accepts: bool,
}

pub struct Automaton<'a> {
    pub grammar: &'a Grammar,
    /// The states, with those of the start rules first.
    pub states: IndexVec<StateId, State>,
    nullable: BitSet<SymbolId>,
    first: IndexVec<SymbolId, Tokens>,
}

impl<'a> Automaton<'a> {
    /// The automaton whose states are split by the `chosen` tokens. `None` if it passes [`MAX_LR_ITEMS`].
    pub fn new(grammar: &'a Grammar, chosen: &Tokens) -> Option<Self> {
        let nullable = nullable(grammar);
        let mut automaton = Self {
            grammar,
            states: IndexVec::default(),
            first: first_sets(grammar, &nullable),
            nullable,
        };
        let mut pending = VecDeque::new();
        for &start in &grammar.starts {
            automaton.add_state(&Identity::default(), vec![start]);
            pending.push_back(Identity::default());
        }
        let mut known = HashMap::new();
        let mut items = 0;
        let mut state = StateId(0);
        while let Some(own) = pending.pop_front() {
            let start = grammar.starts.get(state.0 as usize).copied();
            let behind = automaton.behind_predicted(&own, start, chosen);
            let mut targets = BTreeMap::<SymbolId, Identity>::new();
            if let Some(start) = start {
                targets.entry(start).or_default().accepts = true;
            }
            for item in automaton.items(&automaton.states[state]) {
                items += 1;
                if let Some(symbol) = automaton.after(item).next() {
                    let rule = grammar.productions[item.production].rule;
                    let follow = own.kernel.get(&item).or(behind.get(&rule)).cloned();
                    let moved = Item {
                        dot: item.dot + 1,
                        ..item
                    };
                    targets
                        .entry(symbol)
                        .or_default()
                        .kernel
                        .insert(moved, follow.unwrap_or_default());
                }
            }
            if items > MAX_LR_ITEMS {
                return None;
            }
            for (symbol, identity) in targets {
                let target = *known
                    .entry(identity)
                    .or_insert_with_key(|identity: &Identity| {
                        let next = identity
                            .kernel
                            .keys()
                            .filter_map(|&item| automaton.after(item).next());
                        pending.push_back(identity.clone());
                        automaton.add_state(identity, next.collect())
                    });
                automaton.states[state].next.insert(symbol, target);
            }
            state.0 += 1;
        }
        Some(automaton)
    }

    /// Those of the `chosen` tokens that can follow each rule that a state predicts.
    fn behind_predicted(
        &self,
        state: &Identity,
        start: Option<SymbolId>,
        chosen: &Tokens,
    ) -> HashMap<SymbolId, Tokens> {
        let mut behind = HashMap::<SymbolId, Tokens>::new();
        if chosen.is_empty() {
            return behind;
        }
        let kernel = state
            .kernel
            .iter()
            .filter_map(|(&item, follow)| self.predicted_by(item, follow));
        let mut pending =
            Vec::from_iter(kernel.chain(start.map(|start| (start, Tokens::single(SymbolId::END)))));
        while let Some((rule, tokens)) = pending.pop() {
            let is_new = !behind.contains_key(&rule);
            let follow = behind.entry(rule).or_default();
            if follow.add(&tokens.intersection(chosen)) || is_new {
                pending.extend(
                    self.initial_items(rule)
                        .filter_map(|item| self.predicted_by(item, follow)),
                );
            }
        }
        behind
    }

    /// The rule after the dot, and the tokens that can follow it if `follow` can follow the item.
    fn predicted_by(&self, item: Item, follow: &Tokens) -> Option<(SymbolId, Tokens)> {
        let mut symbols = self.after(item);
        let rule = symbols
            .next()
            .filter(|&rule| !self.grammar.symbols[rule].is_token)?;
        let mut tokens = Tokens::default();
        let can_end = symbols.all(|symbol| {
            tokens.add(&self.first[symbol]);
            self.nullable.contains(symbol)
        });
        Some((
            rule,
            if can_end {
                tokens.union(follow)
            } else {
                tokens
            },
        ))
    }

    fn add_state(&mut self, identity: &Identity, mut pending: Vec<SymbolId>) -> StateId {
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
            kernel: identity.kernel.keys().copied().collect(),
            accepts: identity.accepts,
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
    pub fn after(&self, item: Item) -> impl Iterator<Item = SymbolId> + use<'a> {
        let uses = &self.grammar.productions[item.production].uses;
        uses[item.dot..].iter().map(|each| each.symbol)
    }

    pub fn can_go_on(&self, item: Item, token: SymbolId) -> bool {
        let decides = |&symbol: &SymbolId| {
            self.first[symbol].contains(token) || !self.nullable.contains(symbol)
        };
        self.after(item)
            .find(decides)
            .is_some_and(|symbol| self.first[symbol].contains(token))
    }

    /// The reductions of each state, with the tokens that can follow.
    pub fn lookaheads(&self) -> IndexVec<StateId, BTreeMap<ProductionId, Tokens>> {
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
