//! Spells the variants of tokens, and sets of them, with the guards that tell them apart.

use leftmost_compiler::model::grammar::{Gap, Gaps, Grammar, TokenId, TokenSet, Variant};

/// The conditions that hold after just these gaps, with a blank behind them.
fn conditions(gaps: &Gaps) -> &'static str {
    match Gap::ALL.map(|gap| gaps.contains(gap)) {
        [true, false, false] => "!GAP ",
        [false, true, true] => "GAP ",
        [false, false, true] => "LINE_BREAK ",
        [true, true, false] => "!LINE_BREAK ",
        [false, true, false] => "GAP !LINE_BREAK ",
        [true, false, true] => "&(!GAP | LINE_BREAK) ",
        _ => "",
    }
}

fn any_of(mut alternatives: Vec<String>) -> String {
    alternatives.sort();
    alternatives.dedup();
    match &alternatives[..] {
        [only] if !only.contains(' ') => only.clone(),
        _ => format!("({})", alternatives.join(" | ")),
    }
}

/// Spells tokens as a rule would, or as a list of a set does.
#[derive(Clone, Copy)]
pub(super) struct Speller<'a> {
    grammar: &'a Grammar,
    end: &'a str,
}

impl<'a> Speller<'a> {
    pub fn for_sets(grammar: &'a Grammar) -> Self {
        let end = &grammar.tokens[TokenId::END].spelling;
        Self { grammar, end }
    }

    fn base(self, token: TokenId) -> &'a str {
        match token.is_end() {
            true => self.end,
            false => &self.grammar.tokens[token].spelling,
        }
    }

    /// The token, behind the guards that only this variant of it passes.
    pub fn token(self, token: TokenId) -> String {
        let Some(own) = self.grammar.variant(token) else {
            return self.base(token).to_owned();
        };
        let in_guard = Self { end: "EOF", ..self };
        let seconds = |variant: &'a Variant| {
            let followers = variant.followers.iter();
            followers.map(move |it| format!("{}{}", conditions(&it.gaps), in_guard.base(it.token)))
        };
        let (gap, base) = (conditions(&own.gaps), self.base(token));
        let alike = self.grammar.variants_of(own.base);
        let others: Vec<String> = alike
            .filter(|it| it.gaps == own.gaps)
            .flat_map(seconds)
            .collect();
        match (own.followers.is_empty(), others.is_empty()) {
            (_, true) => format!("{gap}{base}"),
            (true, false) => format!("{gap}!({base} {}) {base}", any_of(others)),
            (false, false) => format!("{gap}&({base} {}) {base}", any_of(seconds(own).collect())),
        }
    }

    /// The tokens of a set. One that is there in all its variants stands once.
    pub fn set(self, tokens: &TokenSet) -> Vec<String> {
        let whole = in_all_variants(self.grammar, tokens);
        let spelling = |token: TokenId| match self.grammar.base_of(token) {
            base if whole.contains(base) => (base == token).then(|| self.base(base).to_owned()),
            _ => Some(self.token(token)),
        };
        tokens.iter().filter_map(spelling).collect()
    }
}

/// The written tokens that are in the set whatever their surroundings.
pub(super) fn in_all_variants(grammar: &Grammar, tokens: &TokenSet) -> TokenSet {
    let is_whole = |&token: &TokenId| {
        grammar
            .variants_of(token)
            .all(|it| tokens.contains(it.token))
    };
    tokens.iter().filter(is_whole).collect()
}

/// The guard that fails before just these tokens, by the shorter of the two lists.
pub(super) fn guard_against(grammar: &Grammar, refused: &TokenSet) -> String {
    let speller = Speller {
        grammar,
        end: "EOF",
    };
    let real = grammar
        .tokens
        .ids()
        .filter(|&it| it > TokenId::INVALID && !grammar.tokens[it].is_error());
    let all = grammar.ends().union(&real.collect());
    let [refused, allowed] =
        [all.intersection(refused), all.without(refused)].map(|it| speller.set(&it));
    match allowed.is_empty() || !refused.is_empty() && refused.len() <= allowed.len() {
        true => format!("!{}", any_of(refused)),
        false => format!("&{}", any_of(allowed)),
    }
}
