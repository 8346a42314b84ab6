//! From symbols to terms, and the lexer that their tokens need.

use super::doubts::{self, Style};
use super::sequences::{Sequence, between, item_length, sequences};
use super::symbols::{Defined, Kind, Symbol, key};
use crate::extended::Count;
use crate::extended::spelling::{self, Escapes};
use crate::handwritten::{BareKeyword, Bracket, means_empty, means_end};
use crate::model::{Alternative, Declaration, DeclarationKind, Lexing, Term};
use crate::reading::{inside, skip_of_blanks};
use crate::sources::{Location, Note, Sources};
use std::collections::{BTreeMap, HashSet};

/// Signs as a PDF gives them, and as a keyboard does.
const TYPESET_SIGNS: [(&str, &str); 3] = [("−", "-"), ("–", "-"), ("∗", "*")];

/// The alternatives that `a | b | … | z` or a class can stand for.
const MAX_RANGE: usize = 100;

pub struct Writer<'a> {
    pub defined: &'a Defined<'a>,
    pub style: Style,
    /// The rules that some rule names just as they are defined, and the start.
    pub named: HashSet<String>,
    /// The name of the rule that is being written.
    pub owner: String,
    pub sources: &'a mut Sources,
    /// The text of each token, with its first use.
    pub texts: BTreeMap<String, Location>,
    pub keywords: Vec<BareKeyword>,
}

/// Whether the backslashes of a quoted token are escapes. In `"\times"` and `"\/"` they are not.
fn has_escapes(text: &str) -> bool {
    let plain = spelling::unescaped(text);
    let is_blanks = !plain.contains(|c: char| c.is_ascii_graphic());
    let is_code = text.len() > 3 && plain.parse::<char>().is_ok();
    text == "\\\\"
        || text.contains('\\') && (is_blanks || is_code)
        || text.contains("\\\"")
        || text.contains("\\'")
}

fn is_in_capitals(word: &str) -> bool {
    word.matches(char::is_uppercase).count() > 1 && !word.contains(char::is_lowercase)
}

