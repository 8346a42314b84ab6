//! The lexer as code, fused with the parser's decisions.
//!
//! The parser branches on `p.look`. Where the first byte settles the token, `look` is that byte,
//! and the token is only scanned once the parser takes it. Any other token is scanned at once, and
//! `look` is a code for it.

mod automaton;
mod buffered;
mod bytes;
mod characters;
mod contest;
mod fused;
mod looks;
mod plan;
mod scan;
mod shape;
mod shortcuts;

pub(super) use characters::Round;

use super::code::{ALWAYS_INLINE, allow_lints, rust};
use super::control::Pattern;
use super::emitter::Emitter;
use super::names;
use crate::base::util::{BitSet, CollectVec};
use crate::model::grammar::{Lexical, ModeId, TokenId, TokenSet};
use crate::model::lexer::Lexer;
use fused::{ContextCode, Fused, pass_token};
use looks::Looks;
use plan::{Plan, Waiting};
use proc_macro2::TokenStream;
use quote::quote;

pub(super) struct Lexing<'a> {
    emitter: &'a Emitter<'a>,
    lexer: &'a Lexer,
    /// How the lexer is coded, or `None` where the tokens come from the user's lexer.
    plan: Option<Plan<'a>>,
    looks: Looks,
    /// The token that each ASCII byte is, in a grammar over single characters.
    characters: Vec<Option<TokenId>>,
    /// Whether tokens are lexed before the parser takes them, as a parser that scans ahead and the filter need.
    pub is_buffered: bool,
}

impl<'a> Lexing<'a> {
    pub fn new(emitter: &'a Emitter<'a>, lexer: &'a Lexer, has_forks: bool) -> Self {
        let is_buffered = has_forks || emitter.grammar.is_filtered;
        let is_own = emitter.source.extern_lexer.is_none();
        let waiting = match is_buffered {
            true => Waiting::None,
            false if emitter.has_partial() => Waiting::Sure,
            false => Waiting::All,
        };
        let plan = is_own.then(|| Plan::new(emitter.grammar, lexer, waiting));
        let settled = plan.iter().flat_map(|plan| plan.settled.iter());
        let settled = settled.map(|(&id, bytes)| (id, bytes.clone())).collect();
        Self {
            emitter,
            lexer,
            characters: plan
                .as_ref()
                .map_or(Vec::new(), |plan| characters::by_byte(lexer, plan)),
            plan,
            looks: Looks::new(emitter, settled),
            is_buffered,
        }
    }

    /// The values of `look` that stand for the tokens.
    pub fn patterns(&self, tokens: &TokenSet) -> Vec<Pattern> {
        let tokens = tokens.iter();
        tokens.flat_map(|it| self.looks.patterns(it)).collect_vec()
    }

    /// The test that a `look` stands for the end of the input.
    pub fn is_at_the_end(&self, look: &str) -> String {
        let ends = self.emitter.grammar.ends();
        let tests = ends
            .iter()
            .map(|end| format!("{look} == {}", self.looks.one(end)));
        tests.joined(" || ")
    }

    /// An expression that takes the next token, which is `token`, and gives its end. `context` says which contextual
    /// tokens may follow.
    pub fn shift(&self, token: TokenId, context: Option<String>) -> String {
        // A token that its first byte settles has not been scanned yet. Any other has, and left its end in `p.end`.
        let end = match &self.plan {
            Some(plan) if plan.is_one_byte(token) => "p.at + 1".to_owned(),
            Some(plan) if plan.settled.get(&token).is_some() => {
                format!("__Lexer::end_of_{}(p)?", self.looks.names[token])
            }
            _ => "p.end".to_owned(),
        };
        let grammar = self.emitter.grammar;
        let kind = self
            .emitter
            .values
            .builds_tree
            .then(|| names::kind_number(grammar, grammar.tokens[token].kind));
        let arguments: Vec<String> = [end].into_iter().chain(kind).chain(context).collect_vec();
        let suffix = if self.leaves_main(token) {
            "_in_modes"
        } else {
            ""
        };
        format!("__Lexer::shift{suffix}(p, {})", arguments.join(", "))
    }

