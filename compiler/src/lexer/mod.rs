//! Builds the lexer's automata from the tokens and skips.

mod alphabet;
mod dfa;
mod nfa;
mod overlap;
mod regex;

pub use alphabet::{Alphabet, ClassId};
pub use dfa::{Accept, Dfa, DfaState};
pub use overlap::ContextualTie;

use crate::diagnostic::Diagnostics;
use crate::grammar::{Grammar, Lexical, TokenId, TokenSet};
use crate::limits::MAX_CONTEXTUAL_TOKENS;
use crate::syntax::Pattern;
use crate::util::{BitSet, IndexVec, Sort, ids};
use dfa::Subsets;
use nfa::Nfa;
use overlap::Precedence;

ids! {
    /// A token or a skip.
    PatternId;
}

pub struct Lexer {
    pub alphabet: Alphabet,
    /// Everything, for the tables. Each contextual token has a start of its own.
    pub full: Dfa,
    /// In the order in which they win ties.
    pub contextual: Vec<Contextual>,
    /// Contextual tokens that must not be possible at the same place.
    pub ties: Vec<ContextualTie>,
    /// For the generated code: without contextual tokens, and without keywords, which would make it large.
    pub direct: Dfa,
    /// Literals that `direct` reads as one of the `keyword_hosts`.
    pub keywords: Vec<TokenId>,
    pub keyword_hosts: TokenSet,
    /// The shortest text that lexes as each token. One that is never lexed has none.
    pub samples: IndexVec<TokenId, Option<String>>,
}

#[derive(Clone, Copy)]
pub struct Contextual {
    pub token: TokenId,
    pub start: DfaState,
}

struct Entry<'a> {
    /// `None` for a skip.
    token: Option<TokenId>,
    lexical: &'a Lexical,
    /// What messages call it.
    title: String,
}

impl Entry<'_> {
    fn accept(&self) -> Accept {
        Accept {
            token: self.token,
            scanner: self.lexical.scanner,
        }
    }
}

type Entries<'a> = IndexVec<PatternId, Entry<'a>>;

fn entries(grammar: &Grammar) -> Entries<'_> {
    let tokens = grammar.tokens.entries().filter_map(|(id, token)| {
        let title = token
            .name
            .as_ref()
            .map_or(token.spelling.clone(), |name| format!("`{name}`"));
        Some(Entry {
            token: Some(id),
            lexical: token.lexical()?,
            title,
        })
    });
    let skips = grammar.skips.iter().map(|lexical| Entry {
        token: None,
        lexical,
        title: format!("the skip {}", lexical.pattern),
    });
    tokens.chain(skips).collect()
}

