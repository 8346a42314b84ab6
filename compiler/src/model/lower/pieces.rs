//! Resolves the names in tokens, skips and fragments.

use super::state::{Lowering, Nameable};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::MAX_PIECE_DEPTH;
use crate::base::site::Site;
use crate::base::util::{BitSet, CollectVec, PushAll};
use crate::input::syntax::{Alternative, Name, Term, TermKind};
use crate::model::grammar::ModeId;
use crate::model::piece::{Definition, Piece};
use std::rc::Rc;

impl<'a> Lowering<'a> {
    /// Lists all that a piece can name, and resolves the fragments.
    pub(super) fn declare_fragments(&mut self) {
        let source = self.source;
        let tokens = source.tokens.iter();
        let tokens = tokens.filter_map(|it| Some((it.name.as_ref()?, &it.body, &it.attributes)));
        let skips = source.skips.iter();
        let skips = skips.filter_map(|it| Some((it.name.as_ref()?, &it.body, &it.attributes)));
        for (name, body, attributes) in tokens.chain(skips) {
            let modes = self.modes_of(attributes);
            self.nameables.get_or_default(&name.text).push(Nameable {
                name,
                body: body.as_ref(),
                modes,
            });
        }
        for fragment in &source.fragments {
            let name = &fragment.name;
            let others = self.nameables.get_or_default(&name.text);
            let first = others.first().map(|first| first.name.site);
            *others = vec![Nameable {
                name,
                body: fragment.body.as_ref(),
                modes: BitSet::default(),
            }];
            if let Some(first) = first {
                self.report_defined_twice(name, first, "");
            }
        }
        // Fragments may name each other in any order, so all are listed before any is resolved.
        for fragment in &source.fragments {
            let definition = self.definition(&fragment.name, 0);
            self.grammar.fragments.push_all(definition);
        }
    }

