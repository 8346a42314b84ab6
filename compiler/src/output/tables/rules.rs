//! The tables of the grammar as written.

use super::texts::Texts;
use crate::base::util::Components;
use crate::input::syntax::{Fixity, Operator};
use crate::model::analyse::Sets;
use crate::model::copies::Copies;
use crate::model::cycles;
use crate::model::grammar::{
    Follower, Gaps, Grammar, Helper, Mark, RuleId, Symbol, TokenId, TokenSource,
};
use crate::model::lexer::Lexer;
use leftmost_tables::{self as stored, Bracket, Role};

pub(super) fn write(grammar: &Grammar, lexer: &Lexer, texts: &mut Texts) -> stored::RulesWriter {
    let mut tables = stored::RulesWriter::default();
    let mut helpers = grammar.tokens.map(|_| None);
    for (id, rule) in grammar.rules.entries() {
        if let Some(token) = rule.token() {
            helpers[token] = Some(stored::RuleId(id.0));
        }
    }
    for (id, token) in grammar.tokens.entries() {
        let base = grammar.base_of(id);
        let variants = write_variants(grammar, id, &mut tables);
        tables.tokens.push(stored::Token {
            variants,
            base: stored::TokenId(base.0),
            role: role(&token.source),
            bracket: token.literal.as_deref().map_or(Bracket::None, bracket),
            layout: token.layout,
            kind: stored::Kind(token.kind.0 as u16),
            name: texts.optional(&token.name),
            literal: texts.optional(&token.literal),
            display: texts.add(&token.spelling),
            label: texts.optional(&token.label),
            soft: helpers[id],
            sample: texts.add(lexer.samples[id].as_deref().unwrap_or_default()),
        });
    }
    let left_cycles = cycles::left_cycles(grammar);
    let sets = Sets::new(grammar.rules.len(), &grammar.productions);
    let empty_loops = cycles::empty_loops(grammar, &sets);
    for (id, rule) in grammar.rules.entries() {
        let number = |found: &Components<RuleId>| found.on_cycle(id).then(|| found.of[id] as u32);
        tables.rules.push(stored::Rule {
            kind: rule.kind.map(|kind| stored::Kind(kind.0 as u16)),
            name: texts.add(&rule.name),
            label: texts.optional(&rule.label),
            productions: stored::Run {
                first: rule.productions[0].0,
                len: rule.productions.len() as u32,
            },
            token: rule.token().map(|token| stored::TokenId(token.0)),
            ordered: cycles::mark_of(grammar, left_cycles.around(id)) == Some(Mark::Ordered),
            optional: matches!(rule.helper, Some(Helper::Optional | Helper::ZeroOrMore)),
            left_cycle: number(&left_cycles),
            empty_loop: number(&empty_loops),
        });
    }
    let preferred = cycles::preferred(grammar);
    for (id, production) in grammar.productions.entries() {
        let stands_for = production.stands_for.iter();
        tables.productions.push(stored::Production {
            rule: stored::RuleId(production.rule.0),
            symbols: tables.symbols.run(production.symbols.iter().map(symbol)),
            operator: production.operator.map(operator),
            is_preferred: preferred.contains(id),
            stands_for: tables
                .stood_for
                .run(stands_for.map(|id| stored::ProductionId(id.0))),
        });
    }
    tables
}

fn write_variants(
    grammar: &Grammar,
    base: TokenId,
    tables: &mut stored::RulesWriter,
) -> stored::Run {
    let gaps = |gaps: &Gaps| stored::Gaps {
        bits: gaps.iter().map(|gap| 1 << gap as u16).sum(),
    };
    let follower = |it: &Follower| stored::Follower {
        token: stored::TokenId(it.token.0),
        gaps: gaps(&it.gaps),
        competes: it.competes,
    };
    tables
        .variants
        .run(grammar.variants_of(base).map(|variant| {
            stored::Variant {
                token: stored::TokenId(variant.token.0),
                gaps: gaps(&variant.gaps),
                rivals: tables
                    .rivals
                    .run(variant.rivals.iter().map(|it| stored::TokenId(it.0))),
                followers: tables.followers.run(variant.followers.iter().map(follower)),
            }
        }))
}

pub(super) fn write_copies(copies: &Copies) -> stored::CopiesWriter {
    let mut tables = stored::CopiesWriter::default();
    for rule in copies.rules.iter() {
        let first = tables.productions.next_index();
        for &id in &rule.productions {
            let production = &copies.productions[id];
            let children = production.symbols.iter().filter_map(|symbol| symbol.rule());
            let not_before = production.not_before.iter();
            tables.productions.push(stored::ProductionCopy {
                written: stored::ProductionId(copies.written[id].0),
                children: tables
                    .children
                    .run(children.map(|copy| stored::CopyId(copy.0))),
                not_before: tables
                    .not_before
                    .run(not_before.map(|token| stored::TokenId(token.0))),
            });
        }
        tables.rules.push(stored::RuleCopy {
            written: stored::RuleId(rule.written.0),
            productions: stored::Run {
                first,
                len: rule.productions.len() as u32,
            },
        });
    }
    tables
}

fn role(source: &TokenSource) -> Role {
    match source {
        TokenSource::End => Role::End,
        TokenSource::Invalid => Role::Invalid,
        TokenSource::Extern(external) if external.value.is_some() => Role::Value,
        TokenSource::Lexer(_) | TokenSource::Extern(_) | TokenSource::Layout => Role::Text,
        TokenSource::Error => Role::Error,
        TokenSource::Hidden => Role::Hidden,
    }
}

/// A literal is a bracket if it has one, or the same one twice, and little else.
fn bracket(literal: &str) -> Bracket {
    let mut brackets = literal.chars().filter_map(|c| match c {
        '(' => Some(Bracket::OpenRound),
        '[' => Some(Bracket::OpenSquare),
        '{' => Some(Bracket::OpenCurly),
        ')' => Some(Bracket::CloseRound),
        ']' => Some(Bracket::CloseSquare),
        '}' => Some(Bracket::CloseCurly),
        _ => None,
    });
    brackets
        .next()
        .filter(|&first| literal.len() <= 2 && brackets.all(|other| other == first))
        .unwrap_or(Bracket::None)
}

fn symbol(symbol: &Symbol) -> stored::Symbol {
    match symbol {
        Symbol::Token(token) => stored::Symbol::Token(stored::TokenId(token.0)),
        Symbol::Rule(rule) => stored::Symbol::Rule(stored::RuleId(rule.0)),
    }
}

fn operator(operator: Operator) -> stored::Operator {
    let fixity = match operator.fixity {
        Fixity::Left => stored::Fixity::Left,
        Fixity::Right => stored::Fixity::Right,
        Fixity::Nonassoc => stored::Fixity::Nonassoc,
        Fixity::Prefix => stored::Fixity::Prefix,
        Fixity::Postfix => stored::Fixity::Postfix,
        Fixity::NonassocPostfix => stored::Fixity::NonassocPostfix,
    };
    stored::Operator {
        fixity,
        level: operator.level,
    }
}
