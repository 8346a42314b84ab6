//! Splits each token into the variants that guards tell apart, and turns each guard into a restriction.

use super::truth::{Evaluation, Fault, Seen, Truth};
use crate::base::diagnostic::Diagnostics;
use crate::base::limits::MAX_GUARD_DEPTH;
use crate::base::util::{BitSet, CollectVec, IndexVec, Map, reachable};
use crate::model::analyse::Sets;
use crate::model::grammar::{
    Follower, Gap, Gaps, Grammar, Rule, RuleId, Symbol, Token, TokenId, TokenSet, TokenSource,
    Variant,
};
use crate::model::lexer::Lexer;
use crate::model::soft::Spellings;
use crate::model::values::Values;

/// A guard that some sentence can pass.
struct Tested {
    helper: RuleId,
    /// Its truth for each of [`Seen::all`].
    truths: IndexVec<usize, Truth>,
    /// The tokens that can come after it. What it says of any other does not matter.
    asked: TokenSet,
    /// Under `#![contextual]`, the tokens that it makes compete in the first place, and in the second.
    named: [TokenSet; 2],
    /// The tokens and variants before which it does not hold.
    failing: TokenSet,
}

/// The places of one token that no guard tells apart.
#[derive(Clone)]
struct Class {
    gaps: Gaps,
    /// What can come second there. It is empty if that is anything.
    seconds: Vec<Seen>,
    /// The tokens, one of which matches better there but competes only by a guard's wish.
    rivals: Vec<TokenId>,
}

/// What comes second wherever no guard has another use for that.
const ANY_SECOND: Seen = Seen {
    token: TokenId::INVALID,
    gap: Gap::None,
};

pub(super) fn lower(
    has_partial: bool,
    spellings: &Spellings,
    grammar: &mut Grammar,
    values: &mut Values,
    lexer: &mut Lexer,
    diagnostics: &mut Diagnostics,
) {
    let Some(mut guards) = tested(spellings, grammar, diagnostics).filter(|all| !all.is_empty())
    else {
        return;
    };
    let tokens = grammar.tokens.len();
    // The element `error` is no token of the input, so it passes every guard.
    let is_base =
        |&id: &TokenId| id == TokenId::END || !id.is_end() && !grammar.tokens[id].is_error();
    let bases = grammar.tokens.ids().filter(is_base).collect_vec();
    let mut seconds = Vec::new();
    for &base in &bases {
        let classes = classes(grammar, base, &guards, tokens);
        for (position, class) in classes.iter().enumerate() {
            // The first class has no gap, and so keeps the written token, which is what a repair inserts.
            let token = match position {
                0 => base,
                _ if base == TokenId::END => TokenId::ENDS[position],
                _ => add_hidden(base, grammar, values, lexer),
            };
            for guard in guards.iter_mut().filter(|guard| !guard.holds(base, class)) {
                guard.failing.insert(token);
            }
            if classes.len() > 1 {
                grammar.variants.push(class.variant(token, base, &guards));
                seconds.push(class.seconds.clone());
            }
        }
    }
    for (position, seconds) in seconds.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
        let mut never = never_second(grammar, &bases, seconds);
        // A phrase that is parsed at an offset ends as though the input did, whatever comes next.
        if has_partial {
            never.subtract(&grammar.ends());
        }
        grammar.variants[position].not_before = never;
    }
    grammar.is_filtered |= !grammar.variants.is_empty();
    refuse_with_extern_lexer(grammar, &guards, diagnostics);
    // No choice may hang on a variant of the end that is never yielded.
    let unused = TokenSet::from_iter(TokenId::ENDS).without(&grammar.ends());
    for guard in guards {
        let production = &mut grammar.productions[grammar.rules[guard.helper].productions[0]];
        (production.not_before, production.is_guard) = (guard.failing.union(&unused), true);
    }
}

impl Tested {
    /// Whether the guard holds before the token, in those of its places.
    fn holds(&self, token: TokenId, class: &Class) -> bool {
        let gap = class.gaps.first().unwrap_or(Gap::None);
        let second = class.seconds.first().copied().unwrap_or(ANY_SECOND);
        let is_another = (class.rivals.first()).is_some_and(|&it| self.named[0].contains(it));
        !is_another && self.truths[Seen { token, gap }.index()].before(second)
    }

