//! Copies each rule for each context that it is called in, and finds what its productions may not end before there.

use super::items::{Claims, Item, Items};
use crate::base::limits::MAX_GREEDY_WORK;
use crate::base::util::{Interner, Map, Sort, ids};
use crate::model::copies::model::Copies;
use crate::model::cycles::recurs;
use crate::model::grammar::{Grammar, ProductionId, RuleId, Symbol, TokenSet};

ids! {
    ItemSetId;
}

/// All that `#[greedy]` knows of the place where a phrase starts. The rules of a left cycle share it, and so stay a loop.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Context {
    /// The phrase's own productions, and the items that could read its first symbol too.
    items: ItemSetId,
    /// For each rule of its left cycle, the tokens before which that may not be empty.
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

/// How the items at some position look from inside the child that starts there.
#[derive(PartialEq, Eq, Hash)]
struct View {
    items: ItemSetId,
    child: RuleId,
    /// Tokens that continue a greedy alternative once the child has ended. Only rivals inside it have a better claim.
    own_wins: TokenSet,
    /// Tokens before which the child's end would be that of a greedy alternative further out.
    inherited: TokenSet,
    /// The same for the child's parent.
    ending: TokenSet,
    /// That parent, if it has read nothing yet and so could be taken for a part of its own child.
    left_out: Option<ProductionId>,
}

struct Search<'a> {
    index: Items<'a>,
    all_tokens: TokenSet,
    item_sets: Interner<ItemSetId, Vec<Item>>,
    advanced: Map<(ItemSetId, Symbol), ItemSetId>,
    rivals: Map<View, ItemSetId>,
    /// The items inside one copy, which leave out one production, if all tokens are wanted there.
    insides: Map<(RuleId, Option<ProductionId>), ItemSetId>,
    /// The rules of the result.
    uses: Interner<RuleId, (RuleId, Context)>,
    work: usize,
}

/// `None` if that takes more than [`MAX_GREEDY_WORK`] steps.
pub(super) fn copy_for_each(grammar: &Grammar, copies: &Copies) -> Option<Copies> {
    let mut search = Search {
        index: Items::new(grammar, copies),
        all_tokens: grammar.tokens.ids().collect(),
        item_sets: Interner::default(),
        advanced: Map::default(),
        rivals: Map::default(),
        insides: Map::default(),
        uses: Interner::default(),
        work: 0,
    };
    let mut result = Copies::default();
    for &start in &copies.starts {
        let items = search.index.predicted(&[(start, Claims::default())], None);
        let context = Context {
            items: search.intern(items),
            not_empty_before: Vec::new(),
            wanted: TokenSet::default(),
        };
        result.starts.push(search.uses.intern((start, context)));
    }
    while let Some((copy, context)) = search.uses.get(result.rules.len()).cloned() {
        let rule = result.rules.push(copies.rules[copy].without_productions());
        let not_empty_before = search.not_empty_before(copy, &context);
        for &id in &copies.rules[copy].productions {
            let (symbols, not_before) = search.production(id, &context, &not_empty_before);
            let model = &copies.productions[id];
            result.add(rule, copies.written[id], model, symbols, not_before);
        }
        if search.work > MAX_GREEDY_WORK {
            return None;
        }
    }
    Some(result)
}

impl<'a> Search<'a> {
    fn intern(&mut self, items: Vec<Item>) -> ItemSetId {
        self.work += items.len();
        self.item_sets.intern(items)
    }

    fn written(&self, copy: RuleId) -> RuleId {
        self.index.copies.rules[copy].written
    }

    fn recurs(&self, production: ProductionId) -> bool {
        recurs(
            &self.index.cycles,
            &self.index.grammar.productions[production],
        )
    }

    /// Whether it commits, and is a whole alternative rather than a part of one.
    fn is_greedy_alternative(&self, production: ProductionId) -> bool {
        let grammar = self.index.grammar;
        let rule = &grammar.rules[grammar.productions[production].rule];
        grammar.commits(production) && rule.helper.is_none()
    }

