//! Declares the tokens, and knows how a parser rule names each.
//!
//! In ANTLR a token is a *type*, which any number of lexer rules may yield. With one rule in each mode, each is declared
//! under the type's name. With more, the type is an inline rule over them, and with none a token that matches nothing.

use super::commands::Yield;
use super::edges::Edges;
use super::ends;
use super::lexeme::{Lexeme, bodies};
use super::piece::{Bodies, Piece};
use super::spelling::{Spelling, never};
use crate::antlr::ast::{Atom, END_OF_INPUT, Word};
use crate::antlr::chars::literal_text;
use crate::antlr::files::Gathered;
use crate::model::{Declaration, DeclarationKind, Lexing, MAIN_MODE, Term, TermKind};
use crate::names::Names;
use crate::sources::{Location, Note, Sources};
use std::collections::{HashMap, HashSet};

#[derive(Default)]
pub struct Vocabulary {
    pub declarations: Vec<Declaration>,
    /// The type of each literal that is the whole of a lexer rule.
    aliases: HashMap<String, String>,
    /// The other literals of the parser rules. They win every tie.
    implicit: Vec<Piece>,
    ignores_case: bool,
    /// The types that some rule yields, in order.
    types: Vec<String>,
    /// The types that the notation can name by their literal, with that literal.
    spellings: HashMap<String, Piece>,
}

/// What makes two bodies one token to leftmost.
fn identity(piece: &Piece) -> Piece {
    match piece {
        Piece::Literal {
            text,
            ignores_case: true,
        } => Piece::literal(text.to_lowercase(), true),
        _ => piece.clone(),
    }
}

impl Vocabulary {
    pub(super) fn new(
        gathered: &Gathered,
        mut lexemes: Vec<Lexeme>,
        names: &mut Names,
        sources: &mut Sources,
    ) -> Result<Self, Note> {
        let mut vocabulary = Self {
            ignores_case: gathered.ignores_case,
            ..Self::default()
        };
        let used = vocabulary.read_literals(gathered)?;
        ends::win_ties(&mut lexemes, &vocabulary.implicit, names);
        let bodies = bodies(&lexemes);
        remove_empty_matches(&mut lexemes, &bodies, sources);
        vocabulary.remove_duplicates(&mut lexemes);
        let declared = vocabulary.name_lexemes(&lexemes, &used, names);
        vocabulary.declare(&lexemes, &declared, &bodies, names);
        vocabulary.declare_missing(gathered, &used, sources);
        Ok(vocabulary)
    }

    /// Gives the first use of each type in the parser rules.
    fn read_literals(&mut self, gathered: &Gathered) -> Result<Vec<Word>, Note> {
        for rule in gathered
            .lexer_rules
            .iter()
            .map(|each| &each.rule)
            .filter(|rule| !rule.is_fragment)
        {
            if let [only] = &rule.alternatives[..]
                && let [element] = only.without_predicates().collect::<Vec<_>>()[..]
                && let (Atom::Literal(literal), None) = (&element.atom, element.suffix)
                && let Some(text) = literal_text(literal)?
            {
                self.aliases
                    .entry(text)
                    .or_insert_with(|| rule.name.text.clone());
            }
        }
        let mut atoms = Vec::new();
        for rule in &gathered.parser_rules {
            rule.walk(&mut |element| atoms.push(element.atom.without_not()));
        }
        let mut used = Vec::new();
        for atom in atoms {
            match atom {
                Atom::Token(name) if name.text != END_OF_INPUT => used.push(name.clone()),
                Atom::Literal(literal) => {
                    let Some(text) = literal_text(literal)? else {
                        continue;
                    };
                    match self.aliases.get(&text) {
                        Some(name) => used.push(Word {
                            text: name.clone(),
                            place: literal.place,
                        }),
                        None => self.implicit.push(Piece::literal(text, self.ignores_case)),
                    }
                }
                _ => {}
            }
        }
        let mut seen = HashSet::new();
        self.implicit
            .retain(|literal| seen.insert(identity(literal)));
        let mut seen = HashSet::new();
        used.retain(|name| seen.insert(name.text.clone()));
        Ok(used)
    }

    /// Makes the later of two rules with one body match nothing, as in ANTLR. leftmost would take them for one token.
    fn remove_duplicates(&self, lexemes: &mut [Lexeme]) {
        let main = vec![MAIN_MODE.to_owned()];
        let implicit = self.implicit.iter().map(|literal| {
            (
                (main.clone(), identity(literal)),
                "a literal in a rule".to_owned(),
            )
        });
        let mut first: HashMap<_, _> = implicit.collect();
        for lexeme in lexemes
            .iter_mut()
            .filter(|each| !each.is_fragment() && each.body != Piece::NOTHING)
        {
            let winner = first
                .entry((lexeme.modes.clone(), identity(&lexeme.body)))
                .or_insert_with(|| lexeme.name.clone());
            if *winner != lexeme.name {
                lexeme.remarks.push(format!(
                    "This never matches: {winner} has the same text, and comes first."
                ));
                lexeme.body = Piece::NOTHING;
            }
        }
    }

