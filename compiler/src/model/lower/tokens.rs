//! Gives each token an id, and each named token and skip a kind.

use super::state::{Lowering, Meaning, Spelt};
use crate::base::diagnostic::Diagnostic;
use crate::base::site::Site;
use crate::base::util::BitSet;
use crate::input::syntax::{
    Attributes, Code, ExternToken, Marked, Name, Pattern, SkipDeclaration, Term, TokenDeclaration,
    WrittenToken,
};
use crate::model::grammar::{
    Kind, KindId, LayoutRole, Lexical, ModeId, RuleId, Skip, Token, TokenId, TokenSource,
};
use crate::model::piece::Piece;
use crate::model::values::TypeId;

const NOT_SOFT: &str = "`soft` steers leftmost's lexer, not an `extern` one: list the words in a rule, as in \
                        `#[inline] name ::= ID | \"var\";`";

/// The key by which patterns are the same token. Literals that ignore case are one token however they are spelt.
fn identity(pattern: &Pattern) -> Pattern {
    let mut pattern = pattern.clone();
    if let Pattern::Literal { text, ignores_case } = &mut pattern
        && *ignores_case
    {
        text.make_ascii_lowercase();
    }
    pattern
}

impl<'a> Lowering<'a> {
    pub(super) fn declare_tokens(&mut self) {
        let built_in = |text: &str| Kind {
            text: text.to_owned(),
            name: None,
        };
        self.grammar.kinds = KindId::BUILT_IN.into_iter().map(built_in).collect();
        let start = self.source.start;
        // These come first, as the constants of `TokenId` say.
        for source in [TokenSource::End, TokenSource::Hidden, TokenSource::Hidden] {
            self.add_token(source, "end of input", start, TypeId::UNIT);
        }
        self.add_token(TokenSource::Invalid, "invalid text", start, TypeId::UNKNOWN);
        match self.source.soft {
            Some(site) if self.source.extern_lexer.is_some() => {
                self.diagnostics.error(site, NOT_SOFT)
            }
            setting => self.grammar.soft.every_word = setting.is_some(),
        }
        if let (Some(site), Some(_)) = (self.source.contextual, &self.source.extern_lexer) {
            self.diagnostics.error(
                site,
                "`#![contextual]` steers leftmost's lexer, not an `extern` one",
            );
        }
        self.declare_modes();
        self.declare_fragments();
        for declaration in &self.source.tokens {
            self.declare_token(declaration);
        }
        for declaration in &self.source.skips {
            self.declare_skip(declaration);
        }
    }

    /// Resolves the tokens of each `#[after(..)]`. All names must be declared by now.
    pub(super) fn resolve_after_lists(&mut self) {
        for list in std::mem::take(&mut self.after_lists) {
            let tokens = list
                .iter()
                .map(|it| self.written_token(it, "`#[after]`"))
                .collect();
            self.grammar.after_lists.push(tokens);
        }
    }

    /// The token that stands in the list of `user`, or the invalid one after an error.
    pub(super) fn written_token(&mut self, written: &WrittenToken, user: &str) -> TokenId {
        let name = match written {
            WrittenToken::Pattern(it) => return self.token_of(&it.value, it.site),
            WrittenToken::Name(name) => name,
        };
        match self.names.get(&*name.text).map(|it| it.meaning) {
            Some(Meaning::Token(id)) => return id,
            Some(_) => {
                let message = format!("{user} takes tokens, and `{name}` is none");
                self.diagnostics.error(name.site, message);
            }
            None => self.report_unknown(name, &[]),
        }
        TokenId::INVALID
    }

