//! A grammar with a lexer: lexical rules become tokens and fragments, and blanks are skipped.
//!
//! A lexer gives a text to the narrowest token that fits, so where a rule asks for a token, it is
//! made to take the narrower ones too.

use super::expression::{Count, Definition, Expression, Kind};
use super::lexical::{BLANKS, LexicalRules, is_word};
use super::regular::{EMPTY_TEXT, Language, Languages};
use super::rules::Rules;
use super::swallowing;
use super::writer::Writer;
use crate::model::{self, Declaration, DeclarationKind, Lexing, Rule};
use crate::names::Names;
use crate::reading::skip_of_blanks;
use crate::sources::{Location, Sources};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

/// Tokens that are added for the texts that two others share. The compiler reports any overlap left.
const MAX_SHARED_TOKENS: usize = 20;

struct Token {
    name: String,
    /// The token's texts, without the empty one.
    language: Language,
    is_optional: bool,
    /// Whether its text only stands in for what the user will write, so that no wider token is meant to take it.
    is_placeholder: bool,
    /// The tokens and literals that take some of its texts.
    narrower: Vec<Kind>,
    /// Whether an earlier token takes all its texts.
    is_hidden: bool,
}

struct Lexer {
    rules: Vec<Definition>,
    lexical: Vec<Definition>,
    tokens: Vec<Token>,
    languages: Languages,
    names: Names,
}

/// Makes a grammar with a lexer. With `reserves_words`, a keyword is no name.
pub fn grammar(
    rules: Rules,
    lexical: &LexicalRules,
    reserves_words: bool,
    sources: &mut Sources,
) -> model::Grammar {
    let mut lexer = Lexer::new(rules, lexical, sources);
    lexer.name_classes();
    lexer.find_tokens();
    lexer.share_overlaps();
    let is_soft = lexer.share_literals(reserves_words);
    lexer.widen_uses();
    let lexed = lexer.tokens.iter().filter(|token| !token.is_hidden);
    let tokens = lexed.map(|token| (&*token.name, token.language)).collect();
    let skip = skip_of_blanks(taken_blanks(&lexer.rules, &tokens, &mut lexer.languages).iter());
    swallowing::warn(
        &lexer.rules,
        &lexer.lexical,
        &tokens,
        &mut lexer.languages,
        sources,
    );
    model::Grammar {
        declarations: lexer.declarations(skip),
        is_soft,
        ..model::Grammar::default()
    }
}

/// Whether the parts are as `[a-z] [a-z0-9]*`. As two tokens, the second would take the whole text.
fn spells_name(parts: &[Expression]) -> bool {
    let [first, rest] = parts else { return false };
    let (Kind::Class(first), Kind::Repeat(item, count)) = (&first.kind, &rest.kind) else {
        return false;
    };
    let Kind::Class(further) = &item.kind else {
        return false;
    };
    let mut common = first.clone();
    common.intersect(further);
    count.max != Some(1) && !common.ranges().is_empty()
}

/// Makes one part of each two in a longer sequence that spell a name.
fn join_names(expression: &mut Expression) {
    if let Kind::Sequence(parts) = &mut expression.kind
        && parts.len() > 2
    {
        parts.dedup_by(|next, last| {
            let both = vec![last.clone(), next.clone()];
            let is_name = spells_name(&both);
            if is_name {
                *last = Kind::Sequence(both).at(last.place.to(next.place));
            }
            is_name
        });
    }
}

/// The line breaks and tabs that are tokens of the rules, and so cannot be skipped.
fn taken_blanks(
    rules: &[Definition],
    tokens: &BTreeMap<&str, Language>,
    languages: &mut Languages,
) -> Vec<String> {
    let parts = rules.iter().flat_map(|rule| rule.body.descendants());
    let texts = parts.filter_map(|part| match &part.kind {
        Kind::Text { text, .. } => Some(text.clone()),
        _ => None,
    });
    let mut taken: Vec<String> = texts.collect();
    for &token in tokens.values() {
        // A token that can also start with a space is free text, which has no claim to the others.
        if languages.can_start_with(token, ' ') == Some(false) {
            let starts = |&blank: &char| languages.can_start_with(token, blank) == Some(true);
            taken.extend(BLANKS.into_iter().filter(starts).map(String::from));
        }
    }
    taken.retain(|text| !text.starts_with(' '));
    taken
}

