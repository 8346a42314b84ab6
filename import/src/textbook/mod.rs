//! The grammars of textbooks and lecture notes: ALGOL's angle brackets, and arrows.
//!
//! What a text means here depends on which names have a rule, so no context-free grammar reads it. [`lines`] finds
//! the productions, [`symbols`] cuts them up, [`notation`] finds their groups and repeats, and [`letters`]
//! deals with those that have no blanks.

mod directives;
mod doubts;

mod letters;
mod lines;
mod lists;

mod notation;
mod sequences;
mod symbols;
mod writer;

pub use lines::has_productions;

use super::handwritten::weights::{self, Weights};
use super::handwritten::{warn_of_keywords, warn_of_lines_without_bars};
use super::model::{Declaration, Grammar, TermKind};
use super::sources::{FileId, Location, Note, Sources};
use super::start::{self, Uses};
use doubts::Style;
use sequences::{Sequence, sequences};
use std::collections::{BTreeMap, HashMap, HashSet};
use symbols::{Defined, Kind, Symbol, key, symbols};
use writer::Writer;

struct Rule<'a> {
    name: &'a str,
    alternatives: Vec<Sequence<'a>>,
    place: Location,
}

pub fn read(sources: &mut Sources, start: Option<&str>) -> Result<Grammar, Note> {
    let file = lines::parse(&sources.text(FileId::MAIN))?;
    let text_at = |place: Location| &file.text[place.start..place.end];
    let owners = Vec::from_iter(file.productions.iter().map(|each| text_at(each.name)));
    let defined = Defined::new(owners.iter().copied());
    let mut bodies = bodies(&file, &defined, sources);
    notation::settle(&mut bodies, &owners, &defined, sources)?;
    doubts::of_only_bar(&bodies, &owners, sources);
    let mut rules = rules(&file, bodies);
    let alternatives = Vec::from_iter(rules.iter().flat_map(|rule| &rule.alternatives));
    alternatives
        .iter()
        .for_each(|each| doubts::of_neighbours(&each.symbols, sources));
    doubts::of_missing_bars(&rules, sources);
    lists::warn(&rules, sources);

    if let Some(first) = rules.first() {
        doubts::of_end_marker(&first.alternatives, &alternatives, sources);
    }
    let sequences = rules.iter_mut().flat_map(|rule| &mut rule.alternatives);
    letters::split(
        &mut sequences.map(|each| &mut each.symbols).collect::<Vec<_>>(),
        &defined,
    );

    let mut sequences = rules.iter().flat_map(|rule| &rule.alternatives);
    let has_empty = sequences.any(|each| each.symbols.is_empty());
    for rule in &rules {
        doubts::of_rule(rule.name, &rule.alternatives, has_empty, sources);
    }
    let symbols = rules
        .iter()
        .flat_map(|rule| &rule.alternatives)
        .flat_map(|each| &each.symbols);
    let names = symbols
        .clone()
        .filter(|symbol| symbol.kind == Kind::Name)
        .map(|symbol| symbol.text);
    let mut writer = Writer {
        defined: &defined,
        style: Style::new(symbols, &defined),
        named: names.chain(owners.first().copied()).map(key).collect(),
        owner: String::new(),
        sources,
        texts: BTreeMap::new(),
        keywords: Vec::new(),
    };
    let mut written = Vec::new();
    for rule in &rules {
        writer.owner = key(rule.name);
        let alternatives = writer.alternatives(&rule.alternatives)?;
        written.push(Declaration::rule(key(rule.name), alternatives, rule.place));
    }
    warn_of_keywords(&writer.keywords, writer.sources);
    let mut declarations = writer.lexer();
    warn_of_lines_without_bars(&written, sources);
    let stated = directives::start(&file.comments, &defined, sources)?;
    if let (None, Some(first)) = (start.or(stated.as_deref()), written.first()) {
        start::warn_if_small(
            &Vec::from_iter(written.iter().map(uses)),
            &first.name,
            sources,
        );
    }
    declarations.append(&mut written);
    Ok(Grammar {
        dialect: "a textbook's BNF".to_owned(),
        declarations,
        starts: Vec::from_iter(stated),
        comments: file.comments.clone(),
        is_for_study: true,
        ..Grammar::default()
    })
}

fn uses(rule: &Declaration) -> Uses<'_> {
    let mut names = Vec::new();
    rule.walk(&mut |term| {
        if let TermKind::Name(name) = &term.kind {
            names.push(&**name);
        }
    });
    Uses {
        name: &rule.name,
        names,
        place: rule.place,
    }
}

/// The symbols of each production.
fn bodies<'a>(
    file: &'a lines::File,
    defined: &Defined<'_>,
    sources: &mut Sources,
) -> Vec<Vec<Symbol<'a>>> {
    let weights = Weights::of(&file.text);
    let bodies = |quotes_bars| -> Vec<_> {
        file.productions
            .iter()
            .map(|each| symbols(&file.text, each.body, defined, weights, quotes_bars))
            .collect()
    };
    let has_quotes = bodies(false)
        .iter()
        .flatten()
        .any(|symbol| symbol.kind == Kind::Quoted);
    let mut bodies = bodies(has_quotes);
    drop_ends(&mut bodies, has_quotes, sources);
    drop_weights(&mut bodies, sources);
    warn_of_leading_weights(file, sources);
    bodies
}