    /// Whether the mode after the token can be another than `main`.
    fn leaves_main(&self, token: TokenId) -> bool {
        let stays = |it: &Lexical| it.switch.stays() && it.modes == BitSet::single(ModeId::MAIN);
        let lexicals = self.emitter.grammar.tokens[token].lexicals();
        self.parser_tracks_modes() && !matches!(lexicals, [only] if stays(only))
    }

    /// Whether the engines can take their tokens from `fill`, since each depends on its place alone.
    pub fn serves_engines(&self) -> bool {
        let mut skips = self.emitter.grammar.skips.iter();
        let has_one_mode = self.lexer.modes.len() == 1 && skips.all(|it| it.lexical.switch.stays());
        // Layout must know whether a mode is pushed, even if that is `main`.
        let hides_pushes = self.emitter.source.layout.is_some() && self.lexer.switches_modes();
        self.plan.is_some()
            && has_one_mode
            && !hides_pushes
            && !self.has_context()
            && self.lexer.after.sequels.is_empty()
    }

    /// Whether the tokens come through the runtime's filter. Only a grammar with leftmost's own lexer has one.
    fn is_filtered(&self) -> bool {
        self.emitter.grammar.is_filtered && self.plan.is_some()
    }

    /// Whether anything calls the generated lexer. Behind the filter, only the engines can.
    fn is_called(&self) -> bool {
        !self.is_filtered() || self.serves_engines()
    }

    fn parser_tracks_modes(&self) -> bool {
        self.lexer.modes.len() > 1 && !self.is_buffered
    }

    /// The contextual ones among the tokens, as the bits that the runtime takes.
    pub fn context(&self, tokens: &TokenSet) -> u128 {
        let all = self.lexer.contextual.iter().enumerate();
        let among = all.filter(|(_, each)| tokens.contains(each.token));
        among.map(|(bit, _)| 1 << bit).sum()
    }

    pub fn has_context(&self) -> bool {
        !self.lexer.contextual.is_empty()
    }

