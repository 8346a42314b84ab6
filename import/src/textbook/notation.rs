//! Tells the brackets and suffixes that are notation, as in `term {+ term}`, from those that are tokens, as in `( E )`.
//!
//! Each is settled by its shape if that allows only one reading. Else the habit of the file decides, with a warning.

use super::letters::are_glued;
use super::symbols::{Defined, Kind, Symbol, key};
use crate::extended::Count;
use crate::handwritten::{Bracket, MAX_BRACKETS};
use crate::sources::{Note, Sources};
use std::collections::HashSet;

/// Two brackets of one body, by their positions.
#[derive(Clone, Copy)]
struct Pair {
    bracket: Bracket,
    open: usize,
    close: usize,
    /// Whether a bar stands between them, and in no other pair there.
    has_bar: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Notation,
    Tokens,
    Either,
}

struct Reading {
    is_notation: bool,
    is_guess: bool,
}

/// The symbols of one production, and the name of its rule.
struct Body<'a, 's> {
    owner: &'a str,
    symbols: &'a mut [Symbol<'s>],
    pairs: Vec<Pair>,
    /// Whether it lists the language's brackets, as `( | ) | [ | ]` does.
    lists_brackets: bool,
}

/// What the whole file shows.
struct Habits<'s> {
    quoted: HashSet<&'s str>,
    is_glued: bool,
    /// The brackets of which some pair can only be notation.
    of_notation: HashSet<Bracket>,
    has_suffixes: bool,
    /// The brackets that some rule lists as tokens.
    of_tokens: HashSet<Bracket>,
}

impl Habits<'_> {
    /// A file that has groups but no suffixes needs brackets for its options and repeats.
    fn has_options_in_brackets(&self) -> bool {
        self.of_notation
            .iter()
            .any(|&bracket| bracket != Bracket::Round || !self.has_suffixes)
    }
}

