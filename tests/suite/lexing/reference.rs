//! Random lexers, and a slow way to run them that shares no code with leftmost's.

use crate::support::random::Random;
use std::collections::BTreeSet;

const CHARS: [char; 9] = ['a', 'b', 'c', 'B', ' ', 'é', '→', '\n', '\r'];
const MODES: [&str; 3] = ["main", "one", "two"];

const ANCHORS: [&str; 14] = [
    r"\b",
    r"\B",
    r"(?-u:\b)",
    r"\<",
    r"\>",
    r"\b{start-half}",
    r"\A",
    r"\z",
    "^",
    "$",
    "(?m)^",
    "(?m)$",
    "(?mR)^",
    "(?mR)$",
];

/// Whether a lexer's matches depend on what is around them.
#[derive(Clone, Copy, PartialEq)]
pub enum Surroundings {
    Ignored,
    /// It has lookaheads, anchors and `#[after]`.
    Heeded,
}

impl Surroundings {
    fn chars(self) -> &'static [char] {
        match self {
            Self::Ignored => &CHARS[..7],
            Self::Heeded => &CHARS,
        }
    }
}

fn anchor_holds(anchor: &str, input: &str, at: usize) -> bool {
    let (before, after) = (input[..at].chars().next_back(), input[at..].chars().next());
    let is_word = |c: char| c.is_alphanumeric() && (c.is_ascii() || !anchor.contains("-u"));
    let words = [before, after].map(|c| c.is_some_and(is_word));
    let ends_line =
        |c: Option<char>| c.is_none_or(|c| c == '\n' || c == '\r' && anchor.contains('R'));
    let splits_pair = anchor.contains('R') && before == Some('\r') && after == Some('\n');
    match anchor {
        r"\b" | r"(?-u:\b)" => words[0] != words[1],
        r"\B" => words[0] == words[1],
        r"\<" => words == [false, true],
        r"\>" => words == [true, false],
        r"\b{start-half}" => !words[0],
        r"\A" | "^" => before.is_none(),
        r"\z" | "$" => after.is_none(),
        "(?m)^" | "(?mR)^" => ends_line(before) && !splits_pair,
        _ => ends_line(after) && !splits_pair,
    }
}

