//! Finds what else the text of each soft literal can be.

use crate::base::diagnostic::Diagnostics;
use crate::base::util::Sort;
use crate::input::syntax::Pattern;
use crate::model::grammar::{Grammar, Lexical, ModeId, TokenId};
use crate::model::lexer::{Lexer, RivalsId};

#[derive(Default)]
pub(super) struct Readings {
    pub words: Vec<Word>,
    /// The compounds, the shortest first.
    pub compounds: Vec<Compound>,
}

/// A literal that other tokens match whole.
pub(super) struct Word {
    pub token: TokenId,
    /// The tokens that its text would be without it: the best one, and after each that is soft itself the next.
    pub hosts: Vec<TokenId>,
    /// The surroundings in which it has these hosts, if a token that looks at them is among its rivals.
    pub rivals: Option<RivalsId>,
}

/// A literal that several tokens spell.
pub(super) struct Compound {
    pub literal: Literal,
    pub parts: Vec<Part>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Part {
    pub token: TokenId,
    pub len: usize,
}

pub(super) struct Literal {
    pub token: TokenId,
    pub text: String,
    pub ignores_case: bool,
}

/// What one spelling of a literal is in one mode.
#[derive(PartialEq)]
enum Reading {
    OnlyItself,
    Word(Vec<TokenId>),
    Compound(Vec<Part>),
}

struct Finder<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    found: Readings,
}

pub(super) fn find(grammar: &Grammar, lexer: &Lexer, diagnostics: &mut Diagnostics) -> Readings {
    let mut finder = Finder {
        grammar,
        lexer,
        found: Readings::default(),
    };
    let mut literals = Vec::new();
    for token in grammar.tokens.ids().filter(|&token| grammar.is_soft(token)) {
        match (finder.literal(token), grammar.soft.site_of(token)) {
            (Ok(literal), _) => literals.push(literal),
            (Err(reason), Some(site)) => diagnostics.error(site, reason),
            // `#![soft]` only covers the literals that can be soft.
            (Err(_), None) => {}
        }
    }
    // A compound's parts can be shorter compounds, which must be known by then.
    literals.order_by(|literal| literal.text.len());
    for literal in literals {
        let site = grammar.soft.site_of(literal.token);
        if let Err(reason) = finder.add(literal)
            && let Some(site) = site
        {
            diagnostics.error(site, reason);
        }
    }
    finder.found
}

impl Literal {
    /// Enough spellings of the literal to tell a regex that takes any case from one that does not.
    fn spellings(&self) -> Vec<String> {
        let spell = |upper: [bool; 2]| {
            let in_case = |(position, c): (usize, char)| match upper[position % 2] {
                true => c.to_ascii_uppercase(),
                false => c.to_ascii_lowercase(),
            };
            self.text.chars().enumerate().map(in_case).collect()
        };
        match self.ignores_case {
            true => [[false; 2], [true; 2], [true, false], [false, true]]
                .map(spell)
                .into(),
            false => vec![self.text.clone()],
        }
    }
}

