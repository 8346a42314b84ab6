//! Copies each rule for each context that it is called in, and finds what its productions may not end before there.

use super::items::{Claims, Item, Items};
use super::rivals::{ItemSetId, ItemSets, View};
use crate::base::limits::MAX_GREEDY_WORK;
use crate::base::util::Interner;
use crate::model::copies::model::Copies;
use crate::model::cycles::recurs;
use crate::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenSet};

/// All that `#[greedy]` knows of the place where a phrase starts. The rules of a left cycle share it, and so stay a loop.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Context {
    /// The phrase's own productions, and the items that could read its first symbol too.
    items: ItemSetId,
    /// For each rule of the phrase's left cycle, the tokens before which that rule may not be empty.
    not_empty_before: Vec<(RuleId, TokenSet)>,
    /// Tokens that can continue a greedy alternative, and that can be read at once from outside the phrase. No empty
    /// alternative may come before them.
    wanted: TokenSet,
}

/// One position in a production of a copy, with the items that have read the same symbols.
#[derive(Clone, Copy)]
struct Position<'a> {
    production: ProductionId,
    symbols: &'a [Symbol],
    dot: usize,
    items: ItemSetId,
}

struct Search<'a> {
    index: &'a Items<'a>,
    sets: ItemSets<'a>,
    /// The rules of the result: each is a copy for a level, in a context.
    uses: Interner<RuleId, (RuleId, Context)>,
}

/// Copies each rule for each of its contexts. `None` if that takes more than [`MAX_GREEDY_WORK`] steps.
pub(super) fn copy_for_each(grammar: &Grammar, copies: &Copies) -> Option<Copies> {
    let index = &Items::new(grammar, copies);
    let mut search = Search {
        index,
        sets: ItemSets::new(index),
        uses: Interner::default(),
    };
    let mut result = Copies::default();
    for &start in &copies.starts {
        let items = index.predicted(&[(start, Claims::default())], None);
        let context = Context {
            items: search.sets.intern(items),
            not_empty_before: Vec::new(),
            wanted: TokenSet::default(),
        };
        result.starts.push(search.uses.intern((start, context)));
    }
    while let Some((copy, context)) = search.uses.get(result.rules.len()).cloned() {
        let rule = result.rules.push(copies.rules[copy].without_productions());
        let not_empty_before = search.not_empty_before(copy, &context);
        for &id in &copies.rules[copy].productions {
            let (symbols, mut not_before) = search.production(id, &context, &not_empty_before);
            let model = &copies.productions[id];
            not_before.add(&model.not_before);
            result.add(rule, copies.written[id], model, symbols, not_before);
        }
        if search.sets.work > MAX_GREEDY_WORK {
            return None;
        }
    }
    Some(result)
}

impl<'a> Search<'a> {
    fn written(&self, copy: RuleId) -> RuleId {
        self.index.copies.rules[copy].written
    }

    fn recurs(&self, production: ProductionId) -> bool {
        recurs(
            &self.index.cycles,
            &self.index.grammar.productions[production],
        )
    }

    /// Whether the production commits, and is a whole alternative rather than a part of one.
    fn is_greedy_alternative(&self, production: ProductionId) -> bool {
        let grammar = self.index.grammar;
        let rule = &grammar.rules[grammar.productions[production].rule];
        grammar.commits(production) && rule.helper.is_none()
    }

    /// The tokens before which a phrase of the copy may not start as an empty one.
    fn not_empty_before(&self, copy: RuleId, context: &Context) -> TokenSet {
        let Items { copies, sets, .. } = self.index;
        let mut tokens = TokenSet::default();
        if !sets.nullable.contains(copy) {
            return tokens;
        }
        for (rule, inherited) in &context.not_empty_before {
            if *rule == self.written(copy) {
                tokens.add(inherited);
            }
        }
        for &id in &copies.rules[copy].productions {
            let written = copies.written[id];
            match copies.productions[id].symbols.first() {
                _ if !self.index.grammar.commits(written) => {}
                Some(_) if !self.recurs(written) => {
                    let symbols = &copies.productions[id].symbols;
                    let first = symbols
                        .len()
                        .min(1 + self.index.grammar.leading_guards(written));
                    tokens.add(&sets.first_of(&symbols[..first]));
                }
                // Any other token of an indirect left recursion may need this very phrase to be empty.
                Some(&Symbol::Rule(head)) if self.written(head) != self.written(copy) => {
                    tokens.add(&self.index.corners[head].shifts);
                }
                _ => {}
            }
        }
        let awaits_it = |item: &Item| {
            let production = &self.index.grammar.productions[item.production];
            item.dot == 0
                && self.index.grammar.commits(item.production)
                && self.recurs(item.production)
                && self.index.next(item) == Some(Symbol::Rule(self.written(copy)))
                && production.rule != self.written(copy)
        };
        if self.sets.get(context.items).iter().any(awaits_it) {
            tokens.add(&self.index.corners[copy].shifts);
        }
        tokens
    }

