//! Random sentences.

use super::random::{Random, TokenTexts};
use super::spelling::{Speller, Word};
use crate::engines::engine::Engine;
use crate::engines::general::bnf::{Bnf, Costs, Nonterminal, Part, SlotId};
use crate::engines::general::levels;
use crate::lexer::keyword_or;
use crate::limits::{MAX_FINISHING_TOKENS, MAX_SENTENCE_ATTEMPTS};
use crate::tables::{Grammar, ModeId, Role, TokenId};
use alloc::string::String;
use alloc::{vec, vec::Vec};

/// An iterator over random sentences.
pub(crate) struct Generator {
    grammar: &'static Grammar,
    bnf: Bnf,
    costs: Costs,
    speller: Speller,
    /// The possible texts of each token, worked out on first use.
    texts: Vec<Option<TokenTexts>>,
    random: Random,
    max_tokens: usize,
}

/// How much likelier a production with a rule in it is, while there is room. Even odds give mostly tiny sentences.
const WEIGHT_OF_NESTING: usize = 4;

impl Generator {
    pub fn new(engine: Engine, seed: u64, max_tokens: usize) -> Self {
        let grammar = engine.goal.grammar;
        let bnf = levels::expand(engine.goal).with_written_tokens(grammar);
        let costs = bnf.costs(grammar);
        Self {
            grammar,
            bnf,
            costs,
            speller: Speller::new(engine),
            texts: grammar.rules.tokens.iter().map(|_| None).collect(),
            random: Random(seed),
            max_tokens: max_tokens.min(MAX_FINISHING_TOKENS),
        }
    }

    /// The tokens of a random sentence. Each symbol gets some *room*: tokens beyond its fewest. Any but the cheapest
    /// production uses some, so the draw ends.
    fn tokens(&mut self, max_tokens: usize) -> Option<Vec<TokenId>> {
        let fewest =
            Some(self.costs.rest[0] as usize).filter(|&fewest| fewest <= MAX_FINISHING_TOKENS)?;
        let mut spare = self.random.below(max_tokens.saturating_sub(fewest) + 1);
        let mut tokens = Vec::new();
        let mut pending = vec![(Part::Rule(Nonterminal::new(0)), 0)];
        while let Some((part, room)) = pending.pop() {
            // Room that the symbols before have not used passes on.
            spare += room;
            match part {
                Part::Token(token) if self.grammar.rules.token(token).role == Role::Error => {
                    return None;
                }
                Part::Token(token) => tokens.push(token),
                Part::Rule(rule) => {
                    let production = self.production(rule, &mut spare)?;
                    let parts: Vec<Part> = self.bnf.parts(production).collect();
                    let mut rules = parts.iter().filter(|part| part.is_rule()).count();
                    for &part in parts.iter().rev() {
                        // Each rule gets an even share on average, and the last all that is left.
                        let share = match part {
                            Part::Token(_) => 0,
                            _ if rules == 1 => spare,
                            _ => self.random.below((2 * spare / rules).min(spare) + 1),
                        };
                        rules -= usize::from(part.is_rule());
                        spare -= share;
                        pending.push((part, share));
                    }
                }
            }
        }
        Some(tokens)
    }

    /// Draws a production that fits the room, and takes what it needs from that.
    fn production(&mut self, rule: Nonterminal, room: &mut usize) -> Option<SlotId> {
        let cheapest = self.costs.cheapest[rule.index()]?;
        let rest = &self.costs.rest;
        let extra = |slot: SlotId| {
            ((rest[slot.index()] - rest[cheapest.index()]) as usize)
                .max(usize::from(slot != cheapest))
        };
        let all = self.bnf.nonterminals[rule.index()].productions.iter();
        let fitting = all.copied().filter(|&slot| extra(slot) <= *room);
        let nests = |slot: SlotId| self.bnf.parts(slot).any(Part::is_rule);
        let weighted = fitting.flat_map(|slot| {
            core::iter::repeat_n(slot, if nests(slot) { WEIGHT_OF_NESTING } else { 1 })
        });
        let chosen = self.random.pick(weighted)?;
        *room -= extra(chosen);
        Some(chosen)
    }

    /// Draws a text for the token that is no keyword.
    fn word(&mut self, token: TokenId, mode: ModeId) -> Word<'static> {
        let sample = self.speller.sample(token);
        let dfa = &self.grammar.dfa;
        if self.grammar.rules.token(token).literal.is_some() || self.grammar.extern_lexer.is_some()
        {
            return sample;
        }
        let texts = self.texts[token.index()].get_or_insert_with(|| TokenTexts::new(dfa, token));
        let is_own = |text: &String| {
            let hash = dfa.mode(mode).keywords;
            keyword_or(token, self.grammar, hash, text.as_bytes(), text.len()) == token
        };
        let text = texts.draw(dfa, mode, &mut self.random).filter(is_own);
        Word {
            text: text.map_or(sample.text, Into::into),
            ..sample
        }
    }
}

impl Iterator for Generator {
    type Item = String;

    /// Draws sentences until one lexes back to its tokens. Later attempts are shorter, so that fewer things can go wrong
    /// in them.
    fn next(&mut self) -> Option<String> {
        (0..MAX_SENTENCE_ATTEMPTS).find_map(|attempt| {
            // Half of all draws end early, with much of their room unused.
            let draws = [(); 3].map(|()| self.tokens(self.max_tokens >> (attempt % 16 / 2)));
            let tokens = draws.into_iter().flatten().max_by_key(Vec::len)?;
            let modes = self.speller.modes(tokens.iter().copied());
            let words = tokens.into_iter().zip(modes);
            let words: Vec<_> = words.map(|(token, mode)| self.word(token, mode)).collect();
            self.speller.exact(&words)
        })
    }
}
