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

fn touch(one: &Symbol<'_>, next: &Symbol<'_>) -> bool {
    one.place.end == next.place.start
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
        let is_apart = is_last || next.is_some_and(|next| !touch(sign, next));
        sign.kind == Kind::Suffix
            || sign.kind == Kind::Signs
                && Count::of_suffix(sign.text).is_some()
                && is_operand
                && touch(operand, sign)
                && is_apart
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
        let repeats_last = self.symbols[..open]
            .last()
            .is_some_and(|before| is_same(before, last));
        let is_tail = match bracket {
            Bracket::Round => false,
            _ if inner.len() > 1 => repeats_last || matches!(first.text, "," | ";"),
            // `<e> [ <e> ]` is an index.
            _ => repeats_last && bracket == Bracket::Curly,
        };
        if is_bar(first) || is_bar(last) || is_circle || self.lists_brackets {
            Shape::Tokens
        } else if has_bar
            || habits.quoted.contains(bracket.opener())
            || !habits.is_glued && (is_tail || has_suffix && inner.len() > 1)
        {
            Shape::Notation
        } else if bracket == Bracket::Round && !has_suffix {
            // As a group, it would do nothing.
            Shape::Tokens
        } else {
            Shape::Either
        }
    }

    fn settle_brackets(&mut self, habits: &Habits<'_>, sources: &mut Sources) {
        let shapes = Vec::from_iter(self.pairs.iter().map(|&pair| self.shape(pair, habits)));
        for (pair, shape) in self.pairs.clone().into_iter().zip(shapes) {
            let bracket = pair.bracket;
            let is_notation = match (shape, bracket) {
                (Shape::Either, Bracket::Round) => !habits.is_glued,
                (Shape::Either, _) => {
                    habits.has_options_in_brackets() && !habits.of_tokens.contains(&bracket)
                }
                _ => shape == Shape::Notation,
            };
            if shape == Shape::Either {
                let (opener, closer, meaning) =
                    (bracket.opener(), bracket.closer(), bracket.meaning());
                let message = match is_notation {
                    true => format!(
                        "`{opener} {closer}` is read as {meaning} here: quote the brackets if they are tokens"
                    ),
                    false => format!(
                        "`{opener}` and `{closer}` are read as tokens here: quote them if that is meant\nfor {meaning}, quote the tokens and use --from ebnf"
                    ),
                };
                sources.warn_once(
                    self.symbols[pair.open]
                        .place
                        .to(self.symbols[pair.close].place),
                    message,
                );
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

    fn settle_suffixes(&mut self, habits: &Habits<'_>, sources: &mut Sources) {
        for position in 1..self.symbols.len() {
            let [operand, sign] = [self.symbols[position - 1], self.symbols[position]];
            if sign.kind != Kind::Signs || Count::of_suffix(sign.text).is_none() {
                continue;
            }
            let is_last = self
                .symbols
                .get(position + 1)
                .is_none_or(|next| is_bar(next) || next.kind == Kind::Close);
            // After a group or a class, only a sign that stands between blanks and before more can be an operator.
            let is_after_notation = matches!(operand.kind, Kind::Close | Kind::Class)
                && (touch(&operand, &sign) || is_last);
            let is_shaped = self.has_suffix_at(position) && operand.kind != Kind::Signs;
            let is_quoted = habits.quoted.contains(sign.text)
                && !is_bar(&operand)
                && !matches!(operand.kind, Kind::Open(_) | Kind::Suffix);
            let text = sign.text;
            let meaning = if text == "?" { "an option" } else { "a repeat" };
            if is_after_notation || is_quoted {
                self.symbols[position].kind = Kind::Suffix;
            } else if is_shaped && self.is_pointless(position) {
                continue;
            } else if is_shaped && !habits.is_glued {
                self.symbols[position].kind = Kind::Suffix;
                if habits.of_notation.is_empty() {
                    sources.warn_once(
                        sign.place,
                        format!("this `{text}` is read as {meaning}: quote it if it is a token"),
                    );
                }
            } else if is_shaped
                || operand.kind == Kind::Close
                || is_last && operand.text == ")" && !touch(&operand, &sign)
                || !habits.of_notation.is_empty()
                    && touch(&operand, &sign)
                    && !is_bar(&operand)
                    && operand.kind == Kind::Name
            {
                let message = format!(
                    "this `{text}` is read as a token: quote it if that is meant\nfor {meaning}, quote the tokens and use --from ebnf"
                );
                sources.warn_once(sign.place, message);
            }
        }
    }
}
