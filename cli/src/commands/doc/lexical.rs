//! The tokens, skips and fragments that the page shows.

use leftmost_compiler::input::syntax::{Attributes, Name, Pattern, Source, Term, TermKind};

/// One declaration.
pub(super) struct Piece<'a> {
    /// `token`, `layout`, `skip` or `fragment`.
    pub sort: &'static str,
    pub name: Option<&'a Name>,
    pub attributes: &'a Attributes,
    pub body: Option<&'a Term>,
    /// What stands in the place of a body: the pattern of an `extern` token, or the declaration of `layout`.
    pub code: Option<String>,
    /// Where a token of `layout` stands, as a sentence.
    pub place: Option<&'static str>,
}

/// Where each token of `layout` stands.
const PLACES: [&str; 3] = [
    "It has no text, and stands after the last token of each line.",
    "It has no text, and stands before a line that is indented further than its block.",
    "It has no text, and stands after the last line of each indented block.",
];

pub(super) fn pieces(source: &Source) -> Vec<Piece<'_>> {
    let named = source.tokens.iter().filter(|token| token.name.is_some());
    let tokens = named.map(|token| Piece {
        sort: "token",
        name: token.name.as_ref(),
        attributes: &token.attributes,
        body: token.body.as_ref(),
        place: None,
        code: (token.external.as_ref()).map(|external| external.pattern.tokens.to_string()),
    });
    let fragments = source.fragments.iter().map(|fragment| Piece {
        sort: "fragment",
        name: Some(&fragment.name),
        attributes: &fragment.attributes,
        body: fragment.body.as_ref(),
        place: None,
        code: None,
    });
    let skips = source.skips.iter().map(|skip| Piece {
        sort: "skip",
        name: skip.name.as_ref(),
        attributes: &skip.attributes,
        body: skip.body.as_ref(),
        place: None,
        code: None,
    });
    let layout = source.layout.iter().flat_map(|layout| {
        layout
            .names
            .iter()
            .zip(PLACES)
            .map(move |(name, place)| Piece {
                sort: "layout",
                name: Some(name),
                attributes: &layout.attributes,
                body: None,
                place: Some(place),
                code: Some(format!("{layout};")),
            })
    });
    tokens.chain(layout).chain(fragments).chain(skips).collect()
}

impl Piece<'_> {
    /// The literal or regex, if it is just one and so needs no diagram.
    pub fn pattern(&self) -> Option<&Pattern> {
        if let TermKind::Group(alternatives) = &self.body?.kind
            && let [alternative] = &alternatives[..]
            && let [element] = &alternative.elements[..]
            && let TermKind::Pattern(pattern) = &element.term.kind
        {
            return Some(pattern);
        }
        None
    }

    /// What it has to do with lexer modes, `#[after]` and lines, as a sentence.
    pub fn note(&self) -> Option<String> {
        let attributes = self.attributes;
        let modes: Vec<&str> = attributes.modes.iter().map(|mode| &*mode.text).collect();
        let mut parts = Vec::new();
        if !modes.is_empty() {
            parts.push(format!("is read in {}", modes.join(", ")));
        }
        if !attributes.after.is_empty() {
            let tokens: Vec<String> = attributes.after.iter().map(ToString::to_string).collect();
            parts.push(format!("is read only after {}", tokens.join(", ")));
        }
        if attributes.pops > 0 {
            parts.push("leaves its mode".to_owned());
        }
        if let Some(mode) = &attributes.push {
            parts.push(format!("enters {}", mode.text));
        }
        if attributes.joins_lines.is_some() {
            parts.push("joins lines".to_owned());
        }
        let note = (!parts.is_empty()).then(|| format!("It {}.", parts.join(", and ")));
        note.or(self.place.map(str::to_owned))
    }
}
