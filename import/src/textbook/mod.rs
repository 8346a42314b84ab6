//! The grammars of textbooks and lecture notes: ALGOL's angle brackets, and arrows.
//!
//! What a text means here depends on which names have a rule, so no context-free grammar reads it. [`lines`] finds
//! the productions, [`symbols`] cuts them up, and [`letters`] deals with those that have no blanks.

mod letters;
mod lines;
mod symbols;

pub use lines::has_productions;

use super::model::{Alternative, Declaration, DeclarationKind, Grammar, Lexing, Term};
use super::reading::skip_of_blanks;
use super::sources::{FileId, Location, Note, Sources};
use std::collections::{BTreeMap, HashMap, HashSet};
use symbols::{Defined, Kind, Symbol, inside, key, symbols};

/// The words that mean the empty text, if one is a whole alternative. A PDF gives several for an epsilon.
const EMPTY: [&str; 20] = [
    "Є",
    "Ɛ",
    "ε",
    "ϵ",
    "ɛ",
    "є",
    "𝜀",
    "𝜖",
    "∊",
    "∈",
    "\u{F065}",
    "λ",
    "Λ",
    "𝜆",
    "eps",
    "epsilon",
    "varepsilon",
    "lambda",
    "empty",
    "Epsilon",
];

/// Signs as a PDF gives them, and as a keyboard does.
const TYPESET_SIGNS: [(&str, &str); 3] = [("−", "-"), ("–", "-"), ("∗", "*")];

/// The alternatives that `a | b | … | z` can stand for.
const MAX_RANGE: usize = 100;

struct Rule<'a> {
    name: &'a str,
    alternatives: Vec<Sequence<'a>>,
    place: Location,
}

struct Sequence<'a> {
    symbols: Vec<Symbol<'a>>,
    place: Location,
}

pub fn read(sources: &mut Sources) -> Result<Grammar, Note> {
    let file = lines::parse(&sources.text(FileId::MAIN))?;
    let text_at = |place: Location| &file.text[place.start..place.end];
    let defined = Defined::new(file.productions.iter().map(|each| text_at(each.name)));
    let mut rules = rules(&file, &defined);
    let sequences = rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
    letters::split(
        &mut sequences.map(|each| &mut each.symbols).collect::<Vec<_>>(),
        &defined,
    );

    let mut writer = Writer {
        defined: &defined,
        sources,
        warned: HashSet::new(),
        texts: BTreeMap::new(),
    };
    let mut written = Vec::new();
    for rule in &rules {
        written.push(Declaration::rule(
            key(rule.name),
            writer.alternatives(&rule.alternatives)?,
            rule.place,
        ));
    }
    let mut declarations = writer.lexer();
    declarations.append(&mut written);
    Ok(Grammar {
        declarations,
        comments: file.comments.clone(),
        is_for_study: true,
        ..Grammar::default()
    })
}

