//! The plain grammar that Earley's parser works on.

use super::indices::indices;
use crate::engines::recognizer::cost;
use crate::tables::{Grammar, ProductionId, RuleId, TokenId};
use alloc::{vec, vec::Vec};

indices! {
    /// A place in a production. The next place has the next id.
    SlotId;
    /// A rule of the grammar as written may have several, one for each kind of place.
    Nonterminal;
}

/// A symbol of a production.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Part {
    Token(TokenId),
    Rule(Nonterminal),
}

impl Part {
    pub fn is_rule(self) -> bool {
        matches!(self, Self::Rule(_))
    }
}

/// A production with a dot in it.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    /// The symbol after the dot. `None` at the end of the production.
    pub next: Option<Part>,
    pub owner: Nonterminal,
    pub written: ProductionId,
    pub dot: u32,
    /// Whether the slot is the end of a production that may not end before some tokens.
    pub is_restricted: bool,
}

/// Says that the production with this last slot may not end before the token.
pub(crate) struct Restriction {
    pub end: SlotId,
    pub token: TokenId,
}

/// A nonterminal's productions, and the rule that it is a copy of.
pub(crate) struct Definition {
    pub written: RuleId,
    /// The first slot of each production.
    pub productions: Vec<SlotId>,
}

/// A grammar with no levels or marks. The first nonterminal is the root, which no production names.
#[derive(Default)]
pub(crate) struct Bnf {
    pub slots: Vec<Slot>,
    pub nonterminals: Vec<Definition>,
    /// The restrictions, which only a parser that knows its next token keeps to.
    pub restrictions: Vec<Restriction>,
}

impl SlotId {
    #[inline(always)]
    pub fn next(self) -> Self {
        Self::new(self.index() + 1)
    }
}

/// What the cheapest texts of a grammar cost. `u32::MAX` stands for no text, or for one too long to count.
pub(crate) struct Costs {
    /// For each slot, the cost from there to the end of its production.
    pub rest: Vec<u32>,
    /// For each nonterminal, a cheapest production. Following these always ends.
    pub cheapest: Vec<Option<SlotId>>,
}

impl Bnf {
    #[inline(always)]
    pub fn slot(&self, slot: SlotId) -> Slot {
        self.slots[slot.index()]
    }

    pub fn add_nonterminal(&mut self, written: RuleId) -> Nonterminal {
        self.nonterminals.push(Definition {
            written,
            productions: Vec::new(),
        });
        Nonterminal::new(self.nonterminals.len() - 1)
    }

    pub fn add_production(&mut self, owner: Nonterminal, written: ProductionId, parts: &[Part]) {
        self.nonterminals[owner.index()]
            .productions
            .push(SlotId::new(self.slots.len()));
        let places = parts.iter().copied().map(Some).chain([None]).zip(0..);
        self.slots.extend(places.map(|(next, dot)| Slot {
            next,
            owner,
            written,
            dot,
            is_restricted: false,
        }));
    }

    /// Puts each soft token back in the place of its helper, so that no sentence has a hidden token.
    pub fn with_written_tokens(mut self, grammar: &Grammar) -> Self {
        for slot in &mut self.slots {
            if let Some(Part::Rule(rule)) = slot.next
                && let written = self.nonterminals[rule.index()].written
                && let Some(token) = grammar.rules.rule(written).token
            {
                slot.next = Some(Part::Token(token));
            }
        }
        self
    }

    /// The symbols from a slot to the end of its production.
    pub fn parts(&self, from: SlotId) -> impl Iterator<Item = Part> {
        self.slots[from.index()..]
            .iter()
            .map_while(|slot| slot.next)
    }

    pub fn costs(&self, grammar: &Grammar) -> Costs {
        let mut costs = Costs {
            rest: vec![u32::MAX; self.slots.len()],
            cheapest: vec![None; self.nonterminals.len()],
        };
        let mut of_rules = vec![u32::MAX; self.nonterminals.len()];
        let mut shrank = true;
        while core::mem::take(&mut shrank) {
            for (index, slot) in self.slots.iter().enumerate().rev() {
                costs.rest[index] = match slot.next {
                    None => 0,
                    Some(Part::Token(token)) => {
                        cost(grammar, token).saturating_add(costs.rest[index + 1])
                    }
                    Some(Part::Rule(rule)) => {
                        of_rules[rule.index()].saturating_add(costs.rest[index + 1])
                    }
                };
                // Only a strictly cheaper production takes over, so the cheapest ones form no loop.
                if slot.dot == 0 && costs.rest[index] < of_rules[slot.owner.index()] {
                    of_rules[slot.owner.index()] = costs.rest[index];
                    costs.cheapest[slot.owner.index()] = Some(SlotId::new(index));
                    shrank = true;
                }
            }
        }
        costs
    }
}
