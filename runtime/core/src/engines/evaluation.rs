//! Walks a derivation for the generated code that runs the actions over it.
//!
//! Recovery goes on after an action fails. That phrase is then *spoiled*, and so is each one around it: it has no value,
//! and its action does not run. The values of its other parts stay at the bottom of their stacks, where no later action looks.

use crate::engines::derivation::{Derivation, Event, Leaf, Origin};
use crate::error::{ActionError, ActionRun};
use crate::lexer::text_start;
use crate::limits::{DEFAULT_LIST_NESTING, MAX_ERRORS, MAX_LIST_NESTING};
use crate::tables::{Grammar, Role};
use crate::{Error, Span, Spanned};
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
#[derive(Default)]
pub struct Evaluation<'input> {
    input: &'input str,
    grammar: &'static Grammar,
    leaves: Vec<Leaf>,
    events: Vec<Event>,
    /// How many of the first leaves are handed symbols, whose values exist already.
    handed: usize,
    /// Whether the events end with the phrase, and not at a syntax error.
    is_whole: bool,
    next_event: usize,
    next_leaf: usize,
    /// Where the last token ended.
    end: usize,
    phrases: Vec<Phrase>,
    /// Where the current production's symbols start among the phrases. They become one when the next production is asked
    /// for.
    body: Option<usize>,
    /// How many lists lie inside each other in the current production's value.
    lists: usize,
    /// Whether any phrase has lists, without which they need not be counted.
    has_lists: bool,
    failures: Vec<Error>,
    /// Whether the walk goes on after an action fails.
    goes_on: bool,
    /// How many of the phrases there are up to the last spoiled one.
    spoiled: usize,
    /// How many actions have run that [`ActionRun::Counted`] counts.
    pub(crate) counted_runs: usize,
    /// The failure that ended descent, while the walk has not passed it. The actions up to there have run already.
    pending: Option<ActionRun>,
}

impl<'input> Evaluation<'input> {
    pub(crate) fn of(derivation: Derivation, input: &'input str) -> Self {
        Self {
            input,
            grammar: derivation.grammar,
            leaves: derivation.leaves,
            events: derivation.events,
            is_whole: true,
            end: text_start(input),
            ..Self::default()
        }
    }

    /// Limits the walk to one call in the middle of the input. Its first `handed` leaves were read by the caller, and the
    /// token before its phrase ends at `before`.
    pub(crate) fn of_call(self, handed: usize, before: usize, is_whole: bool) -> Self {
        Self {
            handed,
            is_whole,
            end: before,
            ..self
        }
    }

    /// Goes on after failures. It runs only the actions after the one that ended descent, if any did.
    pub(crate) fn recovering(self, pending: Option<ActionRun>) -> Self {
        Self {
            goes_on: true,
            pending,
            ..self
        }
    }

    /// Gives the value unless a phrase is spoiled, and adds the failures to `errors`.
    pub(crate) fn recovered<T>(mut self, value: Option<T>, errors: &mut Vec<Error>) -> Option<T> {
        errors.append(&mut self.failures);
        value.filter(|_| self.spoiled == 0)
    }

    /// Fails with the error of an action, or with none where there is no value for another reason.
    pub(crate) fn outcome<T>(mut self, value: Option<T>) -> Result<T, Option<Error>> {
        value
            .filter(|_| self.is_whole)
            .ok_or_else(|| self.failures.pop())
    }