    /// The production's symbols as copies for their contexts, and the tokens that it may not end before.
    fn production(
        &mut self,
        id: ProductionId,
        context: &Context,
        not_empty_before: &TokenSet,
    ) -> (Vec<Symbol>, TokenSet) {
        let copies = self.index.copies;
        let mut symbols = copies.productions[id].symbols.clone();
        // A guard is no empty alternative, since nothing else could be read in its place.
        if copies.productions[id].is_guard {
            return (symbols, TokenSet::default());
        } else if symbols.is_empty() {
            return (symbols, not_empty_before.union(&context.wanted));
        }
        let mut at = Position {
            production: copies.written[id],
            symbols: &copies.productions[id].symbols,
            dot: 0,
            items: context.items,
        };
        let mut positions = Vec::new();
        for &symbol in at.symbols {
            positions.push(at);
            at.items = self.sets.advance(at.items, copies.written_symbol(symbol));
            at.dot += 1;
        }
        self.sets.work += symbols.len();
        let not_before = self.not_ended_before(at);
        for (at, symbol) in positions.into_iter().zip(&mut symbols) {
            let Symbol::Rule(child) = symbol else {
                continue;
            };
            let inner = if at.dot > 0 {
                // What the production's end forbids anyway would only keep copies of the child apart.
                let tokens = self.not_ended_before(at).without(&not_before);
                self.context(at, *child, &tokens, self.wanted(at.items))
            } else if !self.recurs(at.production) {
                self.context(at, *child, not_empty_before, context.wanted.clone())
            } else if self.can_end_greedily(at) {
                Context {
                    items: self.rivals(at, *child),
                    ..context.clone()
                }
            } else {
                context.clone()
            };
            *child = self.uses.intern((*child, inner));
        }
        (symbols, not_before)
    }

    fn own_claims(&self, at: Position<'_>) -> &Claims {
        let mut items = self.sets.get(at.items).iter();
        let own = items.find(|item| item.production == at.production && item.dot == at.dot);
        &own.expect("a context holds its own productions").claims
    }

    /// The items that have read something.
    fn begun(&self, items: ItemSetId) -> impl Iterator<Item = &Item> {
        self.sets.get(items).iter().filter(|item| item.dot > 0)
    }

    /// The tokens before which the production may not end with no more than it has read here.
    fn not_ended_before(&mut self, at: Position<'_>) -> TokenSet {
        let rest = &self.index.rests[at.production][at.dot];
        if !rest.can_be_empty {
            return TokenSet::default();
        }
        let mut continuing = TokenSet::default();
        // These continue a greedy alternative that is yet to start, with an empty phrase.
        let mut after_empty = TokenSet::default();
        let mut after_any_end = Claims::default();
        let mut inside = TokenSet::default();
        for item in self.begun(at.items) {
            let rest = self.index.rest(item);
            match self.index.grammar.commits(item.production) {
                true => continuing.add(&rest.continuing),
                false => after_empty.add(&rest.continuing),
            };
            inside.add(&rest.first.intersection(&item.claims.inside));
            if rest.can_be_empty {
                after_any_end.add_after_end(&item.claims);
            }
        }
        // A token that can also be taken after this phrase has ended is settled there.
        let own = self.own_claims(at);
        continuing.add(
            &after_empty
                .union(&after_any_end.after_end)
                .without(&own.after_end),
        );

        continuing.add(
            &after_any_end
                .after_end_nearby
                .without(&own.after_end_nearby),
        );
        inside.add(&after_any_end.inside_after_end);
        let mut tokens = inside.without(&own.inside_after_end);
        // The last element itself could grow, by a left recursion.
        if let Symbol::Rule(last) = at.symbols[at.dot - 1] {
            let is_step = at.dot == 1 && self.recurs(at.production);
            let growth =
                self.sets
                    .claims_inside(last, self.written(last), is_step.then_some(at.production));
            if !is_step {
                continuing.add(&growth.after_end.without(&after_empty));
            }
            if self.is_greedy_alternative(at.production) {
                tokens.add(
                    &growth
                        .inside_after_end
                        .without(&self.index.rests[at.production][at.dot].first),
                );
            }
        }
        continuing
            .subtract(&self.index.left_open[self.index.grammar.productions[at.production].rule]);
        tokens.add(&continuing.without(&self.index.rests[at.production][at.dot].first));
        tokens
    }

