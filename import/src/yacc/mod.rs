//! The grammars of yacc and bison.
//!
//! The rules stay as they are, so that the trees are bison's. [`tables`] finds out what the precedences
//! decide, and [`precedence`] says the same in leftmost's words. That is not always possible, so [`samples`] runs the
//! tables on [`sentences`], for the result to be held against.

mod automaton;
mod escapes;
mod grammar;
mod levels;
mod precedence;
mod resolver;
mod samples;
mod sentences;
mod syntax;
mod tables;

use super::model::{self, Alternative, Declaration, DeclarationKind, Lexing, Mark, Term, TermKind};
use super::reading::skip_of_blanks;
use super::sources::{FileId, Note, Sources};
use grammar::{Grammar, ProductionId, SymbolId, Use};
use leftmost_compiler::base::util::{BitSet, IndexVec};
use precedence::Attributes;
use std::collections::HashSet;
use tables::Tables;

pub fn has_separator(text: &str) -> bool {
    text.lines().any(|line| line.starts_with("%%"))
}

pub fn read(sources: &mut Sources, start: Option<&str>) -> Result<model::Grammar, Note> {
    let text = sources.text(FileId::MAIN);
    let file = syntax::parse(&text)?;
    let grammar = resolver::resolve(&file, sources)?;
    if grammar.starts.is_empty() {
        return Ok(model::Grammar::default());
    }
    let tables = Tables::new(&grammar, sources)?;
    let attributes = Attributes::new(&grammar, &tables.conflicts);
    for (&id, difference) in &attributes.differences {
        let message = format!("a precedence does not carry over exactly here\n{difference}");
        sources.warn(grammar.productions[id].place, message);
    }
    let note = |(&id, shift): (&ProductionId, &String)| {
        let message = format!(
            "bison has a conflict here, and the import may take sentences that bison loses\n{shift}"
        );
        Note::new(grammar.productions[id].place, message)
    };
    let notes_on_mark = attributes.shifts.iter().map(note).collect();
    let texts = texts(&grammar, sources);
    // The tables are those of the file's own start, and say nothing of how a GLR parser goes on.
    let has_other_start = start.is_some_and(|start| start != grammar.spell(grammar.starts[0]));
    let samples = match grammar.is_glr || has_other_start {
        true => Vec::new(),
        false => samples::samples(&grammar, &tables, &texts),
    };
    let writer = Writer {
        texts,
        grammar: &grammar,
        attributes,
    };
    let mut declarations = writer.tokens();
    declarations.extend(writer.rules());
    Ok(model::Grammar {
        dialect: "yacc".to_owned(),
        declarations,
        samples,
        is_known_to_differ: !writer.attributes.differences.is_empty(),
        comments: file.comments,
        notes_on_mark,
        starts: grammar
            .starts
            .iter()
            .map(|&start| grammar.spell(start))
            .collect(),
        mark: Some(if grammar.is_glr {
            Mark::General
        } else {
            Mark::Ordered
        }),
        ..model::Grammar::default()
    })
}

/// The text of each token that is declared or used. No two are the same.
fn texts(grammar: &Grammar, sources: &mut Sources) -> IndexVec<SymbolId, Option<String>> {
    let uses = grammar.productions.iter().flat_map(|each| &each.uses);
    let used: BitSet<SymbolId> = uses.map(|each| each.symbol).collect();
    let mut tokens: Vec<_> = grammar.symbols.entries().collect();
    tokens.retain(|&(id, symbol)| {
        id > SymbolId::ERROR && symbol.is_token && (symbol.is_declared || used.contains(id))
    });
    tokens.sort_by_key(|(_, symbol)| (symbol.text.is_none(), symbol.name.is_some()));

    let mut texts = grammar.symbols.map(|_| None);
    let mut taken = HashSet::from([String::new()]);
    for (id, symbol) in tokens {
        let mut candidates = symbol.text.iter().chain(&symbol.name);
        let wanted = candidates.clone().next().cloned().unwrap_or_default();
        let free = candidates.find(|text| !taken.contains(*text));
        let mut text = free.unwrap_or(&wanted).clone();
        while !taken.insert(text.clone()) {
            text.push('_');
        }
        if text != wanted {
            let message = format!("this token cannot be {wanted:?}, so it is written {text:?}");
            sources.warn(symbol.place, message);
        }
        texts[id] = Some(text);
    }
    texts
}

struct Writer<'a> {
    grammar: &'a Grammar,
    attributes: Attributes,
    texts: IndexVec<SymbolId, Option<String>>,
}

impl Writer<'_> {
    fn tokens(&self) -> Vec<Declaration> {
        let mut declarations = Vec::from_iter(skip_of_blanks(self.texts.iter().flatten()));
        let mut is_explained = false;
        for (id, symbol) in self.grammar.symbols.entries() {
            let (Some(name), Some(text)) = (&symbol.name, &self.texts[id]) else {
                continue;
            };
            let literal = Term::literal(text, false, symbol.place);
            let kind = DeclarationKind::Token(Lexing::default());
            let mut token = Declaration::new(kind, name, vec![literal.into()], symbol.place);
            if !std::mem::replace(&mut is_explained, true) {
                let remark = "yacc has no lexer, so each token stands for its alias or its name. Fill in the real texts.";
                token.remarks.push(remark.to_owned());
            }
            declarations.push(token);
        }
        declarations
    }

    fn rules(&self) -> Vec<Declaration> {
        let grammar = self.grammar;
        let mut rules = Vec::new();
        for (id, production) in grammar.productions.entries() {
            let rule = &grammar.symbols[production.rule];
            if rule.productions[0] == id && !rule.is_action {
                let alternatives = rule
                    .productions
                    .iter()
                    .map(|&id| self.alternative(id))
                    .collect();
                rules.push(Declaration::rule(
                    grammar.spell(production.rule),
                    alternatives,
                    rule.place,
                ));
            }
        }
        rules
    }

    fn alternative(&self, id: ProductionId) -> Alternative {
        let grammar = self.grammar;
        let terms = grammar.written(id).map(|each| self.term(each)).collect();
        let differs = self.attributes.differences.contains_key(&id);
        Alternative {
            operator: self.attributes.operators.get(&id).copied(),
            is_greedy: self.attributes.greedy.contains(&id),
            remark: differs.then(|| "Its precedence is not exactly bison's.".to_owned()),
            place: grammar.productions[id].place,
            ..Alternative::new(terms)
        }
    }

    fn term(
        &self,
        &Use {
            symbol,
            is_quoted,
            place,
        }: &Use,
    ) -> Term {
        match &self.texts[symbol] {
            _ if symbol == SymbolId::END => Term::end(place),
            _ if symbol == SymbolId::ERROR => Term {
                kind: TermKind::Error,
                place,
            },
            Some(text) if is_quoted => Term::literal(text, false, place),
            _ => Term::name(self.grammar.spell(symbol), place),
        }
    }
}
