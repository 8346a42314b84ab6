//! Literals, regexes and pieces as one kind of regular expression. A fragment is read only once.

use super::alphabet::{CharRange, CharSetId};
use super::anchors::{self, Side};
use super::regex;
use crate::base::diagnostic::Diagnostic;
use crate::base::site::Site;
use crate::base::util::{CollectVec, IndexVec, Interner, Map, PushAll, ids};
use crate::input::syntax::Pattern;
use crate::model::piece::{Definition, Piece};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look};
use std::rc::Rc;

ids! {
    ExpressionId;
}

pub(super) enum Form {
    Chars(CharSetId),
    Sequence(Vec<ExpressionId>),
    Choice(Vec<ExpressionId>),
    Repeat(Repeat),
    Check(Check<ExpressionId>),
}

/// A test of the text around a place, which reads nothing. `Item` is what a lookahead matches.
#[derive(Clone, Copy)]
pub enum Check<Item> {
    Ahead {
        holds_if_present: bool,
        item: Item,
    },
    /// Whether the character before the place is in the set.
    Behind {
        holds_if_present: bool,
        set: CharSetId,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Repeat {
    pub item: ExpressionId,
    pub min: u32,
    pub max: Option<u32>,
    pub is_lazy: bool,
}

pub(super) struct Expression {
    pub form: Form,
    pub can_be_empty: bool,
    pub has_lazy_repeat: bool,
}

/// Why a piece has no expression.
#[derive(Clone)]
pub(super) enum Fault {
    /// The piece itself is at fault. The text is the rest of a sentence that starts with the name of its declaration.
    Here(String),
    /// A named piece inside it is at fault.
    Inside(Diagnostic),
}

impl Fault {
    /// The error for the declaration at `site`, which messages call `title`.
    pub fn of(self, title: &str, site: Site) -> Diagnostic {
        match self {
            Self::Here(reason) => Diagnostic::error(site, format!("{title} {reason}")),
            Self::Inside(error) => error,
        }
    }
}

#[derive(Default)]
pub(super) struct Expressions {
    pub all: IndexVec<ExpressionId, Expression>,
    pub sets: Interner<CharSetId, Vec<CharRange>>,
    /// The expression for each ASCII character, first as it is and then in either case. Keywords are made of these.
    ascii: Vec<Option<ExpressionId>>,
    /// The expression of each anchor, by its number.
    anchors: Map<u32, ExpressionId>,
    /// The expression of each named piece, or its error, by the address of its definition.
    named: Map<*const Definition, Result<ExpressionId, Diagnostic>>,
}

impl Expressions {
    pub fn of_piece(&mut self, piece: &Piece) -> Result<ExpressionId, Fault> {
        let form = match piece {
            Piece::Pattern(Pattern::Literal { text, ignores_case }) => {
                return Ok(self.literal(text, *ignores_case));
            }
            Piece::Pattern(Pattern::Regex(text)) => {
                return Ok(self.of_regex(&regex::parse(text).map_err(Fault::Here)?));
            }
            Piece::Named(definition) => return self.of_named(definition).map_err(Fault::Inside),
            Piece::Sequence(parts) => Form::Sequence(self.of_pieces(parts)?),
            Piece::Choice(sides) => {
                let sides = self.of_pieces(sides)?;
                match self.union(&sides) {
                    Some(class) => return Ok(self.class(&class)),
                    None => Form::Choice(sides),
                }
            }
            Piece::Counted { item, count } => {
                greedy(self.of_piece(item)?, count.fewest, count.most)
            }
            Piece::Lookahead {
                holds_if_present,
                item,
            } => Form::Check(Check::Ahead {
                holds_if_present: *holds_if_present,
                item: self.of_piece(item)?,
            }),
            Piece::Optional(item) => greedy(self.of_piece(item)?, 0, Some(1)),
            Piece::Repeat {
                item,
                separator,
                may_be_empty,
            } => {
                let item = self.of_piece(item)?;
                let Some(separator) = separator else {
                    return Ok(self.add(greedy(item, u32::from(!may_be_empty), None)));
                };
                let separator = self.of_piece(separator)?;
                // `a ++ b` is `a (b a)*`, and `a ** b` is the same as an option.
                let further = self.add(Form::Sequence(vec![separator, item]));
                let rest = self.add(greedy(further, 0, None));
                let items = self.add(Form::Sequence(vec![item, rest]));
                greedy(items, u32::from(!may_be_empty), Some(1))
            }
        };
        Ok(self.add(form))
    }

    fn of_pieces(&mut self, pieces: &[Piece]) -> Result<Vec<ExpressionId>, Fault> {
        pieces.iter().map(|piece| self.of_piece(piece)).collect()
    }

    /// The union of the sides, if each is a single character. As one set, they are one path through the automaton.
    fn union(&self, sides: &[ExpressionId]) -> Option<ClassUnicode> {
        let mut ranges = Vec::new();
        for &side in sides {
            let own = self.sets[self.one_character(side)?].iter();
            ranges.push_all(own.map(|range| ClassUnicodeRange::new(range.first, range.last)));
        }
        Some(ClassUnicode::new(ranges))
    }

    /// The set of characters that the expression is, if it is just one.
    fn one_character(&self, expression: ExpressionId) -> Option<CharSetId> {
        let mut form = &self.all[expression].form;
        // A literal is a sequence even if it has one character.
        if let Form::Sequence(parts) = form
            && let [only] = parts[..]
        {
            form = &self.all[only].form;
        }
        match form {
            Form::Chars(set) => Some(*set),
            _ => None,
        }
    }

    pub fn of_named(&mut self, definition: &Rc<Definition>) -> Result<ExpressionId, Diagnostic> {
        if let Some(known) = self.named.get(&Rc::as_ptr(definition)) {
            return known.clone();
        }
        let title = || format!("`{}`", definition.name);
        let result = self.of_piece(&definition.piece);
        let result = result.map_err(|fault| fault.of(&title(), definition.site));
        self.named.insert(Rc::as_ptr(definition), result.clone());
        result
    }

    pub fn of_regex(&mut self, hir: &Hir) -> ExpressionId {
        let mut each = |parts: &[Hir]| parts.iter().map(|part| self.of_regex(part)).collect_vec();
        let form = match hir.kind() {
            HirKind::Empty => Form::Sequence(Vec::new()),
            HirKind::Look(anchor) => return self.anchor(*anchor),
            HirKind::Literal(literal) => {
                return self.literal(&String::from_utf8_lossy(&literal.0), false);
            }
            HirKind::Class(Class::Unicode(class)) => return self.class(class),
            HirKind::Class(Class::Bytes(class)) => {
                return self.class(&class.to_unicode_class().unwrap_or(ClassUnicode::empty()));
            }
            HirKind::Capture(capture) => return self.of_regex(&capture.sub),
            HirKind::Concat(parts) => Form::Sequence(each(parts)),
            HirKind::Alternation(sides) => Form::Choice(each(sides)),
            HirKind::Repetition(repeat) => Form::Repeat(Repeat {
                item: self.of_regex(&repeat.sub),
                min: repeat.min,
                max: repeat.max,
                is_lazy: !repeat.greedy,
            }),
        };
        self.add(form)
    }

    fn anchor(&mut self, anchor: Look) -> ExpressionId {
        if let Some(&known) = self.anchors.get(&anchor.as_repr()) {
            return known;
        }
        let mut ways = Vec::new();
        for [before, after] in anchors::ways(anchor) {
            let checks = [self.side(before, true), self.side(after, false)];
            ways.push(self.add(Form::Sequence(checks.into_iter().flatten().collect_vec())));
        }
        let expression = self.add(Form::Choice(ways));
        self.anchors.insert(anchor.as_repr(), expression);
        expression
    }

    /// The check for one side of an anchor, unless anything may stand there.
    fn side(&mut self, side: Side, is_before: bool) -> Option<ExpressionId> {
        let (Side::In(class) | Side::NotIn(class)) = side else {
            return None;
        };
        let holds_if_present = matches!(side, Side::In(_));
        let item = self.of_regex(&regex::parse(class).ok()?);
        let check = match is_before {
            true => Check::Behind {
                holds_if_present,
                set: self.one_character(item)?,
            },
            false => Check::Ahead {
                holds_if_present,
                item,
            },
        };
        Some(self.add(Form::Check(check)))
    }

    fn literal(&mut self, text: &str, ignores_case: bool) -> ExpressionId {
        let chars = text.chars().map(|c| self.char(c, ignores_case));
        let form = Form::Sequence(chars.collect_vec());
        self.add(form)
    }

    fn char(&mut self, c: char, ignores_case: bool) -> ExpressionId {
        if !c.is_ascii() {
            return self.class(&class_of(c, ignores_case));
        }
        self.ascii.resize(256, None);
        let index = c as usize + 128 * usize::from(ignores_case);
        if let Some(known) = self.ascii[index] {
            return known;
        }
        let expression = self.class(&class_of(c, ignores_case));
        self.ascii[index] = Some(expression);
        expression
    }

    fn class(&mut self, class: &ClassUnicode) -> ExpressionId {
        let ranges = class.iter().map(|range| CharRange {
            first: range.start(),
            last: range.end(),
        });
        let set = self.sets.intern(ranges.collect_vec());
        self.add(Form::Chars(set))
    }

    fn add(&mut self, form: Form) -> ExpressionId {
        let is_empty = |&part: &ExpressionId| self.all[part].can_be_empty;
        let is_lazy = |&part: &ExpressionId| self.all[part].has_lazy_repeat;
        let can_be_empty = match &form {
            Form::Chars(_) => false,
            Form::Check(_) => true,
            Form::Sequence(parts) => parts.iter().all(is_empty),
            Form::Choice(sides) => sides.iter().any(is_empty),
            Form::Repeat(repeat) => repeat.min == 0 || is_empty(&repeat.item),
        };
        let has_lazy_repeat = match &form {
            // A lookahead asks only whether there is a match, and not where it ends.
            Form::Chars(_) | Form::Check(_) => false,
            Form::Sequence(parts) | Form::Choice(parts) => parts.iter().any(is_lazy),
            Form::Repeat(repeat) => repeat.is_lazy || is_lazy(&repeat.item),
        };
        self.all.push(Expression {
            form,
            can_be_empty,
            has_lazy_repeat,
        })
    }
}

fn greedy(item: ExpressionId, min: u32, max: Option<u32>) -> Form {
    Form::Repeat(Repeat {
        item,
        min,
        max,
        is_lazy: false,
    })
}

/// The characters that `c` stands for. An ASCII letter folds only to ASCII, so that `"k"i` does not match the Kelvin
/// sign.
fn class_of(c: char, ignores_case: bool) -> ClassUnicode {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
    if ignores_case {
        class.case_fold_simple();
        let side = match c.is_ascii() {
            true => ClassUnicodeRange::new('\0', '\x7F'),
            false => ClassUnicodeRange::new('\u{80}', char::MAX),
        };
        class.intersect(&ClassUnicode::new([side]));
    }
    class
}
