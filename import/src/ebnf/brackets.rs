//! Decides for each pair of square brackets whether it is a class or an option, where its spelling allows both.

use super::token::{Role, Token};
use crate::extended::Count;
use crate::handwritten::{Bracket, has_range};
use crate::reading::inside;
use crate::sources::{Location, Sources};
use std::collections::HashSet;

const READ_AS_OPTION: &str = "these brackets are read as an option, and not as a class of characters\n\
                              for a class, quote each character and put `|` between them";
const READ_AS_CLASS: &str = "these brackets are read as a class of characters, and not as an option\n\
                             for an option, write `(name)?`";

#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Class,
    Option,
}

/// What the rest of the file shows.
struct Context<'a> {
    /// The names of the rules, without angle brackets.
    defined: HashSet<&'a str>,
    /// The names that stand outside of the brackets in question.
    used: HashSet<&'a str>,
    has_classes: bool,
    has_options: bool,
    has_question_marks: bool,
    is_like_w3c: bool,
}

fn bare(name: &str) -> &str {
    name.trim_matches(['<', '>', '⟨', '⟩'])
}

/// The tokens with a class or an option for each [`Role::ClassOrOption`].
pub fn settled<'a>(tokens: &[Token<'a>], sign: &str, sources: &mut Sources) -> Vec<Token<'a>> {
    let context = Context::new(tokens, sign);
    let mut settled = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        let Role::ClassOrOption(inner) = &token.role else {
            settled.push(token.clone());
            continue;
        };
        let next = tokens.get(position + 1).map(|next| &next.role);
        let is_repeated = matches!(
            next,
            Some(Role::Suffix(Count::ANY | Count::SOME) | Role::Count)
        );
        let reading = context
            .by_content(token, inner)
            .or_else(|| context.by_habit(inner, is_repeated));
        let reading = reading.unwrap_or_else(|| {
            let guess = context.guess(inner, is_repeated);
            sources.warn_once(
                token.place,
                if guess == Reading::Class {
                    READ_AS_CLASS
                } else {
                    READ_AS_OPTION
                },
            );
            guess
        });
        let Location { file, start, end } = token.place;
        let edge = |role, text, at: usize| Token {
            role,
            text,
            place: file.at(at..at + 1),
        };
        match reading {
            Reading::Class => settled.push(Token {
                role: Role::Class,
                ..*token
            }),
            Reading::Option => {
                settled.push(edge(Role::Open(Bracket::Square), "[", start));
                settled.extend_from_slice(inner);
                settled.push(edge(Role::Close(Bracket::Square), "]", end - 1));
            }
        }
    }
    settled
}

impl<'a> Context<'a> {
    fn new(tokens: &'a [Token<'_>], sign: &str) -> Self {
        let has = |test: fn(&Role<'_>) -> bool| tokens.iter().any(|token| test(&token.role));
        let heads = tokens.iter().filter_map(|token| match &token.role {
            Role::Head(head) => Some(bare(&head.name)),
            _ => None,
        });
        let names = tokens.iter().filter(|token| token.is_word());
        let mut context = Self {
            defined: heads.collect(),
            used: names.map(|name| bare(name.text)).collect(),
            has_classes: has(|role| matches!(role, Role::Class | Role::Code)),
            has_options: has(|role| matches!(role, Role::Open(Bracket::Square | Bracket::Curly))),
            has_question_marks: has(|role| matches!(role, Role::Suffix(Count::OPTIONAL))),
            is_like_w3c: sign == "::=",
        };
        for token in tokens {
            if let Role::ClassOrOption(inner) = &token.role {
                let reading = context.by_content(token, inner);
                context.has_classes |= reading == Some(Reading::Class);
                context.has_options |= reading == Some(Reading::Option);
            }
        }
        context
    }

    fn names_rule(&self, inner: &[Token<'_>]) -> bool {
        inner
            .iter()
            .any(|token| self.defined.contains(bare(token.text)))
    }

    /// The reading that what stands between the brackets settles.
    fn by_content(&self, whole: &Token<'_>, inner: &[Token<'_>]) -> Option<Reading> {
        let members = inside(whole.text);
        let words = || {
            inner
                .iter()
                .filter(|token| token.is_word())
                .map(|token| token.text)
        };
        let is_defined = |word: &str| self.defined.contains(bare(word));
        let is_spaced_name =
            self.defined.contains(&*Vec::from_iter(words()).join(" ")) && inner.len() > 1;
        if is_spaced_name || words().any(|word| word.starts_with(['<', '⟨'])) {
            return Some(Reading::Option);
        } else if members.contains('\\') || words().any(|word| !is_defined(word) && has_range(word))
        {
            return Some(Reading::Class);
        }
        // A class has no reason to name a character twice.
        let has_double = |word: &str| {
            word.char_indices()
                .any(|(at, c)| c.is_alphabetic() && word[..at].contains(c))
        };
        let is_only_use = |word: &str| is_defined(word) && !self.used.contains(word);
        let is_known =
            |word: &str| word.len() > 1 && (is_defined(word) || self.used.contains(word));
        let is_option = words().any(|word| has_double(word) || is_only_use(word))
            || inner.len() > 1 && (words().any(is_known) || words().all(is_defined))
            || words().any(|word| word.contains(['-', '_']) && is_known(word));
        let is_one_letter = members.len() == 2
            && members[..members.chars().next()?.len_utf8()]
                .eq_ignore_ascii_case(members.get(1..)?);
        match is_option {
            true => Some(Reading::Option),
            false => (is_one_letter && !is_defined(members)
                || !members.contains(char::is_alphanumeric))
            .then_some(Reading::Class),
        }
    }

    /// The reading that the file's other brackets settle.
    fn by_habit(&self, inner: &[Token<'_>], is_repeated: bool) -> Option<Reading> {
        let names_rule = self.names_rule(inner);
        let has_vowel = |token: &Token<'_>| {
            token
                .text
                .contains(['a', 'e', 'i', 'o', 'u', 'A', 'E', 'I', 'O', 'U'])
        };
        let looks_like_word = |token: &Token<'_>| {
            token.text.len() > 2 && has_vowel(token) && !token.text.as_bytes().is_sorted()
        };
        let is_used = |token: &Token<'_>| token.text.len() > 1 && self.used.contains(token.text);
        let is_plain_class =
            !names_rule && !inner.iter().any(is_used) && !inner.iter().any(looks_like_word);
        if self.has_options && !is_repeated && (names_rule || !self.has_classes && !is_plain_class)
        {
            Some(Reading::Option)
        } else if is_plain_class
            && (is_repeated || !self.has_options && (self.has_classes || self.is_like_w3c))
        {
            Some(Reading::Class)
        } else {
            None
        }
    }

    fn guess(&self, inner: &[Token<'_>], is_repeated: bool) -> Reading {
        let is_letter = matches!(inner, [only] if only.text.chars().count() == 1);
        let is_class = match self.names_rule(inner) {
            true => is_letter && self.has_question_marks,
            false => is_repeated || self.is_like_w3c && (self.has_classes || !self.has_options),
        };
        if is_class {
            Reading::Class
        } else {
            Reading::Option
        }
    }
}