    /// The fragment of that name, if there is one. Among all that a piece can name, only a fragment has no mode.
    pub(super) fn fragment_named(&self, name: &str) -> Option<&'a Name> {
        let first = self.nameables.get(name)?.first()?;
        first.modes.is_empty().then_some(first.name)
    }

    /// Resolves a term of a token, skip or fragment, or gives `None` after an error. `depth` counts the pieces around
    /// it.
    pub(super) fn piece(&mut self, term: &'a Term, depth: usize) -> Option<Piece> {
        let depth = depth + 1;
        Some(match &term.kind {
            TermKind::Pattern(pattern) => Piece::Pattern(pattern.clone()),
            TermKind::Error => return self.not_in_a_token(term.site, "`error`"),
            TermKind::Guard {
                holds_if_present,
                item,
            } => Piece::Lookahead {
                holds_if_present: *holds_if_present,
                item: Box::new(self.piece(item, depth)?),
            },
            TermKind::Name { arguments, .. } if !arguments.is_empty() => {
                return self.not_in_a_token(term.site, "arguments");
            }
            TermKind::Name { name, .. } => {
                self.grammar.named_pieces.insert(name.text.clone());
                Piece::Named(self.definition(name, depth)?)
            }
            TermKind::Group(alternatives) => {
                let sides = alternatives.iter().map(|each| self.sequence(each, depth));
                // All sides are resolved before any failure counts, so that each mistake is reported.
                let sides = sides.collect_vec();
                match <[Piece; 1]>::try_from(sides.into_iter().collect::<Option<Vec<_>>>()?) {
                    Ok([only]) => only,
                    Err(sides) if sides.is_empty() => Piece::Sequence(sides),
                    Err(sides) => Piece::Choice(sides),
                }
            }
            TermKind::Counted { item, count } => Piece::Counted {
                item: Box::new(self.piece(item, depth)?),
                count: *count,
            },
            TermKind::Optional(item) => Piece::Optional(Box::new(self.piece(item, depth)?)),
            TermKind::Repeat {
                item,
                separator,
                may_be_empty,
            } => Piece::Repeat {
                item: Box::new(self.piece(item, depth)?),
                separator: match separator {
                    Some(separator) => Some(Box::new(self.piece(separator, depth)?)),
                    None => None,
                },
                may_be_empty: *may_be_empty,
            },
        })
    }

    fn sequence(&mut self, alternative: &'a Alternative, depth: usize) -> Option<Piece> {
        if alternative.ending.is_some() {
            return self.not_in_a_token(alternative.site, "action");
        }
        let mut parts = Vec::new();
        for element in &alternative.elements {
            parts.push(match element.binding.is_some() || element.is_spanned {
                true => self.not_in_a_token(element.term.site, "bindings or values"),
                false => self.piece(&element.term, depth),
            });
        }
        let parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
        Some(<[Piece; 1]>::try_from(parts).map_or_else(Piece::Sequence, |[only]| only))
    }

    fn not_in_a_token(&mut self, site: Site, what: &str) -> Option<Piece> {
        let message = format!("a token, skip or fragment has no {what}: only a rule has");
        self.diagnostics.error(site, message);
        None
    }

    /// The piece that a name stands for, which is resolved only once.
    fn definition(&mut self, name: &'a Name, depth: usize) -> Option<Rc<Definition>> {
        let definition = match self.definitions.get(&*name.text) {
            Some(known) => known.clone(),
            None if self.open_pieces.contains(&&*name.text) => return self.report_cycle(name),
            None if depth > MAX_PIECE_DEPTH => return self.report_too_deep(name),
            None => {
                self.open_pieces.push(&name.text);
                let definition = self.define(name, depth);
                self.open_pieces.pop();
                self.definitions.insert(&name.text, definition.clone());
                definition
            }
        }?;
        // A piece that was resolved earlier can still be too deep in this place.
        if depth + definition.depth > MAX_PIECE_DEPTH {
            return self.report_too_deep(name);
        }
        Some(definition)
    }

    fn define(&mut self, name: &'a Name, depth: usize) -> Option<Rc<Definition>> {
        let Some(declarations) = self.nameables.get(&*name.text) else {
            self.report_no_piece(name);
            return None;
        };
        let chosen = match &declarations[..] {
            [only] => Some(only),
            several => several.iter().find(|it| it.modes.contains(ModeId::MAIN)),
        };
        let Some(chosen) = chosen else {
            let message = format!(
                "`{name}` is declared for several modes, and not for `main`: make a fragment of the \
                 one that you mean"
            );
            self.diagnostics.error(name.site, message);
            return None;
        };
        let body = chosen.body?;
        let piece = self.piece(body, depth)?;
        Some(Rc::new(Definition {
            name: name.text.clone(),
            depth: piece.depth(),
            piece,
            site: body.site,
        }))
    }

    fn report_no_piece(&mut self, name: &Name) {
        let text = &name.text;
        let message = if self.source.rules.iter().any(|rule| rule.name.text == *text) {
            format!("`{text}` is a rule, and a token is made only of fragments and other tokens")
        } else {
            let known = self.nameables.iter().map(|(&known, _)| known);
            let hint = super::names::nearest_hint(text, known);
            format!("no fragment or token is named `{text}`{hint}")
        };
        self.error_unless_broken(name.site, message);
    }

    fn report_cycle<T>(&mut self, name: &Name) -> Option<T> {
        let mut cycle = self.open_pieces.iter().skip_while(|&&it| it != name.text);
        let through = match cycle.nth(1) {
            Some(first) => format!(", through `{first}`"),
            None => String::new(),
        };
        let message = format!(
            "`{name}` contains itself{through}, and a token cannot nest\n\
             help: write a repeat with `*` or `+`, and what nests as a rule or with `#[push]` and \
             `#[pop]`"
        );
        self.diagnostics.error(name.site, message);
        None
    }

    fn report_too_deep<T>(&mut self, name: &Name) -> Option<T> {
        let message = format!("fragments and groups are nested more than {MAX_PIECE_DEPTH} deep");
        let error = Diagnostic::error(name.site, message);
        self.diagnostics.push(error.with_cause("deep pieces"));
        None
    }
}