    /// The name under which each lexeme is declared. Types that need an inline rule get it here.
    fn name_lexemes(
        &mut self,
        lexemes: &[Lexeme],
        used: &[Word],
        names: &mut Names,
    ) -> Vec<String> {
        let mut yielders: HashMap<&str, Vec<usize>> = HashMap::new();
        for (position, lexeme) in lexemes.iter().enumerate() {
            if let Yield::Token(name) = &lexeme.effect.yields {
                let all = yielders.entry(name).or_default();
                self.types.extend(all.is_empty().then(|| name.clone()));
                all.push(position);
            }
        }
        let used: HashSet<&str> = used.iter().map(|name| &*name.text).collect();
        let own_name = |lexeme: &Lexeme| {
            let is_type = yielders.contains_key(&*lexeme.name) || used.contains(&*lexeme.name);
            let yields_it = matches!(&lexeme.effect.yields, Yield::Token(name) if yielders[&**name].len() == 1 && *name == lexeme.name);
            if is_type && !yields_it {
                names.fresh(&lexeme.name)
            } else {
                lexeme.name.clone()
            }
        };
        let mut declared: Vec<String> = lexemes.iter().map(own_name).collect();
        for name in &self.types {
            let all = &yielders[&**name];
            let modes: HashSet<_> = all.iter().map(|&each| &lexemes[each].modes).collect();
            let first = &lexemes[all[0]];
            let is_live = |&each: &usize| lexemes[each].body != Piece::NOTHING;
            // Two tokens that match nothing are one to leftmost.
            if modes.len() == all.len() && (all.len() == 1 || all.iter().all(is_live)) {
                all.iter().for_each(|&each| declared[each].clone_from(name));
                if matches!(first.body, Piece::Literal { .. }) && first.modes == [MAIN_MODE] {
                    self.spellings.insert(name.clone(), first.body.clone());
                }
            } else {
                let tokens = all
                    .iter()
                    .map(|&each| Term::name(&declared[each], Location::default()).into());
                self.declarations.push(Declaration::inline_rule(
                    name,
                    tokens.collect(),
                    Location::default(),
                ));
            }
        }
        declared
    }

    fn declare(
        &mut self,
        lexemes: &[Lexeme],
        declared: &[String],
        bodies: &Bodies,
        names: &mut Names,
    ) {
        let mut counts: HashMap<&str, usize> = HashMap::new();
        declared
            .iter()
            .for_each(|name| *counts.entry(name).or_default() += 1);
        let named: HashSet<&str> = bodies.values().flat_map(Piece::names).collect();
        // A rule whose declaration cannot stand for it in other tokens leaves a fragment.
        let mut fragments = HashMap::new();
        let mut piece_names = HashMap::new();
        for (lexeme, name) in lexemes
            .iter()
            .zip(declared)
            .filter(|(each, _)| named.contains(&*each.name))
        {
            let mut name = name.clone();
            if counts[&*name] > 1 || lexeme.body != bodies[&lexeme.name] {
                name = names.fresh(&format!("{}_TEXT", lexeme.name));
                fragments.insert(
                    &lexeme.name,
                    lexeme.fragment(name.clone(), bodies[&lexeme.name].clone()),
                );
            }
            piece_names.insert(&*lexeme.name, name);
        }
        let spelling = Spelling {
            bodies,
            name_of: &|name| {
                piece_names
                    .get(name)
                    .map_or(name, String::as_str)
                    .to_owned()
            },
        };
        let mut added = HashSet::new();
        for (lexeme, name) in lexemes.iter().zip(declared) {
            let copy = fragments.get(&lexeme.name).map(|it| (it, &it.name));
            for (lexeme, name) in [(lexeme, name)].into_iter().chain(copy) {
                added.extend((lexeme.is_added && lexeme.is_fragment()).then_some(name));
                self.declarations.push(declaration(lexeme, name, &spelling));
            }
        }
        drop_unnamed(&mut self.declarations, &added);
    }

    fn declare_missing(&mut self, gathered: &Gathered, used: &[Word], sources: &mut Sources) {
        let mut known: HashSet<&str> = self.types.iter().map(String::as_str).collect();
        let is_rule = |name: &Word| {
            gathered
                .lexer_rules
                .iter()
                .any(|each| each.rule.name.text == name.text)
        };
        let unused = gathered
            .declared_tokens
            .iter()
            .filter(|name| !is_rule(name));
        for (position, name) in used.iter().chain(unused).enumerate() {
            if !known.insert(&name.text) {
                continue;
            }
            let reason = if is_rule(name) {
                "its lexer rule hands the parser no such token"
            } else {
                "no lexer rule makes it"
            };
            if position < used.len() {
                sources.warn(
                    name.place,
                    format!("`{}` never matches: {reason}", name.text),
                );
            }
            self.declarations.push(unmatched_token(&name.text, reason));
        }
    }

