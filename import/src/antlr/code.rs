//! The code in a grammar. A predicate that only looks ahead is translated, and the rest is told once for each file.

use super::ast::{Alternative, Atom, Element, Look, Rule, Seen};
use super::files::Gathered;
use super::looks;
use crate::model::MAIN_MODE;
use crate::sources::{FileId, Location, Sources};
use leftmost_compiler::base::limits::MAX_TOKEN_LOOKAHEAD;
use std::collections::{BTreeMap, HashMap, HashSet};

/// The tokens that a guard can look at.
const MAX_GUARD_TOKENS: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Code {
    Predicate,
    Action,
    SuperClass,
    Other,
}

impl Code {
    fn title(self) -> &'static str {
        match self {
            Self::Predicate => "predicates, which now always hold",
            Self::Action => "actions",
            Self::SuperClass => "a superclass, which may change tokens or choices",
            Self::Other => "members, arguments and handlers",
        }
    }
}

/// Where an element stands, as far as that decides whether a look can be written there.
#[derive(Clone, Copy)]
struct Setting<'a> {
    is_lexical: bool,
    /// Whether it is inside a token's lazy repeat. That becomes one regex, which has no lookahead.
    is_in_regex: bool,
    /// Whether its alternative ends a token. A lazy repeat before a last literal then needs no regex.
    ends_token: bool,
    /// The tokens that reach the parser.
    tokens: &'a HashSet<String>,
    /// The texts that only one token can have.
    texts: &'a HashSet<String>,
}

impl Setting<'_> {
    fn allows(self, look: &Look) -> bool {
        match look {
            Look::All(looks) | Look::Any(looks) => looks.iter().all(|look| self.allows(look)),
            Look::At { distance, seen, .. } if self.is_lexical => {
                !self.is_in_regex
                    && *distance <= MAX_TOKEN_LOOKAHEAD
                    && matches!(seen, Seen::End | Seen::Char(_))
            }
            Look::At { distance, seen, .. } => {
                *distance <= MAX_GUARD_TOKENS
                    && match seen {
                        Seen::End => true,
                        Seen::Char(_) => false,
                        Seen::Text(text) => self.texts.contains(text),
                        Seen::Token(name) => self.tokens.contains(name),
                    }
            }
        }
    }
}

pub fn translate(gathered: &mut Gathered, sources: &mut Sources) {
    let lexical = || gathered.lexer_rules.iter().map(|each| &each.rule);
    let in_regexes = inside_lazy_repeats(lexical());
    let tokens = lexical()
        .filter(|rule| reaches_parser(rule))
        .map(|rule| &rule.name);
    let tokens = tokens
        .chain(&gathered.declared_tokens)
        .map(|name| name.text.clone())
        .collect();
    // In another mode or letter case, a literal's text can be that of another token.
    let is_plain = gathered
        .lexer_rules
        .iter()
        .all(|each| each.mode == MAIN_MODE && !each.ignores_case);
    let texts = if is_plain && !gathered.ignores_case {
        gathered.parser_literals()
    } else {
        HashSet::new()
    };

    let mut left = BTreeMap::<FileId, BTreeMap<Code, Vec<Location>>>::new();
    let mut leave = |code, place: Location| {
        left.entry(place.file)
            .or_default()
            .entry(code)
            .or_default()
            .push(place)
    };
    gathered
        .super_classes
        .iter()
        .for_each(|&place| leave(Code::SuperClass, place));
    gathered
        .members
        .iter()
        .for_each(|&place| leave(Code::Other, place));
    let lexer_rules = gathered.lexer_rules.iter_mut().map(|each| &mut each.rule);
    for rule in lexer_rules.chain(&mut gathered.parser_rules) {
        let setting = Setting {
            is_lexical: rule.is_lexical(),
            is_in_regex: in_regexes.contains(&rule.name.text),
            ends_token: !rule.is_fragment,
            tokens: &tokens,
            texts: &texts,
        };
        for alternative in &mut rule.alternatives {
            let stays = beside_operands(alternative, &rule.name.text);
            find_looks(alternative, setting, &stays, sources);
        }
        rule.code
            .iter()
            .for_each(|&place| leave(Code::Other, place));
        let mut remarks = Vec::new();
        rule.walk(&mut |element| match element.atom {
            Atom::Code if element.suffix.is_some() => {
                remarks.push(format!("Left out: {}", sources.text_at(element.place)));
                leave(Code::Predicate, element.place);
            }
            Atom::Code => leave(Code::Action, element.place),
            Atom::Rule {
                arguments: Some(place),
                ..
            } => leave(Code::Other, place),
            _ => {}
        });
        remarks.dedup();
        rule.remarks = remarks;
    }
    for kinds in left.values() {
        let lines = kinds
            .iter()
            .map(|(code, places)| format!("\n{}: {}", code.title(), sources.lines(places)));
        let message = format!(
            "the code in this file is left out{}",
            lines.collect::<String>()
        );
        if let Some(&first) = kinds.values().flatten().next() {
            // Code can fill pages, and its first line shows where it is.
            let length = sources.text_at(first).lines().next().map_or(0, str::len);
            sources.warn(
                Location {
                    end: first.start + length,
                    ..first
                },
                message,
            );
        }
    }
}

