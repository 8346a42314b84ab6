//! What else a parser could be reading at some place: the sets of an LR parser, with what `#[greedy]` asks of each item.

use crate::base::util::{BitSet, CollectVec, Components, IndexVec, Map, PushAll, Sort, close_over};
use crate::model::analyse::Sets;
use crate::model::copies::model::Copies;
use crate::model::cycles::{greedy_steps_under_mark, left_cycles, recurs};
use crate::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenSet};

/// A written production, of which `dot` symbols have been read.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Item {
    pub production: ProductionId,
    pub dot: usize,
    pub claims: Claims,
}

/// What makes an item the rival of another that could end.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Claims {
    /// Tokens that can continue a greedy alternative once the item's phrase has ended.
    pub after_end: TokenSet,
    /// As `after_end`, but only within the innermost phrase after which the reading at hand continues a greedy alternative itself.
    pub after_end_nearby: TokenSet,
    /// The tokens for which the item lies outside that innermost phrase, and so adds no nearby claim.
    pub far: TokenSet,
    /// The item lies in an element of a greedy alternative. These tokens would end that alternative with the element.
    pub inside: TokenSet,
    /// The tokens of `inside` that the element can still take once the item's phrase has ended.
    pub inside_after_end: TokenSet,
}

impl Claims {
    /// Takes over what `other` claims after its end, and says whether that is new.
    pub fn add_after_end(&mut self, other: &Self) -> bool {
        self.after_end.add(&other.after_end)
            | self.after_end_nearby.add(&other.after_end_nearby)
            | self.inside_after_end.add(&other.inside_after_end)
    }
}

/// What is left of a written production from one position on.
pub(super) struct Rest {
    /// The next symbol. A rule is named by the copy for its level.
    pub next: Option<Symbol>,
    pub first: TokenSet,
    pub can_be_empty: bool,
    /// The tokens that the rest can take as a later symbol of a greedy production, its own or one that it starts.
    pub continuing: TokenSet,
    /// The rest leads to a greedy production, at any depth.
    pub has_greedy: bool,
}

/// What can stand first in a phrase of one copy, at any depth.
#[derive(Default)]
pub(super) struct Corners {
    pub productions: BitSet<ProductionId>,
    /// The written rules of those productions.
    pub rules: BitSet<RuleId>,
    /// The tokens that can be read with no empty phrase before them.
    pub shifts: TokenSet,
}

/// The grammar, indexed for building item sets.
pub(super) struct Items<'a> {
    pub grammar: &'a Grammar,
    pub copies: &'a Copies,
    pub sets: Sets,
    pub cycles: Components<RuleId>,
    pub rests: IndexVec<ProductionId, Vec<Rest>>,
    pub corners: IndexVec<RuleId, Corners>,
    /// For each written rule, the tokens before which its left cycle's mark says whether it ends.
    pub left_open: IndexVec<RuleId, TokenSet>,
}

impl<'a> Items<'a> {
    pub fn new(grammar: &'a Grammar, copies: &'a Copies) -> Self {
        let sets = copies.sets();
        let cycles = left_cycles(grammar);
        let rests = rests(grammar, copies, &sets, &cycles);
        let mut left_open = grammar.rules.map(|_| TokenSet::default());
        for step in greedy_steps_under_mark(grammar).iter() {
            for &rule in cycles.around(grammar.productions[step].rule) {
                left_open[rule].add(&TokenSet::union_of(
                    rests[step].get(1).map(|rest| &rest.first),
                ));
            }
        }
        Self {
            grammar,
            copies,
            rests,
            left_open,
            cycles,
            corners: corners(copies),
            sets,
        }
    }

    pub fn rest(&self, item: &Item) -> &Rest {
        &self.rests[item.production][item.dot]
    }

    /// The written symbol that the item waits for.
    pub fn next(&self, item: &Item) -> Option<Symbol> {
        let symbols = &self.grammar.productions[item.production].symbols;
        symbols.get(item.dot).copied()
    }

    /// The items after one more symbol.
    pub fn advanced(&self, items: &[Item], symbol: Symbol) -> Vec<Item> {
        let waiting = items.iter().filter(|item| self.next(item) == Some(symbol));
        let advance = |item: &Item| Item {
            dot: item.dot + 1,
            ..item.clone()
        };
        waiting.map(advance).collect_vec()
    }

    /// What the rule that the item waits for inherits from it.
    fn claims_below(&self, item: &Item) -> Claims {
        let after = &self.rests[item.production][item.dot + 1];
        let mut claims = Claims {
            after_end: after.continuing.clone(),
            after_end_nearby: after.continuing.without(&item.claims.far),
            far: item.claims.far.clone(),
            inside: item.claims.inside.clone(),
            inside_after_end: after.first.intersection(&item.claims.inside),
        };
        if after.can_be_empty {
            claims.add_after_end(&item.claims);
        }
        claims
    }

    /// The items with all productions that can start where they stand, in a fixed order.
    pub fn closed(&self, kernel: &[Item]) -> Vec<Item> {
        let awaited = kernel.iter().filter_map(|item| {
            let copy = self.rest(item).next?.rule()?;
            Some((copy, self.claims_below(item)))
        });
        let mut items = self.predicted(&awaited.collect_vec(), None);
        items.push_all(kernel.iter().cloned());
        items.order_by(|item| (item.production, item.dot));
        items
    }

