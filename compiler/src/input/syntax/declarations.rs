//! Reads the declarations: rules, `token`, `skip`, `fragment`, `layout`, `param`, `extern` and `include`.

use super::ast::{
    Attributes, ExternLexer, ExternToken, ExternValue, FragmentDeclaration, Param, RuleDeclaration,
    RuleResult, SkipDeclaration, Source, TokenDeclaration,
};
use super::attributes::{self, Target, Unplaced};
use super::code::Code;
use super::cursor::{Cursor, Parsed, error_at, is_pattern, string_literal};
use super::elements::{self, has_definition, starts_declaration};
use super::habits;
use super::include::Includes;
use super::layout;
use super::patterns::pattern;
use super::rust::{Action, Type, Visibility};
use super::tokenize::tokenize;
use crate::base::diagnostic::Diagnostics;
use proc_macro2::{Delimiter, TokenTree};

pub(super) fn parse_all(
    cursor: &mut Cursor,
    source: &mut Source,
    includes: &mut Includes,
    diagnostics: &mut Diagnostics,
) {
    source.has_extern_tokens |= declares_extern_lexer(cursor.clone());
    while !cursor.is_done() {
        if cursor.is_punct("#") && cursor.is_punct_at(1, "!") {
            cursor.bump();
            cursor.bump();
            if let Err(error) = attributes::setting(cursor, source) {
                diagnostics.push(error);
            }
            continue;
        }
        let mut unplaced = attributes::read(cursor);
        if let Some(error) = habits::rust_item(cursor) {
            diagnostics.push(error);
            continue;
        }
        let is_enabled = attributes::is_enabled(&mut unplaced, diagnostics);
        // As in Rust, what is turned off must still be well formed.
        let mut discarded = Source::default();
        let mut declarations = Declarations {
            is_enabled,
            source: if is_enabled { source } else { &mut discarded },
            cursor,
            includes,
            diagnostics,
        };
        if let Err(error) = declarations.declaration(unplaced) {
            diagnostics.push(error);
            // Reading goes on after the next `;`, so that one run finds the mistakes of all declarations.
            while !cursor.eat_punct(";") && cursor.bump().is_some() {}
        } else if !cursor.eat_punct(";") {
            diagnostics.error(cursor.last_site(), "missing `;` after this");
        }
    }
}

/// Whether the tokens declare an `extern` lexer. That changes what a name after a token's `=` means, wherever it is
/// declared.
fn declares_extern_lexer(mut cursor: Cursor) -> bool {
    while !cursor.is_done() {
        let mut unplaced = attributes::read(&mut cursor);
        if cursor.is_word("extern")
            && !has_definition(&cursor)
            && attributes::is_enabled(&mut unplaced, &mut Diagnostics::default())
        {
            return true;
        }
        cursor.bump();
    }
    false
}

/// Reads one declaration.
struct Declarations<'a> {
    cursor: &'a mut Cursor,
    source: &'a mut Source,
    includes: &'a mut Includes,
    diagnostics: &'a mut Diagnostics,

    /// Whether the declaration counts, since no `#[cfg]` has turned it off.
    is_enabled: bool,
}

