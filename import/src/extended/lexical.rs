//! Finds the lexer in an EBNF grammar, which seldom says where blanks may stand.
//!
//! A rule is lexical if it is not recursive and spells out characters, or if a lexical rule uses it.

use super::alphabet::contains;
use super::expression::{Definition, Expression, Kind};
use super::rules::{DefinitionId, Rules};
use crate::sources::Sources;
use leftmost_compiler::base::util::BitSet;

pub const BLANKS: [char; 4] = [' ', '\t', '\r', '\n'];

/// Signs that a programming language lets stand between blanks, and that a name or a number hardly has.
const LOOSE_SIGNS: [&str; 8] = ["=", ":=", "==", ",", ";", "(", "+", "*"];

/// What a dialect of EBNF takes for granted.
#[derive(Clone, Copy)]
pub struct Conventions {
    /// Whether a keyword is no name.
    pub reserves_words: bool,
    /// Whether a grammar that names line breaks may still leave its spaces unsaid.
    pub has_loose_lines: bool,
    /// Whether it is mostly used for programming languages, so that `a "," b` means three tokens even of letters.
    pub has_loose_signs: bool,
}

/// The rules of a grammar that make up its lexer.
pub struct LexicalRules {
    pub members: BitSet<DefinitionId>,
    /// Whether the source says which rules are terminals, and so implies blanks between the others.
    is_stated: bool,
    conventions: Conventions,
}

impl LexicalRules {
    pub fn new(rules: &Rules, conventions: Conventions) -> Self {
        let is_capitals =
            |each: &Definition| each.name.len() > 1 && !each.name.contains(char::is_lowercase);
        let capitals_stand_out = rules
            .definitions
            .iter()
            .any(|each| each.name.contains(char::is_lowercase) && !each.place.is_made_up());
        let is_end = |part: &Expression| matches!(part.kind, Kind::End);
        let names_end = rules
            .definitions
            .map(|each| each.body.descendants().any(is_end));
        let leads_to_end =
            |id| names_end.contains(&true) && rules.reached([id]).iter().any(|id| names_end[id]);
        let seeds = rules.definitions.entries().filter(|&(id, each)| {
            rules.is_regular(id)
                && (each.is_terminal
                    || capitals_stand_out && is_capitals(each)
                    || spells_characters(rules, &each.body, conventions))
                && !leads_to_end(id)
        });
        Self {
            members: rules.reached(seeds.map(|(id, _)| id)),
            conventions,
            is_stated: rules.definitions.iter().any(|each| each.is_terminal),
        }
    }

    /// The start rule: the first, unless that is only a token of others. Then it is the rule that leads to most.
    pub fn start(&self, rules: &Rules) -> DefinitionId {
        let first = DefinitionId(0);
        let syntactic = || {
            rules
                .definitions
                .ids()
                .filter(|&id| !self.members.contains(id))
        };
        if !self.members.contains(first) || !rules.reached(syntactic()).contains(first) {
            return first;
        }
        // Of the rules that no earlier one leads to, one leads to most.
        let mut covered = BitSet::default();
        let mut best = (0, first);
        for id in syntactic() {
            if !covered.contains(id) {
                let reached = rules.reached([id]);
                best = best.max((reached.len(), id));
                covered.add(&reached);
            }
        }
        best.1
    }

    /// Why the grammar is about characters from top to bottom, if it is.
    pub fn reason_for_no_lexer(&self, rules: &mut Rules, start: DefinitionId) -> Option<String> {
        let syntactic = rules.reached([start]).without(&self.members);
        let parts = || {
            syntactic
                .iter()
                .flat_map(|id| rules.definitions[id].body.descendants())
        };
        let has_keyword = parts().any(|part| match &part.kind {
            Kind::Text { text, .. } | Kind::Placeholder(text) => is_word(text),
            _ => false,
        });
        let has_loose_part = |id| loose_part(&rules.definitions[id].body).is_some();
        let has_phrases =
            has_keyword || self.conventions.has_loose_signs && syntactic.iter().any(has_loose_part);
        // In a date or an address, tokens would run into each other.
        let is_format =
            rules.is_regular(start) && !self.is_stated && !has_phrases && parts().any(joins_names);
        if self.members.contains(start) || is_format {
            return Some(format!(
                "`{}` spells out its characters",
                rules.definitions[start].name
            ));
        }
        // A programming language may end its statements with the line, and still leave its spaces unsaid.
        let is_language = !rules.is_regular(start) || has_keyword;
        let blanks = if self.conventions.has_loose_lines && is_language {
            &BLANKS[..1]
        } else {
            &BLANKS
        };
        for id in syntactic.iter().filter(|_| !self.is_stated) {
            let Definition { name, body, .. } = &rules.definitions[id];
            for leaf in body.descendants().filter(|part| part.parts().is_empty()) {
                let language = rules.languages.of(leaf);
                let mut starts =
                    |blank| language.and_then(|id| rules.languages.can_start_with(id, blank));
                if blanks.iter().any(|&blank| starts(blank) == Some(true)) {
                    return Some(format!("`{name}` says where blanks stand"));
                }
            }
        }
        None
    }

