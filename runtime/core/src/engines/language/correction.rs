//! The sentence nearest to a broken input: the grammar's intersection with all that lies within 1, 2, 3... edits.

use super::matches::Sentences;
use super::spelling::{Speller, Word};

use crate::engines::engine::Engine;
use crate::engines::general::chart::{Edge, TokenAutomaton, intersect};
use crate::lexer::Lexeme;
use crate::limits::MAX_CORRECTED_TOKENS;
use crate::tables::{Grammar, TokenId};
use crate::{Error, ErrorKind, Span};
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
    lexemes.pop_if(|last| last.token == TokenId::END);
    if let Some(extra) = lexemes.get(MAX_CORRECTED_TOKENS) {
        let message =
            format!("only an input of at most {MAX_CORRECTED_TOKENS} tokens can be corrected");
        return Err(Error::other(
            ErrorKind::TooLarge,
            message,
            input,
            Span::empty(extra.span.start),
        ));
    }
    for edits in 1..=MAX_CORRECTED_TOKENS {
        let Some(forest) = intersect(goal, &neighbourhood(goal.grammar, &lexemes, edits)) else {
            break;
        };
        if let Some(tokens) = Sentences::new(goal, &forest).next() {
            let speller = Speller::new(engine);
            let words = align(&speller, input, &lexemes, &tokens?);
            return Ok(Correction {
                text: speller
                    .exact(&words)
                    .unwrap_or_else(|| speller.spaced(&words)),
                edits,
            });
        }
    }
    Err(Error::other(
        ErrorKind::TooLarge,
        "the input is too far from any sentence",
        input,
        Span::empty(0),
    ))
}

/// A state is a place in the input and the edits so far. Deletions are part of the edge that follows them.
fn neighbourhood(grammar: &Grammar, lexemes: &[Lexeme], edits: usize) -> TokenAutomaton {
    let mut automaton = TokenAutomaton::default();
    let state = |at: usize, used: usize| (at * (edits + 1) + used) as u32;
    for (at, used) in (0..=lexemes.len()).flat_map(|at| (0..=edits).map(move |used| (at, used))) {
        let mut edges = Vec::new();
        for token in grammar.rules.real_tokens() {
            let kept = lexemes[at..]
                .iter()
                .take(edits - used + 1)
                .position(|lexeme| lexeme.token == token);
            edges.extend(kept.map(|deleted| Edge {
                token,
                target: state(at + deleted + 1, used + deleted),
            }));
            if used < edits && kept != Some(0) {
                edges.extend((at..=lexemes.len().min(at + 1)).map(|next| Edge {
                    token,
                    target: state(next, used + 1),
                }));
            }
        }
        automaton.edges.push(edges);
        automaton.accepts.push(lexemes.len() - at <= edits - used);
    }
    automaton
}

/// The sentence's words, with the input's own text wherever the cheapest edits keep a token.
fn align<'a>(
    speller: &Speller,
    input: &'a str,
    lexemes: &[Lexeme],
    tokens: &[TokenId],
) -> Vec<Word<'a>> {
    let mut cost = vec![vec![0; tokens.len() + 1]; lexemes.len() + 1];
    for old in (0..=lexemes.len()).rev() {
        for new in (0..=tokens.len()).rev() {
            cost[old][new] = match (lexemes.get(old), tokens.get(new)) {
                (Some(lexeme), Some(&token)) if lexeme.token == token => cost[old + 1][new + 1],
                (Some(_), Some(_)) => {
                    1 + cost[old + 1][new + 1]
                        .min(cost[old + 1][new])
                        .min(cost[old][new + 1])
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
        let is_kept = lexemes.get(old).is_some_and(|lexeme| lexeme.token == token);
        if !is_kept && cost[old][new + 1] < cost[old][new] {
            words.push(speller.sample(token));
            continue;
        }
        let gap = Some(gap_before(old))
            .filter(|gap| !gap.is_empty())
            .or(Some(core::mem::take(&mut left_over)));
        if is_kept {
            words.push(Word {
                token,
                text: lexemes[old].span.text(input).into(),
                gap,
            });
        } else if cost[old + 1][new + 1] < cost[old][new] {
            words.push(Word {
                gap,
                ..speller.sample(token)
            });
        }
        old += 1;
        left_over = gap.filter(|_| words.len() == new).unwrap_or_default();
    }
    words
}
