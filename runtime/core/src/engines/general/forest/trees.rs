//! The trees of a forest, one by one.

use super::{Label, NodeId, Packed};
use crate::engines::derivation::Event;
use crate::tables::ProductionId;
use alloc::{vec, vec::Vec};

/// What a walk over a tree has yet to do.
enum Task {
    Visit(NodeId),
    Reduce(ProductionId),
}

impl Packed {
    /// The events of one tree. `choose` picks among so many families, at each node that has several, in the order of a
    /// walk.
    pub fn events(&self, mut choose: impl FnMut(usize) -> usize) -> Vec<Event> {
        let mut events = Vec::new();
        let mut pending = vec![Task::Visit(NodeId::new(0))];
        while let Some(task) = pending.pop() {
            match task {
                Task::Reduce(production) => events.push(Event::Reduce(production)),
                Task::Visit(node) if self.range(node).is_empty() => events.push(Event::Leaf),
                Task::Visit(node) => {
                    let families = self.families_of(node);
                    let family = match families {
                        [only] => only,
                        _ => &families[choose(families.len())],
                    };
                    if let Label::Phrase(_) = self.node(node).label {
                        pending.push(Task::Reduce(family.production));
                    }
                    pending.extend(family.children().rev().map(Task::Visit));
                }
            }
        }
        events
    }
}

/// Which family a tree takes at one node that has several.
struct Digit {
    taken: usize,
    among: usize,
}

/// Lists a forest's trees. A tree is a series of choices, which count up like the digits of a number. An infinite forest
/// is listed in rounds, by how many choices are not the first.
pub(super) struct Trees<'a> {
    packed: &'a Packed,
    /// The first choices of the next tree, whose others are all 0. `None` after the last tree.
    choices: Option<Vec<Digit>>,
    round: Option<usize>,
}

impl<'a> Trees<'a> {
    pub fn new(packed: &'a Packed) -> Self {
        Self {
            packed,
            choices: Some(Vec::new()),
            round: packed.is_cyclic.then_some(0),
        }
    }
}

impl Iterator for Trees<'_> {
    type Item = Vec<Event>;

    fn next(&mut self) -> Option<Vec<Event>> {
        loop {
            let choices = self.choices.as_mut()?;
            let mut asked = 0;
            let events = self.packed.events(|among| {
                choices.extend((asked == choices.len()).then_some(Digit { taken: 0, among }));
                asked += 1;
                choices[asked - 1].taken
            });
            let mut detours = choices.iter().filter(|choice| choice.taken > 0).count();
            // A tree with fewer detours has been listed in an earlier round.
            let is_due = self.round.is_none_or(|round| detours == round);
            while let Some(Digit { taken, among }) = choices.pop() {
                detours -= usize::from(taken > 0);
                if taken + 1 < among && self.round.is_none_or(|round| detours < round) {
                    let taken = taken + 1;
                    choices.push(Digit { taken, among });
                    break;
                }
            }
            match &mut self.round {
                _ if !choices.is_empty() => {}
                Some(round) => *round += 1,
                None => self.choices = None,
            }
            if is_due {
                return Some(events);
            }
        }
    }
}
