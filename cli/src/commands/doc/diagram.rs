//! A rule or a token as a railroad diagram.

use super::lexical;
use leftmost_compiler::input::syntax::{
    Alternative, Name, RuleDeclaration, Source, Term, TermKind,
};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat,
    Sequence, SimpleEnd, SimpleStart, Stack, Terminal,
};

type Part = Box<dyn Node>;

/// A sequence that is wider than this many pixels goes on in the next row.
const MAX_WIDTH: i64 = 800;

pub(super) fn svg(source: &Source, rule: &RuleDeclaration) -> String {
    let parameters = &rule.parameters;
    let body = Drawing::new(source, parameters).choice(&rule.alternatives);
    framed(match rule.attributes.tight {
        Some(_) => Box::new(LabeledBox::new(
            body,
            Comment::new("with no gaps".to_owned()),
        )),
        None => body,
    })
}

/// The pieces of a token, skip or fragment.
pub(super) fn of_pieces(source: &Source, body: &Term) -> String {
    let parameters = &[];
    framed(Drawing::new(source, parameters).term(body))
}

fn framed(part: Part) -> String {
    let parts: Vec<Part> = vec![Box::new(SimpleStart), part, Box::new(SimpleEnd)];
    let diagram = Diagram::new(Sequence::new(parts));
    format!(
        "<div style=\"max-width: {}px\">{diagram}</div>",
        diagram.width()
    )
}

struct Drawing<'a> {
    source: &'a Source,
    parameters: &'a [Name],
    /// The names of the tokens, skips and fragments.
    pieces: Vec<&'a str>,
}

impl<'a> Drawing<'a> {
    fn new(source: &'a Source, parameters: &'a [Name]) -> Self {
        let names = lexical::pieces(source).into_iter().filter_map(|it| it.name);
        Self {
            source,
            parameters,
            pieces: names.map(|it| &*it.text).collect(),
        }
    }

    fn choice(&self, alternatives: &[Alternative]) -> Part {
        match alternatives {
            [] => Box::new(Empty),
            [only] => self.sequence(only),
            _ => Box::new(Choice::new(
                alternatives
                    .iter()
                    .map(|each| self.sequence(each))
                    .collect(),
            )),
        }
    }

    fn sequence(
        &self,
        Alternative {
            elements,
            attributes,
            ..
        }: &Alternative,
    ) -> Part {
        let level = attributes
            .operator
            .map(|each| format!("{} {}", each.value.fixity.name(), each.value.level));
        let conditions = attributes.conditions.iter().map(|each| {
            format!(
                "{} {}",
                if each.wanted { "if" } else { "unless" },
                each.flag
            )
        });
        let notes = conditions
            .chain(level)
            .chain(attributes.greedy.map(|_| "greedy".to_owned()));
        let parts = elements
            .iter()
            .map(|element| self.term(&element.term))
            .chain(notes.map(|note| Box::new(Comment::new(note)) as Part));
        let mut rows: Vec<Sequence<Part>> = Vec::new();
        for part in parts {
            match rows
                .last_mut()
                .filter(|row| row.width() + part.width() <= MAX_WIDTH)
            {
                Some(row) => _ = row.push(part),
                None => rows.push(Sequence::new(vec![part])),
            }
        }
        if rows.len() == 1 {
            Box::new(rows.remove(0))
        } else {
            Box::new(Stack::new(rows))
        }
    }

    fn term(&self, term: &Term) -> Part {
        match &term.kind {
            TermKind::Pattern(pattern) => Box::new(Terminal::new(pattern.to_string())),
            TermKind::Error => Box::new(Comment::new("error".to_owned())),
            TermKind::Group(alternatives) => self.choice(alternatives),
            TermKind::Guard {
                holds_if_present,
                item,
            } => {
                let label = if *holds_if_present {
                    "only before"
                } else {
                    "not before"
                };
                let label = Comment::new(label.to_owned());
                Box::new(LabeledBox::new(self.term(item), label))
            }
            TermKind::Counted { item, count } => {
                let times = match (count.fewest, count.most) {
                    (fewest, Some(most)) if fewest == most => format!("{most} times"),
                    (fewest, Some(most)) => format!("{fewest} to {most} times"),
                    (fewest, None) => format!("{fewest} or more times"),
                };
                Box::new(Repeat::new(self.term(item), Comment::new(times)))
            }
            TermKind::Optional(item) => Box::new(Optional::new(self.term(item))),
            TermKind::Repeat {
                item,
                separator,
                may_be_empty,
            } => {
                let repeat = Repeat::new(
                    self.term(item),
                    separator
                        .as_ref()
                        .map_or(Box::new(Empty) as Part, |each| self.term(each)),
                );
                if *may_be_empty {
                    Box::new(Optional::new(repeat))
                } else {
                    Box::new(repeat)
                }
            }
            TermKind::Name { name, .. } => {
                let site = term.site;
                let written = match site.included {
                    Some(place) => {
                        Some(self.source.files[place.file].text[place.bytes()].to_owned())
                    }
                    None => site
                        .first
                        .join(site.last)
                        .and_then(|span| span.source_text()),
                };
                let label = written.unwrap_or(name.text.clone());
                if self
                    .parameters
                    .iter()
                    .any(|parameter| parameter.text == name.text)
                {
                    return Box::new(NonTerminal::new(label));
                }
                let is_rule = self.source.rules.iter().any(|it| it.name.text == name.text);
                let node: Part = if is_rule {
                    Box::new(NonTerminal::new(label))
                } else if self.pieces.contains(&&*name.text) {
                    Box::new(Terminal::new(label))
                } else {
                    // A condition such as `EOF` reads nothing, and has no section to link to.
                    return Box::new(Comment::new(label));
                };
                Box::new(Link::new(node, format!("#{}", name.text)))
            }
        }
    }
}
