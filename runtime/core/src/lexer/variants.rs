//! Picks the variant of a token that tells guards about its surroundings.
//!
//! To a parser a guard is only a set of tokens. So where one asks about the gap before a token, or about the token after
//! it, the stream yields a hidden token for each answer.

use super::gaps::Breaks;
use super::lexeme::{Cursor, Lexeme};
use super::longest::CanTake;
use super::longest::Entrants;
use super::table::{Matched, TableLexer};
use crate::span::Span;
use crate::tables::{Gap, Grammar, TokenId, Variant};

/// The token itself, or each of its variants that can stand after that gap.
pub(crate) fn after_gap(
    grammar: &Grammar,
    token: TokenId,
    gap: Gap,
) -> impl Iterator<Item = TokenId> + use<> {
    let variants = grammar.rules.variants_of(token);
    let fitting = variants.iter().filter(move |it| it.gaps.has(gap));
    (variants.is_empty().then_some(token).into_iter()).chain(fitting.map(|it| it.token))
}

/// Whether a guard may have looked at the token after this one.
pub(crate) fn has_looked_on(grammar: &Grammar, token: TokenId) -> bool {
    let variants = grammar.rules.variants_of(grammar.rules.base_of(token));
    variants.iter().any(|it| it.followers.len > 0)
}

/// The variant that the stream would have yielded in the place of `token`, had `second` come after it and that gap.
pub(crate) fn variant_before(
    grammar: &Grammar,
    token: TokenId,
    second: TokenId,
    gap: Gap,
) -> TokenId {
    let rules = &grammar.rules;
    let base = rules.base_of(token);
    let Some(own) = rules.variants_of(base).iter().find(|it| it.token == token) else {
        return token;
    };
    let own_gap = [Gap::Blank, Gap::LineBreak]
        .into_iter()
        .find(|&it| own.gaps.has(it));
    let surroundings = Surroundings {
        gap: own_gap.unwrap_or(Gap::None),
        rival: rules.rivals.slice(own.rivals).iter().next(),
        second: Some((second, gap)),
    };
    surroundings.variant(grammar, base)
}

/// What the variants of one token are told apart by.
pub(super) struct Surroundings {
    pub gap: Gap,
    pub rival: Option<TokenId>,
    /// The token after it, with the gap between them.
    pub second: Option<(TokenId, Gap)>,
}

impl Surroundings {
    /// The first of a token's variants for these surroundings names no follower, and stands for all that no later one has.
    pub fn variant(&self, grammar: &Grammar, token: TokenId) -> TokenId {
        let rules = &grammar.rules;
        let fits = |variant: &Variant| {
            let mut rivals = rules.rivals.slice(variant.rivals).iter();
            let mut followers = rules.followers.slice(variant.followers).iter();
            let is_second =
                |(token, gap)| followers.any(|it| it.token == token && it.gaps.has(gap));
            variant.gaps.has(self.gap)
                && self.rival.map_or(variant.rivals.len == 0, |rival| {
                    rivals.any(|it| it == rival)
                })
                && (variant.followers.len == 0 || self.second.is_some_and(is_second))
        };
        let variants = rules.variants_of(token).iter();
        variants.rev().find(fits).map_or(token, |it| it.token)
    }
}

impl TableLexer {
    /// The gap from the cursor up to the byte `end`.
    pub(crate) fn gap(&mut self, grammar: &Grammar, input: &str, at: Cursor, end: usize) -> Gap {
        match end <= at.offset {
            true => Gap::None,
            false
                if self
                    .line_start(grammar, input, at, end, Breaks::InAnyMode)
                    .is_some() =>
            {
                Gap::LineBreak
            }
            false => Gap::Blank,
        }
    }

    /// The token that matches better than `lexeme` does, among those that a guard before it makes compete.
    pub(super) fn rival(
        &mut self,
        grammar: &Grammar,
        input: &str,
        at: Cursor,
        lexeme: Lexeme,
    ) -> Option<TokenId> {
        let rules = &grammar.rules;
        let rivals = || {
            rules
                .variants_of(lexeme.token)
                .iter()
                .flat_map(|it| rules.rivals.slice(it.rivals).iter())
        };
        rivals().next()?;
        let mut start = self.pass_skips(grammar, input, at, lexeme.span.start);
        let competes = &mut |_, token| token == lexeme.token || rivals().any(|it| it == token);
        match self.step_in(Entrants::Contextual, grammar, input, &mut start, competes) {
            Matched::Token(token) if token != lexeme.token => Some(token),
            _ => None,
        }
    }

    /// As [`Self::next`], where a contextual token competes only if the parser takes it after the gap so far.
    pub(super) fn next_by_gaps(
        &mut self,
        grammar: &Grammar,
        input: &str,
        from: Cursor,
        can_take: CanTake<'_>,
    ) -> Lexeme {
        let mut gap = Gap::None;
        // An error marks the start of what never closes, so the lexer goes back to the last place where nothing was open.
        let (mut settled, mut at) = (from, from);
        while at.offset < input.len() {
            let before = at;
            let fits = &mut |bit, token| after_gap(grammar, token, gap).any(|it| can_take(bit, it));
            let mut matched = self.step(grammar, input, &mut at, fits);
            if matches!(matched, Matched::Skip(_)) && before == from {
                let mut touching = from;
                let contextual =
                    self.step_in(Entrants::Contextual, grammar, input, &mut touching, fits);
                if matches!(contextual, Matched::Token(_)) && forbids_gaps(grammar, can_take) {
                    (matched, at) = (contextual, touching);
                }
            }
            match matched {
                Matched::Token(token) if before == settled => {
                    let span = Span::from(before.offset..at.offset);
                    return Lexeme {
                        token,
                        span,
                        after: at,
                    };
                }
                Matched::Skip(_) => gap = gap.max(self.gap(grammar, input, before, at.offset)),
                _ => break,
            }
            if !at.modes.is_open {
                settled = at;
            }
        }
        self.next(grammar, input, settled, &mut |bit, token| {
            after_gap(grammar, token, gap).any(|it| can_take(bit, it))
        })
    }
}

/// Whether the parser takes no token after any skipped text.
fn forbids_gaps(grammar: &Grammar, can_take: CanTake<'_>) -> bool {
    let after_any = |token| {
        [Gap::Blank, Gap::LineBreak]
            .into_iter()
            .flat_map(move |gap| after_gap(grammar, token, gap))
    };
    !grammar
        .rules
        .input_tokens()
        .flat_map(after_any)
        .any(|token| can_take(0, token))
}
