//! Runs of tokens that are one byte each, for rules over single characters.

use super::Parser;
use super::runs::ByteSet;
use crate::span::Span;
use crate::tables::Kind;
use crate::tree::TreeBuilder;

/// What each of some tokens leaves in a tree in one round of a loop: the kind of the leaf, and then those of the rules
/// around it.
pub struct Rounds {
    /// For each byte, or for each token's id in a buffer, a position in `kinds` plus 1. It is 0 for the others.
    pub positions: &'static [u8],
    pub kinds: &'static [&'static [u16]],
}

impl Rounds {
    #[inline(always)]
    pub(super) fn has(&self, key: usize) -> bool {
        self.positions.get(key).is_some_and(|&it| it != 0)
    }

    #[inline(always)]
    pub(super) fn build(&self, key: usize, span: Span, nodes: &mut TreeBuilder) {
        if let Some([leaf, wrappers @ ..]) = self.kinds.get(usize::from(self.positions[key]) - 1) {
            nodes.token(Kind(*leaf), span);
            // A copy of unknown length would be a call.
            for wrapper in wrappers {
                nodes.wrap(&[*wrapper]);
            }
        }
    }
}

impl Parser<'_> {
    /// The end of the tokens from the next one on that are among `bytes`, if there are any.
    #[inline(always)]
    pub fn characters(&self, bytes: &ByteSet) -> Option<usize> {
        Some(self.run(self.at, bytes)).filter(|&end| end > self.at)
    }

    /// Adds the tokens from the next one on that have a round to the tree, and gives their end if there are any.
    #[inline]
    pub fn character_leaves(&mut self, rounds: &Rounds) -> Option<usize> {
        let mut end = self.at;
        while rounds.has(self.byte(end).into()) {
            let span = Span::from(end..end + 1);
            rounds.build(self.byte(end).into(), span, &mut self.nodes);
            end += 1;
        }
        (end > self.at).then_some(end)
    }
}
