//! Lays a grammar out in leftmost's notation.
//!
//! Text from the source reaches the page in three ways only: as a name that has been made valid, as an escaped literal
//! or regex, and as a line comment. So none of it can be read as notation or as Rust.

mod page;
mod terms;

pub use page::Page;

use super::comments::{Anchor, Comments};
use super::model::{Declaration, DeclarationKind, Grammar, Lexing, MAIN_MODE, Mark, TermKind};
use super::names::Names;
use super::sources::Location;
use page::INDENT;
use terms::{END, Writer, are_many_words};

struct Printer<'a> {
    grammar: &'a Grammar,
    comments: &'a Comments,
    names: &'a Names,
    modes: Names,
    page: Page,
}

/// The names of a grammar's rules, tokens and fragments, also of those that it only uses.
pub fn names(grammar: &Grammar) -> Names {
    let declared = grammar.declarations.iter().map(|each| &*each.name);
    let mut written: Vec<&str> = declared.filter(|name| !name.is_empty()).collect();
    let mut has_end = false;
    for declaration in &grammar.declarations {
        declaration.walk(&mut |term| match &term.kind {
            TermKind::Name(name) => written.push(name),
            TermKind::End => has_end = true,
            _ => {}
        });
    }
    let mut names = Names::new(written);
    if has_end {
        names.give_up(END);
    }
    names
}

/// Prints a grammar, with `mark` on the whole of it.
pub fn print(grammar: &Grammar, mark: Option<Mark>, names: &Names, comments: &Comments) -> Page {
    let lexings = grammar.declarations.iter().filter_map(Declaration::lexing);
    let modes = lexings.flat_map(|lexing| lexing.modes.iter().chain(&lexing.push));
    let mut printer = Printer {
        grammar,
        comments,
        names,
        modes: Names::new(modes.map(String::as_str)),
        page: Page::default(),
    };
    printer
        .page
        .comment(&format!("Read as {}.", grammar.dialect));
    printer.page.new_line(0);
    printer.page.blank_line();
    printer.comment_lines(Anchor::Head);
    printer.page.blank_line();
    if grammar.is_soft {
        printer.page.put("#![soft]\n");
    }
    if let Some(mark) = mark {
        printer.page.put(&format!("#![{}]\n", word(mark)));
    }
    printer.page.blank_line();
    for number in 0..grammar.declarations.len() {
        printer.declaration(number);
    }
    printer.page.blank_line();
    printer.comment_lines(Anchor::Foot);
    let mut page = printer.page;
    page.text.truncate(page.text.trim_end().len());
    page.put("\n");
    page
}

/// The part of a declaration before its first alternative.
fn head_place(whole: Location, first: Option<Location>) -> Location {
    let inside = first.filter(|first| first.file == whole.file && first.start > whole.start);
    Location {
        end: inside.map_or(whole.end, |first| first.start.min(whole.end)),
        ..whole
    }
}

fn word(mark: Mark) -> &'static str {
    match mark {
        Mark::Ordered => "ordered",
        Mark::General => "general",
    }
}