    /// Runs the actions over a valid input, and gives the value with its span.
    pub(crate) fn run<T>(
        mut self,
        actions: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Result<Spanned<T>, Error> {
        let value = actions(&mut self);
        let span = self.span();
        match self.outcome(value) {
            Ok(value) => Ok(Spanned { value, span }),
            Err(error) => Err(error.expect("only an action can fail on valid input")),
        }
    }

    /// Moves to the next reduction, and gives its production. It also stops after each symbol that
    /// was handed over, so that the caller can put its value in.
    pub fn next_production(&mut self) -> Option<u32> {
        // The last production's symbols had to stay apart while its action ran.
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
                self.end = leaf.lexeme.span.end;
                self.begin_phrase();
                self.next_leaf += 1;
                if self.next_leaf <= self.handed {
                    return None;
                }
                continue;
            };
            let body =
                self.phrases.len() - self.grammar.rules.production(production).symbols.len as usize;
            // An empty production has no first symbol to take the place of.
            if body == self.phrases.len() {
                self.begin_phrase();
            }
            if self.has_lists {
                let lists = self.phrases[body..].iter().map(|part| part.lists);
                self.lists = lists.max().unwrap_or(0);
            }
            self.body = Some(body);
            return Some(production.0);
        }
    }

    fn begin_phrase(&mut self) {
        self.phrases.push(Phrase {
            first_leaf: self.next_leaf,
            end: self.end,
            lists: 0,
        });
    }

    /// Whether the current production can have no value.
    #[inline]
    pub fn is_spoiled(&self) -> bool {
        self.pending.is_some() || self.body.is_some_and(|body| body < self.spoiled)
    }

    /// Leaves the current production with no value. `None` if that ends the walk.
    pub fn spoil(&mut self, production: u32) -> Option<()> {
        // Once the walk has passed the action that ended descent, the others are new and may run.
        if self.pending.is_some() {
            let span = self.span();
            self.pass(ActionRun::Phrase { production, span });
        }
        self.spoiled = self.body? + 1;
        (self.goes_on && self.failures.len() < MAX_ERRORS).then_some(())
    }

    /// Moves past one action of a spoiled production or of its tokens, and says whether it lies after those that descent ran.
    pub fn pass_action(&mut self, is_counted: bool) -> bool {
        let is_new = self.pending.is_none();
        if is_counted && !is_new {
            self.counted_runs += 1;
            self.pass(ActionRun::Counted(self.counted_runs));
        }
        is_new
    }

    fn pass(&mut self, run: ActionRun) {
        self.pending.take_if(|pending| *pending == run);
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

    /// The span of the production's symbol at that position.
    pub fn span_of(&self, position: usize) -> Span {
        self.span_of_phrase(self.part(position))
    }

    fn span_of_phrase(&self, phrase: Phrase) -> Span {
        let first = self.leaves.get(phrase.first_leaf);
        let start = first.map_or(phrase.end, |leaf| leaf.lexeme.span.start);
        Span::of_phrase(start, phrase.end)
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
        let count = last.map_or(0, |leaf| leaf.lexeme.after.ordinal as usize);
        tokens.take(count).map(|(token, _)| token).collect()
    }

    /// Takes a token out of everything that the user's lexer yielded. `None` if recovery made it up.
    pub fn extern_token<T>(&self, position: usize, tokens: &mut [Option<T>]) -> Option<T> {
        let leaf = self.leaf(position);
        let count = (leaf.origin == Origin::Read).then_some(leaf.lexeme.after.ordinal)?;
        tokens.get_mut(count as usize - 1)?.take()
    }

    /// Places an action's error, unless a token that recovery made up may be its cause.
    pub fn check<T>(
        &mut self,
        result: Result<T, ActionError>,
        span: Span,
        production: u32,
    ) -> Option<T> {
        let run = ActionRun::Phrase { production, span };
        (result.map_err(|source| self.note_failure(source, span, run))).ok()
    }

    /// Places the error of an action that can run twice with one span, and so must be known by its count.
    pub fn check_counted<T>(&mut self, result: Result<T, ActionError>, span: Span) -> Option<T> {
        self.counted_runs += 1;
        let run = ActionRun::Counted(self.counted_runs);
        (result.map_err(|source| self.note_failure(source, span, run))).ok()
    }

    #[cold]
    fn note_failure(&mut self, source: ActionError, span: Span, run: ActionRun) {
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
            self.failures
                .push(Error::action(self.input, span, source, run));
        }
    }

    /// Notes that a symbol's value becomes a list in a derived type. `None` if that gets too deep to drop.
    pub fn nest(&mut self, position: usize) -> Option<()> {
        let limit = self.grammar.depth_limit().unwrap_or(0);
        let limit = limit.clamp(DEFAULT_LIST_NESTING, MAX_LIST_NESTING);
        let lists = self.part(position).lists + 1;
        if lists > limit {
            self.failures
                .push(Error::too_deep(self.input, self.span().start));
            self.goes_on = false;
            return None;
        }
        self.has_lists = true;
        self.lists = self.lists.max(lists);
        Some(())
    }
}
