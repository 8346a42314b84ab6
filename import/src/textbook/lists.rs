//! Warns of uses of the rules that only list tokens, such as `<digit>`, which may be meant as sets of characters.

use super::Rule;
use super::sequences::between;
use super::symbols::{Kind, Symbol, key};
use crate::sources::Sources;
use std::collections::{HashMap, HashSet};

/// The tokens of each rule that only lists tokens, or such rules.
struct Lists(HashMap<String, HashSet<String>>);

/// Lists inside each other, as characters hold letters and those hold capitals.
const MAX_DEPTH: usize = 5;

/// A list that is longer is a vocabulary and no alphabet. Each rule that names a list holds a copy of it.
const MAX_TOKENS: usize = 300;

/// A list of so many single letters or digits is there to spell words with.
const MIN_ALPHABET: usize = 10;

impl Lists {
    fn new(rules: &[Rule<'_>]) -> Self {
        let mut lists = Self(HashMap::new());
        for _ in 0..MAX_DEPTH {
            for rule in rules {
                if let Some(tokens) = lists.of_rule(rule) {
                    lists.0.insert(key(rule.name), tokens);
                }
            }
        }
        lists
    }

    fn of_rule(&self, rule: &Rule<'_>) -> Option<HashSet<String>> {
        let mut tokens = HashSet::new();
        for (position, each) in rule.alternatives.iter().enumerate() {
            match (between(&rule.alternatives, position), &each.symbols[..]) {
                (Some(range), _) => tokens.extend(range.take(MAX_TOKENS).map(String::from)),
                (None, [only]) => tokens.extend(self.of_symbol(only)?),
                _ => return None,
            }
        }
        (tokens.len() <= MAX_TOKENS).then_some(tokens)
    }

    fn of_symbol(&self, symbol: &Symbol<'_>) -> Option<HashSet<String>> {
        match symbol.kind {
            Kind::Name => self.0.get(&key(symbol.text)).cloned(),
            _ => Some(HashSet::from([symbol.text.to_owned()])),
        }
    }

    fn is_alphabet(&self, symbol: &Symbol<'_>) -> bool {
        let is_character = |token: &&String| token.parse().is_ok_and(char::is_alphanumeric);
        let tokens = self
            .0
            .get(&key(symbol.text))
            .filter(|_| symbol.kind == Kind::Name);
        tokens.is_some_and(|tokens| tokens.iter().filter(is_character).count() >= MIN_ALPHABET)
    }

    fn is_part(&self, part: &Symbol<'_>, whole: &Symbol<'_>) -> bool {
        let both = self.of_symbol(part).zip(self.of_symbol(whole));
        both.is_some_and(|(part, whole)| part.len() < whole.len() && part.is_subset(&whole))
    }
}

pub fn warn(rules: &[Rule<'_>], sources: &mut Sources) {
    let lists = Lists::new(rules);
    warn_of_exceptions(rules, &lists, sources);
    warn_of_spelling(rules, &lists, sources);
}

/// Warns of a name or a number that is spelt out. Each character is a token, so blanks may stand inside it.
fn warn_of_spelling(rules: &[Rule<'_>], lists: &Lists, sources: &mut Sources) {
    let alternatives = rules.iter().flat_map(|rule| &rule.alternatives);
    for pair in alternatives.flat_map(|each| each.symbols.windows(2)) {
        let (first, second) = (&pair[0], &pair[1]);
        let goes_on = matches!(
            second.kind,
            Kind::Name | Kind::Suffix | Kind::Open(_) | Kind::Close
        );
        if goes_on && lists.is_alphabet(first)
            || first.kind == Kind::Name && lists.is_alphabet(second)
        {
            let message = "each character here is a token, so blanks may stand between them, and a keyword among them wins\n\
                           to forbid that, make this a `token` in the result";
            sources.warn_once(first.place.to(second.place), message);
        }
    }
}

/// Warns of a `-` between a list of tokens and a part of that list.
fn warn_of_exceptions(rules: &[Rule<'_>], lists: &Lists, sources: &mut Sources) {
    let alternatives = rules.iter().flat_map(|rule| &rule.alternatives);
    for three in alternatives.flat_map(|each| each.symbols.windows(3)) {
        if let [whole, sign, part] = three
            && sign.kind != Kind::Quoted
            && matches!(sign.text, "-" | "−" | "–" | "\\" | "except")
            && lists.is_part(part, whole)
        {
            let message = format!(
                "`{}` is read as a token, and not as an exception: quote it if that is meant, or list what is left",
                sign.text
            );
            sources.warn_once(sign.place, message);
        }
    }
}