pub fn build(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    let (entries, errors) = (entries(grammar), diagnostics.errors());
    let nfa = Nfa::new(&entries, diagnostics);
    let (plain, mut contextual): (Vec<_>, Vec<_>) = nfa
        .valid()
        .partition(|&pattern| !entries[pattern].lexical.is_contextual);
    if let Some(&extra) = contextual.get(MAX_CONTEXTUAL_TOKENS) {
        let message = format!("a grammar has at most {MAX_CONTEXTUAL_TOKENS} contextual tokens");
        diagnostics.error(entries[extra].lexical.site, message);
    }
    let mut subsets_of = |starts: &[Vec<PatternId>]| {
        let blame = |pattern: PatternId| {
            let Entry { lexical, title, .. } = &entries[pattern];
            let hint =
                "simplify the regex, or match its start and read the rest with a `with` function";
            diagnostics.error(
                lexical.site,
                format!("the automaton for {title} is too large: {hint}"),
            );
        };
        Subsets::new(&nfa, starts).map_err(blame).ok()
    };

    let among_contextual = subsets_of(&[contextual.clone()])?;
    let ranking = Precedence::new(&entries, &among_contextual);
    contextual.order_by(|&pattern| ranking.rank(pattern));
    let starts: Vec<_> = [plain.clone()]
        .into_iter()
        .chain(contextual.iter().map(|&one| vec![one]))
        .collect();
    let all = subsets_of(&starts)?;
    let precedence = Precedence::new(&entries, &all);
    let keywords = find_keywords(&entries, &all, &precedence);
    let without_keywords = subsets_of(&[plain
        .into_iter()
        .filter(|&each| !keywords.literals.contains(each))
        .collect()])?;

    let texts = all.shortest_texts(&nfa.alphabet);
    precedence.report_overlaps(&all, &texts, diagnostics);
    let winner = |matched: &[PatternId]| {
        precedence
            .best(matched)
            .map(|pattern| entries[pattern].accept())
    };
    let mut samples = grammar
        .tokens
        .map(|token| token.literal.clone().filter(|_| token.lexical().is_none()));
    for (state, matched) in all.matched.entries() {
        if let Some(Accept {
            token: Some(token), ..
        }) = winner(matched)
        {
            let text = grammar.tokens[token]
                .literal
                .clone()
                .unwrap_or_else(|| texts.of(state));
            let looks = |text: &String| {
                (
                    text.len(),
                    text.chars().map(alphabet::awkwardness).max(),
                    text.clone(),
                )
            };
            samples[token] = samples[token]
                .take()
                .into_iter()
                .chain([text])
                .min_by_key(looks);
        }
    }
    let full = all.minimal(&winner);
    let tokens_of = |patterns: &BitSet<PatternId>| {
        patterns
            .iter()
            .filter_map(|each| entries[each].token)
            .collect::<Vec<_>>()
    };
    let contextual = contextual
        .iter()
        .filter_map(|&pattern| entries[pattern].token)
        .zip(&full.starts[1..]);
    (diagnostics.errors() == errors).then(|| Lexer {
        contextual: contextual
            .map(|(token, &start)| Contextual { token, start })
            .collect(),
        ties: ranking.ties(&among_contextual, &nfa.alphabet),
        direct: without_keywords.minimal(&winner),
        keywords: tokens_of(&keywords.literals),
        keyword_hosts: tokens_of(&keywords.hosts).into_iter().collect(),
        full: full.clone(),
        alphabet: nfa.alphabet,
        samples,
    })
}

/// The automaton of one regex, or what is wrong with it.
pub fn automaton_of(regex: &str) -> Result<(Dfa, Alphabet), String> {
    let nfa = Nfa::of_regex(regex)?;
    let subsets =
        Subsets::new(&nfa, &[vec![PatternId(0)]]).map_err(|_| "has too large an automaton")?;
    Ok((
        subsets.minimal(&|matched| {
            matched.first().map(|_| Accept {
                token: None,
                scanner: None,
            })
        }),
        nfa.alphabet,
    ))
}

struct Keywords {
    literals: BitSet<PatternId>,
    hosts: BitSet<PatternId>,
}

/// A keyword is a literal that always wins, and only against plain regex tokens, of which one always matches too.
fn find_keywords(
    entries: &Entries<'_>,
    subsets: &Subsets,
    precedence: &Precedence<'_>,
) -> Keywords {
    let is_plain = |pattern: PatternId| {
        entries[pattern].token.is_some() && entries[pattern].lexical.scanner.is_none()
    };
    let is_host = |pattern| {
        is_plain(pattern) && matches!(entries[pattern].lexical.pattern, Pattern::Regex(_))
    };
    let is_candidate = |&pattern: &PatternId| match &entries[pattern].lexical.pattern {
        Pattern::Literal { text, ignores_case } => {
            is_plain(pattern) && (!ignores_case || text.is_ascii())
        }
        Pattern::Regex(_) => false,
    };
    let mut literals: BitSet<PatternId> = entries.ids().filter(is_candidate).collect();
    for matched in subsets.matched.iter() {
        let hosts = matched.iter().filter(|&&pattern| is_host(pattern)).count();
        let fits = hosts > 0
            && hosts + 1 == matched.len()
            && precedence.best(matched).is_some_and(|best| !is_host(best));
        if !fits {
            matched.iter().for_each(|&pattern| literals.remove(pattern));
        }
    }
    let with_keyword = subsets
        .matched
        .iter()
        .filter(|matched| matched.iter().any(|&each| literals.contains(each)));
    Keywords {
        hosts: with_keyword
            .flatten()
            .copied()
            .filter(|&pattern| is_host(pattern))
            .collect(),
        literals,
    }
}