enum Shape {
    Chars(Vec<char>),
    Word(&'static str),
    AnyCase(&'static str),
    Then(Box<Shape>, Box<Shape>),
    Or(Box<Shape>, Box<Shape>),
    Some(Box<Shape>),
    /// `"c" [ab]* "a" [ab]{9}`, which has too many states to become code.
    Large,
    Present(Box<Shape>),
    Absent(Box<Shape>),
    Anchor(&'static str),
}

impl Shape {
    /// A shape that does not match the empty text.
    fn draw(random: &mut Random, depth: usize, around: Surroundings) -> Self {
        if around == Surroundings::Ignored || random.below(3) > 0 {
            return Self::draw_text(random, depth, around);
        }
        let text = Box::new(Self::draw(random, depth, around));
        let check = Box::new(Self::draw_check(random, 2));
        match random.below(5) {
            0 | 1 => Self::Then(check, text),
            2 | 3 => Self::Then(text, check),
            _ => Self::Then(text, Box::new(Self::Or(check, Box::new(Self::Word("b"))))),
        }
    }

    /// A shape that reads nothing.
    fn draw_check(random: &mut Random, depth: usize) -> Self {
        if depth == 0 || random.below(3) == 0 {
            return Self::Anchor(random.pick(&ANCHORS));
        }
        let size = random.below(2);
        let text = Box::new(Self::draw_text(random, size, Surroundings::Heeded));
        let item = match random.below(6) {
            0 => Box::new(Self::Then(
                text,
                Box::new(Self::draw_check(random, depth - 1)),
            )),
            1 => Box::new(Self::Or(
                text,
                Box::new(Self::draw_check(random, depth - 1)),
            )),
            _ => text,
        };
        if random.below(3) == 0 {
            Self::Present(item)
        } else {
            Self::Absent(item)
        }
    }

    fn draw_text(random: &mut Random, depth: usize, around: Surroundings) -> Self {
        let inner = |random: &mut Random| Box::new(Self::draw(random, depth - 1, around));
        match random.below(if depth == 0 { 4 } else { 9 }) {
            0 | 1 => Self::Chars(
                (0..=random.below(3))
                    .map(|_| random.pick(around.chars()))
                    .collect(),
            ),
            2 => Self::Word(random.pick(&["a", "ab", "cab", " ", "é→", "abababababababababc"])),
            3 => Self::AnyCase(random.pick(&["b", "ab", "bc", "babababababababab"])),
            4 | 5 => Self::Then(inner(random), inner(random)),
            6 => Self::Or(inner(random), inner(random)),
            _ => Self::Some(inner(random)),
        }
    }

    fn spell(&self) -> String {
        match self {
            Self::Chars(chars) => format!("r\"[{}]\"", String::from_iter(chars).escape_debug()),
            Self::Word(word) => format!("({word:?} ())"),
            Self::AnyCase(word) => format!("({word:?}i ())"),
            Self::Then(first, second) => format!("({} {})", first.spell(), second.spell()),
            Self::Or(first, second) => format!("({} | {})", first.spell(), second.spell()),
            Self::Some(item) => format!("({}+)", item.spell()),
            Self::Present(item) => format!("(&{})", item.spell()),
            Self::Absent(item) => format!("(!{})", item.spell()),
            Self::Anchor(anchor) => format!("r\"{anchor}\""),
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
            Self::Present(item) => word_if("", !item.ends(input, at).is_empty()).collect(),
            Self::Absent(item) => word_if("", item.ends(input, at).is_empty()).collect(),
            Self::Anchor(anchor) => word_if("", anchor_holds(anchor, input, at)).collect(),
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
    /// The tokens in its `#[after]`, if it has one.
    after: Vec<usize>,
}

impl Entry {
    fn is_token(&self) -> bool {
        matches!(self.sort, Sort::Token | Sort::Contextual)
    }
}

pub struct Lexer {
    entries: Vec<Entry>,
    around: Surroundings,
}

/// A mode, and whether a skip has left it open.
type Frame = (usize, bool);

impl Lexer {
    pub fn draw(random: &mut Random, around: Surroundings) -> Self {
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
            after: Vec::new(),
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
                    false => Shape::draw(random, depth, around),
                },
                modes: own,
                pops: random.pick(&[0, 0, 0, 0, 1, 1, 2]) * usize::from(modes > 1),
                pushes: (modes > 1 && random.below(3) == 0).then(|| random.below(modes)),
                after: Vec::new(),
            });
        }
        let tokens = Vec::from_iter((0..entries.len()).filter(|&it| entries[it].is_token()));
        for entry in &mut entries[1..] {
            if around == Surroundings::Heeded && random.below(4) == 0 {
                entry.after = vec![
                    random.pick(&tokens),
                    random.pick(&[0, tokens[tokens.len() / 2]]),
                ];
            }
        }
        Self { entries, around }
    }

    pub fn grammar(&self) -> String {
        let mut text = String::new();
        let mut plain = String::new();
        let mut contextual = "()".to_owned();
        for (index, entry) in self.entries.iter().enumerate() {
            let modes: Vec<_> = entry.modes.iter().map(|&mode| MODES[mode]).collect();
            text += &format!("#[priority({index})] #[mode({})] ", modes.join(", "));
            text += &"#[pop] ".repeat(entry.pops);
            if let Some(mode) = entry.pushes {
                text += &format!("#[push({})] ", MODES[mode]);
            }
            for token in &entry.after {
                text += &format!("#[after(T{token})] ");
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
                    _ => format!("{text}{}", random.pick(self.around.chars())),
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
        let mut entries = self.entries.iter();
        entries.any(|it| it.is_token() && it.modes.contains(&mode))
    }

    /// The root's children with skips, each as `Node`'s `Debug` prints it. `None` is an error.
    pub fn leaves(&self, input: &str) -> Option<String> {
        let mut stack: Vec<Frame> = Vec::new();
        let mut leaves: Vec<(String, usize, usize)> = Vec::new();
        let mut start = 0;
        let mut at = 0;
        let mut last = None;
        while at < input.len() {
            let mode = stack.last().map_or(0, |frame| frame.0);
            let competing = self.entries.iter().enumerate().filter(|(_, entry)| {
                entry.modes.contains(&mode)
                    && (entry.sort != Sort::Contextual || last == Some(0))
                    && (entry.after.is_empty() || last.is_some_and(|it| entry.after.contains(&it)))
            });
            let matches = competing.filter_map(|(index, entry)| {
                let end = entry.shape.ends(input, at).pop_last()?;
                let rank = if entry.after.is_empty() {
                    u8::from(entry.sort == Sort::Contextual)
                } else {
                    2
                };
                Some((end, rank, index))
            });
            let (end, _, index) = matches.max()?;
            let entry = &self.entries[index];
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
            last = if is_skip { last } else { Some(index) };
            start = end;
        }
        let leaves = leaves
            .iter()
            .map(|(kind, start, end)| format!("{kind}@{start}..{end}"));
        let is_closed = start == at && stack.iter().all(|frame| !frame.1);
        is_closed.then(|| format!("[{}]", leaves.collect::<Vec<_>>().join(", ")))
    }
}
