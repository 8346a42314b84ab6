//! Warns of a word or a sign that is read as a token, but may be meant as something else.

use super::Rule;
use super::sequences::Sequence;
use super::symbols::{Defined, Kind, Symbol, key};
use crate::handwritten::{PRIMES, has_range, is_notation};
use crate::sources::Sources;
use std::collections::HashSet;

/// Words by which a sentence of prose shows, among others that have no rule.
const PROSE: [&str; 8] = [
    "any",
    "character",
    "characters",
    "digits",
    "except",
    "letters",
    "sequence",
    "valid",
];

/// What people type for `ε`. Each can be a token too.
const STAND_INS: [&str; 19] = [
    "e", "EMPTY", "Empty", "EPS", "LAMBDA", "NULL", "null", "nil", "none", "None", "nothing", "~",
    "#", "^", "@", "&", "$", "∅", "_",
];

/// With so many productions that repeat a name, a file has the habit of writing no bars.
const MIN_REPEATED_HEADS: usize = 3;

/// How a file writes its tokens and its names.
pub struct Style {
    /// Whether most signs are quoted.
    pub quotes_signs: bool,
    /// Whether most words with no rule are quoted.
    pub quotes_words: bool,
    has_capital_names: bool,
    has_compound_names: bool,
    /// The plain names of the rules, in small letters.
    folded_names: HashSet<String>,
}

fn is_capital(word: &str) -> bool {
    word.trim_end_matches(PRIMES)
        .parse()
        .is_ok_and(char::is_uppercase)
}

/// Whether a word is joined of several, as `if_stmt` and `ifStmt` are.
fn is_compound(word: &str) -> bool {
    word.contains(char::is_lowercase) && word.chars().skip(1).any(|c| c == '_' || c.is_uppercase())
}

impl Style {
    pub fn new<'a>(
        symbols: impl Iterator<Item = &'a Symbol<'a>> + Clone,
        defined: &Defined<'_>,
    ) -> Self {
        let count =
            |test: fn(&Symbol<'_>) -> bool| symbols.clone().filter(|symbol| test(symbol)).count();
        let quoted = count(|symbol| symbol.kind == Kind::Quoted && !is_notation(symbol.text));
        let quoted_words = count(|symbol| {
            symbol.kind == Kind::Quoted && symbol.text.starts_with(char::is_alphabetic)
        });
        let signs = count(|symbol| symbol.kind == Kind::Signs);
        let words =
            count(|symbol| symbol.kind == Kind::Word && symbol.text.contains(char::is_lowercase));
        Self {
            quotes_signs: quoted >= signs
                || count(|symbol| symbol.kind == Kind::Quoted) >= 2 * signs,
            quotes_words: quoted > 0 && (quoted_words >= words || quoted > words),
            folded_names: defined
                .names()
                .filter(|name| name.len() > 2)
                .map(str::to_lowercase)
                .collect(),
            has_capital_names: defined.names().any(is_capital),
            has_compound_names: defined
                .names()
                .any(|name| is_compound(name) && !name.starts_with('<')),
        }
    }

    /// What is doubtful about this symbol as a token.
    pub fn doubt(&self, Symbol { kind, text, .. }: Symbol<'_>) -> Option<String> {
        let looks_like_name = self.has_capital_names && is_capital(text)
            || self.has_compound_names && is_compound(text);
        let differs_in_case =
            text.contains(char::is_lowercase) && self.folded_names.contains(&text.to_lowercase());
        let should_be_quoted = self.quotes_words && text.starts_with(char::is_alphabetic);
        let doubt = match (kind, text) {
            (Kind::Word, "%prec") => {
                "is read as a token, since a precedence does not carry over: delete it, with its name"
            }
            (Kind::Signs, "..." | "…") => {
                "is read as a token: quote it if that is meant, or write out what it stands for"
            }
            (Kind::Signs, "^*" | "^+") => {
                "is read as a token: quote it if that is meant, or drop the `^` for a repeat"
            }
            (Kind::Weight, _) => {
                "is read as a token: quote it if that is meant, or delete it if it is a weight"
            }
            (Kind::Word, _) if looks_like_name || differs_in_case || should_be_quoted => {
                "has no rule, so it is a token: quote it if that is meant"
            }
            (Kind::Signs, _) if self.quotes_signs => {
                "lacks the quotes of other tokens, but is read as one: quote it if that is meant"
            }
            _ => return None,
        };
        Some(format!("`{text}` {doubt}"))
    }
}

