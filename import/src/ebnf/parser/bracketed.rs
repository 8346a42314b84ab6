//! What stands in brackets: a group, an option or a repeat, unless the brackets are meant as tokens or as a class.

use super::{Parser, Read, starts_rule};
use crate::ebnf::token::{Role, Token};
use crate::extended::spelling::as_set;
use crate::extended::{Count, Expression, Kind};
use crate::handwritten::{Bracket, MAX_BRACKETS};
use crate::sources::Note;

impl Parser<'_> {
    /// Reads on from behind the opener.
    pub(super) fn bracketed(&mut self, bracket: Bracket) -> Read {
        let start = self.next - 1;
        let opener = self.last();
        if self.depth == MAX_BRACKETS {
            return Err(Note::new(
                opener.place,
                format!("brackets are nested more than {MAX_BRACKETS} deep"),
            ));
        }
        self.depth += 1;
        let inner = self.choice()?;
        self.depth -= 1;
        match self.peek(0).map(|token| &token.role) {
            Some(Role::Close(closer)) if *closer == bracket => self.next += 1,
            None | Some(Role::Head(_) | Role::Heading | Role::Stop) => {
                return Err(Note::new(
                    opener.place,
                    format!(
                        "this `{}` is not closed: quote it if it is a token",
                        opener.text
                    ),
                ));
            }
            _ => return Err(self.unexpected(&format!("`{}`", bracket.closer()))),
        }
        let place = self.since(opener.place);
        Ok(match bracket {
            Bracket::Round => self.group(inner, start),
            Bracket::Square => self
                .quoted_class(&inner, start)
                .unwrap_or_else(|| inner.repeated(Count::OPTIONAL, place)),
            Bracket::Curly => inner.repeated(Count::ANY, place),
        })
    }

    /// Whether the tokens from `start` up to here are a whole alternative.
    fn is_whole_alternative(&self, start: usize) -> bool {
        let is_ended =
            |next: &Token<'_>| starts_rule(next) || matches!(next.role, Role::Bar | Role::Stop);
        matches!(self.tokens[start - 1].role, Role::Head(_) | Role::Bar)
            && self.peek(0).is_none_or(is_ended)
    }

    fn has_suffix(&self) -> bool {
        self.peek(0)
            .is_some_and(|next| matches!(next.role, Role::Suffix(_) | Role::Count))
    }

    /// Round brackets. Around one name they do nothing, so a file that never quotes them may mean tokens.
    fn group(&mut self, inner: Expression, start: usize) -> Expression {
        let [opener, name, closer] = &self.tokens[start..self.next] else {
            return inner;
        };
        if !name.is_word() || self.has_suffix() || self.habits.quoted.contains("(") {
            return inner;
        }
        let place = self.since(opener.place);
        // In `F -> ( E )` as a group, `E` would derive itself.
        let leads_back = self.heads.get(name.text).is_some_and(|&head| head < start);
        if leads_back && self.is_whole_alternative(start) {
            let message = "these brackets are read as tokens: quote them if that is meant, and else delete them";
            self.sources.warn_once(place, message);
            let token = |bracket: &Token<'_>| Kind::text(bracket.text).at(bracket.place);
            return Kind::Sequence(vec![token(opener), inner, token(closer)]).at(place);
        }
        self.sources.warn_once(
            place,
            "these brackets are read as a group: quote them if they are tokens",
        );
        inner
    }

    /// Square brackets around quoted ranges, as in `['a'-'z' 'A'-'Z']`, if they are a class.
    fn quoted_class(&mut self, inner: &Expression, start: usize) -> Option<Expression> {
        let tokens = &self.tokens[start + 1..self.next - 1];
        let is_range = |three: &[Token<'_>]| {
            matches!(three, [_, sign, _] if matches!(sign.role, Role::Minus | Role::Dots))
                && matches!(three[0].role, Role::Text)
        };
        let is_member = |token: &Token<'_>| {
            matches!(
                token.role,
                Role::Text | Role::Minus | Role::Dots | Role::Bar | Role::Comma
            )
        };
        if !tokens.windows(3).any(is_range) || !tokens.iter().all(is_member) {
            return None;
        }
        let members = inner.descendants().filter(|part| part.parts().is_empty());
        let mut sets = members.map(as_set).collect::<Option<Vec<_>>>()?.into_iter();
        let mut set = sets.next()?;
        sets.for_each(|more| set.union(&more));
        let place = self.since(self.tokens[start].place);
        let has_minus = tokens.iter().any(|token| matches!(token.role, Role::Minus));
        if !self.has_suffix() {
            if !has_minus && !self.is_whole_alternative(start) {
                let message = "these brackets are read as an option: write round ones if one of the characters has to be there";
                self.sources.warn_once(place, message);
                return None;
            }
            let message = "these brackets are read as a class of characters: put `?` after them if they are an option";
            self.sources.warn_once(place, message);
        }
        Some(Kind::Class(set).at(place))
    }
}
