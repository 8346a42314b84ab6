//! Works out which items a phrase has to reckon with, and what each of them claims there.
//!
//! The item set before a child also holds items that can never meet the child's, and claims that end with its parent.
//! Leaving those out makes most places look alike, so that a rule needs few copies.

use super::items::{Claims, Item, Items};
use crate::base::util::{Interner, Map, Sort, ids};
use crate::model::grammar::{ProductionId, RuleId, Symbol, TokenSet};

ids! {
    ItemSetId;
}

/// How the items at some position look from inside the child that starts there.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct View {
    pub items: ItemSetId,
    pub child: RuleId,
    /// Tokens that continue a greedy alternative once the child has ended. Only rivals inside it have a better claim.
    pub own_wins: TokenSet,
    /// Tokens before which the child's end would be that of a greedy alternative further out.
    pub inherited: TokenSet,
    /// Tokens before which the child's end would be that of its parent, if that is a greedy alternative.
    pub ending: TokenSet,
    /// The child's parent, if it is greedy, has read nothing yet, and so could be taken for a part of its own child.
    pub left_out: Option<ProductionId>,
}

/// The item sets that have been needed so far, with the moves between them.
pub(super) struct ItemSets<'a> {
    index: &'a Items<'a>,
    pub all_tokens: TokenSet,
    sets: Interner<ItemSetId, Vec<Item>>,
    advanced: Map<(ItemSetId, Symbol), ItemSetId>,
    views: Map<View, ItemSetId>,
    /// The results of [`Self::inside`].
    insides: Map<(RuleId, Option<ProductionId>), ItemSetId>,
    /// The items that have been looked at.
    pub work: usize,
}

impl<'a> ItemSets<'a> {
    pub fn new(index: &'a Items<'a>) -> Self {
        Self {
            index,
            all_tokens: index.grammar.tokens.ids().collect(),
            sets: Interner::default(),
            advanced: Map::default(),
            views: Map::default(),
            insides: Map::default(),
            work: 0,
        }
    }

    pub fn get(&self, set: ItemSetId) -> &[Item] {
        &self.sets[set]
    }

    pub fn intern(&mut self, items: Vec<Item>) -> ItemSetId {
        self.work += items.len();
        self.sets.intern(items)
    }

    pub fn advance(&mut self, items: ItemSetId, symbol: Symbol) -> ItemSetId {
        if let Some(&known) = self.advanced.get(&(items, symbol)) {
            return known;
        }
        let kernel = self.index.advanced(&self.sets[items], symbol);
        let next = self.intern(self.index.closed(&kernel));
        self.advanced.insert((items, symbol), next);
        next
    }

    /// The child's own items, and those others that could read its first symbol and matter to `#[greedy]`.
    pub fn seen_from(&mut self, view: View) -> ItemSetId {
        if let Some(&known) = self.views.get(&view) {
            return known;
        }
        let items = self.visible(&view);
        let items = self.intern(items);
        self.views.insert(view, items);
        items
    }

    fn visible(&mut self, view: &View) -> Vec<Item> {
        let index = self.index;
        let alone = self.inside(view.child, None);
        let in_element = self.inside(view.child, view.left_out);
        let corners = &index.corners[view.child];
        let written = index.copies.rules[view.child].written;
        let can_come_first = |symbol: Symbol| match symbol {
            Symbol::Token(token) => corners.shifts.contains(token),
            Symbol::Rule(rule) if rule == written => index.cycles.on_cycle(rule),
            Symbol::Rule(rule) => corners.rules.contains(rule),
        };
        let mut items = Vec::new();
        let mut bystanders = Vec::new();
        for item in &self.sets[view.items] {
            let is_own = item.dot == 0 && corners.productions.contains(item.production);
            if !is_own && !index.next(item).is_some_and(can_come_first) {
                continue;
            }
            let is_greedy_rival = !is_own && index.rests[item.production][item.dot + 1].has_greedy;

            let mut claims = Claims {
                after_end: item.claims.after_end.clone(),
                after_end_nearby: item.claims.after_end_nearby.without(&view.own_wins),
                far: TokenSet::default(),
                inside: item.claims.inside.intersection(&view.inherited),
                inside_after_end: item.claims.inside_after_end.intersection(&view.inherited),
            };
            let among = |set: ItemSetId| {
                let own = &self.sets[set];
                let position = own.partition_point(|it| it.production < item.production);
                own.get(position)
                    .filter(|it| is_own && it.production == item.production)
            };
            if let Some(own) = among(alone) {
                claims.after_end_nearby.add(&own.claims.after_end);
            }
            if let Some(own) = among(in_element) {
                claims.inside.add(&view.ending);
                let after_end = own.claims.inside_after_end.intersection(&view.ending);
                claims.inside_after_end.add(&after_end);
            }
            let matters = is_own || is_greedy_rival || claims != Claims::default();
            // Only these can make a new claim inside the child, and marking others would keep copies apart.
            if is_greedy_rival {
                claims.far = item.claims.far.union(&view.own_wins);
            }
            match matters {
                true => items.push(Item { claims, ..*item }),
                false => bystanders.push(Item { claims, ..*item }),
            }
        }
        // Any item may be the one that reads a token at once, where a greedy one would need an empty phrase first.
        if items.iter().any(|item| index.rest(item).has_greedy) {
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
    pub fn claims_inside(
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
        let item = self.sets[items].iter().find(own);
        item.map(|item| item.claims.clone()).unwrap_or_default()
    }
}
