//! Random lexers, and a slow way to run them that shares no code with leftmost's.

use crate::support::random::Random;
use std::collections::BTreeSet;

const CHARS: [char; 7] = ['a', 'b', 'c', 'B', ' ', 'é', '→'];
const MODES: [&str; 3] = ["main", "one", "two"];

enum Shape {
    Chars(Vec<char>),
    Word(&'static str),
    AnyCase(&'static str),
    Then(Box<Shape>, Box<Shape>),
    Or(Box<Shape>, Box<Shape>),
    Some(Box<Shape>),
    /// `"c" [ab]* "a" [ab]{9}`, which has too many states to become code.
    Large,
}

impl Shape {
    fn draw(random: &mut Random, depth: usize) -> Self {
        let inner = |random: &mut Random| Box::new(Self::draw(random, depth - 1));
        match random.below(if depth == 0 { 4 } else { 9 }) {
            0 | 1 => Self::Chars((0..=random.below(3)).map(|_| random.pick(&CHARS)).collect()),
            2 => Self::Word(random.pick(&["a", "ab", "cab", " ", "é→", "abababababababababc"])),
            3 => Self::AnyCase(random.pick(&["b", "ab", "bc", "babababababababab"])),
            4 | 5 => Self::Then(inner(random), inner(random)),
            6 => Self::Or(inner(random), inner(random)),
            _ => Self::Some(inner(random)),
        }
    }

    fn spell(&self) -> String {
        match self {
            Self::Chars(chars) => format!("r\"[{}]\"", String::from_iter(chars)),
            Self::Word(word) => format!("({word:?} ())"),
            Self::AnyCase(word) => format!("({word:?}i ())"),
            Self::Then(first, second) => format!("({} {})", first.spell(), second.spell()),
            Self::Or(first, second) => format!("({} | {})", first.spell(), second.spell()),
            Self::Some(item) => format!("({}+)", item.spell()),
            Self::Large => "r\"c[ab]*a[ab]{9}\"".to_owned(),
        }
    }

    fn ends(&self, input: &str, at: usize) -> BTreeSet<usize> {
        let rest = &input[at..];
        let word_if = |word: &str, fits: bool| fits.then_some(at + word.len()).into_iter();
        match self {
            Self::Chars(chars) => {
                let first = rest.chars().next().filter(|c| chars.contains(c));
                first.map(|c| at + c.len_utf8()).into_iter().collect()
            }
            Self::Word(word) => word_if(word, rest.starts_with(word)).collect(),
            Self::AnyCase(word) => {
                word_if(word, rest.to_ascii_lowercase().starts_with(word)).collect()
            }
            Self::Then(first, second) => {
                let middles = first.ends(input, at).into_iter();
                middles.flat_map(|at| second.ends(input, at)).collect()
            }
            Self::Or(first, second) => &first.ends(input, at) | &second.ends(input, at),
            Self::Some(item) => {
                let mut ends = BTreeSet::new();
                let mut pending = vec![at];
                while let Some(at) = pending.pop() {
                    pending.extend(
                        item.ends(input, at)
                            .into_iter()
                            .filter(|&it| ends.insert(it)),
                    );
                }
                ends
            }
            Self::Large => {
                let body = rest.strip_prefix('c').unwrap_or_default();
                let run = body.bytes().take_while(|byte| b"ab".contains(byte)).count();
                let lens = (10..=run).filter(|len| body.as_bytes()[len - 10] == b'a');
                lens.map(|len| at + 1 + len).collect()
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Token,
    /// It competes only after the first token.
    Contextual,
    NamedSkip,
    Skip,
    More,
}

/// Its name is `T` and its position, which is also its priority.
struct Entry {
    sort: Sort,
    shape: Shape,
    modes: Vec<usize>,
    pops: usize,
    pushes: Option<usize>,
}

pub struct Lexer(Vec<Entry>);

/// A mode, and whether a skip has left it open.
type Frame = (usize, bool);

impl Lexer {
    pub fn draw(random: &mut Random) -> Self {
        use Sort::*;
        let modes = 1 + random.below(MODES.len());
        let name = Shape::Some(Box::new(Shape::Chars(vec!['a', 'b', 'c', 'B'])));
        let mut entries = vec![Entry {
            sort: Token,
            shape: if random.pick(&[true, false]) {
                name
            } else {
                Shape::Word("a")
            },
            modes: (0..modes).collect(),
            pops: 0,
            pushes: None,
        }];
        let has_large = random.below(4) == 0;
        let sorts = [
            Token, Token, Token, Token, Contextual, NamedSkip, Skip, More,
        ];
        let sorts = &sorts[..sorts.len() - usize::from(random.below(3) > 0)];
        for index in 0..3 + random.below(5) {
            let mut own = vec![random.below(modes), random.below(modes)];
            own.dedup();
            let depth = random.below(3);
            entries.push(Entry {
                sort: random.pick(sorts),
                shape: match has_large && index == 0 {
                    true => Shape::Large,
                    false => Shape::draw(random, depth),
                },
                modes: own,
                pops: random.pick(&[0, 0, 0, 0, 1, 1, 2]) * usize::from(modes > 1),
                pushes: (modes > 1 && random.below(3) == 0).then(|| random.below(modes)),
            });
        }
        Self(entries)
    }

    pub fn grammar(&self) -> String {
        let mut text = String::new();
        let mut plain = String::new();
        let mut contextual = "()".to_owned();
        for (index, entry) in self.0.iter().enumerate() {
            let modes: Vec<_> = entry.modes.iter().map(|&mode| MODES[mode]).collect();
            text += &format!("#[priority({index})] #[mode({})] ", modes.join(", "));
            text += &"#[pop] ".repeat(entry.pops);
            if let Some(mode) = entry.pushes {
                text += &format!("#[push({})] ", MODES[mode]);
            }
            let head = match entry.sort {
                Sort::Token => format!("token T{index} ="),
                Sort::Contextual => format!("#[contextual] token T{index} ="),
                Sort::NamedSkip => format!("skip T{index} ="),
                Sort::Skip => "skip".to_owned(),
                Sort::More => "#[more] skip".to_owned(),
            };
            // With the empty piece, two declarations are never the same token.
            text += &format!("#[allow(unused)] {head} {} ();\n", entry.shape.spell());
            match entry.sort {
                Sort::Token if index > 0 => plain += &format!(" | T{index}"),
                Sort::Contextual => contextual += &format!(" | T{index}"),
                _ => {}
            }
        }
        format!("{text}pub s ::= (T0 ({contextual}){plain})*;")
    }

    /// Valid texts, mostly: each is the longest valid start of a random one, with one more piece.
    pub fn inputs(&self, random: &mut Random, count: usize) -> Vec<String> {
        let words = ["ab", "cab", "aB", "abababababababab", "cbababababb", "  "];
        let input = |_| {
            let mut text = String::new();
            for _ in 0..12 {
                let longer = match random.below(3) {
                    0 => format!("{text}{}", random.pick(&words)),
                    _ => format!("{text}{}", random.pick(&CHARS)),
                };
                if self.leaves(&longer).is_some() || random.below(20) == 0 {
                    text = longer;
                }
            }
            text
        };
        (0..count).map(input).collect()
    }

    fn has_tokens(&self, mode: usize) -> bool {
        let is_token = |entry: &Entry| matches!(entry.sort, Sort::Token | Sort::Contextual);
        self.0
            .iter()
            .any(|it| is_token(it) && it.modes.contains(&mode))
    }

    /// The root's children with skips, each as `Node`'s `Debug` prints it. `None` is an error.
    pub fn leaves(&self, input: &str) -> Option<String> {
        let mut stack: Vec<Frame> = Vec::new();
        let mut leaves: Vec<(String, usize, usize)> = Vec::new();
        let mut start = 0;
        let mut at = 0;
        let mut is_after_first = false;
        while at < input.len() {
            let mode = stack.last().map_or(0, |frame| frame.0);
            let competing = self.0.iter().enumerate().filter(|(_, entry)| {
                entry.modes.contains(&mode) && (entry.sort != Sort::Contextual || is_after_first)
            });
            let matches = competing.filter_map(|(index, entry)| {
                let end = entry.shape.ends(input, at).pop_last()?;
                Some((end, entry.sort == Sort::Contextual, index))
            });
            let (end, _, index) = matches.max()?;
            let entry = &self.0[index];
            let is_skip = matches!(entry.sort, Sort::Skip | Sort::NamedSkip);
            stack.truncate(stack.len().saturating_sub(entry.pops));
            if let Some(mode) = entry.pushes {
                stack.push((mode, is_skip && (entry.pops == 0 || !self.has_tokens(mode))));
            }
            at = end;
            match (entry.sort, leaves.last_mut()) {
                (Sort::More, _) => continue,
                (Sort::Skip, Some(last)) if last.0 == "_Skip" => last.2 = end,
                (Sort::Skip, _) => leaves.push(("_Skip".to_owned(), start, end)),
                _ => leaves.push((format!("T{index}"), start, end)),
            }
            is_after_first = if is_skip { is_after_first } else { index == 0 };
            start = end;
        }
        let leaves = leaves
            .iter()
            .map(|(kind, start, end)| format!("{kind}@{start}..{end}"));
        let is_closed = start == at && stack.iter().all(|frame| !frame.1);
        is_closed.then(|| format!("[{}]", leaves.collect::<Vec<_>>().join(", ")))
    }
}