impl Lexer {
    fn new(rules: Rules, lexical: &LexicalRules, sources: &mut Sources) -> Self {
        let by_others = rules
            .uses
            .entries()
            .flat_map(|(user, used)| used.iter().filter(move |&&id| id != user));
        let used: HashSet<_> = by_others.copied().collect();
        let mut lexer = Self {
            rules: Vec::new(),
            lexical: Vec::new(),
            tokens: Vec::new(),
            names: Names::new(rules.definitions.iter().map(|each| &*each.name)),
            languages: rules.languages,
        };
        for (id, definition) in rules.definitions.ids().zip(rules.definitions) {
            if lexical.members.contains(id) {
                lexer.lexical.push(definition);
            } else if definition.is_terminal && !used.contains(&id) && id.0 > 0 {
                let message = "no rule uses this terminal, and a token cannot be recursive, so it is left out";
                sources.warn(definition.place, message);
            } else {
                if definition.is_terminal {
                    let message = "a token cannot be recursive, so this is a rule, and blanks are skipped inside it";
                    sources.warn(definition.place, message);
                }
                lexer.rules.push(definition);
            }
        }
        lexer
    }

    /// Makes a token of each class in a rule, with its repeat.
    fn name_classes(&mut self) {
        let mut named = HashMap::new();
        for Definition {
            name: owner, body, ..
        } in &mut self.rules
        {
            let mut pending = vec![body];
            while let Some(part) = pending.pop() {
                join_names(part);
                let is_token = match &part.kind {
                    Kind::Repeat(item, _) => matches!(item.kind, Kind::Class(_)),
                    Kind::Sequence(parts) => spells_name(parts),
                    other => matches!(other, Kind::Class(_)),
                };
                if !is_token {
                    pending.extend(part.parts_mut().iter_mut().rev());
                    continue;
                }
                let name = named.entry(self.languages.of(part)).or_insert_with(|| {
                    let name = self.names.fresh(&format!("{owner}_text").to_uppercase());
                    self.lexical
                        .push(Definition::new(&name, part.clone(), Location::default()));
                    name
                });
                part.kind = Kind::Name(name.clone());
            }
        }
    }

    fn find_tokens(&mut self) {
        let used: HashSet<&str> = self
            .rules
            .iter()
            .flat_map(|rule| rule.body.names())
            .collect();
        let mut nonempty = Vec::new();
        for definition in self
            .lexical
            .iter()
            .filter(|each| used.contains(&*each.name))
        {
            let languages = &mut self.languages;
            let Some(whole) = languages.of(&definition.body) else {
                continue;
            };
            let is_optional = languages.is_nullable(whole);
            let mut token = Token {
                name: definition.name.clone(),
                language: languages
                    .without(whole, EMPTY_TEXT)
                    .filter(|_| is_optional)
                    .unwrap_or(whole),
                is_optional,
                is_placeholder: matches!(definition.body.kind, Kind::Placeholder(_)),
                narrower: Vec::new(),
                is_hidden: false,
            };
            if let Some(body) = is_optional
                .then(|| languages.written(token.language, definition.place))
                .flatten()
            {
                // It stays as a fragment, since other tokens may use it.
                let name = self.names.fresh(&format!("some_{}", token.name));
                nonempty.push(Definition::new(&name, body, Location::default()));
                token.narrower.push(Kind::Name(name.clone()));
                token.is_hidden = true;
                self.tokens.push(Token {
                    name,
                    is_optional: false,
                    narrower: Vec::new(),
                    is_hidden: false,
                    ..token
                });
            }
            self.tokens.push(token);
        }
        self.lexical.append(&mut nonempty);
    }

    fn share_overlaps(&mut self) {
        let most = self.tokens.len() + MAX_SHARED_TOKENS;
        let mut later = 0;
        while later < self.tokens.len() {
            for earlier in 0..later {
                self.compare(earlier, later, self.tokens.len() < most);
            }
            later += 1;
        }
    }

