//! What a phrase can start with, for each token that may come after it.
//!
//! Most first tokens go with the same followers, so the pairs are kept in a few blocks and not one by one.

use crate::model::grammar::{TokenId, TokenSet};

/// Each of the `firsts` can start a phrase that each of the `followers` can come after.
struct Block {
    firsts: TokenSet,
    followers: TokenSet,
}

#[derive(Default)]
pub(super) struct Starts {
    /// The tokens before which the phrase can be empty.
    passed: TokenSet,
    blocks: Vec<Block>,
}

impl Starts {
    pub fn empty_before(passed: TokenSet) -> Self {
        Self {
            passed,
            blocks: Vec::new(),
        }
    }

    /// The tokens that the phrase and one of these after it can start with together.
    pub fn before(&self, followers: &TokenSet) -> TokenSet {
        let mut firsts = followers.intersection(&self.passed);
        for block in self
            .blocks
            .iter()
            .filter(|it| it.followers.intersects(followers))
        {
            firsts.add(&block.firsts);
        }
        firsts
    }

    /// The starts of this phrase with a token in front.
    pub fn behind_token(mut self, token: TokenId) -> Self {
        for block in &self.blocks {
            self.passed.add(&block.followers);
        }
        let mut whole = Self::default();
        whole.add_block(TokenSet::single(token), self.passed);
        whole
    }

    /// The starts of this phrase with another in front.
    pub fn behind(&self, front: &Self) -> Self {
        let mut whole = Self::empty_before(self.passed.intersection(&front.passed));
        for block in &front.blocks {
            let mut followers = self.passed.intersection(&block.followers);
            for own in self
                .blocks
                .iter()
                .filter(|it| it.firsts.intersects(&block.followers))
            {
                followers.add(&own.followers);
            }
            whole.add_block(block.firsts.clone(), followers);
        }
        for own in self
            .blocks
            .iter()
            .filter(|it| it.firsts.intersects(&front.passed))
        {
            whole.add_block(
                own.firsts.intersection(&front.passed),
                own.followers.clone(),
            );
        }
        whole
    }

    /// Adds the starts of another phrase, and says whether these have changed.
    pub fn add(&mut self, other: Self) -> bool {
        let mut grew = self.passed.add(&other.passed);
        for block in other.blocks {
            grew |= self.add_block(block.firsts, block.followers);
        }
        grew
    }

    fn add_block(&mut self, mut firsts: TokenSet, followers: TokenSet) -> bool {
        for wider in self
            .blocks
            .iter()
            .filter(|it| followers.is_subset(&it.followers))
        {
            firsts.subtract(&wider.firsts);
        }
        if firsts.is_empty() || followers.is_empty() {
            return false;
        }
        self.blocks.retain_mut(|narrower| {
            if narrower.followers == followers {
                firsts.add(&narrower.firsts);
            }
            if narrower.followers.is_subset(&followers) {
                narrower.firsts.subtract(&firsts);
            }
            !narrower.firsts.is_empty()
        });
        self.blocks.push(Block { firsts, followers });
        true
    }
}