fn reaches_parser(rule: &Rule) -> bool {
    let mut commands = rule.alternatives.iter().flat_map(|each| &each.commands);
    !rule.is_fragment && commands.all(|command| command.name.text.to_lowercase().ends_with("mode"))
}

/// The lexer rules that stand inside a lazy repeat, at any depth.
fn inside_lazy_repeats<'a>(rules: impl Iterator<Item = &'a Rule>) -> HashSet<String> {
    let rules: HashMap<&str, &Rule> = rules.map(|rule| (&*rule.name.text, rule)).collect();
    let mut pending = Vec::new();
    for rule in rules.values() {
        rule.walk(&mut |element| pending.extend(is_lazy(element).then_some(element)));
    }
    let mut inside = HashSet::new();
    while let Some(element) = pending.pop() {
        let alternatives = match element.atom.without_not() {
            Atom::Block(alternatives) => alternatives,
            Atom::Token(name)
                if rules.contains_key(&*name.text) && inside.insert(name.text.clone()) =>
            {
                &rules[&*name.text].alternatives
            }
            _ => continue,
        };
        pending.extend(alternatives.iter().flat_map(|each| &each.elements));
    }
    inside
}

fn is_lazy(element: &Element) -> bool {
    element.suffix.is_some_and(|suffix| suffix.is_lazy)
}

/// The predicates outside of an operator's operands. With a guard there, the alternative would be no operator.
fn beside_operands(alternative: &Alternative, rule: &str) -> Vec<Location> {
    let is_code = |element: &&Element| matches!(element.atom, Atom::Code);
    let is_own =
        |element: &Element| matches!(&element.atom, Atom::Rule { name, .. } if name.text == rule);
    let elements = || alternative.elements.iter();
    let leading = elements()
        .take_while(is_code)
        .filter(|_| alternative.without_code().next().is_some_and(is_own));
    let trailing = elements()
        .rev()
        .take_while(is_code)
        .filter(|_| alternative.without_code().next_back().is_some_and(is_own));
    leading
        .chain(trailing)
        .map(|element| element.place)
        .collect()
}

fn find_looks(
    alternative: &mut Alternative,
    setting: Setting<'_>,
    stays: &[Location],
    sources: &Sources,
) {
    for position in 0..alternative.elements.len() {
        let is_closed = setting.ends_token && alternative.closer_after(position).is_some();
        let element = &mut alternative.elements[position];
        let is_in_regex = setting.is_in_regex || is_lazy(element) && !is_closed;
        match &mut element.atom {
            Atom::Block(inner) => {
                for alternative in inner {
                    find_looks(
                        alternative,
                        Setting {
                            is_in_regex,
                            ends_token: false,
                            ..setting
                        },
                        stays,
                        sources,
                    );
                }
            }
            Atom::Code if element.suffix.is_some() && !stays.contains(&element.place) => {
                let braced = sources.text_at(element.place)[1..].rsplit_once('}');
                let look = braced.and_then(|(code, _)| looks::read(code));
                if let Some(look) = look.filter(|look| setting.allows(look)) {
                    element.atom = Atom::Look(look);
                    element.suffix = None;
                }
            }
            _ => {}
        }
    }
}
