//! The sentence nearest to a broken input: the grammar's intersection with all that lies within 1, 2, 3... edits.

use super::matches::Sentences;
use super::spelling::{Speller, Word};
use crate::engine::{Reader, Recognizer};
use crate::general::chart::{Edge, TokenAutomaton, intersect};
use crate::lexer::Lexeme;
use crate::limits::MAX_CORRECTED_TOKENS;
use crate::start::Goal;
use crate::tables::{Grammar, TokenId};
use crate::{Error, ErrorKind, Span};
use alloc::{format, string::String, vec, vec::Vec};

/// The sentence nearest to an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Correction {
    /// The sentence. Tokens that stay keep their text, and the skipped text in front of them.
    pub text: String,
    /// How many tokens were inserted, deleted or replaced.
    pub edits: usize,
}

pub(crate) fn correct(goal: Goal, input: &str) -> Result<Correction, Error> {
    let lexemes = match goal.grammar.general {
        Some(_) => unless_valid(crate::general::earley(goal, input)),
        None => unless_valid(goal.predictive(input)),
    };
    let Some(lexemes) = lexemes else {
        return Ok(Correction {
            text: input.into(),
            edits: 0,
        });
    };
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
            let speller = Speller::new(goal);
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

/// All tokens of an invalid input, or enough to exceed the limit. Past the error, contextual tokens do not compete.
fn unless_valid<R: Recognizer>(mut reader: Reader<'_, R>) -> Option<Vec<Lexeme>> {
    let mut lexemes = Vec::new();
    let stop = reader.run(|lexeme| lexemes.push(lexeme));
    stop.outcome.err()?;
    let rest = core::iter::successors(Some(stop.lexeme), |last| {
        Some(reader.lexer.next(last.after, &mut |_| false))
    });
    lexemes.extend(
        rest.take_while(|lexeme| lexeme.token != TokenId::END)
            .take(MAX_CORRECTED_TOKENS + 1),
    );
    Some(lexemes)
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
    let (mut words, mut old, mut left_over) = (Vec::new(), 0, "");
    while let Some(&token) = tokens.get(words.len()) {
        let (new, is_kept) = (
            words.len(),
            lexemes.get(old).is_some_and(|lexeme| lexeme.token == token),
        );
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
        (old, left_over) = (
            old + 1,
            gap.filter(|_| words.len() == new).unwrap_or_default(),
        );
    }
    words
}
