//! Finds the token or skip that was begun and never ended, once there is an error near it.
//!
//! Longest match hides that: of a comment that is not closed, it makes `/` and `*`.

use super::lexeme::{Cursor, Lexeme};
use super::surroundings::{sequels, start_at, verdict};
use super::table::{Matched, TableLexer};
use crate::limits::MAX_UNFINISHED_CANDIDATES;
use crate::span::Span;
use crate::tables::{Dfa, DfaState, Grammar, TokenId};
use alloc::{vec, vec::Vec};

/// A token or skip that is begun and not ended.
#[derive(Clone, Copy)]
pub(crate) struct Unfinished {
    /// The text that opens it, if it is something like a string or a comment.
    pub opener: Option<Span>,
    /// Whether it runs to the end of the input, and the parser could take it there.
    pub can_be_finished: bool,
}

impl TableLexer {
    /// Looks for something unfinished at `lexeme`, and in the skips between `at` and it. `fits` says what the parser can
    /// take there.
    #[cold]
    pub(super) fn unfinished(
        &mut self,
        grammar: &Grammar,
        input: &str,
        mut at: Cursor,
        lexeme: Lexeme,
        fits: &mut dyn FnMut(TokenId) -> bool,
    ) -> Option<Unfinished> {
        let is_invalid = lexeme.token == TokenId::INVALID;
        let mut starts = Vec::new();
        // The first of several matches that make one token or skip.
        let mut first_part = None;
        while at.offset < input.len() {
            let before = at;
            let matched = self.step_plainly(grammar, input, &mut at);
            let span = Span::from(before.offset..at.offset);
            starts.extend(first_part.is_none().then_some(before));
            let can_be_finished = match matched {
                Matched::Skip(_) if !at.modes.is_open && !is_invalid => {
                    first_part = None;
                    if at.offset > lexeme.span.start {
                        break;
                    }
                    continue;
                }
                Matched::Skip(_) | Matched::More => {
                    let goes_on = at.modes.is_open || matches!(matched, Matched::More);
                    first_part = first_part.or(Some(span)).filter(|_| goes_on);
                    if at.offset < input.len() || !goes_on {
                        continue;
                    }
                    true
                }
                Matched::Unclosed(token) => token.is_none_or(&mut *fits),
                Matched::Nothing if first_part.is_some() => {
                    let dfa = &grammar.dfa;
                    let start = start_at(dfa, dfa.mode(at.modes.top).start, input, at.offset);
                    match ending(dfa, start, &input[at.offset..]) {
                        Ending::Input(_) => true,
                        Ending::Line => false,
                        Ending::Other => break,
                    }
                }
                Matched::Nothing | Matched::Token(_) => break,
            };
            return is_invalid.then_some(Unfinished {
                opener: first_part.or(Some(span)),
                can_be_finished,
            });
        }
        // Nothing is open for certain, but a shorter match may have won where a longer one never ended.
        let last = &starts[starts.len().saturating_sub(MAX_UNFINISHED_CANDIDATES)..];
        last.iter().find_map(|&start| {
            let is_no_token = is_invalid && start.offset == lexeme.span.start;
            unfinished_at(&grammar.dfa, input, start, is_no_token, fits)
        })
    }
}

/// What is begun at `at` and not ended. `is_no_token` says that nothing matches there.
pub(super) fn unfinished_at(
    dfa: &Dfa,
    input: &str,
    at: Cursor,
    is_no_token: bool,
    fits: &mut dyn FnMut(TokenId) -> bool,
) -> Option<Unfinished> {
    let mode = dfa.mode(at.modes.top);
    let contextual = dfa.contextual.slice(mode.contextual).iter();
    let mut unusable = None;
    let sequels = sequels(dfa, at.modes).iter().map(|each| each.start);
    for usual in sequels
        .chain(contextual.map(|each| each.start))
        .chain([mode.start])
    {
        let start = start_at(dfa, usual, input, at.offset);
        let can_be_finished = match ending(dfa, start, &input[at.offset..]) {
            Ending::Input(state) => leads_to_use(dfa, state, fits),
            Ending::Line if is_no_token => false,
            Ending::Line | Ending::Other => continue,
        };
        let opener = opener(dfa, start, input, at.offset);
        let found = Some(Unfinished {
            opener,
            can_be_finished,
        });
        if can_be_finished {
            return found;
        } else if is_no_token && opener.is_some() {
            unusable = found;
        }
    }
    unusable
}

/// Where the lexer's automaton stops in a text.
enum Ending {
    /// The input ends, and the text so far is no match.
    Input(DfaState),
    /// A line ends, which the token cannot hold.
    Line,
    Other,
}

fn ending(dfa: &Dfa, mut state: DfaState, text: &str) -> Ending {
    // The input can also end in the text that a token looks at, before that has decided.
    let mut undecided = None;
    for (at, c) in text.char_indices() {
        if let Some(ahead) = dfa.links(state).ahead {
            let last = verdict(dfa, ahead, text, at);
            if !dfa.is_accepting(last) && last != DfaState::DEAD {
                undecided = Some(Ending::Input(last));
            }
        }
        state = dfa.step(state, dfa.class(c));
        match c {
            _ if state != DfaState::DEAD => {}
            '\n' | '\r' => return undecided.unwrap_or(Ending::Line),
            _ => return undecided.unwrap_or(Ending::Other),
        }
    }
    match matches_at_end(dfa, state) {
        true => Ending::Other,
        false => Ending::Input(state),
    }
}

fn matches_at_end(dfa: &Dfa, state: DfaState) -> bool {
    dfa.is_accepting(dfa.links(state).ahead.unwrap_or(state))
}

/// The text from `start` up to where the words of a string or comment begin. It holds some mark, such as a quote.
fn opener(dfa: &Dfa, mut state: DfaState, input: &str, start: usize) -> Option<Span> {
    let mut has_mark = false;
    for (offset, c) in input[start..].char_indices() {
        state = Some(dfa.step(state, dfa.class(c))).filter(|&it| it != DfaState::DEAD)?;
        has_mark |= !c.is_alphanumeric() && !c.is_whitespace();
        if has_mark && is_inside(dfa, state) {
            let text = input[start..start + offset + c.len_utf8()].trim_end();
            return Some(Span::from(start..start + text.len()));
        }
    }
    None
}

/// Whether words can follow, and do not end the token.
fn is_inside(dfa: &Dfa, mut state: DfaState) -> bool {
    "x x ".chars().all(|c| {
        state = dfa.step(state, dfa.class(c));
        state != DfaState::DEAD && !matches_at_end(dfa, state)
    })
}

/// Whether some text leads from `state` to a skip, or to a token that fits.
fn leads_to_use(dfa: &Dfa, state: DfaState, fits: &mut dyn FnMut(TokenId) -> bool) -> bool {
    let mut is_seen = vec![false; dfa.accepts.len()];
    is_seen[DfaState::DEAD.index()] = true;
    let mut waiting = vec![state];
    while let Some(state) = waiting.pop() {
        if core::mem::replace(&mut is_seen[state.index()], true) {
            continue;
        }
        if (dfa.accept(state)).is_some_and(|accept| accept.token.is_none_or(&mut *fits)) {
            return true;
        }
        waiting.extend(dfa.row(state).chain(dfa.links(state).ahead));
    }
    false
}