/// The first word of an alternative that reads as a description, such as `any letter`.
pub fn prose<'a>(symbols: &[Symbol<'a>]) -> Option<Symbol<'a>> {
    let is_prose = |pair: &&[Symbol<'_>]| {
        pair.iter()
            .all(|symbol| symbol.kind == Kind::Word && symbol.text.contains(char::is_lowercase))
            && pair
                .iter()
                .any(|symbol| PROSE.contains(&&*symbol.text.to_lowercase()))
    };
    symbols.windows(2).find(is_prose).map(|pair| pair[0])
}

/// Warns of a rule whose shape shows that one of its symbols is meant in another way. `has_empty` says whether the file
/// has an empty alternative, and so a way to write one.
pub fn of_rule(name: &str, alternatives: &[Sequence<'_>], has_empty: bool, sources: &mut Sources) {
    let is_own = |symbol: &Symbol<'_>| symbol.kind == Kind::Name && key(symbol.text) == key(name);
    let needs_itself = |each: &Sequence<'_>| each.symbols.first().is_some_and(is_own);
    if let Some(first) = alternatives
        .first()
        .filter(|_| alternatives.iter().all(needs_itself))
    {
        let message = "this is read as the rule's own name, so the rule never ends: quote it if it is a keyword";
        sources.warn_once(first.symbols[0].place, message);
    }
    for each in alternatives {
        if let [_, .., arrow, label] = each.symbols[..]
            && arrow.kind == Kind::Signs
            && arrow.text == "->"
            && label.kind == Kind::Word
            && is_compound(label.text)
        {
            sources.warn_once(
                arrow.place.to(label.place),
                "these are read as tokens: delete them if they only name the alternative",
            );
        }
    }
    let lone_tokens = alternatives
        .iter()
        .filter_map(|each| match each.symbols[..] {
            [only] if matches!(only.kind, Kind::Word | Kind::Signs) => Some(only),
            _ => None,
        });
    let mut lone_tokens = Vec::from_iter(lone_tokens);
    // A sign among letters stands out in a rule that has a recursion to end.
    if lone_tokens.len() > 1
        && alternatives
            .iter()
            .flat_map(|each| &each.symbols)
            .any(is_own)
    {
        lone_tokens.retain(|token| token.kind == Kind::Signs);
    }
    if let [only] = lone_tokens[..]
        && alternatives.len() > 1
        && !has_empty
        && STAND_INS.contains(&only.text)
    {
        let message = format!(
            "`{}` is read as a token: quote it if that is meant, or write `ε` for the empty text",
            only.text
        );
        sources.warn_once(only.place, message);
    }
}

/// Warns of tokens that together look like one word, a range or a comment.
pub fn of_neighbours(symbols: &[Symbol<'_>], sources: &mut Sources) {
    for three in symbols.windows(3) {
        let &[first, sign, last] = three else {
            continue;
        };
        let is_joined = [first.kind, sign.kind, last.kind] == [Kind::Word, Kind::Signs, Kind::Word]
            && first.touches(&sign)
            && sign.touches(&last);
        let is_fraction = sign.text == "."
            && first.text == "0"
            && last.text.starts_with(|c: char| c.is_ascii_digit());
        if !is_joined || !is_fraction && !matches!(sign.text, "-" | ":" | ".." | "..." | "…") {
            continue;
        }
        let is_range = first.text.len() + last.text.len() == 2
            && has_range(&format!("{}-{}", first.text, last.text));
        let message = if is_fraction {
            "this number is read as three tokens: quote it if it is one, or delete it and its signs if it is a weight"
        } else if is_range {
            "this is read as three tokens: put blanks between them if that is meant, or write a range as `[a-z]`"
        } else if first.text.len() > 1 && last.text.len() > 1 {
            "this is read as several tokens: put blanks between them if that is meant, or quote it if it is one"
        } else {
            continue;
        };
        sources.warn_once(first.place.to(last.place), message);
    }
    if let [.., item, colon, number] = symbols
        && colon.kind == Kind::Signs
        && colon.text == ":"
        && item.touches(colon)
        && colon.touches(number)
        && number.text.parse::<u32>().is_ok()
    {
        let message = "these are read as tokens: put blanks between them if that is meant, or delete them if they are a weight";
        sources.warn_once(colon.place.to(number.place), message);
    }
    for pair in symbols.windows(2) {
        if pair[0].kind == Kind::Signs
            && pair[0].text == "\\"
            && pair[0].touches(&pair[1])
            && matches!(pair[1].text, "n" | "r" | "t")
        {
            let message = "this is read as two tokens: put a blank between them if that is meant, or quote it if it is an escape";
            sources.warn_once(pair[0].place.to(pair[1].place), message);
        }
    }
    let starts_comment = |three: &&[Symbol<'_>]| {
        three[0].kind == Kind::Signs
            && matches!(three[0].text, "--" | "%" | "#" | ";")
            && three[1..]
                .iter()
                .all(|each| each.kind == Kind::Word && each.text.contains(char::is_lowercase))
    };
    if let Some([sign, ..]) = symbols.windows(3).find(starts_comment) {
        let message = "this is read as a token, and so are the words after it: quote it if that is meant, or write `//` for a comment";
        sources.warn_once(sign.place, message);
    }
}

/// Warns of what people type for a bar, in a rule with one alternative. One such sign beside a name is an operator, if other
/// rules have alternatives.
pub fn of_missing_bars(rules: &[Rule<'_>], sources: &mut Sources) {
    let has_choices = rules.iter().flat_map(|rule| &rule.alternatives).count() > rules.len();
    for rule in rules {
        let [only] = &rule.alternatives[..] else {
            continue;
        };
        let is_like_bar = |symbol: &&Symbol<'_>| {
            matches!(symbol.kind, Kind::Signs | Kind::Word)
                && matches!(symbol.text, "||" | "/" | "¦" | "or" | "OR")
        };
        let signs = Vec::from_iter(only.symbols.iter().filter(is_like_bar));
        let has_names = only.symbols.iter().any(|symbol| symbol.kind == Kind::Name);
        if has_choices && has_names && signs.len() < 2 {
            continue;
        }
        for sign in signs {
            let message = format!(
                "`{}` is read as a token: quote it if that is meant, or write `|` between alternatives",
                sign.text
            );
            sources.warn_once(sign.place, message);
        }
    }
}

/// Warns of a `$` that ends each alternative of the first rule and stands nowhere else, as in an augmented grammar.
pub fn of_end_marker(own: &[Sequence<'_>], all: &[&Sequence<'_>], sources: &mut Sources) {
    let is_marker =
        |symbol: &&Symbol<'_>| symbol.kind == Kind::Signs && matches!(symbol.text, "$" | "⊣");
    let markers = Vec::from_iter(
        own.iter()
            .filter_map(|each| each.symbols.last().filter(is_marker)),
    );
    let uses = all
        .iter()
        .flat_map(|each| &each.symbols)
        .filter(is_marker)
        .count();
    if markers.len() == own.len() && uses == own.len() {
        for marker in markers {
            let message = "this is read as a token that the input has to end with: quote it if that is meant, or write `EOF`";
            sources.warn_once(marker.place, message);
        }
    }
}

/// Warns of the only bar in a file that else gives each alternative a production, also in that rule. `owners` has the
/// name of each body's rule.
pub fn of_only_bar(bodies: &[Vec<Symbol<'_>>], owners: &[&str], sources: &mut Sources) {
    let mut bars = bodies.iter().zip(owners).flat_map(|(body, owner)| {
        body.iter()
            .filter(|symbol| symbol.kind == Kind::Bar)
            .map(move |bar| (bar, owner))
    });
    let repeats = owners.len() - HashSet::<_>::from_iter(owners).len();
    if let (Some((bar, owner)), None) = (bars.next(), bars.next())
        && repeats >= MIN_REPEATED_HEADS
        && owners.iter().filter(|&other| other == owner).count() > 1
    {
        let message = "the file's only bar is read as parting alternatives: quote it if it is a token, or give each a line";
        sources.warn(bar.place, message);
    }
}