/// The rules of a file, with the productions of one name joined.
fn rules<'a>(file: &'a lines::File, defined: &Defined<'_>) -> Vec<Rule<'a>> {
    let bodies = |quotes_bars| -> Vec<_> {
        file.productions
            .iter()
            .map(|each| symbols(&file.text, each.body, defined, quotes_bars))
            .collect()
    };
    let has_quotes = bodies(false)
        .iter()
        .flatten()
        .any(|symbol| symbol.kind == Kind::Quoted);
    let mut bodies = bodies(has_quotes);
    drop_ends(&mut bodies, has_quotes);

    let mut rules = Vec::<Rule<'_>>::new();
    let mut positions = HashMap::new();
    let mut earlier = HashSet::new();
    for (production, body) in file.productions.iter().zip(bodies) {
        let name = &file.text[production.name.start..production.name.end];
        let position = *positions.entry(key(name)).or_insert(rules.len());
        let whole = production.name.to(production.body);
        let is_last = position + 1 == rules.len();
        match rules.get_mut(position) {
            Some(rule) if is_last => rule.place = rule.place.to(whole),
            Some(_) => {}
            None => rules.push(Rule {
                name,
                alternatives: Vec::new(),
                place: whole,
            }),
        }
        let mut alternatives = sequences(&body, production.body);
        // A bar at the start of the next line opens a list.
        let gap = body
            .first()
            .map(|first| &file.text[production.body.start..first.place.start]);
        if gap.is_some_and(|gap| gap.contains('\n')) && body[0].kind == Kind::Bar {
            alternatives.remove(0);
        }
        // A report may print a formula in several places.
        let spelling = |each: &Sequence<'_>| {
            (
                position,
                Vec::from_iter(each.symbols.iter().map(|symbol| key(symbol.text))),
            )
        };
        alternatives.retain(|each| !earlier.contains(&spelling(each)));
        earlier.extend(alternatives.iter().map(spelling));
        rules[position].alternatives.append(&mut alternatives);
    }
    rules
}

/// Drops the `;` or `.` after productions. It is no token if it ends every production, or if all other signs are
/// quoted.
fn drop_ends(bodies: &mut [Vec<Symbol<'_>>], has_quotes: bool) {
    let signs = bodies
        .iter()
        .flatten()
        .filter(|symbol| symbol.kind == Kind::Signs)
        .count();
    for end in [";", "."] {
        let is_end = |last: &Symbol<'_>| last.kind == Kind::Signs && last.text == end;
        let ended = bodies
            .iter()
            .filter(|body| body.last().is_some_and(is_end))
            .count();
        if ended == bodies.len() && ended > 1 || has_quotes && ended == signs {
            bodies
                .iter_mut()
                .for_each(|body| _ = body.pop_if(|last| is_end(last)));
            return;
        }
    }
}

fn sequences<'a>(body: &[Symbol<'a>], whole: Location) -> Vec<Sequence<'a>> {
    let mut start = whole.start;
    let mut bars = body.iter().filter(|symbol| symbol.kind == Kind::Bar);
    let sequence = |symbols: &[Symbol<'a>]| {
        let place = symbols
            .iter()
            .map(|symbol| symbol.place)
            .reduce(Location::to)
            .unwrap_or(FileId::MAIN.at(start..start));
        start = bars.next().map_or(start, |bar| bar.place.end);
        let is_empty = matches!(symbols, [only] if only.kind != Kind::Quoted && only.kind != Kind::Name && EMPTY.contains(&only.text.trim_start_matches(['\\', '%'])));
        Sequence {
            symbols: if is_empty {
                Vec::new()
            } else {
                symbols.to_vec()
            },
            place,
        }
    };
    body.split(|symbol| symbol.kind == Kind::Bar)
        .map(sequence)
        .collect()
}

struct Writer<'a> {
    defined: &'a Defined<'a>,
    sources: &'a mut Sources,
    warned: HashSet<String>,
    /// The text of each token, with its first use.
    texts: BTreeMap<String, Location>,
}

