//! Parser rules, with inline rules for what leftmost's notation has no sign for: `.`, `~` and lazy loops.

use super::{ends, operators};
use crate::antlr::ast::{self, Atom, Count, END_OF_INPUT, Element, Look, Seen, Suffix};
use crate::antlr::lexer::{Vocabulary, never};
use crate::model::{Alternative, Binding, Declaration, Term, TermKind};
use crate::names::Names;
use crate::sources::{Location, Note, Sources};

pub struct Rules<'a> {
    pub vocabulary: &'a Vocabulary,
    pub names: &'a mut Names,
    pub sources: &'a mut Sources,
    pub declarations: Vec<Declaration>,
    /// The inline rules for `.` and `~` so far, which all rules share.
    pub complements: Vec<Complement>,
}

pub struct Complement {
    excluded: Vec<Term>,
    pub rule: Declaration,
}

impl Rules<'_> {
    pub fn add(&mut self, rule: &ast::Rule) -> Result<(), Note> {
        let name = &rule.name.text;
        let position = self.declarations.len();
        let levels = operators::levels(rule);
        let mut alternatives = Vec::new();
        for (written, operator) in rule.alternatives.iter().zip(levels) {
            let mut alternative = Alternative {
                operator,
                ..self.alternative(written, name)?
            };
            carry_labels(written, &mut alternative);
            if let Some(last) = operators::false_operand(&mut alternative, name) {
                let whole = vec![Term::name(name, last.place).into()];
                let remark = format!("A whole {name}, which is no operand.");
                *last = self.helper(&format!("whole_{name}"), |_| whole, remark, last.place);
            }
            alternatives.push(alternative);
        }
        let declaration = Declaration {
            remarks: rule.remarks.clone(),
            ..Declaration::rule(name, alternatives, rule.place)
        };
        self.declarations.insert(position, declaration);
        Ok(())
    }

    fn helper(
        &mut self,
        wanted: &str,
        body: impl FnOnce(&Term) -> Vec<Alternative>,
        remark: String,
        place: Location,
    ) -> Term {
        let name = self.names.fresh(wanted);
        let own = Term::name(&name, place);
        let mut rule = Declaration::inline_rule(name, body(&own), Location::default());
        rule.remarks.push(remark);
        self.declarations.push(rule);
        own
    }

    fn alternative(
        &mut self,
        written: &ast::Alternative,
        owner: &str,
    ) -> Result<Alternative, Note> {
        if let Some(command) = written.commands.first() {
            return Err(Note::new(
                command.name.place,
                "only a lexer rule has commands",
            ));
        }
        let terms = written
            .without_code()
            .map(|element| self.element(element, owner));
        Ok(Alternative {
            place: written.place,
            ..Alternative::new(terms.collect::<Result<_, _>>()?)
        })
    }

    fn element(&mut self, element: &Element, owner: &str) -> Result<Term, Note> {
        if let Some(setting) = ast::setting(&element.options, "assoc") {
            let message = "ANTLR ignores `assoc` here, and so does the import: it belongs at the alternative's start";
            self.sources.warn(setting.name.place, message);
        }
        let place = element.place;
        let item = Term {
            place,
            ..self.atom(&element.atom, place, owner)?
        };
        let Some(Suffix { count, is_lazy }) = element.suffix else {
            return Ok(item);
        };
        Ok(match (count, is_lazy) {
            (Count::Optional, false) => item.optional(),
            (_, false) => ends::repeated(item, count == Count::ZeroOrMore),
            (Count::Optional, true) => {
                Term::group(vec![Alternative::default(), item.into()], place)
            }
            (_, true) => {
                // The first item is chosen before the loop decides whether to go on.
                let first = (count == Count::OneOrMore).then(|| item.clone());
                let body = |own: &Term| {
                    vec![
                        Alternative::default(),
                        Alternative::new(vec![item, own.clone()]),
                    ]
                };
                let remark =
                    "A lazy loop: the order makes it stop as soon as the rest fits.".to_owned();
                let rest = self.helper(&format!("{owner}_lazy"), body, remark, place);
                Term::group(
                    vec![Alternative::new(first.into_iter().chain([rest]).collect())],
                    place,
                )
            }
        })
    }

    /// The guard that holds where a predicate does.
    fn guard(&mut self, look: &Look, place: Location) -> Term {
        let sequence = |terms| Term::group(vec![Alternative::new(terms)], place);
        match look {
            Look::All(looks) => {
                sequence(looks.iter().map(|look| self.guard(look, place)).collect())
            }
            Look::Any(looks) => {
                let sides = looks.iter().map(|look| self.guard(look, place).into());
                Term::group(sides.collect(), place).guard(true)
            }
            &Look::At {
                distance,
                ref seen,
                holds_if_present,
            } => {
                let mut ahead = Vec::from_iter((1..distance).map(|_| self.any_token(place)));
                match seen {
                    Seen::Token(name) => ahead.push(self.vocabulary.spelt(name, place)),
                    Seen::Text(text) => ahead.push(self.vocabulary.of_text(text.clone(), place)),
                    // Past the end, ANTLR sees the end again.
                    _ if distance > 1 => {
                        return sequence(vec![self.any_token(place); distance])
                            .guard(!holds_if_present);
                    }
                    _ if holds_if_present => return Term::end(place),
                    _ => ahead.push(Term::end(place)),
                }
                sequence(ahead).guard(holds_if_present)
            }
        }
    }

    fn any_token(&mut self, place: Location) -> Term {
        self.complement(Vec::new(), "any_token", place)
    }

    fn atom(&mut self, atom: &Atom, place: Location, owner: &str) -> Result<Term, Note> {
        match atom {
            Atom::Token(name) if name.text == END_OF_INPUT => Ok(Term::end(place)),
            Atom::Look(look) => Ok(self.guard(look, place)),
            Atom::Token(name) | Atom::Rule { name, .. } => Ok(Term::name(&name.text, place)),
            Atom::Literal(literal) => self.vocabulary.literal(literal),
            Atom::Any => Ok(self.any_token(place)),
            Atom::Not(inner) => {
                let mut excluded = Vec::new();
                self.members(inner, place, &mut excluded)?;
                Ok(self.complement(excluded, &format!("{owner}_other"), place))
            }
            Atom::Block(alternatives) => {
                let alternatives = alternatives
                    .iter()
                    .map(|each| self.alternative(each, owner));
                Ok(Term::group(alternatives.collect::<Result<_, _>>()?, place))
            }
            Atom::Range { .. } | Atom::Set(_) | Atom::Code => Err(Note::new(
                place,
                "only a lexer rule has ranges and sets of characters",
            )),
        }
    }

    fn members(&self, atom: &Atom, place: Location, members: &mut Vec<Term>) -> Result<(), Note> {
        let no_set = || Note::new(place, "in a parser rule, `~` takes single tokens");
        match atom {
            Atom::Token(name) if name.text == END_OF_INPUT => {}
            Atom::Token(name) => members.push(self.vocabulary.spelt(&name.text, place)),
            Atom::Literal(literal) => members.push(self.vocabulary.literal(literal)?),
            Atom::Block(alternatives) => {
                for alternative in alternatives {
                    let [
                        Element {
                            atom, suffix: None, ..
                        },
                    ] = &alternative.elements[..]
                    else {
                        return Err(no_set());
                    };
                    self.members(atom, place, members)?;
                }
            }
            _ => return Err(no_set()),
        }
        Ok(())
    }

    /// An inline rule for every token but some.
    fn complement(&mut self, excluded: Vec<Term>, wanted: &str, place: Location) -> Term {
        if let Some(known) = self
            .complements
            .iter()
            .find(|each| each.excluded == excluded)
        {
            return Term::name(&known.rule.name, place);
        }
        let others = self
            .vocabulary
            .all(Location::default())
            .filter(|token| !excluded.contains(token));
        let mut alternatives: Vec<Alternative> = others.map(Alternative::from).collect();
        if alternatives.is_empty() {
            alternatives.push(never(place).into());
        }
        let spell = |term: &Term| match &term.kind {
            TermKind::Pattern(pattern) => Some(pattern.to_string()),
            TermKind::Name(name) => Some(name.clone()),
            _ => None,
        };
        let words: Vec<String> = excluded.iter().filter_map(spell).collect();
        let name = self.names.fresh(wanted);
        let mut rule = Declaration::inline_rule(&name, alternatives, Location::default());
        rule.remarks
            .extend((!words.is_empty()).then(|| format!("Any token but {}.", words.join(", "))));
        self.complements.push(Complement { excluded, rule });
        Term::name(name, place)
    }
}

/// An element's label becomes a binding where the notation has one, and the other labels a comment.
fn carry_labels(written: &ast::Alternative, alternative: &mut Alternative) {
    let mut others: Vec<&str> = Vec::new();
    let mut bindings: Vec<Binding> = Vec::new();
    for element in written.without_code() {
        if let Some(label) = &element.label
            && bindings.iter().all(|binding| binding.name != label.text)
        {
            bindings.push(Binding {
                name: label.text.clone(),
                place: element.place,
            });
        }
    }
    written.walk(&mut |element| {
        if let Some(label) = &element.label
            && !others.contains(&&*label.text)
            && bindings.iter().all(|binding| binding.name != label.text)
        {
            others.push(&label.text);
        }
    });
    let own = written.label.iter().map(|label| format!("#{}", label.text));
    let inner = (!others.is_empty()).then(|| format!("labels: {}", others.join(", ")));
    alternative.remark = own
        .chain(inner)
        .reduce(|own, inner| format!("{own}, {inner}"));
    alternative.bindings = bindings;
}