    /// Warns of each rule that gets no blanks between its parts, though it looks like a statement or an expression.
    pub fn warn_of_missing_blanks(
        &self,
        rules: &Rules,
        start: DefinitionId,
        has_no_lexer: bool,
        sources: &mut Sources,
    ) {
        let reached = rules.reached([start]);
        let has_space = |part: &Expression| match &part.kind {
            Kind::Text { text, .. } => text.contains(' '),
            Kind::Class(set) => contains(set, ' '),
            _ => false,
        };
        let spaced = rules
            .definitions
            .map(|each| each.body.descendants().any(has_space));
        let names_spaces = |id| rules.reached([id]).iter().any(|id| spaced[id]);
        if self.is_stated || has_no_lexer && names_spaces(start) {
            return;
        }
        for id in reached
            .iter()
            .filter(|&id| has_no_lexer || self.members.contains(id))
        {
            if let Some(loose) = loose_part(&rules.definitions[id].body)
                && (has_no_lexer || !names_spaces(id))
            {
                let message = "this rule is read as spelling out characters, so no blank can stand beside this\n\
                               if blanks may, say so in the rule, as with `\" \"*`";
                sources.warn_once(loose.place, message);
            }
        }
    }
}

/// A keyword or one of [`LOOSE_SIGNS`] that stands in a sequence.
fn loose_part(body: &Expression) -> Option<&Expression> {
    let is_loose = |part: &&Expression| match &part.kind {
        Kind::Text { text, .. } => {
            LOOSE_SIGNS.contains(&&**text) || is_word(text) && text.chars().all(char::is_alphabetic)
        }
        _ => false,
    };
    let sequences = body
        .descendants()
        .filter(|part| matches!(part.kind, Kind::Sequence(_)));
    sequences.flat_map(Expression::parts).find(is_loose)
}

/// Whether two names can follow each other here with no literal between them.
fn joins_names(part: &Expression) -> bool {
    fn has_name_at(part: &Expression, end: fn(&[Expression]) -> Option<&Expression>) -> bool {
        match &part.kind {
            Kind::Name(_) => true,
            Kind::Sequence(parts) => end(parts).is_some_and(|part| has_name_at(part, end)),
            _ => part.parts().iter().any(|part| has_name_at(part, end)),
        }
    }
    let meet = |one, other| has_name_at(one, <[_]>::last) && has_name_at(other, <[_]>::first);
    match &part.kind {
        Kind::Sequence(parts) => parts.windows(2).any(|pair| meet(&pair[0], &pair[1])),
        Kind::Repeat(item, count) => count.max != Some(1) && meet(item, item),
        _ => false,
    }
}

pub fn is_word(text: &str) -> bool {
    text.chars().filter(|c| c.is_alphabetic()).count() > 1
}

/// Whether it has a class or an exception, or joins letters or digits to something.
fn spells_characters(rules: &Rules, body: &Expression, conventions: Conventions) -> bool {
    let is_phrase = conventions.has_loose_signs && loose_part(body).is_some();
    let is_letter_or_digit = |name: &str| {
        let set = rules
            .languages
            .of_name(name)
            .and_then(|id| rules.languages.as_set(id));
        let ranges = set.iter().flat_map(|set| set.iter());
        let samples = ranges.flat_map(|range| (range.start()..=range.end()).take(128));
        samples.filter(|c| c.is_alphanumeric()).nth(1).is_some()
    };
    body.descendants().any(|part| match part.kind {
        Kind::Class(_) | Kind::Except(_) | Kind::Placeholder(_) => true,
        Kind::Sequence(_) if has_affix(part.parts()) => true,
        Kind::Sequence(_) | Kind::Repeat(..) => !is_phrase && part.names().any(is_letter_or_digit),
        _ => false,
    })
}

/// Whether a sequence starts as `"0" "x"` does, or is between quotes.
fn has_affix(parts: &[Expression]) -> bool {
    let [first, .., last] = parts else {
        return false;
    };
    first
        .only_char()
        .is_some_and(|c| c.is_ascii_digit() || "\"'`".contains(c) && last.only_char() == Some(c))
}