impl Writer<'_> {
    fn alternatives(&mut self, sequences: &[Sequence<'_>]) -> Result<Vec<Alternative>, Note> {
        let mut alternatives = Vec::new();
        for (position, sequence) in sequences.iter().enumerate() {
            let place = sequence.place;
            match between(sequences, position) {
                Some(range) if range.clone().nth(MAX_RANGE).is_some() => {
                    return Err(Note::new(
                        place,
                        format!("these dots stand for more than {MAX_RANGE} tokens"),
                    ));
                }
                Some(range) => alternatives.extend(
                    range
                        .skip(1)
                        .map(|c| self.token(&c.to_string(), place).into()),
                ),
                None => {
                    let terms = sequence
                        .symbols
                        .iter()
                        .filter_map(|&symbol| self.term(symbol))
                        .collect();
                    alternatives.push(Alternative {
                        place,
                        ..Alternative::new(terms)
                    });
                }
            }
        }
        Ok(alternatives)
    }

    fn term(&mut self, Symbol { kind, text, place }: Symbol<'_>) -> Option<Term> {
        let mut token = text.to_owned();
        match kind {
            Kind::Name if self.defined.get(text).is_some() => {
                return Some(Term::name(key(text), place));
            }
            Kind::Name if EMPTY.contains(&inside(text)) => return None,
            Kind::Quoted if text.is_empty() => return None,
            Kind::Name => {
                token = inside(&key(text)).to_owned();
                self.warn_once(
                    &token,
                    place,
                    format!(
                        "`{}` has no rule, so it stands as the token {token:?}",
                        key(text)
                    ),
                );
            }
            Kind::Word if self.looks_like_name(text) => {
                self.warn_once(
                    text,
                    place,
                    format!("`{text}` has no rule, so it is a token: quote it if that is meant"),
                );
            }
            Kind::Signs
                if text == "{"
                    && self
                        .defined
                        .names()
                        .any(|name| lines::bracketed_name(name).is_some()) =>
            {
                let message = "braces are tokens in BNF: quote them if that is meant. For a repeat, quote the tokens and use --from ebnf";
                self.warn_once(text, place, message.to_owned());
            }
            _ => {}
        }
        Some(self.token(&token, place))
    }

    fn looks_like_name(&self, word: &str) -> bool {
        let is_capital = |word: &str| {
            word.trim_end_matches(lines::PRIMES)
                .parse()
                .is_ok_and(char::is_uppercase)
        };
        is_capital(word) && self.defined.names().any(is_capital)
    }

    fn warn_once(&mut self, text: &str, place: Location, message: String) {
        if self.warned.insert(text.to_owned()) {
            self.sources.warn(place, message);
        }
    }

    fn token(&mut self, text: &str, place: Location) -> Term {
        self.texts.entry(text.to_owned()).or_insert(place);
        match TYPESET_SIGNS.iter().any(|&(typeset, _)| typeset == text) {
            true => Term::name(text, place),
            false => Term::literal(text, false, place),
        }
    }

    /// The declarations of the lexer. A typeset sign also takes the one that is typed for it, unless that is a token
    /// too.
    fn lexer(mut self) -> Vec<Declaration> {
        let mut declarations = Vec::from_iter(skip_of_blanks(self.texts.keys()));
        for (typeset, typed) in TYPESET_SIGNS {
            if let Some(&place) = self.texts.get(typeset) {
                let is_free = self.texts.insert(typed.to_owned(), place).is_none();
                let texts = [typeset].into_iter().chain(is_free.then_some(typed));
                let alternatives = texts
                    .map(|text| Term::literal(text, false, place).into())
                    .collect();
                declarations.push(Declaration::new(
                    DeclarationKind::Token(Lexing::default()),
                    typeset,
                    alternatives,
                    Location::default(),
                ));
            }
        }
        declarations
    }
}

/// If this alternative is the dots of `a | b | … | z`, the characters from the one before it up to the one after it.
fn between(sequences: &[Sequence<'_>], position: usize) -> Option<std::ops::Range<char>> {
    let text = |position: usize| match &sequences.get(position)?.symbols[..] {
        [only] if only.kind != Kind::Name => Some(only.text),
        _ => None,
    };
    let mut dots = sequences[position].symbols.iter().map(|symbol| symbol.text);
    let is_dots = dots
        .clone()
        .all(|text| text.chars().all(|c| ".…⋯·".contains(c)))
        && (dots.next()? != "." || dots.next().is_some());
    let first: char = text(position.checked_sub(1)?)?.parse().ok()?;
    let last: char = text(position + 1)?.parse().ok()?;
    (is_dots && first.is_alphanumeric() && last.is_alphanumeric() && first < last)
        .then_some(first..last)
}
