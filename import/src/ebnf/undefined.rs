//! Gives a meaning to each name that has no rule.

use super::habits::{Dialect, Habits};
use crate::extended::spelling::between;
use crate::extended::{Definition, Expression, Kind};
use crate::handwritten::{BareKeyword, has_range, means_empty, means_end, warn_of_keywords};
use crate::sources::{Location, Sources};
use std::collections::{HashMap, HashSet};

/// The name without its angle brackets, and with single blanks.
fn key(name: &str) -> String {
    Vec::from_iter(name.trim_matches(['<', '>', '⟨', '⟩']).split_whitespace()).join(" ")
}

/// A name is a rule's with or without angle brackets, or a usual word for the end or for nothing. Else it is a keyword
/// if it is in capitals, and is left to the manual's prose if it is not.
pub fn resolve(definitions: &mut Vec<Definition>, habits: &Habits<'_>, sources: &mut Sources) {
    let mut defined: HashSet<String> = definitions.iter().map(|each| each.name.clone()).collect();
    let by_key: HashMap<String, String> = definitions
        .iter()
        .map(|each| (key(&each.name), each.name.clone()))
        .collect();
    let quotes_keywords = habits.quotes_keywords();
    let mut added = Vec::new();
    let mut keywords = Vec::new();
    for definition in definitions.iter_mut() {
        definition.body.change(&mut |part| {
            let Kind::Name(name) = &part.kind else { return };
            if defined.contains(name) {
                return;
            }
            let word = key(name);
            if let Some(rule) = by_key.get(&word) {
                if *name == word && !quotes_keywords {
                    sources.warn_once(
                        part.place,
                        format!("`{name}` is read as the rule `{rule}`: quote it if it is a token"),
                    );
                }
                part.kind = Kind::Name(rule.clone());
            } else if means_end(&word) {
                part.kind = Kind::End;
            } else if means_empty(&word) && word != "lambda" {
                part.kind = Kind::Sequence(Vec::new());
            } else if let Some(range) = bare_range(name, part.place)
                .filter(|_| !name.split('-').any(|end| by_key.contains_key(end)))
            {
                *part = range;
            } else if *name == word && !name.contains(char::is_lowercase) {
                let is_word = !name.chars().all(char::is_numeric);
                keywords.extend(is_word.then(|| BareKeyword {
                    text: name.clone(),
                    place: part.place,
                }));
                part.kind = Kind::text(name);
            } else {
                let body = Kind::Placeholder(name.clone()).at(part.place);
                added.push(Definition::new(name, body, Location::default()));
                defined.insert(name.clone());
            }
        });
    }
    definitions.append(&mut added);
    // Wirth's own reports write their keywords so.
    if habits.dialect != Dialect::Wirth || !habits.ends_with_dots || quotes_keywords {
        warn_of_keywords(&keywords, sources);
    }
}

fn bare_range(name: &str, place: Location) -> Option<Expression> {
    let &[first, _, last] = name.as_bytes() else {
        return None;
    };
    between(first.into(), last.into(), place)
        .ok()
        .filter(|_| has_range(name))
}
