//! LR(0) item sets, with the textbook's `closure` and `goto`. Each is built when it is first needed.

use crate::model::grammar::{ProductionId, RuleId, Symbol, TokenSet};

use crate::base::util::{BitSet, IndexVec, Interner, Map, Sort, ids};
use crate::planning::rewrite::levelled::Levelled;
use std::ops::Index;
use std::rc::Rc;

ids! {
    ItemSetId;
}

/// A production, of which `dot` symbols have been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    pub production: ProductionId,
    pub dot: u32,
}

impl Item {
    /// The symbols after the dot.
    pub fn rest(self, grammar: &Levelled) -> &[Symbol] {
        &grammar.productions[self.production].symbols[self.dot as usize..]
    }

    /// Whether the item has read an operator's left operand, and nothing more.
    fn is_at_operator(self, grammar: &Levelled) -> bool {
        self.dot == 1 && grammar.productions[self.production].loop_level().is_some()
    }
}

/// A symbol on the stack, and how it got there. All but a plain one rule out some of the items that `goto` would keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum StackSymbol {
    Plain(Symbol),
    /// A left-recursive rule that a call has read. The callee has grown it as far as it goes.
    Called(RuleId),
    /// The result of a non-associative operator of this level.
    Nonassoc(RuleId, u32),
    /// The result of an operator, which is not to be the left operand of another.
    NoOperand(RuleId),
}

impl StackSymbol {
    pub fn symbol(self) -> Symbol {
        match self {
            Self::Plain(symbol) => symbol,
            Self::Called(rule) | Self::Nonassoc(rule, _) | Self::NoOperand(rule) => {
                Symbol::Rule(rule)
            }
        }
    }
}

/// All that an item set is made from.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Seed {
    kernel: Vec<Item>,
    /// A rule whose productions the closure leaves out, as if it were a token.
    opaque: Option<RuleId>,
    barred: TokenSet,
}

/// A state of the LR(0) automaton.
#[derive(Default)]
pub struct ItemSet {
    /// The items that are past their start, or the goal.
    pub kernel: Vec<Item>,
    /// The rules that may start here.
    pub closure: BitSet<RuleId>,
    /// The tokens that can be taken with no reduction first.
    pub shifts: TokenSet,
    pub reductions: Vec<ProductionId>,
    /// Whether the function can end here.
    pub accepts: bool,
    /// Operators that must not follow, since they do not associate.
    pub barred: TokenSet,

    /// Tokens that go on with the kernel only as an operator after an operand, or that are barred.
    pub operators: TokenSet,
    /// Tokens that go on with the kernel both as an operator after an operand and in some other way.
    pub dual_use: TokenSet,
    /// The `operators` that no copy of the rule at a lower level could read differently.
    pub owned: TokenSet,
}

impl ItemSet {
    fn new(grammar: &Levelled, seed: &Seed) -> Self {
        let mut set = Self {
            kernel: seed.kernel.clone(),
            barred: seed.barred.clone(),
            ..Self::default()
        };
        let mut awaited = Vec::new();
        for &item in &seed.kernel {
            let rest = item.rest(grammar);
            match rest.first() {
                Some(&Symbol::Token(token)) => _ = set.shifts.insert(token),
                Some(&Symbol::Rule(rule)) => awaited.push(rule),
                None if grammar.is_goal(item.production) => set.accepts = true,
                None => set.reductions.push(item.production),
            }
        }
        set.close(grammar, awaited, seed.opaque);
        if !set.barred.is_empty() || set.kernel.iter().any(|item| item.is_at_operator(grammar)) {
            set.find_operators(grammar);
        }
        set
    }

    fn close(&mut self, grammar: &Levelled, mut awaited: Vec<RuleId>, opaque: Option<RuleId>) {
        while let Some(rule) = awaited.pop() {
            // Most rules cannot start with the opaque one, and add their whole closure at once. The others are followed
            // one step at a time, to stop at it.
            if opaque.is_none_or(|opaque| !grammar.left_corners[rule].contains(opaque)) {
                self.closure.add(&grammar.left_corners[rule]);
                self.shifts.add(&grammar.shifts[rule]);
            } else if opaque != Some(rule) && self.closure.insert(rule) {
                self.shifts.add(&grammar.direct_shifts[rule]);
                awaited.extend(&grammar.direct_left_corners[rule]);
            }
        }
        if !self.closure.is_empty() {
            for &empty in &grammar.empty {
                if self.closure.contains(grammar.productions[empty].rule) {
                    self.reductions.push(empty);
                }
            }
        }
    }