impl Finder<'_> {
    fn literal(&self, token: TokenId) -> Result<Literal, &'static str> {
        let lexicals = self.grammar.tokens[token].lexicals();
        if lexicals.iter().any(|lexical| lexical.is_contextual) {
            return Err(
                "a `#[contextual]` token hides nothing where it cannot come, and so is not also `#[soft]`",
            );
        } else if lexicals.iter().any(|lexical| lexical.after.is_some()) {
            return Err(
                "a token with `#[after]` hides nothing elsewhere, and so is not also `#[soft]`",
            );
        } else if !self.is_plain(token) {
            return Err(
                "a token that has a `with` function or changes the mode cannot be `#[soft]`: \
                        the lexer acts on it before the grammar has decided",
            );
        }
        match lexicals.first().and_then(|first| first.pattern.pattern()) {
            Some(Pattern::Literal { text, ignores_case })
                if self.grammar.tokens[token].literal.is_some() =>
            {
                Ok(Literal {
                    token,
                    text: text.clone(),
                    ignores_case: *ignores_case,
                })
            }
            _ => Err("only a literal can be `#[soft]`: declare one for each word"),
        }
    }

    fn add(&mut self, literal: Literal) -> Result<(), &'static str> {
        let token = literal.token;
        let lexicals = self.grammar.tokens[token].lexicals().iter();
        for (rivals, matches) in self.lexer.rivals.entries() {
            if let Some(others) = matches.strip_prefix(&[token])
                && let Reading::Word(hosts) = self.as_word(token, others)
            {
                let rivals = Some(rivals);
                self.found.words.push(Word {
                    token,
                    hosts,
                    rivals,
                });
            }
        }
        let mut readings = Vec::new();
        for mode in lexicals.flat_map(|lexical| lexical.modes.iter()) {
            let spellings = literal.spellings();
            let mut in_mode = spellings
                .iter()
                .filter_map(|text| self.reading(token, mode, text));
            let first = in_mode.next().unwrap_or(Reading::OnlyItself);
            if in_mode.any(|other| other != first) {
                return Err(
                    "what else this token can be read as depends on its letter case: \
                            let the other tokens ignore case too, or declare each spelling",
                );
            }
            readings.push(first);
        }
        let is_compound = |each: &&Reading| matches!(each, Reading::Compound(_));
        if let Some(Reading::Compound(parts)) = readings.iter().find(is_compound) {
            if readings.iter().any(|each| *each != readings[0]) {
                return Err(
                    "other tokens spell this one differently in each of its modes: declare one for each mode",
                );
            } else if !parts.iter().all(|part| self.is_plain(part.token)) {
                return Err(
                    "a part of this token has a `with` function or changes the mode, so it cannot be `#[soft]`",
                );
            }
            let parts = parts.clone();
            self.found.compounds.push(Compound { literal, parts });
            return Ok(());
        }
        let mut hosts = Vec::new();
        for reading in readings {
            if let Reading::Word(in_mode) = reading {
                hosts.extend(in_mode);
            }
        }
        hosts.order();
        hosts.dedup();
        if !hosts.is_empty() {
            self.found.words.push(Word {
                token,
                hosts,
                rivals: None,
            });
        }
        Ok(())
    }

    fn is_plain(&self, token: TokenId) -> bool {
        self.grammar.tokens[token]
            .lexicals()
            .iter()
            .all(Lexical::is_plain)
    }

    /// What one spelling of `token` can also be read as in a mode. `None` if another token wins on it.
    fn reading(&self, token: TokenId, mode: ModeId, text: &str) -> Option<Reading> {
        let matches = self.lexer.matches(mode, text);
        let rivals = matches.strip_prefix(&[token])?;
        let mut elsewhere = self.lexer.rivals.iter();
        if rivals.is_empty()
            && self.grammar.soft.site_of(token).is_some()
            && !elsewhere.any(|matches| matches.starts_with(&[token]))
            && let Some(parts) = self.parts(mode, text)
        {
            return Some(Reading::Compound(parts));
        }
        Some(self.as_word(token, rivals))
    }

    /// What `token` can also be read as, where these other tokens match its text.
    fn as_word(&self, token: TokenId, rivals: &[TokenId]) -> Reading {
        // A token that is not soft hides all that rank below it.
        let hard = rivals
            .iter()
            .position(|&rival| !self.grammar.is_soft(rival));
        let hosts = &rivals[..hard.map_or(rivals.len(), |hard| hard + 1)];
        let is_marked = self.grammar.soft.site_of(token).is_some();
        let is_usable = hosts.iter().all(|&host| self.is_plain(host));
        match !hosts.is_empty() && is_usable && (is_marked || hard.is_some()) {
            true => Reading::Word(hosts.to_vec()),
            false => Reading::OnlyItself,
        }
    }

    /// The parts into which the lexer would cut the text without the literal itself.
    fn parts(&self, mode: ModeId, text: &str) -> Option<Vec<Part>> {
        let mut parts = Vec::new();
        let mut rest = text;
        while !rest.is_empty() {
            let mut lengths = (1..=rest.len().min(text.len() - 1)).rev();
            let longest = lengths.find_map(|len| {
                let token = self.lexer.best_in(mode, rest, len)?;
                Some(Part { token, len })
            })?;
            let mut compounds = self.found.compounds.iter();
            let compound = compounds.find(|each| each.literal.token == longest.token);
            let part = compound.map_or(longest, |compound| compound.parts[0]);
            parts.push(part);
            rest = rest.get(part.len..)?;
        }
        Some(parts)
    }
}