/// Gives each sign that is notation its kind. `owners` has the name of each body's rule.
pub fn settle(
    bodies: &mut [Vec<Symbol<'_>>],
    owners: &[&str],
    defined: &Defined<'_>,
    sources: &mut Sources,
) -> Result<(), Note> {
    let quoted = bodies
        .iter()
        .flatten()
        .filter(|symbol| symbol.kind == Kind::Quoted);
    let mut habits = Habits {
        quoted: quoted.map(|symbol| symbol.text).collect(),
        is_glued: are_glued(bodies, defined),
        of_notation: HashSet::new(),
        has_suffixes: false,
        of_tokens: HashSet::new(),
    };
    let mut all = Vec::new();
    for (symbols, owner) in bodies.iter_mut().zip(owners) {
        let pairs = pairs(symbols)?;
        let listed = Vec::from_iter(symbols.split(is_bar).filter_map(
            |alternative| match alternative {
                [only] if only.kind == Kind::Signs => Bracket::opened_by(only.text),
                _ => None,
            },
        ));
        let body = Body {
            owner,
            symbols,
            pairs,
            lists_brackets: !listed.is_empty(),
        };
        habits.of_tokens.extend(listed);
        let sure = body
            .pairs
            .iter()
            .filter(|&&pair| body.shape(pair, &habits) == Shape::Notation);
        let brackets = Vec::from_iter(sure.map(|pair| pair.bracket));
        habits.of_notation.extend(brackets);
        habits.has_suffixes |= (0..body.symbols.len()).any(|position| body.has_suffix_at(position));
        all.push(body);
    }
    for body in &mut all {
        body.settle_brackets(&habits, sources);
        body.settle_suffixes(&habits, sources);
    }
    Ok(())
}

/// The brackets that match, inner ones first.
fn pairs(symbols: &[Symbol<'_>]) -> Result<Vec<Pair>, Note> {
    let mut pairs = Vec::new();
    let mut opened = Vec::<Pair>::new();
    for (position, symbol) in symbols.iter().enumerate() {
        if symbol.kind != Kind::Signs {
            if let Some(innermost) = opened.last_mut() {
                innermost.has_bar |= is_bar(symbol);
            }
        } else if let Some(bracket) = Bracket::opened_by(symbol.text) {
            opened.push(Pair {
                bracket,
                open: position,
                close: position,
                has_bar: false,
            });
        } else if let Some(bracket) = Bracket::closed_by(symbol.text) {
            if opened.len() > MAX_BRACKETS {
                return Err(Note::new(
                    symbol.place,
                    format!(
                        "brackets are nested more than {MAX_BRACKETS} deep: quote those that are tokens"
                    ),
                ));
            }
            match opened.pop() {
                Some(pair) if pair.bracket == bracket => pairs.push(Pair {
                    close: position,
                    ..pair
                }),
                _ => opened.clear(),
            }
        }
    }
    Ok(pairs)
}

fn is_bar(symbol: &Symbol<'_>) -> bool {
    symbol.kind == Kind::Bar
}

fn is_same(one: &Symbol<'_>, other: &Symbol<'_>) -> bool {
    one.kind == other.kind && one.text == other.text
}

impl Body<'_, '_> {
    fn is_own(&self, symbol: &Symbol<'_>) -> bool {
        // Letters that are run together have not been split yet.
        let is_name = symbol.kind == Kind::Name && key(symbol.text) == key(self.owner);
        is_name || symbol.kind == Kind::Word && symbol.text.replace(self.owner, "").is_empty()
    }

    /// Whether the symbols from `first` to `last` are a whole alternative.
    fn is_whole(&self, first: usize, last: usize) -> bool {
        self.symbols[..first].last().is_none_or(is_bar)
            && self.symbols.get(last + 1).is_none_or(is_bar)
    }

    /// Whether a `?`, `*` or `+` stands here as a suffix does: with its operand, and apart from what follows.
    fn has_suffix_at(&self, position: usize) -> bool {
        let Some([operand, sign]) = self.symbols.get(position.wrapping_sub(1)..=position) else {
            return false;
        };
        let is_closer = |symbol: &Symbol<'_>| {
            symbol.kind != Kind::Quoted && Bracket::closed_by(symbol.text).is_some()
        };
        let is_operand = is_closer(operand)
            || matches!(
                operand.kind,
                Kind::Name | Kind::Word | Kind::Quoted | Kind::Class
            );
        let next = self.symbols.get(position + 1);
        let is_last = next
            .is_none_or(|next| is_bar(next) || is_closer(next) || matches!(next.text, ";" | ","));
        let is_apart = is_last || next.is_some_and(|next| !sign.touches(next));
        sign.kind == Kind::Suffix
            || sign.kind == Kind::Signs
                && Count::of_suffix(sign.text).is_some()
                && is_operand
                && operand.touches(sign)
                && is_apart
    }

    /// Whether the brackets go on with a list, as in `x { + x }` or `x [ , y ]`.
    fn is_tail(
        &self,
        Pair {
            bracket,
            open,
            close,
            ..
        }: Pair,
    ) -> bool {
        let Some(before) = self.symbols[..open]
            .last()
            .filter(|_| bracket != Bracket::Round)
        else {
            return false;
        };
        // `E -> E [ : E ]` is a slice, since as an option it would let `E` derive itself.
        let is_circle = self.is_own(before) && self.is_whole(open - 1, close);
        let goes_on = match &self.symbols[open + 1..close] {
            [only] => bracket == Bracket::Curly && is_same(before, only),
            [first, .., last] if first.text == "(" => is_same(before, last),
            [first, last] if is_same(before, last) => !is_same(before, first),
            inner => inner
                .first()
                .is_some_and(|first| matches!(first.text, "," | ";")),
        };
        goes_on && !is_circle
    }

    fn shape(&self, pair: Pair, habits: &Habits<'_>) -> Shape {
        let Pair {
            bracket,
            open,
            close,
            has_bar,
        } = pair;
        let inner = &self.symbols[open + 1..close];
        let (Some(first), Some(last)) = (inner.first(), inner.last()) else {
            return Shape::Tokens;
        };
        let has_suffix = self.has_suffix_at(close + 1);
        // As notation, `[ S ]` or `( S )*` would let `S` derive itself.
        let is_circle = inner.iter().all(|symbol| self.is_own(symbol))
            && self.is_whole(open, close + usize::from(has_suffix));
        let is_tail = self.is_tail(pair);
        let is_quoted = habits.quoted.contains(bracket.opener());
        if is_bar(first) || is_bar(last) || is_circle || self.lists_brackets {
            Shape::Tokens
        } else if bracket == Bracket::Round && !has_bar && !has_suffix {
            // As a group, it would do nothing.
            if is_quoted {
                Shape::Either
            } else {
                Shape::Tokens
            }
        } else if has_bar
            || is_quoted
            || !habits.is_glued && (is_tail || has_suffix && inner.len() > 1)
        {
            Shape::Notation
        } else {
            Shape::Either
        }
    }

    fn settle_brackets(&mut self, habits: &Habits<'_>, sources: &mut Sources) {
        let shapes = Vec::from_iter(self.pairs.iter().map(|&pair| self.shape(pair, habits)));
        for (pair, shape) in self.pairs.clone().into_iter().zip(shapes) {
            let bracket = pair.bracket;
            let is_notation = match (shape, bracket) {
                (Shape::Either, Bracket::Round) => {
                    !habits.is_glued && self.has_suffix_at(pair.close + 1)
                }
                (Shape::Either, _) => {
                    habits.has_options_in_brackets() && !habits.of_tokens.contains(&bracket)
                }
                _ => shape == Shape::Notation,
            };
            if shape == Shape::Either {
                let signs = format!("{} {}", bracket.opener(), bracket.closer());
                let place = self.symbols[pair.open]
                    .place
                    .to(self.symbols[pair.close].place);
                sources.warn_once(place, guess(&signs, bracket.meaning(), is_notation));
            }
            if is_notation {
                self.symbols[pair.open].kind = Kind::Open(bracket);
                self.symbols[pair.close].kind = Kind::Close;
            }
        }
    }

    /// Whether the suffix would be pointless as a repeat: in `F -> F*` the rule would derive itself, and in
    /// `F -> P* | P` an alternative would be needless.
    fn is_pointless(&self, sign: usize) -> bool {
        let start = self.symbols[..sign]
            .iter()
            .rposition(is_bar)
            .map_or(0, |bar| bar + 1);
        let operands = &self.symbols[start..sign];
        let is_alike = |other: &[Symbol<'_>]| {
            other.len() == operands.len() && other.iter().zip(operands).all(|(a, b)| is_same(a, b))
        };
        self.is_whole(start, sign)
            && (operands.iter().all(|symbol| self.is_own(symbol))
                || self.symbols.split(is_bar).any(is_alike))
    }

    /// Whether the `?`, `*` or `+` at this position is notation, and whether its shape leaves doubt of that.
    fn suffix(&self, position: usize, habits: &Habits<'_>) -> Reading {
        let [operand, sign] = [&self.symbols[position - 1], &self.symbols[position]];
        let next = self.symbols.get(position + 1);
        let is_last = next.is_none_or(|next| is_bar(next) || next.kind == Kind::Close);
        let touches = operand.touches(sign);
        let has_groups = !habits.of_notation.is_empty();
        // Between blanks and before more, it stands as an operator does.
        let can_be_suffix = touches || is_last;
        let (is_notation, is_guess) = match operand.kind {
            Kind::Bar | Kind::Open(_) | Kind::Suffix => (false, false),
            Kind::Close | Kind::Class => (can_be_suffix, !can_be_suffix),
            _ if can_be_suffix && habits.quoted.contains(sign.text) => (true, false),
            Kind::Signs => (false, is_last && !touches && operand.text == ")"),
            _ if !self.has_suffix_at(position) => {
                (false, has_groups && touches && operand.kind == Kind::Name)
            }
            _ if self.is_pointless(position) => (false, false),
            _ => (!habits.is_glued, habits.is_glued || !has_groups),
        };
        Reading {
            is_notation,
            is_guess,
        }
    }

    fn settle_suffixes(&mut self, habits: &Habits<'_>, sources: &mut Sources) {
        for position in 1..self.symbols.len() {
            let Symbol { kind, text, place } = self.symbols[position];
            if kind != Kind::Signs || Count::of_suffix(text).is_none() {
                continue;
            }
            let Reading {
                is_notation,
                is_guess,
            } = self.suffix(position, habits);
            if is_notation {
                self.symbols[position].kind = Kind::Suffix;
            }
            if is_guess {
                let meaning = if text == "?" { "an option" } else { "a repeat" };
                sources.warn_once(place, guess(text, meaning, is_notation));
            }
        }
    }
}

/// The warning about signs that can be tokens, or have a `meaning` as notation.
fn guess(signs: &str, meaning: &str, is_notation: bool) -> String {
    match is_notation {
        true => format!("`{signs}` is read as {meaning} here: put quotes around what is a token"),
        false => format!(
            "`{signs}` is read as text here, and not as {meaning}: put quotes around each token if that is meant\n\
             for {meaning}, quote the other tokens and use --from ebnf"
        ),
    }
}