    /// Whether it takes more than the token to say if the guard holds before it.
    fn looks_around(&self, token: TokenId) -> bool {
        let truths = Gap::ALL.map(|gap| &self.truths[Seen { token, gap }.index()]);
        let is_plain = matches!(truths[0], Truth::Always(_)) && truths == [truths[0]; 3];
        self.asked.contains(token) && !is_plain
    }
}

impl Class {
    fn variant(&self, token: TokenId, base: TokenId, guards: &[Tested]) -> Variant {
        Variant {
            token,
            base,
            gaps: self.gaps.clone(),
            rivals: self.rivals.clone(),
            followers: match self.seconds.contains(&ANY_SECOND) {
                true => Vec::new(),
                false => by_token(&self.seconds, guards),
            },
            not_before: TokenSet::default(),
        }
    }
}

/// An `extern` lexer's tokens pass no filter, and so have no variants.
fn refuse_with_extern_lexer(grammar: &Grammar, guards: &[Tested], diagnostics: &mut Diagnostics) {
    let mut sources = grammar.tokens.iter().map(|token| &token.source);
    if sources.any(|source| matches!(source, TokenSource::Extern(_)))
        && let Some(variant) = grammar.variants.first()
    {
        let guard = guards.iter().find(|guard| guard.looks_around(variant.base));
        let Rule { name, site, .. } = &grammar.rules[guard.unwrap_or(&guards[0]).helper];
        let message = format!(
            "`{name}` asks about a gap or a second token, and with an `extern` lexer a guard sees only which token comes next\n\
             help: let your lexer yield another token there"
        );
        diagnostics.error(*site, message);
    }
}