/// A fraction before a production has been passed over as its number.
fn warn_of_leading_weights(file: &lines::File, sources: &mut Sources) {
    for production in &file.productions {
        let before = file.text[..production.name.start].trim_end_matches([' ', '\t']);
        let start = before
            .trim_end_matches(|c: char| c.is_ascii_digit() || ".[]():".contains(c))
            .len();
        let word = &before[start..];
        if weights::is_fraction(word.trim_matches(['[', ']', '(', ')', ':'])) {
            let place = FileId::MAIN.at(start..before.len());
            sources.warn_once(place, "this is read as a weight, and left out");
        }
    }
}

/// Drops the weights after alternatives. A number with no brackets is a token, unless most productions have one.
fn drop_weights(bodies: &mut [Vec<Symbol<'_>>], sources: &mut Sources) {
    let is_weighted =
        |body: &&Vec<Symbol<'_>>| body.iter().any(|symbol| symbol.kind == Kind::Weight);
    let weighted = bodies.iter().filter(is_weighted).count();
    let is_habit = 2 * weighted > bodies.len();
    let has_separator = |body: &Vec<Symbol<'_>>| {
        matches!(body[..], [.., sign, weight] if sign.kind == Kind::Signs && matches!(sign.text, "#" | ";" | ":" | "," | "@")
            && weight.kind == Kind::Weight && weight.text.starts_with(|c: char| c.is_ascii_digit()))
    };
    let are_set_off = bodies.len() > 1 && bodies.iter().all(has_separator);
    for body in bodies {
        if are_set_off {
            sources.warn_once(body.remove(body.len() - 2).place, weights::WARNING);
        }
        // Among other weights, `[1]` is one too.
        if let [.., _, open, one, close] = body[..]
            && weighted > 0
            && [open.text, one.text, close.text] == ["[", "1", "]"]
        {
            body.truncate(body.len() - 3);
            sources.warn_once(open.place, weights::WARNING);
        }
        if let [.., _, one] = body[..]
            && is_habit
            && one.text == "1"
            && one.kind == Kind::Word
        {
            body.pop();
            sources.warn_once(one.place, weights::WARNING);
        }
        body.retain(|symbol| {
            let is_weight = symbol.kind == Kind::Weight
                && (is_habit || symbol.text.starts_with(['[', '(', '{', '<']));
            if is_weight {
                sources.warn_once(symbol.place, weights::WARNING);
            }
            !is_weight
        });
    }
}

/// The rules of a file, with the productions of one name joined.
fn rules<'a>(file: &'a lines::File, bodies: Vec<Vec<Symbol<'a>>>) -> Vec<Rule<'a>> {
    let mut rules = Vec::<Rule<'_>>::new();
    let mut positions = HashMap::new();
    let mut earlier = HashSet::new();
    for (production, body) in file.productions.iter().zip(bodies) {
        let name = &file.text[production.name.start..production.name.end];
        let position = *positions.entry(key(name)).or_insert(rules.len());
        let whole = production.name.to(production.body);
        let is_last = position + 1 == rules.len();
        match rules.get_mut(position) {
            Some(rule) if is_last => rule.place = rule.place.to(whole),
            Some(_) => {}
            None => rules.push(Rule {
                name,
                alternatives: Vec::new(),
                place: whole,
            }),
        }
        let mut alternatives = sequences(&body, production.body.start);
        // A bar at the start of the next line opens a list.
        let gap = body
            .first()
            .map(|first| &file.text[production.body.start..first.place.start]);
        if gap.is_some_and(|gap| gap.contains('\n')) && body[0].kind == Kind::Bar {
            alternatives.remove(0);
        }
        // A report may print a formula in several places.
        let spelling = |each: &Sequence<'_>| {
            (
                position,
                Vec::from_iter(each.symbols.iter().map(|symbol| key(symbol.text))),
            )
        };
        alternatives.retain(|each| !earlier.contains(&spelling(each)));
        earlier.extend(alternatives.iter().map(spelling));
        rules[position].alternatives.append(&mut alternatives);
    }
    rules
}

/// Drops the `;` or `.` after productions. It is no token if it ends every production, or if all other signs are
/// quoted. If it only ends most, it stays with a warning.
fn drop_ends(bodies: &mut [Vec<Symbol<'_>>], has_quotes: bool, sources: &mut Sources) {
    let signs = bodies
        .iter()
        .flatten()
        .filter(|symbol| symbol.kind == Kind::Signs)
        .count();
    for end in [";", "."] {
        let is_end = |last: &Symbol<'_>| last.kind == Kind::Signs && last.text == end;
        let ended = bodies
            .iter()
            .filter(|body| body.last().is_some_and(is_end))
            .count();
        if ended == bodies.len() && ended > 1 || has_quotes && ended == signs {
            bodies
                .iter_mut()
                .for_each(|body| _ = body.pop_if(|last| is_end(last)));
            return;
        } else if 2 * ended > bodies.len() {
            let message = format!(
                "`{end}` is read as a token: quote it if that is meant, or delete it if it only ends the rule"
            );
            for last in bodies
                .iter()
                .filter_map(|body| body.last().copied().filter(is_end))
            {
                sources.warn_once(last.place, &message);
            }
        }
    }
}
