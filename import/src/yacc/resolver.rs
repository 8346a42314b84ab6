//! Resolves the names and precedences of a yacc file.

use super::escapes::unescaped;
use super::grammar::{Associativity, Grammar, Precedence, Production, Symbol, SymbolId, Use};
use super::syntax::{self, Argument, Directive, File, Item};
use crate::reading::Word;
use crate::sources::{FileId, Location, Note, Sources};
use std::collections::HashMap;

pub fn resolve(file: &File<'_>, sources: &mut Sources) -> Result<Grammar, Note> {
    let mut resolver = Resolver::new();
    for directive in &file.directives {
        resolver.directive(directive)?;
    }
    for rule in &file.rules {
        resolver.rule(rule, sources)?;
    }
    if let [first, ..] = resolver.actions[..] {
        let lines = sources.lines(&resolver.actions);
        sources.warn(first, format!("actions do not carry over: {lines}"));
    }
    resolver.finish(file)
}

/// How a file names a symbol. To bison, `'+'` and `"+"` differ.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Name(String),
    Character(String),
    Alias(String),
}

impl Key {
    fn of(word: Word<'_>) -> Result<Self, Note> {
        Ok(match word.text.chars().next() {
            Some('\'' | '‘' | '’') => Self::Character(unescaped(word)?),
            Some('"' | '“' | '”') => Self::Alias(unescaped(word)?),
            _ => Self::Name(word.text.to_owned()),
        })
    }
}

struct Resolver {
    grammar: Grammar,
    known: HashMap<Key, SymbolId>,
    levels: u32,
    /// A production with no `%prec` has the precedence of its last token.
    has_default_precedence: bool,
    actions: Vec<Location>,
}

impl Resolver {
    fn new() -> Self {
        let mut grammar = Grammar::default();
        for name in ["YYEOF", "error"] {
            grammar.symbols.push(Symbol {
                name: Some(name.to_owned()),
                is_token: true,
                ..Symbol::default()
            });
        }
        let built_in = [
            ("YYEOF", SymbolId::END),
            ("error", SymbolId::ERROR),
            ("YYerror", SymbolId::ERROR),
        ];
        Self {
            grammar,
            known: built_in
                .map(|(name, id)| (Key::Name(name.to_owned()), id))
                .into(),
            levels: 0,
            has_default_precedence: true,
            actions: Vec::new(),
        }
    }

    fn symbol(&mut self, word: Word<'_>) -> Result<SymbolId, Note> {
        let key = Key::of(word)?;
        if let Some(&id) = self.known.get(&key) {
            return Ok(id);
        }
        let mut symbol = Symbol {
            place: word.place,
            ..Symbol::default()
        };
        match &key {
            Key::Name(name) => symbol.name = Some(name.clone()),
            Key::Character(text) | Key::Alias(text) => {
                symbol.text = Some(text.clone());
                symbol.is_token = true;
            }
        }
        let id = self.grammar.symbols.push(symbol);
        self.known.insert(key, id);
        Ok(id)
    }

    fn directive(&mut self, directive: &Directive<'_>) -> Result<(), Note> {
        let arguments = &directive.arguments;
        match &*directive.name.text.replace('_', "-") {
            "%token" | "%term" => self.tokens(arguments)?,
            "%left" => self.level(arguments, Associativity::Left)?,
            "%right" => self.level(arguments, Associativity::Right)?,
            "%nonassoc" | "%binary" => self.level(arguments, Associativity::Nonassoc)?,
            "%precedence" => self.level(arguments, Associativity::Unstated)?,
            "%start" => {
                for word in symbols(arguments) {
                    let start = self.symbol(word)?;
                    self.grammar.starts.push(start);
                }
            }
            "%glr-parser" | "%nondeterministic-parser" => self.grammar.is_glr = true,
            "%define" => self.define(directive)?,
            "%no-default-prec" => self.has_default_precedence = false,
            "%default-prec" => self.has_default_precedence = true,
            // The others only shape bison's output.
            _ => {}
        }
        Ok(())
    }

    fn define(&mut self, directive: &Directive<'_>) -> Result<(), Note> {
        let words = directive
            .arguments
            .iter()
            .filter_map(|argument| match argument {
                Argument::Symbol(word) | Argument::Code(word) => Some(word),
                Argument::Number(_) | Argument::Other => None,
            });
        let words = Vec::from_iter(words.map(|word| {
            word.text
                .trim_matches(['"', '{', '}', ' '])
                .to_ascii_lowercase()
        }));
        let place = directive.name.place;
        if let [variable, value] = &words[..]
            && variable == "lr.type"
        {
            self.grammar.full_lr = match &**value {
                "lalr" => None,
                "ielr" | "canonical-lr" => Some(place),
                _ => {
                    return Err(Note::new(
                        place,
                        "`lr.type` is `lalr`, `ielr` or `canonical-lr`",
                    ));
                }
            };
        }
        Ok(())
    }

