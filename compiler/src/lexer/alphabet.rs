//! Sorts all characters into classes that no pattern tells apart, so that Unicode costs the automata no states.

use crate::util::{IndexVec, Map, Sort, ids};

ids! {
    ClassId;
    /// A set of characters that some pattern has.
    CharSetId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct CharRange {
    pub first: char,
    pub last: char,
}

/// The characters from `first` up to the next stretch's.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub first: char,
    pub class: ClassId,
}

#[derive(Default)]
pub struct Alphabet {
    /// One stretch starts at the first character after ASCII.
    pub stretches: Vec<Stretch>,
    /// For each class, the member that looks best in an example.
    pub examples: IndexVec<ClassId, char>,
    pub(super) classes_of: IndexVec<CharSetId, Vec<ClassId>>,
}

fn after(c: char) -> Option<char> {
    (c..=char::MAX).nth(1)
}

/// Lower is better.
pub(super) fn awkwardness(c: char) -> u8 {
    match c {
        'a'..='z' => 0,
        '0'..='9' => 1,
        'A'..='Z' => 2,
        ' '..='~' => 3,
        _ if c.is_alphanumeric() => 4,
        _ if !c.is_control() || c == '\n' => 5,
        _ => 6,
    }
}

impl Alphabet {
    pub(super) fn new(sets: &IndexVec<CharSetId, Vec<CharRange>>) -> Self {
        let bounds = sets
            .iter()
            .flatten()
            .flat_map(|range| [Some(range.first), after(range.last)])
            .flatten();
        let mut firsts: Vec<char> = bounds.chain(['\0', '\u{80}']).collect();
        firsts.order();
        firsts.dedup();
        let covered = sets.map(|ranges| {
            let indices = |range: &CharRange| {
                firsts.partition_point(|&first| first < range.first)
                    ..firsts.partition_point(|&first| first <= range.last)
            };
            ranges.iter().flat_map(indices).collect::<Vec<usize>>()
        });
        // Each set splits every class that it meets into the part inside it and the rest.
        let (mut draft, mut drafts) = (vec![0; firsts.len()], 1);
        for stretches in covered.iter() {
            let mut inside = Map::default();
            for &stretch in stretches {
                let fresh = drafts + inside.values().len();
                draft[stretch] = *inside.get_or(draft[stretch], |_| fresh);
            }
            drafts += inside.values().len();
        }
        let (mut alphabet, mut classes) = (Self::default(), vec![None; drafts]);
        for (index, &first) in firsts.iter().enumerate() {
            let members = (first..=char::MAX)
                .take(128)
                .take_while(|c| firsts.get(index + 1) != Some(c));
            let example = if first.is_ascii() {
                members.min_by_key(|&c| awkwardness(c)).unwrap_or(first)
            } else {
                first
            };
            let class =
                *classes[draft[index]].get_or_insert_with(|| alphabet.examples.push(example));
            if awkwardness(example) < awkwardness(alphabet.examples[class]) {
                alphabet.examples[class] = example;
            }
            alphabet.stretches.push(Stretch { first, class });
        }
        alphabet.classes_of = covered.map(|stretches| {
            let mut classes: Vec<_> = stretches
                .iter()
                .map(|&stretch| alphabet.stretches[stretch].class)
                .collect();
            classes.order();
            classes.dedup();
            classes
        });
        alphabet
    }

    pub fn class(&self, c: char) -> ClassId {
        self.stretches[self.stretches.partition_point(|stretch| stretch.first <= c) - 1].class
    }

    /// The stretches beyond ASCII.
    pub fn wide(&self) -> &[Stretch] {
        &self.stretches[self
            .stretches
            .partition_point(|stretch| stretch.first.is_ascii())..]
    }
}
