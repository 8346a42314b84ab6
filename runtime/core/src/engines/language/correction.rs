//! The sentence nearest to a broken input: the grammar's intersection with all that lies within 1, 2, 3... edits.

use super::matches::Sentences;
use super::spelling::{Speller, Word};

use crate::Error;
use crate::engines::engine::Engine;
use crate::engines::general::chart::{Edge, TokenAutomaton, intersect};
use crate::engines::soft::length_as;
use crate::lexer::Lexeme;
use crate::limits::MAX_CORRECTED_TOKENS;
use crate::tables::{Grammar, TokenId};
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

/// The sentence nearest to an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Correction {
    /// The sentence. Tokens that stay keep their text, and the skipped text in front of them.
    pub text: String,
    /// How many tokens were inserted, deleted or replaced.
    pub edits: usize,
}

/// The sentence with the fewest edits from the input.
pub(crate) fn correct(engine: Engine, input: &str) -> Result<Correction, Error> {
    let goal = engine.goal;
    let tokens = engine.tokens(input, MAX_CORRECTED_TOKENS);
    if tokens.is_sentence() {
        return Ok(Correction {
            text: input.into(),
            edits: 0,
        });
    }
    let mut lexemes = tokens.lexemes;
    lexemes.pop_if(|last| last.token.is_end());
    if let Some(extra) = lexemes.get(MAX_CORRECTED_TOKENS) {
        let message =
            format!("only an input of at most {MAX_CORRECTED_TOKENS} tokens can be corrected");
        return Err(Error::too_large(&message, input, extra.span.start));
    }
    for edits in 1..=MAX_CORRECTED_TOKENS {
        let Some(forest) = intersect(goal, &neighbourhood(goal.grammar, &lexemes, edits)) else {
            break;
        };
        if let Some(tokens) = Sentences::new(goal, &forest).next() {
            let speller = Speller::new(engine);
            let words = align(goal.grammar, &speller, input, &lexemes, &tokens?);
            let text = speller.spell(&words);
            return Ok(Correction { text, edits });
        }
    }
    let message = "the input is too far from any sentence";
    Err(Error::too_large(message, input, 0))
}

/// The automaton of all series of tokens within so many edits of the lexemes. A state is a place in the input and the
/// edits so far. Deletions are part of the edge that follows them.
fn neighbourhood(grammar: &Grammar, lexemes: &[Lexeme], edits: usize) -> TokenAutomaton {
    let mut automaton = TokenAutomaton::default();
    let state = |at: usize, used: usize| (at * (edits + 1) + used) as u32;
    for (at, used) in (0..=lexemes.len()).flat_map(|at| (0..=edits).map(move |used| (at, used))) {
        let mut edges = Vec::new();
        for token in grammar.rules.real_tokens() {
            let matched = (0..=(edits - used).min(lexemes.len() - at)).find_map(|deleted| {
                let len = length_as(grammar, &lexemes[at + deleted..], token)?;
                Some(state(at + deleted + len, used + deleted))
            });
            edges.extend(matched.map(|target| Edge { token, target }));
            if used < edits && matched != Some(state(at + 1, used)) {
                // The token is inserted here, or replaces the next one.
                let targets = (at..=lexemes.len().min(at + 1)).map(|next| state(next, used + 1));
                edges.extend(targets.map(|target| Edge { token, target }));
            }
        }
        automaton.edges.push(edges);
        automaton.accepts.push(lexemes.len() - at <= edits - used);
    }
    automaton
}

/// The sentence's words, with the input's own text wherever the cheapest edits keep a token.
fn align<'a>(
    grammar: &Grammar,
    speller: &Speller,
    input: &'a str,
    lexemes: &[Lexeme],
    tokens: &[TokenId],
) -> Vec<Word<'a>> {
    let after_match = |old: usize, token| Some(old + length_as(grammar, &lexemes[old..], token)?);
    // The edit distance between what is left of the input and what is left of the sentence.
    let mut cost = vec![vec![0; tokens.len() + 1]; lexemes.len() + 1];
    for old in (0..=lexemes.len()).rev() {
        for new in (0..=tokens.len()).rev() {
            cost[old][new] = match (lexemes.get(old), tokens.get(new)) {
                (Some(_), Some(&token)) => {
                    let edited = 1 + cost[old + 1][new + 1]
                        .min(cost[old + 1][new])
                        .min(cost[old][new + 1]);
                    after_match(old, token).map_or(edited, |next| edited.min(cost[next][new + 1]))
                }
                _ => lexemes.len() - old + tokens.len() - new,
            };
        }
    }
    let gap_before = |old: usize| {
        &input[old.checked_sub(1).map_or(0, |last| lexemes[last].span.end)..lexemes[old].span.start]
    };
    // A deleted token leaves its gap to the next, if that has none.
    let mut words = Vec::new();
    let mut old = 0;
    let mut left_over = "";
    while let Some(&token) = tokens.get(words.len()) {
        let new = words.len();
        let matched = after_match(old, token).filter(|&next| cost[next][new + 1] == cost[old][new]);
        // An insertion uses up no token of the input.
        if matched.is_none() && cost[old][new + 1] < cost[old][new] {
            words.push(speller.sample(token));
            continue;
        }
        let gap = Some(gap_before(old))
            .filter(|gap| !gap.is_empty())
            .or(Some(core::mem::take(&mut left_over)));
        if let Some(next) = matched {
            words.push(Word {
                token,
                text: input[lexemes[old].span.start..lexemes[next - 1].span.end].into(),
                gap,
            });
        } else if cost[old + 1][new + 1] < cost[old][new] {
            words.push(Word {
                gap,
                ..speller.sample(token)
            });
        }
        old = matched.unwrap_or(old + 1);
        left_over = gap.filter(|_| words.len() == new).unwrap_or_default();
    }
    words
}
