//! A yacc grammar with its names resolved.

use super::syntax::{self, Argument, Directive, File, Item};
use crate::reading::Word;
use crate::sources::{FileId, Location, Note, Sources};
use leftmost_compiler::base::util::{IndexVec, ids};
use std::collections::HashMap;

ids! {
    SymbolId;
    ProductionId;
}

impl SymbolId {
    pub const END: Self = Self(0);
    pub const ERROR: Self = Self(1);
}

#[derive(Default)]
pub struct Grammar {
    pub symbols: IndexVec<SymbolId, Symbol>,
    /// The productions in the order of the file, which settles a conflict between two reductions.
    pub productions: IndexVec<ProductionId, Production>,
    pub starts: Vec<SymbolId>,
    pub is_glr: bool,
    /// The `%define lr.type` that asks for more than LALR(1).
    pub full_lr: Option<Location>,
}

#[derive(Default)]
pub struct Symbol {
    pub name: Option<String>,
    /// The token's character or its alias.
    pub text: Option<String>,
    pub is_token: bool,
    pub precedence: Option<Precedence>,
    /// Whether `%token` declares it, so that it is more than the name of a level.
    pub is_declared: bool,
    /// An empty rule that stands for an action in the middle of a production.
    pub is_action: bool,
    pub productions: Vec<ProductionId>,
    /// Where it is declared, or else first used.
    pub place: Location,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precedence {
    /// The level, counted from 1. A higher one binds tighter.
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
    /// The level of a `%precedence`, which does not associate either way and leaves a tie as a conflict.
    Unstated,
}

pub struct Production {
    pub rule: SymbolId,
    pub uses: Vec<Use>,
    pub precedence: Option<Precedence>,
    pub place: Location,
}

#[derive(Clone, Copy)]
pub struct Use {
    pub symbol: SymbolId,
    pub is_quoted: bool,
    pub place: Location,
}

impl Grammar {
    pub fn new(file: &File<'_>, sources: &mut Sources) -> Result<Self, Note> {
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

    /// A production's symbols, without its actions.
    pub fn written(&self, id: ProductionId) -> impl DoubleEndedIterator<Item = &Use> {
        let uses = self.productions[id].uses.iter();
        uses.filter(|each| !self.symbols[each.symbol].is_action)
    }

    pub fn spell(&self, id: SymbolId) -> String {
        match &self.symbols[id] {
            _ if id == SymbolId::END => "the end".to_owned(),
            Symbol {
                name: Some(name), ..
            } => name.clone(),
            Symbol { text, .. } => format!("{:?}", text.as_deref().unwrap_or_default()),
        }
    }

    pub fn spell_production(&self, id: ProductionId) -> String {
        let symbols = self
            .written(id)
            .map(|each| format!(" {}", self.spell(each.symbol)));
        let rule = self.spell(self.productions[id].rule);
        format!("{rule}:{}", symbols.collect::<String>())
    }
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

/// The text of a literal of C.
fn unescaped(word: Word<'_>) -> Result<String, Note> {
    let mut text = String::new();
    let mut rest = word.inside();
    while let Some((before, escape)) = rest.split_once('\\') {
        let (c, after) =
            escaped(escape).ok_or_else(|| Note::new(word.place, "C has no such escape"))?;
        text += before;
        text.push(c);
        rest = after;
    }
    Ok(text + rest)
}

/// The character that `text` starts to spell after a backslash, and what is left.
fn escaped(text: &str) -> Option<(char, &str)> {
    let number = |digits: usize, radix: u32, most: usize| {
        let text = &text[digits..];
        let length = text
            .chars()
            .take(most)
            .take_while(|c| c.is_digit(radix))
            .count();
        let code = u32::from_str_radix(&text[..length], radix).ok()?;
        Some((char::from_u32(code)?, &text[length..]))
    };
    let plain = match text.chars().next()? {
        '0'..='7' => return number(0, 8, 3),
        'x' | 'U' => return number(1, 16, 8),
        'u' => return number(1, 16, 4),
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0C',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0B',
        c @ ('\\' | '\'' | '"' | '?') => c,
        _ => return None,
    };
    Some((plain, &text[1..]))
}
