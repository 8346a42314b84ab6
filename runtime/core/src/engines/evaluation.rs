//! Walks a derivation for the generated code that runs the actions over it.

use crate::engines::derivation::{Derivation, Event, Leaf, Origin};
use crate::error::ActionError;
use crate::lexer::text_start;
use crate::limits::{DEFAULT_LIST_NESTING, MAX_LIST_NESTING};
use crate::tables::{Grammar, Role};
use crate::{Error, Span};
use alloc::vec::Vec;

/// A symbol that is not reduced yet.
#[derive(Clone, Copy)]
struct Phrase {
    /// The first leaf that was not passed when the symbol began. For a token, that is its own.
    first_leaf: usize,
    end: usize,
    /// How many lists of derived types lie inside each other in its value.
    lists: usize,
}

/// Stops at each reduction, and tells about the production's symbols by their positions in it.
pub struct Evaluation<'input> {
    input: &'input str,
    grammar: &'static Grammar,
    leaves: Vec<Leaf>,
    events: Vec<Event>,
    /// How many of the leaves stand for symbols whose values exist already.
    handed: usize,
    /// The events end with the phrase, and not at a syntax error.
    is_whole: bool,
    next_event: usize,
    next_leaf: usize,
    /// Where the last token ended.
    end: usize,
    phrases: Vec<Phrase>,
    /// Where the current production's symbols start among those. They become one when the next is asked for.
    body: Option<usize>,
    /// The `lists` of that one.
    lists: usize,
    /// Some phrase has `lists`.
    has_lists: bool,
    failure: Option<Error>,
}

impl<'input> Evaluation<'input> {
    pub(crate) fn new(
        grammar: &'static Grammar,
        input: &'input str,
        leaves: Vec<Leaf>,
        events: Vec<Event>,
    ) -> Self {
        Self {
            input,
            grammar,
            leaves,
            events,
            handed: 0,
            is_whole: true,
            next_event: 0,
            next_leaf: 0,
            end: text_start(input),
            phrases: Vec::new(),
            body: None,
            lists: 0,
            has_lists: false,
            failure: None,
        }
    }

    /// For one call in the middle of the input, whose first leaves were handed to it.
    pub(crate) fn of_call(self, handed: usize, before: usize, is_whole: bool) -> Self {
        Self {
            handed,
            is_whole,
            end: before,
            ..self
        }
    }

    pub(crate) fn run<T>(
        input: &'input str,
        derivation: Derivation,
        evaluate: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Result<T, Option<Error>> {
        let mut evaluation = Self::new(
            derivation.grammar,
            input,
            derivation.leaves,
            derivation.events,
        );
        let value = evaluate(&mut evaluation);
        evaluation.outcome(value)
    }

    /// Fails with the error of an action, or with none where there is no value for another reason.
    pub(crate) fn outcome<T>(self, value: Option<T>) -> Result<T, Option<Error>> {
        value.filter(|_| self.is_whole).ok_or(self.failure)
    }

    /// Moves to the next reduction, and gives its production. It also stops after each symbol that
    /// was handed over, so that the caller can put its value in.
    pub fn next_production(&mut self) -> Option<u32> {
        if let Some(body) = self.body.take() {
            self.phrases.truncate(body + 1);
            self.phrases[body].end = self.end;
            self.phrases[body].lists = self.lists;
        }
        loop {
            let event = *self.events.get(self.next_event)?;
            self.next_event += 1;
            let Event::Reduce(production) = event else {
                let leaf = self.leaves[self.next_leaf];
                if leaf.origin != Origin::Skipped {
                    self.end = leaf.lexeme.span.end;
                    self.phrases.push(Phrase {
                        first_leaf: self.next_leaf,
                        end: self.end,
                        lists: 0,
                    });
                }
                self.next_leaf += 1;
                if self.next_leaf <= self.handed {
                    return None;
                }
                continue;
            };
            let body =
                self.phrases.len() - self.grammar.rules.production(production).symbols.len as usize;
            if body == self.phrases.len() {
                self.phrases.push(Phrase {
                    first_leaf: self.next_leaf,
                    end: self.end,
                    lists: 0,
                });
            }
            if self.has_lists {
                let lists = self.phrases[body..].iter().map(|part| part.lists);
                self.lists = lists.max().unwrap_or(0);
            }
            self.body = Some(body);
            return Some(production.0);
        }
    }

    pub fn input(&self) -> &'input str {
        self.input
    }