    fn declare_token(&mut self, declaration: &'a TokenDeclaration) {
        let attributes = &declaration.attributes;
        // One name may be declared once for each mode, and is then one token.
        let earlier = match self.in_other_modes(declaration.name.as_ref(), attributes) {
            Some(Meaning::Token(id)) => Some(id),
            _ => None,
        };
        let id = self.declared_token(declaration, earlier);
        let name = declaration.name.as_ref().filter(|_| earlier.is_none());
        let kind = name.and_then(|name| self.declare(name, Meaning::Token(id)));
        self.note_soft(id, attributes.soft);
        let token = &mut self.grammar.tokens[id];
        token.label = token.label.take().or(attributes.label.clone());
        // Two names for one literal are one token, which goes by the first.
        if let Some(name) = name
            && let Some(kind) = kind
            && token.name.is_none()
            && id != TokenId::INVALID
        {
            token.name = Some(name.text.clone());
            token.kind = kind;
        }
        if let Some(name) = token.name.as_ref().filter(|_| token.literal.is_none()) {
            token.spelling.clone_from(name);
        }
    }

    fn note_soft(&mut self, token: TokenId, mark: Option<Site>) {
        match mark {
            Some(site) if self.source.extern_lexer.is_some() => {
                self.diagnostics.error(site, NOT_SOFT)
            }
            Some(site) if token != TokenId::INVALID => {
                self.grammar.soft.marked.push(Marked { value: token, site })
            }
            _ => {}
        }
    }

    /// What the name means by an earlier declaration, if all of those are for other modes than this one.
    fn in_other_modes(&self, name: Option<&Name>, attributes: &Attributes) -> Option<Meaning> {
        let name = name?;
        let modes = self.modes_of(attributes);
        let all = self.nameables.get(&*name.text)?.iter();
        let mut earlier = all.take_while(|each| !std::ptr::eq(each.name, name));
        let meaning = self.names.get(&*name.text)?.meaning;
        (!earlier.any(|each| each.modes.intersects(&modes))).then_some(meaning)
    }

    fn declare_skip(&mut self, declaration: &'a SkipDeclaration) {
        let attributes = &declaration.attributes;
        let name = declaration.name.as_ref();
        let kind = match (name, self.in_other_modes(name, attributes)) {
            (None, _) => Some(KindId::SKIP),
            (Some(name), Some(Meaning::Skip)) => Some(self.names[&*name.text].kind),
            (Some(name), _) => self.declare(name, Meaning::Skip),
        };
        let Some(body) = &declaration.body else {
            return;
        };
        if self.source.extern_lexer.is_some() {
            let message = "with an `extern` lexer, skipping is that lexer's job";
            self.diagnostics.error(body.site, message);
        }
        if let Some(site) = attributes.more.and(attributes.joins_lines) {
            let message = "`#[joins_lines]` goes on the skip that ends the match, and holds for the `#[more]` before it too";
            self.diagnostics.error(site, message);
        }
        if let Some(lexical) = self.declared_lexical(body, attributes, &declaration.scanner)
            && let Some(kind) = kind
        {
            self.grammar.skips.push(Skip { lexical, kind });
        }
    }

    /// The token that a declaration gives. `earlier` is the token of the same name in other modes, which it then
    /// extends.
    fn declared_token(
        &mut self,
        declaration: &'a TokenDeclaration,
        earlier: Option<TokenId>,
    ) -> TokenId {
        let has_extern_lexer = self.source.extern_lexer.is_some();
        match (&declaration.external, &declaration.body) {
            (Some(external), _) if has_extern_lexer => self.extern_token(declaration, external),
            (Some(external), _) => {
                let message = "expected a \"literal\" or an r\"regex\"; a Rust pattern needs \
                               `extern Token = lex;`";
                self.invalid_token(external.pattern.site, message)
            }
            (None, Some(body)) if has_extern_lexer => {
                let message = "with an `extern` lexer, a token is a pattern of its type, such as \
                               `Token::Plus`";
                self.invalid_token(body.site, message)
            }
            (None, Some(body)) => {
                let attributes = &declaration.attributes;
                let lexical = self.declared_lexical(body, attributes, &declaration.scanner);
                match (lexical, earlier) {
                    (None, _) => TokenId::INVALID,
                    (Some(lexical), None) => self.lexer_token(lexical, declaration.site),
                    (Some(lexical), Some(id)) => self.add_lexical(id, lexical),
                }
            }
            (None, None) => TokenId::INVALID,
        }
    }

