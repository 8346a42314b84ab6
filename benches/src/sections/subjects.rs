//! The grammars of programming languages, with each way into them, for the sections that compare those ways.

use crate::grammars::{java, lua, lua_actions};
use crate::inputs::Language;
use crate::measure::Stopwatch;
use leftmost::{Error, Span, Start};
use std::time::Duration;

/// Has only the call on the clock, and gives the errors.
pub type Way = fn(&str, &mut Stopwatch) -> Vec<Error>;

pub struct Subject {
    pub name: &'static str,
    pub language: Language,
    pub has_actions: bool,
    pub parse: Way,
    pub recover: Way,
    pub tree: Way,
    pub tokens: fn(&str) -> Vec<Span>,
    /// The first error by Earley's parser, which shares no table of choices with the others.
    pub earleys_error: fn(&str) -> Option<Error>,
}

macro_rules! subject {
    ($name:literal, $language:ident, $has_actions:literal, $parse:path, $recover:path, $start:path) => {
        Subject {
            name: $name,
            language: Language::$language,
            has_actions: $has_actions,
            parse: |text, watch| Vec::from_iter(watch.time(|| $parse(text)).err()),
            recover: |text, watch| watch.time(|| $recover(text)).errors,
            tree: |text, watch| watch.time(|| $start.tree(text)).errors,
            tokens: |text| tokens($start, text),
            earleys_error: |text| $start.general().forest(text).err(),
        }
    };
}

pub const SUBJECTS: [Subject; 3] = [
    subject!(
        "Lua",
        Lua,
        false,
        lua::parse_chunk,
        lua::recover_chunk,
        lua::CHUNK
    ),
    subject!(
        "Lua with actions",
        Lua,
        true,
        lua_actions::parse_chunk,
        lua_actions::recover_chunk,
        lua_actions::CHUNK
    ),
    subject!(
        "Java",
        Java,
        false,
        java::parse_CompilationUnit,
        java::recover_CompilationUnit,
        java::COMPILATIONUNIT
    ),
];

fn tokens<K: Copy>(start: Start<K>, text: &str) -> Vec<Span> {
    let tree = start.tree(text).value;
    let nodes = tree.iter().flat_map(|tree| tree.root().descendants());
    nodes
        .filter(|node| node.is_token())
        .map(|node| node.span())
        .collect()
}

pub fn errors(way: Way, text: &str) -> Vec<Error> {
    way(text, &mut Stopwatch::default())
}

pub fn time(way: Way, text: &str) -> Duration {
    let mut watch = Stopwatch::default();
    way(text, &mut watch);
    watch.elapsed
}

pub struct Pass<'a> {
    pub way: Way,
    pub texts: &'a [&'a str],
}

/// For each pass, the sum of each text's best time. The passes take turns.
pub fn total_times<const N: usize>(rounds: usize, passes: [Pass<'_>; N]) -> [Duration; N] {
    let mut best = passes
        .each_ref()
        .map(|pass| vec![Duration::MAX; pass.texts.len()]);
    for _ in 0..rounds {
        for (Pass { way, texts }, best) in passes.iter().zip(&mut best) {
            for (text, best) in texts.iter().zip(best) {
                *best = time(*way, text).min(*best);
            }
        }
    }
    best.map(|times| times.into_iter().sum())
}