    fn compare(&mut self, earlier: usize, later: usize, may_add: bool) -> Option<()> {
        let [one, other] = self.tokens.get_disjoint_mut([earlier, later]).ok()?;
        let languages = &mut self.languages;
        let common = languages.common(one.language, other.language)?;
        if one.is_placeholder != other.is_placeholder || languages.is_empty(common)? {
            return None;
        }
        let mut is_within = |inner: &Token, outer: &Token| {
            let rest = languages.without(inner.language, outer.language)?;
            languages.is_empty(rest)
        };
        match (is_within(one, other)?, is_within(other, one)?) {
            (true, is_equal) => {
                other.narrower.push(Kind::Name(one.name.clone()));
                other.is_hidden |= is_equal;
            }
            (false, true) => one.narrower.push(Kind::Name(other.name.clone())),
            (false, false) if may_add && !one.is_hidden && !other.is_hidden => {
                let body = languages.written(common, Location::default())?;
                let name = self.names.fresh(&format!("{}_or_{}", one.name, other.name));
                self.lexical
                    .push(Definition::new(&name, body, Location::default()));
                self.tokens.push(Token {
                    name,
                    language: common,
                    is_placeholder: false,
                    is_optional: false,
                    narrower: Vec::new(),
                    is_hidden: false,
                });
            }
            (false, false) => {}
        }
        Some(())
    }

    /// Lets each token also take the literals that it matches, and says whether that needs `#![soft]`.
    fn share_literals(&mut self, reserves_words: bool) -> bool {
        let parts = self.rules.iter().flat_map(|rule| rule.body.descendants());
        let literals: BTreeSet<&String> = parts
            .filter_map(|part| match &part.kind {
                Kind::Text { text, .. } if !text.is_empty() => Some(text),
                _ => None,
            })
            .collect();
        let mut is_soft = false;
        for token in &mut self.tokens {
            for &literal in &literals {
                let is_all = self.languages.text(literal, false) == Some(token.language);
                if is_all || self.languages.matches(token.language, literal) != Some(true) {
                    continue;
                } else if !reserves_words {
                    is_soft = true;
                } else if !is_word(literal) {
                    token.narrower.push(Kind::text(literal));
                }
            }
        }
        is_soft
    }

    fn widen_uses(&mut self) {
        let by_name: HashMap<&str, &Token> = self
            .tokens
            .iter()
            .map(|token| (&*token.name, token))
            .collect();
        let is_lexed =
            |kind: &Kind| !matches!(kind, Kind::Name(name) if by_name[&**name].is_hidden);
        for rule in &mut self.rules {
            rule.body.change(&mut |part| {
                let Kind::Name(name) = &part.kind else { return };
                let Some(token) = by_name.get(&**name) else {
                    return;
                };
                let place = part.place;
                let mut seen = HashSet::new();
                let is_new =
                    |kind: &&Kind| !matches!(kind, Kind::Name(name) if !seen.insert(name.clone()));
                let all = [&part.kind]
                    .into_iter()
                    .chain(&token.narrower)
                    .filter(is_new);
                let lexed = all
                    .filter(|kind| is_lexed(kind))
                    .map(|kind| kind.clone().at(place));
                let choice = Expression::choice(lexed.collect(), place);
                *part = match token.is_optional {
                    true => choice.repeated(Count::OPTIONAL, place),
                    false => choice,
                };
            });
        }
    }

    fn declarations(self, skip: Option<Declaration>) -> Vec<Declaration> {
        let lexed = self.tokens.iter().filter(|token| !token.is_hidden);
        let tokens: HashSet<&str> = lexed.map(|token| &*token.name).collect();
        let rules: HashSet<String> = self.rules.iter().map(|rule| rule.name.clone()).collect();
        let mut definitions: Vec<_> = self.rules.into_iter().chain(self.lexical).collect();
        definitions.sort_by_key(|each| (each.place.is_made_up(), each.place));

        let mut declarations = Vec::from_iter(skip);
        let mut writer = Writer::new(&definitions, None);
        for definition in &definitions {
            let kind = if rules.contains(&definition.name) {
                DeclarationKind::Rule(Rule::default())
            } else if tokens.contains(&*definition.name) {
                DeclarationKind::Token(Lexing::default())
            } else {
                DeclarationKind::Fragment
            };
            declarations.push(writer.declaration(kind, definition));
        }
        declarations
    }
}