    /// Reads the tokens of a `%token`. Each is a name, then perhaps a number, then perhaps an alias.
    fn tokens(&mut self, arguments: &[Argument<'_>]) -> Result<(), Note> {
        let mut last = None;
        for (position, argument) in arguments.iter().enumerate() {
            let Argument::Symbol(word) = *argument else {
                continue;
            };
            match (Key::of(word)?, last.take()) {
                (Key::Alias(text), Some(token)) => self.alias(token, text),
                (key, _) => {
                    if matches!(arguments.get(position + 1), Some(Argument::Number("0"))) {
                        self.known.insert(key, SymbolId::END);
                    }
                    let token = self.symbol(word)?;
                    let symbol = &mut self.grammar.symbols[token];
                    symbol.is_token = true;
                    symbol.is_declared = true;
                    symbol.place = word.place;
                    last = Some(token);
                }
            }
        }
        Ok(())
    }

    fn alias(&mut self, token: SymbolId, text: String) {
        let symbols = &mut self.grammar.symbols;
        symbols[token].text.get_or_insert_with(|| text.clone());
        // A level may have named the alias before it was declared.
        if let Some(earlier) = self.known.insert(Key::Alias(text), token) {
            symbols[token].precedence = symbols[token].precedence.or(symbols[earlier].precedence);
        }
    }

    fn level(
        &mut self,
        arguments: &[Argument<'_>],
        associativity: Associativity,
    ) -> Result<(), Note> {
        self.levels += 1;
        for word in symbols(arguments) {
            let token = self.symbol(word)?;
            let symbol = &mut self.grammar.symbols[token];
            symbol.is_token = true;
            symbol.precedence = Some(Precedence {
                level: self.levels,
                associativity,
            });
        }
        Ok(())
    }

    fn rule(&mut self, rule: &syntax::Rule<'_>, sources: &mut Sources) -> Result<(), Note> {
        let id = self.symbol(rule.name)?;
        let symbol = &mut self.grammar.symbols[id];
        if symbol.is_token {
            let message = format!("`{}` is a token, so it can have no rule", rule.name.text);
            return Err(Note::new(rule.name.place, message));
        } else if symbol.productions.is_empty() {
            symbol.place = rule.place;
        }
        for alternative in &rule.alternatives {
            self.alternative(id, alternative, sources)?;
        }
        Ok(())
    }

    fn alternative(
        &mut self,
        rule: SymbolId,
        alternative: &syntax::Alternative<'_>,
        sources: &mut Sources,
    ) -> Result<(), Note> {
        let mut uses = Vec::new();
        let mut level = None;
        let mut open_action = None;
        for item in &alternative.items {
            if let Item::Symbol(_) | Item::Action(_) = item {
                uses.extend(open_action.take().map(|place| self.middle_action(place)));
            }
            match *item {
                Item::Symbol(word) => uses.push(Use {
                    symbol: self.symbol(word)?,
                    is_quoted: !matches!(Key::of(word)?, Key::Name(_)),
                    place: word.place,
                }),
                Item::Action(place) => {
                    self.actions.push(Location {
                        end: place.start + 1,
                        ..place
                    });
                    open_action = Some(place);
                }
                Item::Prec(word) => {
                    let token = self.symbol(word)?;
                    self.grammar.symbols[token].is_token = true;
                    level = Some(token);
                }
                Item::Choice(place) => sources.warn(
                    place,
                    "this does not carry over: where two readings fit, the input is ambiguous",
                ),
                Item::Nothing => {}
            }
        }
        let symbols = &self.grammar.symbols;
        let last_token = uses
            .iter()
            .map(|each| each.symbol)
            .rfind(|&id| symbols[id].is_token);
        let level = level.or(last_token.filter(|_| self.has_default_precedence));
        let written = uses.iter().filter(|each| !symbols[each.symbol].is_action);
        let place = written.map(|each| each.place).reduce(Location::to);
        self.add(Production {
            rule,
            uses,
            precedence: level.and_then(|token| symbols[token].precedence),
            place: place.unwrap_or(FileId::MAIN.at(alternative.start - 1..alternative.start)),
        });
        Ok(())
    }

    /// Adds the empty rule for an action in the middle of a production. It makes no node, but it can cause conflicts.
    fn middle_action(&mut self, place: Location) -> Use {
        let symbol = self.grammar.symbols.push(Symbol {
            name: Some("{ .. }".to_owned()),
            is_action: true,
            place,
            ..Symbol::default()
        });
        self.add(Production {
            rule: symbol,
            uses: Vec::new(),
            precedence: None,
            place,
        });
        Use {
            symbol,
            is_quoted: false,
            place,
        }
    }

    fn add(&mut self, production: Production) {
        let rule = production.rule;
        let id = self.grammar.productions.push(production);
        self.grammar.symbols[rule].productions.push(id);
    }

    fn finish(mut self, file: &File<'_>) -> Result<Grammar, Note> {
        if let (None, Some(first)) = (self.grammar.starts.first(), file.rules.first()) {
            self.grammar.starts = vec![self.symbol(first.name)?];
        }
        let grammar = self.grammar;
        for (id, symbol) in grammar.symbols.entries() {
            if symbol.productions.is_empty() && (!symbol.is_token || grammar.starts.contains(&id)) {
                let what = if symbol.is_token {
                    "is the start, but has no rule"
                } else {
                    "has no rule, and no `%token` declares it"
                };
                return Err(Note::new(
                    symbol.place,
                    format!("`{}` {what}", grammar.spell(id)),
                ));
            }
        }
        Ok(grammar)
    }
}

fn symbols<'a>(arguments: &[Argument<'a>]) -> impl Iterator<Item = Word<'a>> {
    arguments.iter().filter_map(|argument| match argument {
        Argument::Symbol(word) => Some(*word),
        Argument::Number(_) | Argument::Code(_) | Argument::Other => None,
    })
}
