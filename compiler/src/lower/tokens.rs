//! Gives each distinct literal, regex and `extern` token an id.

use super::state::{Lowering, Meaning};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Kind, KindId, Lexical, RuleId, Token, TokenId, TokenSource};
use crate::syntax::{Attributes, Code, Marked, Pattern, Site, TokenDeclaration};
use crate::values::TypeId;

/// Literals that ignore case are the same token however they are spelt.
fn identity(pattern: &Pattern) -> Pattern {
    match pattern {
        Pattern::Literal {
            text,
            ignores_case: true,
        } => Pattern::Literal {
            text: text.to_ascii_lowercase(),
            ignores_case: true,
        },
        _ => pattern.clone(),
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn declare_tokens(&mut self) {
        self.grammar.kinds = KindId::BUILT_IN
            .iter()
            .map(|&text| Kind {
                text: text.to_owned(),
                name: None,
            })
            .collect();
        self.add_token(
            TokenSource::End,
            "end of input",
            self.source.start,
            TypeId::UNIT,
        );
        self.add_token(
            TokenSource::Invalid,
            "invalid text",
            self.source.start,
            TypeId::UNKNOWN,
        );
        for declaration in &self.source.tokens {
            let id = self.declared_token(declaration);
            let kind = declaration
                .name
                .as_ref()
                .and_then(|name| self.declare(name, Meaning::Token(id)));
            let token = &mut self.grammar.tokens[id];
            token.label = token.label.take().or(declaration.attributes.label.clone());
            if let Some(name) = &declaration.name
                && let Some(kind) = kind
                && token.name.is_none()
                && id != TokenId::INVALID
            {
                token.name = Some(name.text.clone());
                token.kind = kind;
                if token.literal.is_none() {
                    token.spelling.clone_from(&name.text);
                }
            }
        }
        for skip in &self.source.skips {
            if self.source.extern_lexer.is_some() {
                self.diagnostics.error(
                    skip.pattern.site,
                    "with an `extern` lexer, skipping is that lexer's job",
                );
            }
            let lexical = self.lexical(&skip.pattern, &skip.attributes, skip.scanner.as_ref());
            self.grammar.skips.push(lexical);
        }
    }

    fn declared_token(&mut self, declaration: &'a TokenDeclaration) -> TokenId {
        let attributes = &declaration.attributes;
        match (
            &declaration.external,
            &declaration.pattern,
            self.source.extern_lexer.is_some(),
        ) {
            (Some(external), pattern, true) => {
                if attributes.contextual.is_some() || attributes.priority.is_some() {
                    let message = "`#[contextual]` and `#[priority]` steer leftmost's lexer, not an `extern` one";
                    self.diagnostics.error(declaration.site, message);
                }
                let ty = external
                    .value
                    .as_ref()
                    .map_or(TypeId::TEXT, |value| self.written_type(&value.ty, &[]));
                let id = self.add_token(
                    TokenSource::Extern(Box::new(external.clone())),
                    "",
                    declaration.site,
                    ty,
                );
                if let Some(pattern) = pattern {
                    if self.patterns.get(&identity(&pattern.value)).is_some() {
                        self.diagnostics
                            .error(pattern.site, format!("{} is defined twice", pattern.value));
                    }
                    self.name_by_pattern(id, &pattern.value);
                }
                id
            }
            (Some(external), _, false) => {
                let message = "expected a \"literal\" or an r\"regex\"; a Rust pattern needs `extern Token = lex;`";
                self.unless_broken(Diagnostic::error(external.pattern.site, message))
            }
            (None, Some(pattern), true) => {
                let message = "with an `extern` lexer, a token is a pattern of its type, such as `Token::Plus`";
                self.unless_broken(Diagnostic::error(pattern.site, message))
            }
            (None, Some(pattern), false) => {
                let lexical = self.lexical(pattern, attributes, declaration.scanner.as_ref());
                self.lexer_token(lexical, declaration.site)
            }
            (None, None, _) => TokenId::INVALID,
        }
    }

    fn unless_broken(&mut self, error: Diagnostic) -> TokenId {
        if !self.source.is_broken {
            self.diagnostics.push(error);
        }
        TokenId::INVALID
    }

    fn lexical(
        &mut self,
        pattern: &Marked<Pattern>,
        attributes: &Attributes,
        scanner: Option<&Code>,
    ) -> Lexical {
        Lexical {
            pattern: pattern.value.clone(),
            priority: attributes.priority.unwrap_or(0),
            is_contextual: attributes.contextual.is_some(),
            scanner: scanner.map(|scanner| self.grammar.scanners.push(scanner.clone())),
            site: pattern.site,
        }
    }

    fn lexer_token(&mut self, lexical: Lexical, site: Site) -> TokenId {
        let Some(&id) = self.patterns.get(&identity(&lexical.pattern)) else {
            let pattern = lexical.pattern.clone();
            let has_scanner = lexical.scanner.is_some();
            let id = self.add_token(TokenSource::Lexer(lexical), "", site, TypeId::TEXT);
            self.name_by_pattern(id, &pattern);
            if has_scanner {
                self.grammar.tokens[id].literal = None;
            }
            return id;
        };
        let settings =
            |lexical: &Lexical| (lexical.priority, lexical.is_contextual, lexical.scanner);
        let first = &self.grammar.tokens[id];
        if first
            .lexical()
            .is_some_and(|first| settings(first) != settings(&lexical))
        {
            let message = format!(
                "both declarations of {} name one token, so they must agree",
                lexical.pattern
            );
            self.diagnostics.push(
                Diagnostic::error(site, message).with_related(first.site, "the first one is here"),
            );
        }
        id
    }

    fn name_by_pattern(&mut self, id: TokenId, pattern: &Pattern) {
        self.patterns.insert(identity(pattern), id);
        self.grammar.tokens[id].spelling = pattern.to_string();
        if let Pattern::Literal { text, .. } = pattern {
            self.grammar.tokens[id].literal = Some(text.clone());
        }
    }

    /// The token for a literal or a regex in a rule.
    pub(super) fn token_of(&mut self, pattern: &Pattern, site: Site) -> TokenId {
        if let Some(&id) = self.patterns.get(&identity(pattern)) {
            return id;
        }
        if self.source.extern_lexer.is_some() {
            let message =
                format!("say which of your lexer's tokens this is: `token {pattern} = Token::..;`");
            return self.unless_broken(Diagnostic::error(site, message));
        }
        let lexical = self.lexical(
            &Marked {
                value: pattern.clone(),
                site,
            },
            &Attributes::default(),
            None,
        );
        self.lexer_token(lexical, site)
    }

    pub(super) fn error_token(&mut self, rule: RuleId, site: Site) -> TokenId {
        if let Some(&token) = self.error_tokens.get(&rule) {
            return token;
        }
        let token = self.add_token(TokenSource::Error, "error", site, TypeId::UNIT);
        self.grammar.tokens[token].kind = KindId::ERROR;
        self.error_tokens.insert(rule, token);
        token
    }

    fn add_token(
        &mut self,
        source: TokenSource,
        spelling: &str,
        site: Site,
        ty: TypeId,
    ) -> TokenId {
        self.values.tokens.push(if self.values.builds_tree {
            TypeId::UNIT
        } else {
            ty
        });
        self.grammar.tokens.push(Token {
            source,
            name: None,
            literal: None,
            spelling: spelling.to_owned(),
            kind: KindId::TOKEN,
            label: None,
            site,
        })
    }
}