    /// How a parser rule names the token of a literal.
    pub fn literal(&self, literal: &Word) -> Result<Term, Note> {
        let Some(text) = literal_text(literal)? else {
            return Ok(never(literal.place));
        };
        Ok(self.of_text(text, literal.place))
    }

    pub fn of_text(&self, text: String, place: Location) -> Term {
        match self.aliases.get(&text) {
            Some(name) => self.spelt(name, place),
            None => literal_term(&Piece::literal(text, self.ignores_case), place),
        }
    }

    /// A type by its literal, if it has one.
    pub fn spelt(&self, name: &str, place: Location) -> Term {
        self.spellings.get(name).map_or_else(
            || Term::name(name, place),
            |literal| literal_term(literal, place),
        )
    }

    /// Gives each token that can reach the parser, as [`Self::spelt`] names it.
    pub fn all(&self, place: Location) -> impl Iterator<Item = Term> {
        let implicit = self
            .implicit
            .iter()
            .map(move |literal| literal_term(literal, place));
        implicit.chain(self.types.iter().map(move |name| self.spelt(name, place)))
    }
}

pub fn unmatched_token(name: &str, reason: &str) -> Declaration {
    let kind = DeclarationKind::Token(Lexing::default());
    let body = vec![never(Location::default()).into()];
    Declaration {
        remarks: vec![format!("This never matches: {reason}.")],
        allows_unused: true,
        ..Declaration::new(kind, name, body, Location::default())
    }
}

/// Drops those of the added fragments that lazy repeats have written out everywhere.
fn drop_unnamed(declarations: &mut Vec<Declaration>, added: &HashSet<&String>) {
    loop {
        let mut named = HashSet::new();
        for declaration in &*declarations {
            declaration.walk(&mut |term| {
                if let TermKind::Name(name) = &term.kind {
                    named.insert(name.clone());
                }
            });
        }
        let before = declarations.len();
        declarations.retain(|each| !added.contains(&each.name) || named.contains(&each.name));
        if declarations.len() == before {
            return;
        }
    }
}

fn literal_term(literal: &Piece, place: Location) -> Term {
    match literal {
        Piece::Literal { text, ignores_case } => Term::literal(text, *ignores_case, place),
        _ => never(place),
    }
}

fn remove_empty_matches(lexemes: &mut [Lexeme], bodies: &Bodies, sources: &mut Sources) {
    let edges = Edges { bodies };
    let more = lexemes
        .iter()
        .filter(|each| each.effect.yields == Yield::More);
    let after_more: HashSet<String> = more.flat_map(Lexeme::modes_after).cloned().collect();
    for lexeme in lexemes
        .iter_mut()
        .filter(|each| !each.is_fragment() && edges.can_be_empty(&each.body))
    {
        // Without a change of mode, ANTLR's lexer would match the empty text for ever.
        let condition = edges.only_empty(&lexeme.body);
        if condition == Piece::EndOfInput {
            // ANTLR's lexer looks at the end of the input only in the middle of a token.
            if lexeme.modes.iter().any(|mode| after_more.contains(mode)) {
                let message = format!(
                    "a token has at least one character, so `{}` does not finish what `more` has begun at the end of the input",
                    lexeme.name
                );
                sources.warn(lexeme.place, message);
            }
        } else if lexeme.effect.pops > 0 || lexeme.effect.push.is_some() {
            let message = format!(
                "a token has at least one character, so `{}` no longer changes the mode on the empty text",
                lexeme.name
            );
            sources.warn(lexeme.place, message);
        }
        lexeme.body = edges.without_empty(&lexeme.body);
    }
}

fn declaration(lexeme: &Lexeme, name: &str, spelling: &Spelling<'_>) -> Declaration {
    let matches = lexeme.body != Piece::NOTHING;
    let lexing = Lexing {
        modes: if lexeme.modes == [MAIN_MODE] {
            Vec::new()
        } else {
            lexeme.modes.clone()
        },
        pops: if matches { lexeme.effect.pops } else { 0 },
        push: lexeme.effect.push.clone().filter(|_| matches),
        priority: if matches { lexeme.priority } else { 0 },
        is_more: lexeme.effect.yields == Yield::More,
        ..Lexing::default()
    };
    let kind = match lexeme.effect.yields {
        Yield::Token(_) => DeclarationKind::Token(lexing),
        Yield::Skip | Yield::More => DeclarationKind::Skip(lexing),
        Yield::Fragment => DeclarationKind::Fragment,
    };
    let alternatives = spelling.alternatives(&lexeme.body, lexeme.place, &lexeme.side_places);
    Declaration {
        remarks: lexeme.remarks.clone(),
        allows_unused: !matches,
        ..Declaration::new(kind, name, alternatives, lexeme.place)
    }
}