    pub fn source(&self, span: Span) -> &'input str {
        span.text(self.input)
    }

    /// The span of the whole production.
    pub fn span(&self) -> Span {
        (self.current()).map_or(Span::empty(self.end), |whole| self.span_of_phrase(whole))
    }

    fn current(&self) -> Option<Phrase> {
        match self.body {
            Some(_) => Some(Phrase {
                end: self.end,
                ..self.part(0)
            }),
            None => self.phrases.last().copied(),
        }
    }

    fn part(&self, position: usize) -> Phrase {
        self.phrases[self.body.expect("a production is current") + position]
    }

    pub fn span_of(&self, position: usize) -> Span {
        self.span_of_phrase(self.part(position))
    }

    fn span_of_phrase(&self, phrase: Phrase) -> Span {
        let mut leaves = self.leaves[phrase.first_leaf..].iter();
        let first = leaves.find(|leaf| leaf.origin != Origin::Skipped);
        Span::of_phrase(
            first.map_or(phrase.end, |leaf| leaf.lexeme.span.start),
            phrase.end,
        )
    }

    fn leaf(&self, position: usize) -> Leaf {
        self.leaves[self.part(position).first_leaf]
    }

    /// The text of a token. One that recovery made up has the shortest that it matches.
    pub fn text(&self, position: usize) -> &'input str {
        let Leaf { lexeme, origin } = self.leaf(position);
        let grammar = self.grammar;
        match origin {
            Origin::Missing => grammar.text(grammar.rules.token(lexeme.token).sample),
            _ => lexeme.span.text(self.input),
        }
    }

    /// What the user's lexer yields, up to the last token that was read.
    pub fn extern_values<T>(
        &self,
        tokens: impl Iterator<Item = (Option<T>, Span)>,
    ) -> Vec<Option<T>> {
        let last = self.leaves.iter().rfind(|leaf| leaf.origin == Origin::Read);
        let count = last.map_or(0, |leaf| leaf.lexeme.after.offset);
        tokens.take(count).map(|(token, _)| token).collect()
    }

    /// Takes a token out of everything that the user's lexer yielded. `None` if recovery made it up.
    pub fn extern_token<T>(&self, position: usize, tokens: &mut [Option<T>]) -> Option<T> {
        let leaf = self.leaf(position);
        if leaf.origin == Origin::Read {
            tokens.get_mut(leaf.lexeme.after.offset - 1)?.take()
        } else {
            None
        }
    }

    /// Places an action's error, unless a token that recovery made up may be its cause.
    pub fn check<T>(&mut self, result: Result<T, ActionError>, span: Span) -> Option<T> {
        result
            .map_err(|source| self.note_failure(source, span))
            .ok()
    }

    #[cold]
    fn note_failure(&mut self, source: ActionError, span: Span) {
        let first = self.current().map_or(0, |whole| whole.first_leaf);
        // A closing bracket brings no meaning of its own, and `error` is the author's.
        let is_suspect = |leaf: &Leaf| {
            let token = self.grammar.rules.token(leaf.lexeme.token);
            leaf.origin == Origin::Missing
                && (span.start..=span.end).contains(&leaf.lexeme.span.start)
                && !token.bracket.closes()
                && token.role != Role::Error
        };
        if !self.leaves[first..self.next_leaf].iter().any(is_suspect) {
            self.failure = Some(Error::action(self.input, span, source));
        }
    }

    /// Notes that a symbol's value becomes a list in a derived type. `None` if that gets too deep to drop.
    pub fn nest(&mut self, position: usize) -> Option<()> {
        let limit = self
            .grammar
            .depth_limit()
            .map_or(DEFAULT_LIST_NESTING, |depth| {
                depth.clamp(DEFAULT_LIST_NESTING, MAX_LIST_NESTING)
            });
        let lists = self.part(position).lists + 1;
        if lists > limit {
            self.failure = Some(Error::too_deep(self.input, self.span().start));
            return None;
        }
        self.has_lists = true;
        self.lists = self.lists.max(lists);
        Some(())
    }
}
