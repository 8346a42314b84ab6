//! Lists what a [`Replay`](super::replay::Replay) passes as the events of a derivation.

use super::derivation::Event;
use super::replay::{Listener, Reduce};
use crate::source::BufferedToken;
use alloc::vec::Vec;

/// The events so far, for a derivation or for the actions of a call on the heap.
#[derive(Default)]
pub(crate) struct EventList {
    /// One event for each token and each reduction, in the order of a bottom-up walk.
    pub events: Vec<Event>,
    /// The first event of each symbol that is not reduced yet.
    starts: Vec<usize>,
}

impl Listener for EventList {
    #[inline(always)]
    fn token(&mut self, _: BufferedToken) {
        self.starts.push(self.events.len());
        self.events.push(Event::Leaf);
    }

    #[inline(always)]
    fn reduce(&mut self, reduction: Reduce) {
        let len = reduction.len as usize;
        if reduction.behind > 0 || len == 0 {
            return self.insert(reduction, len);
        }
        self.events.push(Event::Reduce(reduction.production));
        // The new phrase starts where its first symbol did.
        self.starts.truncate(self.starts.len() + 1 - len);
    }
}

impl EventList {
    /// Puts a reduction of `len` symbols that was put off in front of the symbols that were read meanwhile.
    fn insert(&mut self, reduction: Reduce, len: usize) {
        let end = self.starts.len() - reduction.behind as usize;
        let at = self.starts.get(end).copied().unwrap_or(self.events.len());
        self.events.insert(at, Event::Reduce(reduction.production));
        for start in &mut self.starts[end..] {
            *start += 1;
        }
        match len {
            0 => self.starts.insert(end, at),
            _ => drop(self.starts.drain(end + 1 - len..end)),
        }
    }

    /// For each symbol that is not reduced yet, how many tokens come before it.
    pub fn first_tokens(&self) -> Vec<usize> {
        let mut passed = 0;
        let mut tokens = 0;
        let first_token = |&start: &usize| {
            let events = self.events[core::mem::replace(&mut passed, start)..start].iter();
            tokens += events.filter(|&&event| event == Event::Leaf).count();
            tokens
        };
        self.starts.iter().map(first_token).collect()
    }
}
