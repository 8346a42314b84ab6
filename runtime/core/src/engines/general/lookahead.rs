//! The tokens that can come next at each place in a production. Most of a chart's items would die on the next token.

use super::bnf::{Bnf, Part, Restriction, SlotId};
use crate::tables::TokenId;
use alloc::{vec, vec::Vec};

/// Sets of tokens as rows of bits: one for each slot, and then one for each nonterminal.
#[derive(Default)]
pub(crate) struct Lookahead {
    words: usize,
    bits: Vec<u64>,
}

impl Lookahead {
    pub fn new(bnf: &Bnf, tokens: usize) -> Self {
        let words = tokens.div_ceil(64);
        let slots = bnf.slots.len();
        let mut sets = Self {
            words,
            bits: vec![0; words * (slots + bnf.nonterminals.len())],
        };
        let mut can_be_empty = vec![false; slots + bnf.nonterminals.len()];
        // First the nonterminals' sets are FIRST.
        let mut grew = true;
        while core::mem::take(&mut grew) {
            for (index, slot) in bnf.slots.iter().enumerate().rev() {
                match slot.next {
                    None => can_be_empty[index] = true,
                    Some(Part::Token(token)) => sets.insert(index, token),
                    Some(Part::Rule(rule)) => {
                        sets.add(index, slots + rule.index());
                        if can_be_empty[slots + rule.index()] {
                            sets.add(index, index + 1);
                            can_be_empty[index] = can_be_empty[index + 1];
                        }
                    }
                }
                if slot.dot == 0 {
                    let owner = slots + slot.owner.index();
                    grew |= sets.add(owner, index) | (can_be_empty[index] && !can_be_empty[owner]);
                    can_be_empty[owner] |= can_be_empty[index];
                }
            }
        }
        // Then the nonterminals' sets are FOLLOW, which a slot takes over where all after its dot can be empty.
        sets.bits[words * slots..].fill(0);
        for end in TokenId::ENDS {
            sets.insert(slots, end);
        }
        grew = true;
        while core::mem::take(&mut grew) {
            for (index, slot) in bnf.slots.iter().enumerate() {
                if can_be_empty[index] {
                    sets.add(index, slots + slot.owner.index());
                }
                let before = bnf.slots[..index].last().and_then(|slot| slot.next);
                if let Some(Part::Rule(rule)) = before {
                    grew |= sets.add(slots + rule.index(), index);
                }
            }
        }
        // Restrictions come last, since the sets above must hold what follows any production.
        for Restriction { end, token } in &bnf.restrictions {
            sets.bits[end.index() * words + token.index() / 64] &= !(1 << (token.index() % 64));
        }
        sets
    }

    #[inline(always)]
    pub fn allows(&self, slot: SlotId, token: TokenId) -> bool {
        self.bits[slot.index() * self.words + token.index() / 64] >> (token.index() % 64) & 1 == 1
    }

    fn insert(&mut self, set: usize, token: TokenId) {
        self.bits[set * self.words + token.index() / 64] |= 1 << (token.index() % 64);
    }

    /// Adds the tokens of the set `other` to a set, and says whether that grew.
    fn add(&mut self, set: usize, other: usize) -> bool {
        let mut grew = false;
        for word in 0..self.words {
            let new = self.bits[other * self.words + word];
            let old = &mut self.bits[set * self.words + word];
            grew |= new & !*old != 0;
            *old |= new;
        }
        grew
    }
}