    fn find_operators(&mut self, grammar: &Levelled) {
        let mut signs = TokenSet::default();
        let mut others = TokenSet::default();
        for &item in &self.kernel {
            let first = grammar.sets.first_of(item.rest(grammar));
            if item.is_at_operator(grammar) {
                signs.add(&first);
            } else {
                others.add(&first);
            }
        }
        self.dual_use = signs.intersection(&others);
        self.operators = signs.union(&self.barred).without(&others);
        if let Some(item) = self.kernel.first()
            && let Symbol::Rule(operand) =
                grammar.productions[item.production].symbols[item.dot as usize - 1]
        {
            self.owned = self.operators.intersection(&grammar.rules[operand].owned);
        }
    }
}

/// The LR(0) automaton, as far as it has been needed.
pub struct ItemSets<'a> {
    grammar: &'a Levelled,
    seeds: Interner<ItemSetId, Seed>,
    sets: IndexVec<ItemSetId, Rc<ItemSet>>,
    gotos: Map<(ItemSetId, StackSymbol), ItemSetId>,
    /// The steps spent on building item sets.
    pub work: usize,
}

impl<'a> ItemSets<'a> {
    pub fn new(grammar: &'a Levelled) -> Self {
        Self {
            grammar,
            seeds: Interner::default(),
            sets: IndexVec::default(),
            gotos: Map::default(),
            work: 0,
        }
    }

    /// The set of `goal ::= • rule`.
    pub fn start(&mut self, rule: RuleId) -> ItemSetId {
        let goal = Item {
            production: self.grammar.goal(rule),
            dot: 0,
        };
        self.intern(Seed {
            kernel: vec![goal],
            opaque: None,
            barred: TokenSet::default(),
        })
    }

    /// The item set with the same kernel as `set`, in which `rule` is taken as a token.
    pub fn with_opaque(&mut self, set: ItemSetId, rule: RuleId) -> ItemSetId {
        self.intern(Seed {
            opaque: Some(rule),
            ..self.seeds[set].clone()
        })
    }

    /// The item set after a symbol. It is empty if no item takes the symbol.
    pub fn goto(&mut self, from: ItemSetId, pushed: StackSymbol) -> ItemSetId {
        if let Some(&known) = self.gotos.get(&(from, pushed)) {
            return known;
        }
        // The callee has read all rounds of the left recursion, so the rule's own productions must not go on from its
        // result.
        let source = match pushed {
            StackSymbol::Called(rule) => self.with_opaque(from, rule),
            _ => from,
        };
        let target = self.intern(self.advanced(&self.sets[source], pushed));
        self.gotos.insert((from, pushed), target);
        target
    }

    fn advanced(&self, source: &ItemSet, pushed: StackSymbol) -> Seed {
        let grammar = self.grammar;
        let symbol = pushed.symbol();
        let mut kernel = Vec::new();
        for &item in &source.kernel {
            if item.rest(grammar).first() == Some(&symbol) {
                let dot = item.dot + 1;
                kernel.push(Item { dot, ..item });
            }
        }
        // The closure holds rules and not items, so its items are found by their first symbol.
        let mut barred = TokenSet::default();
        for &id in grammar.starting_with(symbol) {
            let production = &grammar.productions[id];
            if !source.closure.contains(production.rule) {
                continue;
            }
            let is_barred = production.operator.is_some_and(|operator| {
                operator.fixity.is_nonassoc()
                    && pushed == StackSymbol::Nonassoc(production.rule, operator.level)
            });
            if is_barred {
                barred.add(&grammar.sets.first_of(&production.symbols[1..]));
            } else {
                kernel.push(Item {
                    production: id,
                    dot: 1,
                });
            }
        }
        if matches!(pushed, StackSymbol::NoOperand(_)) {
            // Items that end here go too: a further reduction could make the phrase an operand after all.
            kernel.retain(|item| !item.is_at_operator(grammar) && !item.rest(grammar).is_empty());
        }
        kernel.order();
        Seed {
            kernel,
            opaque: None,
            barred,
        }
    }

    fn intern(&mut self, seed: Seed) -> ItemSetId {
        let id = self.seeds.intern(seed);
        if id == self.sets.next_id() {
            let set = ItemSet::new(self.grammar, &self.seeds[id]);
            self.work += 1 + set.kernel.len() / 4;
            self.sets.push(Rc::new(set));
        }
        id
    }
}

impl Index<ItemSetId> for ItemSets<'_> {
    type Output = Rc<ItemSet>;

    #[inline(always)]
    fn index(&self, id: ItemSetId) -> &Rc<ItemSet> {
        &self.sets[id]
    }
}
