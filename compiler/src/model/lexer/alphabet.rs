//! Sorts all characters into classes that no pattern tells apart, so that Unicode costs no states.

use crate::base::util::{CollectVec, IndexVec, PushAll, Sort, ids};

ids! {
    ClassId;
    /// A set of characters that some pattern has.
    CharSetId;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CharRange {
    pub first: char,
    pub last: char,
}

/// The characters from `first` up to the first of the next stretch, which are all of one class.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub first: char,
    pub class: ClassId,
}

/// The classes of characters, on which the automata step.
#[derive(Default)]
pub struct Alphabet {
    /// All characters, in order. One stretch starts at the first character after ASCII.
    pub stretches: Vec<Stretch>,
    /// For each class, the member that looks best in an example.
    pub examples: IndexVec<ClassId, char>,
    /// The classes that make up each set of characters.
    pub(super) classes_of: IndexVec<CharSetId, Vec<ClassId>>,
    ascii: Vec<ClassId>,
}

fn after(c: char) -> Option<char> {
    (c..=char::MAX).nth(1)
}

/// How badly a character reads in an example. Lower is better.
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
        // No set starts or ends inside a stretch. ASCII ends one too, since it has a table of its own.
        let mut firsts = vec!['\0', '\u{80}'];
        for range in sets.iter().flatten() {
            firsts.push(range.first);
            firsts.push_all(after(range.last));
        }
        firsts.order();
        firsts.dedup();
        let covered = sets.map(|ranges| {
            let indices = |range: &CharRange| {
                firsts.partition_point(|&first| first < range.first)
                    ..firsts.partition_point(|&first| first <= range.last)
            };
            ranges.iter().flat_map(indices).collect_vec()
        });
        let drafts = draft_classes(firsts.len(), &covered);
        let mut alphabet = Self::default();
        let mut classes = vec![None; drafts.iter().max().map_or(0, |last| last + 1)];
        for (index, &first) in firsts.iter().enumerate() {
            // The best example need not be the first: in the stretch from `\0` to `z`, it is `a`.
            let members = (first..=char::MAX)
                .take(128)
                .take_while(|c| firsts.get(index + 1) != Some(c));
            let example = if first.is_ascii() {
                members.min_by_key(|&c| awkwardness(c)).unwrap_or(first)
            } else {
                first
            };
            let class =
                *classes[drafts[index]].get_or_insert_with(|| alphabet.examples.push(example));
            if awkwardness(example) < awkwardness(alphabet.examples[class]) {
                alphabet.examples[class] = example;
            }
            alphabet.stretches.push(Stretch { first, class });
        }
        alphabet.classes_of = covered.map(|stretches| {
            let classes = stretches.iter().map(|&it| alphabet.stretches[it].class);
            let mut classes = classes.collect_vec();
            classes.order();
            classes.dedup();
            classes
        });
        alphabet.ascii = ('\0'..='\x7F').map(|c| alphabet.search(c)).collect_vec();
        alphabet
    }

    pub fn class(&self, c: char) -> ClassId {
        match c.is_ascii() {
            true => self.ascii.as_slice()[c as usize],
            false => self.search(c),
        }
    }

    pub(super) fn is_in(&self, class: ClassId, set: CharSetId) -> bool {
        self.classes_of[set].binary_search(&class).is_ok()
    }

    fn search(&self, c: char) -> ClassId {
        self.stretches[self.stretches.partition_point(|stretch| stretch.first <= c) - 1].class
    }

    /// The stretches beyond ASCII.
    pub fn wide(&self) -> &[Stretch] {
        let ascii = self.stretches.partition_point(|it| it.first.is_ascii());
        &self.stretches[ascii..]
    }

    /// All classes, those whose examples look best first.
    pub(super) fn by_looks(&self) -> Vec<ClassId> {
        let mut classes = self.examples.ids().collect_vec();
        classes.order_by(|&class| awkwardness(self.examples[class]));
        classes
    }
}

/// Numbers the stretches, so that two have the same number if each set covers both or neither.
fn draft_classes(stretches: usize, covered: &[Vec<usize>]) -> Vec<usize> {
    let mut drafts = vec![0; stretches];
    // For each class, the part of it that was last split off.
    let mut parts = vec![0];
    for set in covered {
        // Each set splits the classes that it touches. A number from here on belongs to a part that this set has split
        // off.
        let first_fresh = parts.len();
        for &stretch in set {
            let class = drafts[stretch];
            if parts[class] < first_fresh {
                parts[class] = parts.len();
                parts.push(0);
            }
            drafts[stretch] = parts[class];
        }
    }
    drafts
}