    /// The productions that can start the awaited copies, at any depth, but for `left_out`.
    pub fn predicted(
        &self,
        awaited: &[(RuleId, Claims)],
        left_out: Option<ProductionId>,
    ) -> Vec<Item> {
        let mut productions = BitSet::default();
        let mut of_rules = Map::<RuleId, Claims>::default();
        for (copy, claims) in awaited {
            productions.add(&self.corners[*copy].productions);
            of_rules
                .get_or_default(self.copies.rules[*copy].written)
                .add_after_end(claims);
        }
        let item = |production| {
            let around = awaited
                .iter()
                .filter(|(copy, _)| self.corners[*copy].productions.contains(production));
            let far = around.clone().map(|(_, claims)| claims.far.clone());
            let claims = Claims {
                far: far
                    .reduce(|one, other| one.intersection(&other))
                    .unwrap_or_default(),
                inside: TokenSet::union_of(around.map(|(_, claims)| &claims.inside)),
                ..Claims::default()
            };
            Item {
                production,
                dot: 0,
                claims,
            }
        };
        let wanted = productions.iter().filter(|&id| Some(id) != left_out);
        let mut items = wanted.map(item).collect_vec();
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for item in &mut items {
                let own = of_rules.get_or_default(self.grammar.productions[item.production].rule);
                item.claims.add_after_end(own);
                item.claims.inside_after_end =
                    own.inside_after_end.intersection(&item.claims.inside);
                if let Some(Symbol::Rule(head)) = self.next(item) {
                    grew |= of_rules
                        .get_or_default(head)
                        .add_after_end(&self.claims_below(item));
                }
            }
        }
        items
    }
}

fn corners(copies: &Copies) -> IndexVec<RuleId, Corners> {
    let mut heads = copies.rules.map(|_| Vec::new());
    let mut productions = copies.rules.map(|_| BitSet::default());
    let mut rules = copies.rules.map(|rule| BitSet::single(rule.written));
    let mut shifts = copies.rules.map(|_| TokenSet::default());
    for (id, production) in copies.productions.entries() {
        productions[production.rule].insert(copies.written[id]);
        match production.symbols.first() {
            Some(&Symbol::Rule(head)) => heads[production.rule].push(head),
            Some(&Symbol::Token(token)) => _ = shifts[production.rule].insert(token),
            None => {}
        }
    }
    close_over(&heads, &mut productions);
    close_over(&heads, &mut rules);
    close_over(&heads, &mut shifts);
    let of_copy = |copy: RuleId| Corners {
        productions: std::mem::take(&mut productions[copy]),
        rules: std::mem::take(&mut rules[copy]),
        shifts: std::mem::take(&mut shifts[copy]),
    };
    copies.rules.ids().map(of_copy).collect()
}

fn rests(
    grammar: &Grammar,
    copies: &Copies,
    sets: &Sets,
    cycles: &Components<RuleId>,
) -> IndexVec<ProductionId, Vec<Rest>> {
    // For each copy, the tokens that can start it as a later symbol of a greedy production: after empty ones.
    let mut continuing = copies.rules.map(|_| TokenSet::default());
    let mut leading = copies.rules.map(|_| Vec::new());
    let mut greedy = copies.rules.map(|_| BitSet::<usize>::default());
    let mut uses = copies.rules.map(|_| Vec::new());
    for (id, production) in copies.productions.entries() {
        let rule = production.rule;
        let firsts = sets.leading(&production.symbols);
        leading[rule].push_all(firsts.iter().filter_map(|symbol| symbol.rule()));
        uses[rule].push_all(production.symbols.iter().filter_map(|it| it.rule()));
        if grammar.commits(copies.written[id]) {
            greedy[rule].insert(0);
            // Guards at the start are part of the first element.
            let (first, later) = firsts.split_at(
                firsts
                    .len()
                    .min(1 + grammar.leading_guards(copies.written[id])),
            );
            let mut later = sets.first_of(later).intersection(&sets.first_of(firsts));
            // A token that the first element can start with is read there, since the element may not be empty before it.
            if !recurs(cycles, &grammar.productions[copies.written[id]]) {
                later.subtract(&sets.first_of(first));
            }
            continuing[rule].add(&later);
        }
    }
    close_over(&leading, &mut continuing);
    close_over(&uses, &mut greedy);

    let mut rests = grammar.productions.map(|_| Vec::new());
    let at_level_0 = copies.productions.entries();
    for (id, production) in at_level_0.filter(|(_, it)| copies.rules[it.rule].level == 0) {
        let commits = grammar.commits(copies.written[id]);
        let rest = |dot: usize| {
            let symbols = &production.symbols[dot..];
            let first = sets.first_of(symbols);
            let leading = sets.leading(symbols).iter().filter_map(|it| it.rule());
            let mut rules = symbols.iter().filter_map(|symbol| symbol.rule());
            Rest {
                next: symbols.first().copied(),
                can_be_empty: sets.can_be_empty(symbols),
                continuing: match commits {
                    true => first.clone(),
                    false => TokenSet::union_of(leading.map(|rule| &continuing[rule]))
                        .intersection(&first),
                },
                has_greedy: commits || rules.any(|rule| !greedy[rule].is_empty()),
                first,
            }
        };
        rests[copies.written[id]] = (0..=production.symbols.len()).map(rest).collect_vec();
    }
    rests
}