    fn extern_token(
        &mut self,
        declaration: &'a TokenDeclaration,
        external: &'a ExternToken,
    ) -> TokenId {
        let attributes = &declaration.attributes;
        if attributes.contextual.is_some() || attributes.priority.is_some() {
            let message =
                "`#[contextual]` and `#[priority]` steer leftmost's lexer, not an `extern` one";
            self.diagnostics.error(declaration.site, message);
        }
        if !attributes.after.is_empty() {
            let message = "`#[after]` steers leftmost's lexer, not an `extern` one";
            self.diagnostics.error(declaration.site, message);
        }
        if !attributes.modes.is_empty() || attributes.push.is_some() || attributes.pops > 0 {
            let message = "modes steer leftmost's lexer, not an `extern` one";
            self.diagnostics.error(declaration.site, message);
        }
        let value = external.value.as_ref();
        let ty = value.map_or(TypeId::TEXT, |value| self.written_type(&value.ty, &[]));
        let source = TokenSource::Extern(Box::new(external.clone()));
        let id = self.add_token(source, "", declaration.site, ty);
        if let Some(pattern) = &declaration.pattern {
            if self.patterns.get(&identity(&pattern.value)).is_some() {
                let message = format!("{} is defined twice", pattern.value);
                self.diagnostics.error(pattern.site, message);
            }
            self.note_pattern(
                &pattern.value,
                Spelt {
                    token: id,
                    modes: BitSet::single(ModeId::MAIN),
                    has_after: false,
                },
            );
            self.spell_as(id, &pattern.value);
        }
        id
    }

    /// Reports a mistake, and gives the token that stands in for what was meant.
    fn invalid_token(&mut self, site: Site, message: impl Into<String>) -> TokenId {
        self.error_unless_broken(site, message);
        TokenId::INVALID
    }

    fn declared_lexical(
        &mut self,
        body: &'a Term,
        attributes: &'a Attributes,
        scanner: &Option<Code>,
    ) -> Option<Lexical> {
        let piece = self.piece(body, 0)?;
        Some(Lexical {
            after: (!attributes.after.is_empty()).then(|| self.after_lists.push(&attributes.after)),
            scanner: scanner.clone().map(|code| self.grammar.scanners.push(code)),
            ..self.lexical(piece, body.site, attributes)
        })
    }

    fn lexical(&mut self, pattern: Piece, site: Site, attributes: &Attributes) -> Lexical {
        Lexical {
            pattern,
            priority: attributes.priority.unwrap_or(0),
            is_contextual: attributes.contextual.is_some(),
            after: None,
            scanner: None,
            modes: self.modes_of(attributes),
            switch: self.switch_of(attributes),
            is_more: attributes.more.is_some(),
            joins_lines: attributes.joins_lines.is_some(),
            allow_unused: attributes.allow_unused,
            site,
        }
    }

    /// The token for a declaration in leftmost's lexer. Declarations of one literal or regex for the same modes name
    /// one token, unless one has `#[after]`.
    fn lexer_token(&mut self, mut lexical: Lexical, site: Site) -> TokenId {
        lexical.is_contextual |= self.grammar.is_all_contextual;
        let pattern = lexical.pattern.pattern();
        let alike = pattern.and_then(|pattern| self.patterns.get(&identity(pattern)));
        let is_same =
            |it: &&Spelt| it.modes == lexical.modes && !it.has_after && lexical.after.is_none();
        let same = alike.and_then(|all| all.iter().find(is_same));
        let Some(id) = same.map(|same| same.token) else {
            let id = self.add_token(TokenSource::Lexer(Vec::new()), "", site, TypeId::TEXT);
            if let Some(pattern) = pattern {
                self.spell_as(id, pattern);
            }
            return self.add_lexical(id, lexical);
        };
        // A second declaration adds nothing to the lexer, so it must not ask for anything that the first does not.
        let settings = |it: &Lexical| (it.priority, it.is_contextual, it.scanner, it.switch);
        let first = &self.grammar.tokens[id];
        let differs =
            |it: &Lexical| it.modes == lexical.modes && settings(it) != settings(&lexical);
        if first.lexicals().iter().any(differs) {
            let message = format!(
                "both declarations of {} name one token, so they must agree",
                lexical.pattern
            );
            let error = Diagnostic::error(site, message);
            self.diagnostics
                .push(error.with_related(first.site, "the first one is here"));
        }
        id
    }