/// The guards that the start rules lead to. `None` after an error.
fn tested(
    spellings: &Spellings,
    grammar: &Grammar,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Tested>> {
    let is_guard = |&rule: &RuleId| grammar.is_guard(Symbol::Rule(rule));
    if diagnostics.errors() > 0 || !grammar.rules.ids().any(|rule| is_guard(&rule)) {
        return None;
    }
    let sets = Sets::new(grammar.rules.len(), &grammar.productions);
    let follow = sets.follow_in(grammar);
    let mut evaluation = Evaluation::new(grammar, spellings);
    let mut guards = Vec::new();
    for helper in reachable(grammar.starts.clone(), &grammar.uses())
        .iter()
        .filter(is_guard)
    {
        let mut asked = follow[helper].clone();
        for spelling in follow[helper].iter().flat_map(|token| &spellings.of[token]) {
            asked.insert(spelling.hidden);
        }
        match evaluation.truths(helper) {
            Ok(truths) => {
                let named = evaluation.named.clone().map(|it| {
                    if grammar.is_all_contextual {
                        it
                    } else {
                        TokenSet::default()
                    }
                });
                guards.push(Tested {
                    helper,
                    truths,
                    asked,
                    named,
                    failing: TokenSet::default(),
                })
            }
            Err(fault) => {
                let rule = &grammar.rules[helper];
                diagnostics.error(rule.site, message(&rule.name, fault));
            }
        }
    }
    diagnostics.if_no_error().map(|()| guards)
}

fn message(guard: &str, fault: Fault) -> String {
    match fault {
        Fault::TooFar => format!(
            "the guard `{guard}` can look at more than two tokens\n\
             help: guard only against the first one or two, or mark the rule `#[ordered]` and put the alternative that \
             should win first"
        ),
        Fault::ContainsItself => format!(
            "the guard `{guard}` leads to a guard that contains itself, and so has no answer"
        ),
        Fault::TooDeep => format!(
            "the guard `{guard}` leads through more than {MAX_GUARD_DEPTH} rules inside each other"
        ),
    }
}

/// The classes of a token. The first has no gap, and anything second that no guard has a use for.
fn classes(grammar: &Grammar, token: TokenId, guards: &[Tested], tokens: usize) -> Vec<Class> {
    let asking = guards.iter().filter(|guard| guard.asked.contains(token));
    let asking = asking.collect_vec();
    let mut by_gap = Map::<Vec<&Truth>, Gaps>::default();
    for gap in Gap::ALL {
        let truths = asking
            .iter()
            .map(|it| &it.truths[Seen { token, gap }.index()]);
        by_gap.get_or_default(truths.collect_vec()).insert(gap);
    }
    let mut classes = Vec::new();
    for (truths, gaps) in by_gap.iter() {
        let mut by_second = Map::<Vec<bool>, Vec<Seen>>::default();
        let answers = |second: Seen| truths.iter().map(|it| it.before(second)).collect_vec();
        by_second.insert(answers(ANY_SECOND), Vec::new());
        if truths
            .iter()
            .any(|truth| matches!(truth, Truth::BySecond(_)))
        {
            for second in Seen::all(tokens) {
                by_second.get_or_default(answers(second)).push(second);
            }
        }
        let class = |seconds: &Vec<Seen>| Class {
            gaps: gaps.clone(),
            seconds: seconds.clone(),
            rivals: Vec::new(),
        };
        classes.extend(by_second.values().iter().map(class));
    }
    // A token that a guard makes compete takes this one's place, but only before that guard.
    let mut by_guards = Map::<Vec<bool>, Vec<TokenId>>::default();
    for rival in TokenSet::union_of(asking.iter().map(|it| &it.named[0])).iter() {
        if can_match_better(&grammar.tokens[rival], &grammar.tokens[token]) && rival != token {
            let naming = asking.iter().map(|it| it.named[0].contains(rival));
            by_guards.get_or_default(naming.collect_vec()).push(rival);
        }
    }
    let plain = classes.len();
    for rivals in by_guards.values() {
        for position in 0..plain {
            classes.push(Class {
                rivals: rivals.clone(),
                ..classes[position].clone()
            });
        }
    }
    classes
}

/// Whether both tokens are the lexer's, and `rival` may win at a place where `token` matches.
fn can_match_better(rival: &Token, token: &Token) -> bool {
    let literals = rival.literal.as_ref().zip(token.literal.as_ref());
    let extends =
        |(rival, own): (&String, &String)| rival.to_lowercase().starts_with(&own.to_lowercase());
    rival.lexical().is_some() && token.lexical().is_some() && literals.is_none_or(extends)
}

fn add_hidden(
    base: TokenId,
    grammar: &mut Grammar,
    values: &mut Values,
    lexer: &mut Lexer,
) -> TokenId {
    values.tokens.push(values.tokens[base]);
    lexer.samples.push(lexer.samples[base].clone());
    let source = TokenSource::Hidden;
    grammar.tokens.push(Token {
        source,
        ..grammar.tokens[base].clone()
    })
}

fn by_token(seconds: &[Seen], guards: &[Tested]) -> Vec<Follower> {
    let mut gaps = Map::<TokenId, BitSet<Gap>>::default();
    for second in seconds {
        gaps.get_or_default(second.token).insert(second.gap);
    }
    let follower = |(&token, gaps): (_, &Gaps)| Follower {
        token,
        gaps: gaps.clone(),
        competes: guards.iter().any(|it| it.named[1].contains(token)),
    };
    gaps.iter().map(follower).collect_vec()
}

/// The tokens that never follow a variant for which only `seconds` come second. The lexer keeps to that by itself, but
/// completion and repair try tokens that it has not seen.
fn never_second(grammar: &Grammar, bases: &[TokenId], seconds: &[Seen]) -> TokenSet {
    let mut never = TokenSet::default();
    for &base in bases {
        let token = &grammar.tokens[base];
        // A guard looks at the second token before the parser says which contextual ones compete there.
        let is_contextual = token.lexicals().iter().any(|it| it.is_contextual);
        if is_contextual {
            continue;
        }
        let can_come = |gap: Gap| seconds.contains(&Seen { token: base, gap });
        let mut own = grammar
            .variants_of(base)
            .map(|it| (it.token, it.gaps.clone()))
            .collect_vec();
        if own.is_empty() {
            own.push((base, Gap::ALL.into_iter().collect()));
        }
        never.add(
            &own.iter()
                .filter(|(_, gaps)| !gaps.iter().any(can_come))
                .map(|it| it.0)
                .collect(),
        );
    }
    never
}