impl Writer<'_> {
    pub fn alternatives(&mut self, sequences: &[Sequence<'_>]) -> Result<Vec<Alternative>, Note> {
        let mut alternatives = Vec::new();
        for (position, sequence) in sequences.iter().enumerate() {
            let place = sequence.place;
            if let Some(range) = between(sequences, position) {
                alternatives.extend(self.characters(range.skip(1), place)?);
                continue;
            } else if let Some(word) = doubts::prose(&sequence.symbols) {
                let message = "each of these words is read as a token: if they are prose, write out what they describe";
                self.sources.warn_once(word.place.to(place), message);
            }
            alternatives.push(Alternative {
                place,
                ..Alternative::new(self.terms(&sequence.symbols)?)
            });
        }
        Ok(alternatives)
    }

    fn characters(
        &mut self,
        characters: impl Iterator<Item = char>,
        place: Location,
    ) -> Result<Vec<Alternative>, Note> {
        let characters = Vec::from_iter(characters.take(MAX_RANGE + 1));
        if characters.len() > MAX_RANGE {
            let message = format!(
                "this stands for more than {MAX_RANGE} tokens: for a large class, quote the tokens and use --from ebnf"
            );
            return Err(Note::new(place, message));
        }
        Ok(characters
            .iter()
            .map(|c| self.token(&c.to_string(), place).into())
            .collect())
    }

    fn terms(&mut self, mut rest: &[Symbol<'_>]) -> Result<Vec<Term>, Note> {
        let mut terms = Vec::<Term>::new();
        while let Some(&first) = rest.first() {
            let (item, after) = rest.split_at(item_length(rest));
            rest = after;
            let place = first.place.to(item[item.len() - 1].place);
            let term = match first.kind {
                Kind::Open(bracket) => {
                    let inner = sequences(&item[1..item.len() - 1], first.place.end);
                    let group = Term::group(self.alternatives(&inner)?, place);
                    // In `{x}+`, the suffix has the say.
                    let has_suffix = after.first().is_some_and(|next| next.kind == Kind::Suffix);
                    Some(match bracket {
                        Bracket::Square if !has_suffix => group.optional(),
                        Bracket::Curly if !has_suffix => group.repeated(true),
                        _ => group,
                    })
                }
                Kind::Suffix => {
                    let count = Count::of_suffix(first.text)
                        .map_or_else(|| Count::in_braces(first.text, place), Ok)?;
                    let operand = terms.pop_if(|last| !last.has_sign());
                    let operand = operand.ok_or_else(|| {
                        Note::new(place, "this repeats nothing: quote it if it is a token")
                    })?;
                    let place = operand.place.to(place);
                    Some(Term {
                        place,
                        ..operand.counted(count.min, count.max)
                    })
                }
                Kind::Class => {
                    let escapes = Escapes {
                        has_backslashes: true,
                        has_codes: true,
                    };
                    let set = spelling::class(inside(first.text), escapes, place)?;
                    let characters = set.iter().flat_map(|range| range.start()..=range.end());
                    Some(Term::group(self.characters(characters, place)?, place))
                }
                _ => self.term(first),
            };
            terms.extend(term);
        }
        Ok(terms)
    }

    fn term(&mut self, symbol: Symbol<'_>) -> Option<Term> {
        let Symbol { kind, text, place } = symbol;
        let mut token = text.to_owned();
        match kind {
            Kind::Name if self.defined.get(text).is_some() => {
                return Some(Term::name(key(text), place));
            }
            Kind::Name | Kind::Word if self.defined.in_other_spelling(text).is_some() => {
                if let Some(name) = self.respelt(symbol) {
                    return Some(name);
                }
            }
            Kind::Name if means_empty(inside(text)) => return None,
            Kind::Name if means_end(inside(text)) => return Some(Term::end(place)),
            Kind::Word if means_end(text) => return Some(Term::end(place)),
            Kind::Quoted if text.is_empty() => return None,
            Kind::Quoted if spelling::unescaped(text) != text && !has_escapes(text) => {
                let message = "this backslash is read as itself, and not as an escape: put an escape such as `\\n` in quotes of its own";
                self.sources.warn_once(place, message);
            }
            Kind::Quoted if has_escapes(text) => {
                let message = "this backslash is read as an escape: for one that stands for itself, write it without quotes";
                self.sources.warn_once(place, message);
                token = spelling::unescaped(text);
            }
            Kind::Name => {
                token = inside(&key(text)).to_owned();
                let message = format!(
                    "`{}` has no rule, so it stands as the token {token:?}",
                    key(text)
                );
                self.sources.warn_once(place, message);
            }
            _ => {
                if let Some(doubt) = self.style.doubt(symbol) {
                    self.sources.warn_once(place, doubt);
                } else if kind == Kind::Word && is_in_capitals(text) {
                    self.keywords.push(BareKeyword {
                        text: token.clone(),
                        place,
                    });
                }
            }
        }
        Some(self.token(&token, place))
    }

    /// The rule that a name stands for which differs from it by angle brackets. A bare word can also be a keyword, as in
    /// `<if> ::= if <test>`.
    fn respelt(&mut self, Symbol { kind, text, place }: Symbol<'_>) -> Option<Term> {
        let rule = key(self.defined.in_other_spelling(text)?);
        let is_keyword = kind == Kind::Word
            && !self.style.quotes_words
            && (self.named.contains(&rule) || rule == self.owner);
        if is_keyword {
            let advice = format!("quote it if that is meant, or write `{rule}` for the rule");
            self.sources
                .warn_once(place, format!("`{text}` is read as a token: {advice}"));
        } else if !self.style.quotes_words {
            self.sources.warn_once(
                place,
                format!("`{text}` is read as the rule `{rule}`: quote what is a token"),
            );
        }
        (!is_keyword).then(|| Term::name(rule, place))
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
    pub fn lexer(mut self) -> Vec<Declaration> {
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