    fn add_lexical(&mut self, id: TokenId, mut lexical: Lexical) -> TokenId {
        lexical.is_contextual |= self.grammar.is_all_contextual;
        let pattern = lexical.pattern.pattern();
        if let Some(pattern) = pattern {
            self.note_pattern(
                pattern,
                Spelt {
                    token: id,
                    modes: lexical.modes.clone(),
                    has_after: lexical.after.is_some(),
                },
            );
        }
        let token = &mut self.grammar.tokens[id];
        let first = token.lexical().map(|first| first.pattern.pattern());
        // The token can now have other texts than the literal, so no message or repair may take it for that.
        if lexical.scanner.is_some() || first.is_some_and(|first| first != pattern) {
            token.literal = None;
        }
        if let TokenSource::Lexer(lexicals) = &mut token.source {
            lexicals.push(lexical);
        }
        id
    }

    fn note_pattern(&mut self, pattern: &Pattern, spelt: Spelt) {
        self.patterns.get_or_default(identity(pattern)).push(spelt);
    }

    fn spell_as(&mut self, id: TokenId, pattern: &Pattern) {
        self.grammar.tokens[id].spelling = pattern.to_string();
        if let Pattern::Literal { text, .. } = pattern {
            self.grammar.tokens[id].literal = Some(text.clone());
        }
    }

    /// The token for a literal or a regex in a rule.
    pub(super) fn token_of(&mut self, pattern: &Pattern, site: Site) -> TokenId {
        if let Some(alike) = self.patterns.get(&identity(pattern)) {
            let first = alike[0].token;
            let Some(other) = alike.iter().find(|each| each.token != first) else {
                return first;
            };
            // The pattern is a different token in different modes, and a rule means that of `main`, with no
            // `#[after]` if there is a choice.
            let in_main = alike.iter().filter(|it| it.modes.contains(ModeId::MAIN));
            if let Some(main) = in_main.min_by_key(|it| it.has_after) {
                return main.token;
            }
            let [first, other] = [first, other.token].map(|id| self.grammar.tokens[id].title());
            let message = format!(
                "{pattern} is `{first}` in one mode and `{other}` in another: write the name of \
                 the one that you mean"
            );
            return self.invalid_token(site, message);
        }
        if self.source.extern_lexer.is_some() {
            let message =
                format!("say which of your lexer's tokens this is: `token {pattern} = Token::..;`");
            return self.invalid_token(site, message);
        }
        // A pattern that only rules name is declared by its first use.
        let piece = Piece::Pattern(pattern.clone());
        let lexical = self.lexical(piece, site, &Attributes::default());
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

    pub(super) fn add_token(
        &mut self,
        source: TokenSource,
        spelling: &str,
        site: Site,
        ty: TypeId,
    ) -> TokenId {
        let builds_tree = self.values.builds_tree;
        let ty = if builds_tree { TypeId::UNIT } else { ty };
        self.values.tokens.push(ty);
        self.grammar.tokens.push(Token {
            source,
            name: None,
            literal: None,
            spelling: spelling.to_owned(),
            kind: KindId::TOKEN,
            label: None,
            layout: LayoutRole::None,
            site,
        })
    }
}
