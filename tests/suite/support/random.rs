//! Seeded random grammars, in a form of the tests' own.

use std::fmt;

pub const LETTERS: &str = "abc";

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn text(&mut self, letters: &str, longest: usize) -> String {
        (0..self.below(longest + 1))
            .map(|_| char::from(self.pick(letters.as_bytes())))
            .collect()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Letter(char),
    Rule(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Element {
    pub symbol: Symbol,
    /// `?`, `*` or `+`.
    pub suffix: Option<char>,
}

#[derive(Clone)]
pub struct Alternative {
    pub elements: Vec<Element>,
    pub is_greedy: bool,
}

/// The first rule is the start. Each rule is used, and matches some text.
#[derive(Clone)]
pub struct Grammar(pub Vec<Vec<Alternative>>);

#[derive(Clone, Copy, PartialEq)]
pub enum Notation {
    Bnf,
    WithSuffixes,
    WithGreedy,
}

impl Grammar {
    pub fn draw(seed: u64, notation: Notation) -> Self {
        let mut random = Random(seed);
        std::iter::repeat_with(|| Self::any(&mut random, notation))
            .find(Self::is_reduced)
            .expect("the search is endless")
    }

    fn any(random: &mut Random, notation: Notation) -> Self {
        let rules = 1 + random.below(4);
        let element = |random: &mut Random| Element {
            symbol: match random.below(5) {
                0..3 => Symbol::Letter(char::from(random.pick(LETTERS.as_bytes()))),
                _ => Symbol::Rule(random.below(rules)),
            },
            suffix: (notation != Notation::Bnf && random.below(7) == 0)
                .then(|| random.pick(&['?', '*', '+'])),
        };
        let alternative = |random: &mut Random| Alternative {
            elements: (0..random.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 4]))
                .map(|_| element(random))
                .collect(),
            is_greedy: notation == Notation::WithGreedy && random.below(3) == 0,
        };
        Self(
            (0..rules)
                .map(|_| {
                    (0..1 + random.below(3))
                        .map(|_| alternative(random))
                        .collect()
                })
                .collect(),
        )
    }

    fn is_reduced(&self) -> bool {
        let mut finite = vec![false; self.0.len()];
        let mut used = vec![false; self.0.len()];
        used[0] = true;
        for (rule, alternatives) in self.0.iter().enumerate().cycle().take(self.0.len().pow(2)) {
            for alternative in alternatives {
                finite[rule] |= alternative.rules().all(|other| finite[other]);
                alternative
                    .rules()
                    .for_each(|other| used[other] |= used[rule]);
            }
        }
        finite.into_iter().chain(used).all(|holds| holds)
    }
}

impl Alternative {
    fn rules(&self) -> impl Iterator<Item = usize> {
        self.elements.iter().filter_map(|each| {
            if let Symbol::Rule(rule) = each.symbol {
                Some(rule)
            } else {
                None
            }
        })
    }
}

impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.symbol {
            Symbol::Letter(letter) => write!(f, "\"{letter}\"")?,
            Symbol::Rule(rule) => write!(f, "r{rule}")?,
        }
        self.suffix.map_or(Ok(()), |suffix| write!(f, "{suffix}"))
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "pub ")?;
        for (rule, alternatives) in self.0.iter().enumerate() {
            write!(f, "r{rule} ::=")?;
            for Alternative {
                elements,
                is_greedy,
            } in alternatives
            {
                write!(
                    f,
                    " |{}{}",
                    if *is_greedy { " #[greedy]" } else { "" },
                    if elements.is_empty() { " ()" } else { "" }
                )?;
                elements
                    .iter()
                    .try_for_each(|element| write!(f, " {element}"))?;
            }
            writeln!(f, ";")?;
        }
        Ok(())
    }
}

/// A set of letters as bits, with one more for the empty text or the end of the input.
type Letters = u8;
const NO_LETTER: Letters = 1 << LETTERS.len();

impl Grammar {
    /// The textbook's test, for plain BNF.
    pub fn is_ll1(&self) -> bool {
        let mut first = vec![0; self.0.len()];
        let mut follow = vec![0; self.0.len()];
        let first_of = |first: &[Letters], elements: &[Element], after: Letters| {
            elements
                .iter()
                .rfold(after, |after, element| match element.symbol {
                    Symbol::Letter(letter) => 1 << LETTERS.find(letter).unwrap(),
                    Symbol::Rule(rule) if first[rule] & NO_LETTER == 0 => first[rule],
                    Symbol::Rule(rule) => first[rule] & !NO_LETTER | after,
                })
        };
        follow[0] = NO_LETTER;
        let mut before = None;
        while before.replace((first.clone(), follow.clone())).as_ref()
            != Some(&(first.clone(), follow.clone()))
        {
            for (rule, alternatives) in self.0.iter().enumerate() {
                for Alternative { elements, .. } in alternatives {
                    first[rule] |= first_of(&first, elements, NO_LETTER);
                    for (position, element) in elements.iter().enumerate() {
                        if let Symbol::Rule(used) = element.symbol {
                            follow[used] |=
                                first_of(&first, &elements[position + 1..], follow[rule]);
                        }
                    }
                }
            }
        }
        self.0.iter().zip(follow).all(|(alternatives, follow)| {
            let mut predicted = alternatives
                .iter()
                .map(|each| first_of(&first, &each.elements, follow));
            predicted
                .try_fold(0, |seen, own| (seen & own == 0).then_some(seen | own))
                .is_some()
        })
    }
}
