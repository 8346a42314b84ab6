//! Says why a reader has stopped, and what could have come there.

use super::reader::{Lexed, Reader, Stop};
use super::recognizer::{Recognizer, Refusal};
use crate::error::{Expectation, WrongGap};
use crate::lexer::{Cursor, Lexeme, Unfinished, after_gap, has_looked_on, variant_before};
use crate::tables::{Gap, TokenId};
use crate::{Error, Expected, Span};
use alloc::vec::Vec;

impl<R: Recognizer> Reader<'_, R> {
    /// The error for a stop that is not the end of a sentence.
    pub fn error(&mut self, stop: &Stop<R::State>) -> Error {
        let at = stop.lexeme.span.start;
        match stop.outcome {
            Err(Refusal::TooDeep) => return Error::too_deep(self.input, at),
            Err(Refusal::TooLarge) => return Error::chart_too_large(self.input, at),
            _ => {}
        }
        let (lexeme, expectation) = match self.expectation(stop) {
            Ok(found) => found,
            Err(error) => return error,
        };
        let said = (stop.recent.last()).and_then(|found| self.tokens.error_at(found.from));
        let unfinished = self.unfinished(stop);
        Error::syntax(
            self.input,
            lexeme,
            expectation,
            stop.opener,
            unfinished,
            said,
        )
    }

    /// The first token that no sentence can go on with, and exactly the tokens that could stand there.
    ///
    /// A guard that looks at two tokens has the first one taken or refused for the sake of the second. So the first is tried
    /// again in each of its variants, and an error moves to the second where one of them fits.
    fn expectation(&mut self, stop: &Stop<R::State>) -> Result<(Lexeme, Expectation), Error> {
        let grammar = self.goal.grammar;
        let mut recent = stop.recent.iter().rev().copied();
        let mut found = Lexed {
            from: recent.next().map_or(self.start, |it| it.from),
            lexeme: stop.lexeme,
        };
        let mut again = None;
        // The token before the one that is found, and the state before that.
        let mut first = None;
        if self.fits_before_another(stop.state, stop.lexeme.token) {
            first = Some((stop.lexeme.token, stop.state));
            // A guard has seen the second token with no contextual one.
            let from = found.lexeme.after;
            found = Lexed {
                from,
                lexeme: self.tokens.read(from, &mut |_| false),
            };
        } else if let Some(before) = recent
            .next()
            .filter(|it| has_looked_on(grammar, it.lexeme.token))
        {
            // The state before that token is gone. After an earlier error, it cannot be had again.
            let mut reader = Self::patient(self.goal, self.input);
            first = reader
                .up_to(before.from)
                .map(|state| (before.lexeme.token, state));
            again = first.map(|_| reader.recognizer);
        }
        let gap = self.tokens.gap_before(found.from, found.lexeme);
        let recognizer = again.as_mut().unwrap_or(&mut self.recognizer);
        let mut probe = |token, gap| {
            let after_first = |(first, state)| {
                recognizer
                    .take(state, variant_before(grammar, first, token, gap))
                    .ok()
            };
            let state = first.map_or(Some(stop.state), after_first)?;
            after_gap(grammar, token, gap).find_map(|it| recognizer.probe(state, it))
        };
        let mut expectation = Expectation::new(grammar);
        for token in grammar.rules.input_tokens() {
            if let Some(label) = probe(token, gap) {
                expectation.add(token, label);
            }
        }
        let own = grammar.rules.base_of(found.lexeme.token);
        if !grammar.rules.variants.is_empty() && probe(own, gap).is_none() {
            let wanted = [Gap::Blank, Gap::None, Gap::LineBreak]
                .into_iter()
                .find(|&it| probe(own, it).is_some());
            expectation.wrong_gap = wanted.map(|wanted| WrongGap { found: gap, wanted });
        }
        // A token that was refused for want of room might have fitted, so the set would not be exact.
        match recognizer.has_guessed() {
            true => Err(Error::chart_too_large(self.input, stop.lexeme.span.start)),
            false => Ok((found.lexeme, expectation)),
        }
    }

    /// Whether a guard has looked behind the token, and would have let it pass with something else there.
    fn fits_before_another(&mut self, state: R::State, token: TokenId) -> bool {
        let grammar = self.goal.grammar;

        let mut seconds = grammar
            .rules
            .input_tokens()
            .flat_map(|second| Gap::ALL.map(|gap| (second, gap)));
        has_looked_on(grammar, token)
            && seconds.any(|(second, gap)| {
                self.recognizer
                    .probe(state, variant_before(grammar, token, second, gap))
                    .is_some()
            })
    }

    /// The first token or skip near the error that is begun and not ended.
    fn unfinished(&mut self, stop: &Stop<R::State>) -> Option<Unfinished> {
        stop.recent.iter().find_map(|&Lexed { from, lexeme }| {
            let mut earlier = None;
            self.tokens.unfinished(from, lexeme, &mut |token| {
                if lexeme.is_at(stop.lexeme) {
                    return self.recognizer.probe(stop.state, token).is_some();
                }
                // That state is gone, and hardly ever wanted. An earlier error leaves it unknown.
                earlier
                    .get_or_insert_with(|| {
                        let mut reader = Self::patient(self.goal, self.input);
                        reader.up_to(from).map(|state| (reader.recognizer, state))
                    })
                    .as_mut()
                    .is_none_or(|(recognizer, state)| recognizer.probe(*state, token).is_some())
            })
        })
    }

    /// Reads the input again up to `end`, and gives the state there.
    fn up_to(&mut self, end: Cursor) -> Option<R::State> {
        let mut state = self.recognizer.start();
        let mut at = self.start;
        while at < end {
            let lexeme = self.next(state, at);
            state = self.recognizer.take_for_good(state, lexeme.token).ok()?;
            at = lexeme.after;
        }
        Some(state)
    }

    /// Why the generated code failed at the byte `at`.
    pub fn explain(mut self, at: usize) -> Error {
        let mut stop = self.run(|_| {});
        // Only a scanner or an extern lexer that answers differently this time leaves no error.
        if stop.outcome.is_ok() {
            stop.lexeme.span = Span::empty(at);
        }
        self.error(&stop)
    }

    /// The tokens that can follow the input.
    pub fn complete(mut self) -> Result<Vec<Expected>, Error> {
        self.tokens.leave_open();
        let stop = self.run(|_| {});
        if let Ok(_) | Err(Refusal::Unexpected) = stop.outcome
            && (stop.lexeme.token.is_end() || has_looked_on(self.goal.grammar, stop.lexeme.token))
            && let (found, expectation) = self.expectation(&stop)?
            && found.token.is_end()
        {
            return Ok(expectation.into_tokens());
        }
        Err(self.error(&stop))
    }
}