    pub fn parser_type_name(&self) -> &'static str {
        match self.plan {
            Some(_) if self.is_buffered => "__Parser<'input>",
            Some(_) => "__rt::Parser<'input>",
            None => "__Parser<'input, '_>",
        }
    }

    /// Declares `parser`, for `input` and the start rule `start`.
    pub fn new_parser(&self, start: &str) -> String {
        let own = match (self.is_filtered(), self.emitter.values.builds_tree) {
            (true, true) => &format!("__rt::FilteredSource::new({start}, input, mended)?"),
            (true, false) => &format!("__rt::FilteredSource::new({start}, input, __rt::None)?"),
            (false, true) => "__rt::OwnSource::new(input, __Lexer::fill).or_mended(mended)",
            (false, false) => "__rt::OwnSource::new(input, __Lexer::fill)",
        };
        self.parser_over(start, own, "__Lexer::tokens(input, 0)")
    }

    /// Declares `parser`, for the one phrase of the start rule `start` at the byte `from`.
    pub fn new_phrase_parser(&self, start: &str) -> String {
        let own = match self.is_filtered() {
            true => &format!("__rt::FilteredSource::new({start}, input, __rt::Some(phrase))?"),
            false => "__rt::OwnSource::new(input, __Lexer::fill).only(phrase)",
        };
        let parser = match self.is_buffered {
            true => {
                // The last of the phrase's tokens is its end.
                let users = "__rt::Iterator::take(__Lexer::tokens(input, from), phrase.len() - 1)";
                format!("let phrase = __rt::phrase_tokens({start}, input)?;")
                    + &self.parser_over(start, own, users)
            }
            false => self.parser_over(start, own, "__Lexer::tokens(input, from)"),
        };
        parser + "parser.move_to(from);"
    }

    fn parser_over(&self, start: &str, own_buffered: &str, users: &str) -> String {
        let source = match (&self.plan, self.is_buffered) {
            (Some(_), false) => "()",
            (Some(_), true) => own_buffered,
            (None, false) => "__rt::ExternTokens::new(&mut tokens)",
            (None, true) => "__rt::ExternSource::new(input, &mut tokens, __Lexer::token_id)",
        };
        let tokens = match self.is_buffered {
            true => format!("__rt::Ahead::new({start}, {source})"),
            false => source.to_owned(),
        };
        let users = self
            .plan
            .is_none()
            .then(|| format!("let mut tokens = {users};"));
        format!(
            "{} let mut parser = __rt::Parser::new(input, {tokens});",
            users.unwrap_or_default()
        )
    }

    /// The call in `__Lexer` that finds the token at `at` or after it. `context` starts with a comma, or is empty.
    pub fn advance(&self, suffix: &str, at: &str, context: &str) -> String {
        match self.is_buffered {
            true => format!("next(p {context})"),
            false => format!("advance{suffix}(p, {at} {context})"),
        }
    }

    /// All items of the generated lexer. `keeps_last` says whether anything reads where the last token ended.
    pub fn functions(&self, keeps_last: bool) -> TokenStream {
        let mut items = match &self.plan {
            Some(_) if !self.is_called() => String::new(),
            Some(plan) => Fused {
                lexer: self.lexer,
                plan,
                looks: &self.looks,
                is_buffered: self.is_buffered,
            }
            .functions(),
            None if self.is_buffered => String::new(),
            None => format!(
                "{ALWAYS_INLINE} fn advance<'input>(p: &mut {}, at: usize) {{
                    p.lex_extern(Self::LOOKS, Self::token_id);
                }}",
                self.parser_type_name()
            ),
        };
        if self.is_buffered {
            items += &buffered::next(self.lexer, self.parser_type_name(), self.plan.is_none());
        }
        if self.is_buffered && self.plan.is_some() && self.is_called() {
            items += &buffered::fill(self.lexer, &self.buffer_characters());
        }
        if let Some(plan) = self
            .plan
            .as_ref()
            .filter(|_| !self.is_buffered && self.serves_engines())
        {
            items += &buffered::fill_settled(plan, &self.looks);
        }
        items += &self.shift_function("", keeps_last);
        if self.parser_tracks_modes() {
            items += &self.shift_function("_in_modes", keeps_last);
        }
        let items = rust(&(items + &self.looks.table()));
        let codes = rust(&self.looks.codes());
        let allow = allow_lints();
        let alias = self.parser_alias();
        quote! {
            #alias
            struct __Look;
            #[allow(dead_code, non_upper_case_globals)]
            impl __Look { #codes }
            #allow
            impl __Lexer { #items }
        }
    }

    fn parser_alias(&self) -> Option<TokenStream> {
        let Some(lexer) = &self.emitter.source.extern_lexer else {
            let tokens = match self.is_filtered() {
                true => quote!(__rt::Ahead<__rt::FilteredSource<'input>>),
                false => quote!(__rt::Ahead<__rt::OwnSource<'input>>),
            };
            return self
                .is_buffered
                .then(|| quote!(type __Parser<'input> = __rt::Parser<'input, #tokens>;));
        };
        let ty = &lexer.ty.code.tokens;
        let tokens = match self.is_buffered {
            true => quote!(__rt::Ahead<__rt::ExternSource<'lexer, #ty>, #ty>),
            false => quote!(__rt::ExternTokens<'lexer, #ty>),
        };
        Some(quote!(type __Parser<'input, 'lexer> = __rt::Parser<'input, #tokens>;))
    }

    fn shift_function(&self, suffix: &str, keeps_last: bool) -> String {
        let ContextCode { declared, passed } = ContextCode::new(self.lexer);
        let (kind, leaf) = match self.emitter.values.builds_tree {
            true => (", kind: u16", "p.leaf(kind, end);"),
            false => ("", ""),
        };
        let advance = self.advance(suffix, "end", passed);
        let pass = if self.is_buffered {
            ""
        } else {
            pass_token(self.lexer)
        };
        let last = if keeps_last { "p.last = end;" } else { "" };
        format!(
            "{ALWAYS_INLINE}
            fn shift{suffix}<'input>(p: &mut {}, end: usize {kind} {declared}) -> usize {{
                {leaf} {last}{pass} Self::{advance}; end
            }}",
            self.parser_type_name()
        )
    }
}