    /// The tokens that can continue a greedy alternative, and that some item can read at once.
    fn wanted(&self, items: ItemSetId) -> TokenSet {
        let commits = |item: &&Item| self.index.grammar.commits(item.production);
        let greedy = self.begun(items).filter(commits);
        let tokens = TokenSet::union_of(greedy.map(|item| &self.index.rest(item).first));
        if tokens.is_empty() {
            return tokens;
        }
        let nexts = self
            .sets
            .get(items)
            .iter()
            .filter_map(|item| self.index.next(item)?.token());
        nexts.filter(|&token| tokens.contains(token)).collect()
    }

    /// The context of the child at a position. The production may not stop there before the tokens `not_ended_before`.
    fn context(
        &mut self,
        at: Position<'_>,
        child: RuleId,
        not_ended_before: &TokenSet,
        mut wanted: TokenSet,
    ) -> Context {
        let Items { grammar, sets, .. } = self.index;
        let written = self.written(child);
        let mut not_empty_before = Vec::new();
        if grammar.rules[written].helper.is_none() {
            wanted.subtract(&self.index.corners[child].shifts);
        }
        let mut corners = self.index.corners[child].productions.iter();
        if !wanted.is_empty() && !corners.any(|id| grammar.productions[id].symbols.is_empty()) {
            wanted = TokenSet::default();
        }

        if sets.nullable.contains(child) {
            let after = &self.index.rests[at.production][at.dot + 1];
            let mut tokens = match after.can_be_empty {
                true => not_ended_before.without(&after.first),
                false => TokenSet::default(),
            };
            let is_greedy_element = |item: &Item| {
                grammar.commits(item.production)
                    && self.index.next(item) == Some(Symbol::Rule(written))
                    && (item.dot > 0 || !self.recurs(item.production))
            };
            if self.sets.get(at.items).iter().any(is_greedy_element) {
                tokens.add(&sets.first[child]);
            }
            // A left recursion starts with an empty phrase in order to take such a token.
            for member in self.index.cycles.around(written).to_vec() {
                let own = tokens.without(
                    &self
                        .sets
                        .claims_inside(child, member, None)
                        .inside_after_end,
                );
                not_empty_before.extend((!own.is_empty()).then_some((member, own)));
            }
        }
        Context {
            items: self.rivals(at, child),
            not_empty_before,
            wanted,
        }
    }

    /// Whether the child at the position can be the last element that a greedy alternative reads anything in.
    fn can_end_greedily(&self, at: Position<'_>) -> bool {
        self.is_greedy_alternative(at.production)
            && self.index.rests[at.production][at.dot + 1].can_be_empty
    }

    /// The items that a phrase of `child` has to reckon with.
    fn rivals(&mut self, at: Position<'_>, child: RuleId) -> ItemSetId {
        let after = &self.index.rests[at.production][at.dot + 1];
        let own = self.own_claims(at);
        let mut view = View {
            items: at.items,
            child,
            own_wins: after.continuing.clone(),
            inherited: TokenSet::default(),
            ending: TokenSet::default(),
            left_out: None,
        };
        if after.can_be_empty {
            view.own_wins.add(&own.after_end_nearby);
            view.inherited = (own.inside.without(&own.inside_after_end)).without(&after.first);
        }
        if at.dot == 0 && self.recurs(at.production) {
            view.own_wins = TokenSet::default();
        }
        if self.can_end_greedily(at) {
            view.ending = self.sets.all_tokens.without(&after.first);
            view.left_out = (at.dot == 0).then_some(at.production);
        }
        self.sets.seen_from(view)
    }
}