impl Printer<'_> {
    fn writer(&mut self) -> Writer<'_> {
        Writer {
            page: &mut self.page,
            names: self.names,
            comments: self.comments,
            indent: None,
        }
    }

    fn comment_lines(&mut self, anchor: Anchor) {
        for line in self.comments.at(anchor) {
            line.iter().for_each(|line| self.page.comment(line));
            self.page.new_line(0);
        }
    }

    fn declaration(&mut self, number: usize) {
        let declarations = &self.grammar.declarations;
        let declaration = &declarations[number];
        let before = Anchor::Before {
            declaration: number,
        };
        let head = self.head(declaration);
        let is_one_line = self.is_one_line(number, &head);
        let starts_section = declarations[..number].last().is_some_and(|previous| {
            let modes = |each: &'_ Declaration| each.lexing().map(|lexing| lexing.modes.clone());
            let changes_mode = modes(previous)
                .zip(modes(declaration))
                .is_some_and(|(a, b)| a != b && a.len().max(b.len()) < 2);
            previous.is_rule() != declaration.is_rule() || changes_mode
        });
        let has_comments = !self.comments.at(before).is_empty() || !declaration.remarks.is_empty();
        if starts_section || has_comments || !is_one_line {
            self.page.blank_line();
        }
        self.comment_lines(before);
        for line in declaration.remarks.iter().flat_map(|remark| remark.lines()) {
            self.page.comment(line);
            self.page.new_line(0);
        }

        let start = self.page.text.len();
        self.page.declaration_starts.push(start);
        self.page.put(&head);
        let first = declaration.alternatives.first().map(|each| each.place);
        self.page
            .came_from(start, head_place(declaration.place, first));
        if is_one_line {
            self.page.put(" ");
            self.writer()
                .alternatives_in_line(&declaration.alternatives);
            self.page.put(";");
            self.trailing_comments(number, declaration.alternatives.len().saturating_sub(1));
        } else {
            self.lines(number);
        }
        self.page.came_from(start, declaration.place);
        self.page.new_line(0);
        if !is_one_line {
            self.page.blank_line();
        }
    }

    fn is_one_line(&mut self, declaration: usize, head: &str) -> bool {
        let alternatives = &self.grammar.declarations[declaration].alternatives;
        let needs_own_line = |alternative: usize| {
            let own = &alternatives[alternative];
            let is_last = alternative + 1 == alternatives.len();
            !self
                .comments
                .at(Anchor::Above {
                    declaration,
                    alternative,
                })
                .is_empty()
                || !is_last
                    && !self
                        .comments
                        .at(Anchor::After {
                            declaration,
                            alternative,
                        })
                        .is_empty()
                || alternatives.len() > 1 && (own.operator.is_some() || own.remark.is_some())
        };
        if (0..alternatives.len()).any(needs_own_line) {
            return false;
        }
        let width = self
            .writer()
            .width(|line| line.alternatives_in_line(alternatives));
        let is_one_word = self.grammar.declarations[declaration]
            .only_pattern()
            .is_some();
        is_one_word || self.page.fits(head.chars().count() + 1 + width)
    }

    fn lines(&mut self, declaration: usize) {
        let alternatives = &self.grammar.declarations[declaration].alternatives;
        let shares_lines = are_many_words(alternatives);
        let mut is_line_open = false;
        for (position, alternative) in alternatives.iter().enumerate() {
            let above = self.comments.at(Anchor::Above {
                declaration,
                alternative: position,
            });
            is_line_open &= !self.page.comments_below(above.iter().flatten(), INDENT);
            if alternatives.len() == 1 {
                self.page.new_line(INDENT);
                self.writer().indented(INDENT).alternative(alternative);
            } else {
                self.writer()
                    .listed(alternative, INDENT, shares_lines && is_line_open);
            }
            if position + 1 == alternatives.len() {
                self.page.put(";");
            }
            is_line_open = !self.trailing_comments(declaration, position);
        }
    }

    /// Prints the comments after an alternative, and says whether there were any.
    fn trailing_comments(&mut self, declaration: usize, alternative: usize) -> bool {
        let own = self.grammar.declarations[declaration]
            .alternatives
            .get(alternative);
        let remark = own.and_then(|each| each.remark.as_ref());
        let written = self.comments.at(Anchor::After {
            declaration,
            alternative,
        });
        self.page
            .comments_beside(remark.into_iter().chain(written.iter().flatten()), INDENT)
    }

    /// The text of a declaration up to its first alternative.
    fn head(&self, declaration: &Declaration) -> String {
        let mut attributes = Vec::new();
        if declaration.allows_unused {
            attributes.push("allow(unused)".to_owned());
        }
        if let Some(lexing) = declaration.lexing() {
            attributes.extend(self.lexing_attributes(lexing));
        }
        let name = self.names.of(&declaration.name);
        let words = match &declaration.kind {
            DeclarationKind::Rule(rule) => {
                attributes.extend(rule.is_inline.then(|| "inline".to_owned()));
                attributes.extend(rule.mark.map(|mark| word(mark).to_owned()));
                let is_start = self.grammar.starts.contains(&declaration.name);
                format!("{}{name} ::=", if is_start { "pub " } else { "" })
            }
            DeclarationKind::Token(_) => format!("token {name} ="),
            DeclarationKind::Skip(_) if name.is_empty() => "skip".to_owned(),
            DeclarationKind::Skip(_) => format!("skip {name} ="),
            DeclarationKind::Fragment => format!("fragment {name} ="),
        };
        let attributes: String = attributes
            .iter()
            .map(|each| format!("#[{each}] "))
            .collect();
        attributes + &words
    }

    fn lexing_attributes(&self, lexing: &Lexing) -> Vec<String> {
        let mut attributes = Vec::new();
        if lexing.modes.iter().any(|mode| mode != MAIN_MODE) {
            let modes: Vec<&str> = lexing
                .modes
                .iter()
                .map(|mode| self.modes.of(mode))
                .collect();
            attributes.push(format!("mode({})", modes.join(", ")));
        }
        if lexing.priority != 0 {
            attributes.push(format!("priority({})", lexing.priority));
        }
        attributes.extend(lexing.is_soft.then(|| "soft".to_owned()));
        attributes.extend(lexing.is_more.then(|| "more".to_owned()));
        attributes.extend(vec!["pop".to_owned(); lexing.pops]);
        attributes.extend(
            lexing
                .push
                .iter()
                .map(|mode| format!("push({})", self.modes.of(mode))),
        );
        attributes
    }
}
