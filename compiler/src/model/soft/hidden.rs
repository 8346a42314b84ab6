//! Adds the hidden tokens, and makes the lexer yield them.

use super::readings::{Compound, Readings, Word};
use crate::base::util::{CollectVec, IndexVec, Map};
use crate::model::grammar::{Cut, Grammar, Token, TokenId, TokenSource};
use crate::model::lexer::Lexer;
use crate::model::values::Values;

/// One way in which the lexer can spell a written token.
#[derive(Clone)]
pub struct Spelling {
    pub hidden: TokenId,
    /// The later parts of a compound, as written tokens.
    pub rest: Vec<TokenId>,
}

pub struct Spellings {
    /// For each token, the other ways in which the lexer can spell it.
    pub of: IndexVec<TokenId, Vec<Spelling>>,
    /// For each token, what the lexer yields for its own text.
    pub lexed: IndexVec<TokenId, TokenId>,
    /// For each compound, the first two tokens that the lexer yields for its text.
    pub parts: Map<TokenId, [TokenId; 2]>,
}

pub(super) fn add(
    readings: &Readings,
    grammar: &mut Grammar,
    values: &mut Values,
    lexer: &mut Lexer,
) -> Spellings {
    let mut spellings: IndexVec<TokenId, Vec<Spelling>> = grammar.tokens.map(|_| Vec::new());
    let mut lexed: IndexVec<TokenId, TokenId> = grammar.tokens.ids().collect();
    // Adds a hidden token that looks like the token `own`, and can be read as that or as its hosts.
    let mut hide = |own: TokenId,
                    word: Option<&Word>,
                    grammar: &mut Grammar,
                    spellings: &mut IndexVec<_, Vec<_>>| {
        let hosts = word.map_or(&[][..], |word| &word.hosts);
        let hidden = grammar.tokens.push(Token {
            source: TokenSource::Hidden,
            // A name is the commonest reading, which then leaves the leaf as it is.
            kind: grammar.tokens[*hosts.first().unwrap_or(&own)].kind,
            ..grammar.tokens[own].clone()
        });
        values.tokens.push(values.tokens[own]);
        lexer.samples.push(lexer.samples[own].clone());
        for &token in hosts.iter().chain([&own]) {
            let rest = Vec::new();
            spellings[token].push(Spelling { hidden, rest });
        }
        hidden
    };
    let mut among_rivals = Map::default();
    for word in &readings.words {
        let hidden = hide(word.token, Some(word), grammar, &mut spellings);
        match word.rivals {
            Some(rivals) => among_rivals.insert(rivals, hidden),
            None => lexed[word.token] = hidden,
        }
    }
    let mut parts = Map::default();
    for compound in &readings.compounds {
        let first = compound.parts[0];
        // The words that hold in any surroundings come last.
        let word = readings
            .words
            .iter()
            .rfind(|word| word.token == first.token);
        let hidden = hide(first.token, word, grammar, &mut spellings);
        parts.insert(compound.literal.token, [hidden, compound.parts[1].token]);
        let text = &compound.literal.text;
        let ends_in_word = text.ends_with(|c: char| c.is_alphanumeric() || c == '_');
        grammar.soft.cuts.push(Cut {
            token: compound.literal.token,
            len: first.len,
            hidden,
            in_word: ends_in_word.then(|| lexed[first.token]),
        });
        // The first part of `>>>` may also be that of `>>`, so each compound that this one starts with gets a spelling.
        let compounds = readings.compounds.iter();
        for start in compounds.filter(|start| starts_with(compound, start)) {
            let rest = start.parts[1..].iter().map(|part| part.token).collect_vec();
            spellings[start.literal.token].push(Spelling { hidden, rest });
        }
    }
    for accept in lexer.dfa.accepts.iter_mut().flatten() {
        let mut cuts = grammar.soft.cuts.iter();
        accept.cut = cuts
            .position(|cut| Some(cut.token) == accept.token)
            .map(|position| position as u16);
        accept.token = match accept.rivals {
            Some(rivals) => among_rivals.get(&rivals).copied().or(accept.token),
            None => accept.token.map(|token| lexed[token]),
        };
    }
    for keyword in lexer.modes.iter_mut().flat_map(|mode| &mut mode.keywords) {
        keyword.token = lexed[keyword.token];
    }
    for (written, own) in spellings.entries() {
        for Spelling { hidden, rest } in own {
            lexer.after.add_spelling(written, *hidden, rest.len());
        }
    }
    for hidden in grammar.tokens.ids().skip(lexed.len()) {
        lexed.push(hidden);
        spellings.push(Vec::new());
    }
    Spellings {
        of: spellings,
        lexed,
        parts,
    }
}

/// Whether each spelling of `whole` starts with one of `start`, and is cut at its end.
fn starts_with(whole: &Compound, start: &Compound) -> bool {
    let Some(text) = whole.literal.text.get(..start.literal.text.len()) else {
        return false;
    };
    let fits = match start.literal.ignores_case {
        true => text.eq_ignore_ascii_case(&start.literal.text),
        false => text == start.literal.text && !whole.literal.ignores_case,
    };
    fits && whole.parts.starts_with(&start.parts)
}