impl Declarations<'_> {
    fn declaration(&mut self, unplaced: Vec<Unplaced>) -> Parsed<()> {
        // These words are names like any other if a rule's punctuation follows.
        let is_keyword = self.cursor.is_name_at(1) || is_pattern(self.cursor.peek_at(1));
        let has_group = matches!(self.cursor.peek_at(1), Some(TokenTree::Group(_)));
        if is_keyword && self.cursor.eat_word("token") {
            let attributes = attributes::place(unplaced, Target::Token, self.diagnostics);
            self.token(attributes)
        } else if (is_keyword || has_group) && self.cursor.eat_word("skip") {
            let attributes = attributes::place(unplaced, Target::Skip, self.diagnostics);
            self.skip(attributes)
        } else if is_keyword && self.cursor.eat_word("fragment") {
            let attributes = attributes::place(unplaced, Target::Other, self.diagnostics);
            self.fragment(attributes)
        } else if (is_keyword || self.cursor.is_punct_at(1, ";")) && self.cursor.eat_word("layout")
        {
            let attributes = attributes::place(unplaced, Target::Other, self.diagnostics);
            layout::declaration(self.cursor, attributes, self.source)
        } else if is_keyword && self.cursor.eat_word("param") {
            attributes::place(unplaced, Target::Other, self.diagnostics);
            self.param()
        } else if is_keyword && self.cursor.eat_word("include") {
            attributes::place(unplaced, Target::Other, self.diagnostics);
            self.include()
        } else if !names_rule(self.cursor) && self.cursor.eat_word("extern") {
            attributes::place(unplaced, Target::Other, self.diagnostics);
            self.extern_lexer()
        } else {
            self.rule(unplaced)
        }
    }

    fn include(&mut self) -> Parsed<()> {
        let site = self.cursor.site();
        let Some(path) = string_literal(self.cursor).filter(|path| path.suffix().is_empty()) else {
            return self.cursor.expected("the file's path as a plain string");
        };
        self.cursor.bump();
        if !self.is_enabled {
            return Ok(());
        }
        let files = &mut self.source.files;
        let Some(file) = self.includes.open(&path.value(), site, files)? else {
            return Ok(());
        };
        match tokenize(&self.source.files[file].text, file, site) {
            Ok(pieces) => {
                let mut cursor = self.cursor.over(pieces.into(), site);
                parse_all(&mut cursor, self.source, self.includes, self.diagnostics);
            }
            Err(error) => self.diagnostics.push(error),
        }
        self.includes.close();
        Ok(())
    }

    fn skip(&mut self, attributes: Attributes) -> Parsed<()> {
        let mut name = None;
        if self.cursor.is_name_at(0) && self.cursor.is_punct_at(1, "=") {
            name = Some(self.cursor.new_name("the skip's name")?);
            self.cursor.bump();
        }
        let body = elements::token_body(self.cursor, self.diagnostics);
        let scanner = self.scanner();
        self.source.skips.push(SkipDeclaration {
            attributes,
            name,
            body: body.clone().ok(),
            scanner: scanner.clone().ok().flatten(),
        });
        body.and(scanner).map(drop)
    }

    fn fragment(&mut self, attributes: Attributes) -> Parsed<()> {
        let name = self.cursor.new_name("the fragment's name")?;
        let body = (self.cursor.expect_punct("="))
            .and_then(|()| elements::token_body(self.cursor, self.diagnostics));
        self.source.fragments.push(FragmentDeclaration {
            attributes,
            name,
            body: body.clone().ok(),
        });
        body?;
        match self.cursor.is_word("with") {
            true => self.cursor.error("only a token or a skip has a `with`"),
            false => Ok(()),
        }
    }

    fn value_type(&mut self, what: &str, ends: fn(&Cursor) -> bool) -> Parsed<Type> {
        Type::of_value(self.cursor.code_until(what, ends)?)
    }

    fn scanner(&mut self) -> Parsed<Option<Code>> {
        self.cursor
            .eat_word("with")
            .then(|| self.cursor.code_until("a function", starts_declaration))
            .transpose()
    }

    fn param(&mut self) -> Parsed<()> {
        let name = self.cursor.new_name("the parameter's name")?;
        self.cursor.expect_punct(":")?;
        let ty = Type::checked(self.cursor.code_until("a type", |_| false)?)?;
        let mut earlier = self.source.params.iter();
        if earlier.any(|earlier| earlier.name.text == name.text) {
            let message = format!("the param `{name}` is declared twice");
            return error_at(name.site, message);
        } else if name.text == "span" {
            let message = "`span` is the alternative's place in every action: rename this";
            return error_at(name.site, message);
        }
        self.source.params.push(Param { name, ty });
        Ok(())
    }

    fn extern_lexer(&mut self) -> Parsed<()> {
        let site = self.cursor.last_site();
        let ty = self.value_type("the type of your tokens", |at| at.is_punct("="))?;
        self.cursor.expect_punct("=")?;
        let function = self
            .cursor
            .code_until("your lexer's function", starts_declaration)?;
        if self.source.extern_lexer.is_some() {
            return error_at(site, "a grammar has one `extern` lexer");
        }
        self.source.extern_lexer = Some(ExternLexer { ty, function, site });
        Ok(())
    }

    fn token(&mut self, attributes: Attributes) -> Parsed<()> {
        let mut token = TokenDeclaration {
            attributes,
            site: self.cursor.site(),
            ..TokenDeclaration::default()
        };
        // The token is kept even after an error, so that its uses are not reported as unknown.
        let result = self.token_parts(&mut token);
        self.source.tokens.push(token);
        result
    }

    fn token_parts(&mut self, token: &mut TokenDeclaration) -> Parsed<()> {
        if is_pattern(self.cursor.peek()) {
            token.pattern = Some(pattern(self.cursor)?);
        } else {
            token.name = Some(self.cursor.new_name("the token's name")?);
        }
        let ty = match self.cursor.eat_punct("->") {
            true => Some(self.value_type("a type", |at| at.is_punct("="))?),
            false => None,
        };
        self.cursor.expect_punct("=")?;
        // An `extern` lexer's tokens may be characters or numbers.
        let is_rust = match self.source.has_extern_tokens || !self.is_enabled {
            true => string_literal(self.cursor).is_none(),
            false => self.cursor.is_punct_at(1, "::"),
        };
        if token.name.is_some() && !is_rust {
            if let Some(ty) = ty {
                let message = "only an `extern` token has a type; this one's value is its text, which a rule can convert";
                return error_at(ty.code.site, message);
            }
            token.body = Some(elements::token_body(self.cursor, self.diagnostics)?);
            token.scanner = self.scanner()?;
            return Ok(());
        }
        // Braces can also be part of the pattern, as in `Token::Pair { a, b }`. Only the last ones are the action.
        let at_action = |cursor: &Cursor| {
            ty.is_some() && cursor.is_at_last() && cursor.peek_group(Delimiter::Brace).is_some()
        };
        let pattern = self.cursor.code_until("a literal or a regex", at_action)?;
        let value = match (ty, Action::parse(self.cursor)) {
            (Some(ty), Some(action)) => Some(ExternValue { ty, action }),
            (Some(_), None) => {
                let message = "a token with a type needs an action for its value, as in `Token::Num(n) { n }`";
                return error_at(pattern.site, message);
            }
            (None, _) => None,
        };
        token.external = Some(ExternToken { pattern, value });
        Ok(())
    }

    fn rule(&mut self, unplaced: Vec<Unplaced>) -> Parsed<()> {
        let visibility = match names_rule(self.cursor) {
            true => None,
            false => Visibility::parse(self.cursor),
        };
        habits::angle_brackets(self.cursor).map_or(Ok(()), Err)?;
        let name = self.cursor.new_name("a rule, `token` or `skip`")?;
        let mut rule = RuleDeclaration {
            attributes: Attributes::default(),
            visibility,
            name,
            parameters: Vec::new(),
            result: None,
            alternatives: Vec::new(),
        };
        let result = self.rule_parts(&mut rule);
        // Which attributes may stand here depends on the rule's type, which comes after them.
        let target = match rule.result {
            Some(RuleResult::Enum(_) | RuleResult::Struct(_)) => Target::DerivingRule,
            _ => Target::Rule,
        };
        rule.attributes = attributes::place(unplaced, target, self.diagnostics);
        self.source.rules.push(rule);
        result
    }

    fn rule_parts(&mut self, rule: &mut RuleDeclaration) -> Parsed<()> {
        let parameter = |cursor: &mut Cursor| cursor.new_name("a parameter's name");
        self.cursor.angled_list(parameter, &mut rule.parameters)?;
        if has_definition(self.cursor) && self.cursor.eat_punct("->") {
            rule.result = Some(if self.cursor.eat_word("enum") {
                RuleResult::Enum(self.cursor.new_name("the enum's name")?)
            } else if self.cursor.eat_word("struct") {
                RuleResult::Struct(self.cursor.new_name("the struct's name")?)
            } else {
                RuleResult::Written(self.value_type("a type", |at| at.is_definition_at(0))?)
            });
        }
        if !self.cursor.is_definition_at(0) {
            return habits::definition(self.cursor)
                .map_or_else(|| self.cursor.expected("`::=`"), Err);
        }
        self.cursor.eat_punct("::");
        self.cursor.eat_punct("=");
        rule.alternatives = elements::alternatives(self.cursor, self.is_enabled, self.diagnostics)?;
        Ok(())
    }
}

/// Whether the word here is a rule's name, by what follows it.
fn names_rule(cursor: &Cursor) -> bool {
    let has_parameters =
        cursor.is_punct_at(1, "<") && cursor.is_name_at(2) && !cursor.is_word("pub");
    cursor.is_definition_at(1)
        || cursor.is_punct_at(1, "->")
        || has_parameters && has_definition(cursor)
}
