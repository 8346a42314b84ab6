//! Reads the choice at each fork off a tree that Earley's parser has found, so that descent can go on.

use crate::engines::derivation::Event;
use crate::engines::general::Earley;
use crate::engines::reader::Reader;
use crate::engines::replay::{Choice, Listener, Pause, Reduce, Replay};
use crate::error::Error;
use crate::lexer::TokenStream;
use crate::source::BufferedToken;
use crate::tables::{Goal, Grammar, ProductionId, Stage, StateId};
use alloc::{vec, vec::Vec};

/// The choices of the whole parse, first to last.
pub(crate) fn choices_by_earley(goal: Goal, input: &str) -> Result<Vec<Choice>, Error> {
    let mut reader = Reader::<Earley>::new(goal, input);
    let sentence = reader.read_all()?;
    let (events, ambiguity) = reader.recognizer.first_events(&sentence);
    if let Some(error) = ambiguity {
        return Err(error.not_before(input, goal.phrase_at.unwrap_or(0)));
    }

    // The descent that gets these choices counts the depth.
    let guide = Guide::new(goal.grammar, &events);
    let mut replay = Replay::new(goal.grammar, goal.entry(), usize::MAX, guide);
    let tokens = &mut TokenStream::of(sentence.tokens.buffered());
    match replay.read(tokens, &mut |replay, fork, _| replay.listener.choose(fork)) {
        Some(Pause::Ended) => Ok(replay.listener.choices),
        // Only a `#[greedy]` that shuts a sentence out keeps the automaton from a tree.
        _ => Err(Error::chart_too_large(input, 0)),
    }
}

#[derive(Clone, Copy)]
struct Parent {
    event: usize,
    /// Whether the child is the reduction's first symbol.
    starts_with_it: bool,
}

/// Follows a replay through the events of a tree, and so knows which option the tree has at each fork.
struct Guide<'a> {
    grammar: &'static Grammar,
    events: &'a [Event],
    /// For each event, the reduction of which it ends a symbol.
    parents: Vec<Option<Parent>>,
    /// The first event that the automaton has not got to.
    next: usize,
    choices: Vec<Choice>,
}

impl<'a> Guide<'a> {
    fn new(grammar: &'static Grammar, events: &'a [Event]) -> Self {
        let mut parents = vec![None; events.len()];
        // The last event of each symbol that is not reduced yet.
        let mut symbols = Vec::new();
        for (position, event) in events.iter().enumerate() {
            if let Event::Reduce(production) = *event {
                let first = symbols.len() - grammar.rules.body(production).len();
                for (index, child) in symbols.drain(first..).enumerate() {
                    parents[child] = Some(Parent {
                        event: position,
                        starts_with_it: index == 0,
                    });
                }
            }
            symbols.push(position);
        }
        Self {
            grammar,
            events,
            parents,
            next: 0,
            choices: Vec::new(),
        }
    }

    fn production(&self, event: usize) -> Option<ProductionId> {
        match self.events[event] {
            Event::Reduce(production) => Some(production),
            Event::Leaf => None,
        }
    }

    /// The events from the next one up to the next leaf. Reductions that a factored caller has put off come first.
    fn up_to_leaf(&self) -> impl Iterator<Item = usize> {
        let is_reached =
            |&event: &usize| event == self.next || self.production(event - 1).is_some();
        (self.next..self.events.len()).take_while(is_reached)
    }

    /// The reduction whose first symbol the event ends.
    fn started_by(&self, event: usize) -> Option<usize> {
        Some(self.parents[event].filter(|it| it.starts_with_it)?.event)
    }

    /// The productions of the phrases that start with an event, from the inside out.
    fn starting_with(&self, event: usize) -> impl Iterator<Item = ProductionId> {
        let is_empty = |own| self.grammar.rules.body(own).is_empty();
        let is_first = self.production(event).is_none_or(is_empty);
        let phrases =
            core::iter::successors(is_first.then_some(event), |&child| self.started_by(child));
        phrases.filter_map(|phrase| self.production(phrase))
    }

    /// The option of the fork that leads to the tree.
    fn choose(&mut self, fork: StateId) -> Option<Choice> {
        let automaton = &self.grammar.automaton;
        let fork = automaton.fork(fork)?;
        let option_for = |production| automaton.option_for(fork, production);
        let option = match fork.stage {
            // The outermost phrase that the fork has an option for is its own.
            Stage::Start => self.up_to_leaf().find_map(|event| {
                let starts = self.starting_with(event);
                starts.filter_map(|start| option_for(Some(start))).last()
            }),
            // A left recursion goes on with the phrase that starts with the one just ended, or else stops.
            Stage::Continuation => {
                let step = self.started_by(self.next.checked_sub(1)?);
                option_for(step.and_then(|it| self.production(it))).or_else(|| option_for(None))
            }
            // What has just ended is part of the fork's phrase, perhaps inside some groups.
            Stage::AfterPrefix => {
                let parent = |&child: &usize| Some(self.parents[child]?.event);
                let mut around = core::iter::successors(parent(&self.next.checked_sub(1)?), parent);
                around.find_map(|phrase| option_for(self.production(phrase)))
            }
        }?;
        self.choices.push(option);
        Some(option)
    }
}

impl Listener for Guide<'_> {
    fn token(&mut self, _: BufferedToken) {
        self.next = self.up_to_leaf().last().map_or(self.next, |leaf| leaf + 1);
    }

    fn reduce(
        &mut self,
        Reduce {
            production, behind, ..
        }: Reduce,
    ) {
        // The event of a reduction that was put off has been passed already.
        if behind > 0 {
            return;
        }
        // The automaton reduces as the grammar is written, where one event may stand for several reductions.
        let rules = &self.grammar.rules;
        let next_after = |event: usize| {
            let own = self.production(event)?;
            let parts = rules.stood_for.slice(rules.production(own).stands_for);
            let from_last = parts.iter().rev().position(|part| part == production);
            match from_last {
                None => (own == production).then_some(event + 1),
                Some(position) => Some(event + usize::from(position == 0)),
            }
        };
        let next = self.up_to_leaf().find_map(next_after);
        self.next = next.unwrap_or(self.next);
    }
}