    /// The tokens before which a phrase of the copy may not start as an empty one.
    fn not_empty_before(&self, copy: RuleId, context: &Context) -> TokenSet {
        let Items { copies, sets, .. } = &self.index;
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
                Some(&first) if !self.recurs(written) => _ = tokens.add(&sets.first_of(&[first])),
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
        if self.item_sets[context.items].iter().any(awaits_it) {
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
        if symbols.is_empty() {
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
            at.items = self.advance(at.items, copies.written_symbol(symbol));
            at.dot += 1;
        }
        self.work += symbols.len();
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

    fn advance(&mut self, items: ItemSetId, symbol: Symbol) -> ItemSetId {
        if let Some(&known) = self.advanced.get(&(items, symbol)) {
            return known;
        }
        let kernel = self.index.advanced(&self.item_sets[items], symbol);
        let next = self.intern(self.index.closed(&kernel));
        self.advanced.insert((items, symbol), next);
        next
    }

    fn own_claims(&self, at: Position<'_>) -> &Claims {
        let mut items = self.item_sets[at.items].iter();
        let own = items.find(|item| item.production == at.production && item.dot == at.dot);
        &own.expect("a context holds its own productions").claims
    }

    /// The items that have read something.
    fn begun(&self, items: ItemSetId) -> impl Iterator<Item = &Item> {
        self.item_sets[items].iter().filter(|item| item.dot > 0)
    }

    /// The tokens before which the production may not end with no more than it has read here.
    fn not_ended_before(&mut self, at: Position<'_>) -> TokenSet {
        let rest = &self.index.rests[at.production][at.dot];
        if !rest.can_be_empty {
            return TokenSet::default();
        }
        let mut continuing = TokenSet::default();
        let mut after_any_end = Claims::default();
        let mut inside = TokenSet::default();
        for item in self.begun(at.items) {
            let rest = self.index.rest(item);
            continuing.add(&rest.continuing);
            inside.add(&rest.first.intersection(&item.claims.inside));
            if rest.can_be_empty {
                after_any_end.add_after_end(&item.claims);
            }
        }
        // A token that can also be taken after this phrase has ended is settled there.
        let own = self.own_claims(at);
        continuing.add(&after_any_end.after_end.without(&own.after_end));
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
                self.claims_inside(last, self.written(last), is_step.then_some(at.production));
            if !is_step {
                continuing.add(&growth.after_end);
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
        let nexts = self.item_sets[items]
            .iter()
            .filter_map(|item| self.index.next(item)?.token());
        nexts.filter(|&token| tokens.contains(token)).collect()
    }

    /// For the child at a position. The production may not stop there before the tokens `not_ended_before`.
    fn context(
        &mut self,
        at: Position<'_>,
        child: RuleId,
        not_ended_before: &TokenSet,
        mut wanted: TokenSet,
    ) -> Context {
        let Items { grammar, sets, .. } = &self.index;
        let written = self.written(child);
        let mut not_empty_before = Vec::new();
        if grammar.rules[written].helper.is_none() {
            wanted.subtract(&self.index.corners[child].shifts);
        }
        let mut corners = self.index.corners[child].productions.iter();
        if !wanted.is_empty() && !corners.any(|id| grammar.productions[id].symbols.is_empty()) {
            wanted = TokenSet::default();
        }
        drop(corners);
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
            if self.item_sets[at.items].iter().any(is_greedy_element) {
                tokens.add(&sets.first[child]);
            }
            // A left recursion starts with an empty phrase in order to take such a token.
            for member in self.index.cycles.around(written).to_vec() {
                let own = tokens.without(&self.claims_inside(child, member, None).inside_after_end);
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
            view.ending = self.all_tokens.without(&after.first);
            view.left_out = (at.dot == 0).then_some(at.production);
        }
        if let Some(&known) = self.rivals.get(&view) {
            return known;
        }
        let items = self.seen_from(&view);
        let items = self.intern(items);
        self.rivals.insert(view, items);
        items
    }

    /// The child's own items, and those others that could read its first symbol and matter to `#[greedy]`.
    fn seen_from(&mut self, view: &View) -> Vec<Item> {
        let alone = self.inside(view.child, None);
        let in_element = self.inside(view.child, view.left_out);
        let corners = &self.index.corners[view.child];
        let written = self.written(view.child);
        let can_come_first = |symbol: Symbol| match symbol {
            Symbol::Token(token) => corners.shifts.contains(token),
            Symbol::Rule(rule) if rule == written => self.index.cycles.on_cycle(rule),
            Symbol::Rule(rule) => corners.rules.contains(rule),
        };
        let mut items = Vec::new();
        let mut bystanders = Vec::new();
        for item in &self.item_sets[view.items] {
            let is_own = item.dot == 0 && corners.productions.contains(item.production);
            if !is_own && !self.index.next(item).is_some_and(can_come_first) {
                continue;
            }
            let mut claims = Claims {
                after_end: item.claims.after_end.clone(),
                after_end_nearby: item.claims.after_end_nearby.without(&view.own_wins),
                inside: item.claims.inside.intersection(&view.inherited),
                inside_after_end: item.claims.inside_after_end.intersection(&view.inherited),
            };
            let among = |set: ItemSetId| {
                let own = &self.item_sets[set];
                let position = own.partition_point(|it| it.production < item.production);
                own.get(position)
                    .filter(|it| is_own && it.production == item.production)
            };
            if let Some(own) = among(alone) {
                claims.after_end_nearby.add(&own.claims.after_end);
            }
            if let Some(own) = among(in_element) {
                claims.inside.add(&view.ending);
                (claims.inside_after_end)
                    .add(&own.claims.inside_after_end.intersection(&view.ending));
            }
            if is_own
                || claims != Claims::default()
                || self.index.rests[item.production][item.dot + 1].has_greedy
            {
                items.push(Item { claims, ..*item });
            } else {
                bystanders.push(Item { claims, ..*item });
            }
        }
        // Any item may be the one that reads a token at once, where a greedy one would need an empty phrase first.
        if items.iter().any(|item| self.index.rest(item).has_greedy) {
            items.append(&mut bystanders);
            items.order_by(|item| (item.production, item.dot));
        }
        items
    }

    /// The items at the start of a phrase of `copy`, as though it ended a greedy alternative before any token.
    fn inside(&mut self, copy: RuleId, left_out: Option<ProductionId>) -> ItemSetId {
        if let Some(&known) = self.insides.get(&(copy, left_out)) {
            return known;
        }
        let claims = Claims {
            inside: self.all_tokens.clone(),
            ..Claims::default()
        };
        let items = self.intern(self.index.predicted(&[(copy, claims)], left_out));
        self.insides.insert((copy, left_out), items);
        items
    }

    /// What can follow the written rule `member` where it starts a phrase of `copy`, inside that phrase.
    fn claims_inside(
        &mut self,
        copy: RuleId,
        member: RuleId,
        left_out: Option<ProductionId>,
    ) -> Claims {
        if !self.index.cycles.on_cycle(member) {
            return Claims::default();
        }
        let items = self.inside(copy, left_out);
        let own = |item: &&Item| self.index.grammar.productions[item.production].rule == member;
        let item = self.item_sets[items].iter().find(own);
        item.map(|item| item.claims.clone()).unwrap_or_default()
    }
}
