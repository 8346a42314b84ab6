//! `channel(HIDDEN), more` hides the token that a later rule finishes.
//!
//! Only a mode can remember that. So such a rule enters a copy of the mode in which lexing goes on, and there each rule
//! that finishes a token is a skip.

use super::commands::{Channel, Effect, Yield};
use super::lexeme::Lexeme;
use crate::names::Names;
use crate::sources::Sources;

/// The copy of a mode.
#[derive(Clone, PartialEq)]
struct Hidden {
    mode: String,
    /// Whether it lies on the stack above its mode, and not in its place.
    is_extra: bool,
}

struct Copies<'a> {
    /// The copies that are needed so far, with their names.
    modes: Vec<(Hidden, String)>,
    names: &'a mut Names,
}

pub fn carry_through_more(lexemes: &mut Vec<Lexeme>, names: &mut Names, sources: &mut Sources) {
    let written = lexemes.clone();
    let mut copies = Copies {
        modes: Vec::new(),
        names,
    };
    let mut warn = |lexeme: &Lexeme| {
        let message = format!(
            "`{}` goes back to another mode, or deeper, in the middle of a hidden token\n\
             what follows may be hidden where ANTLR's lexer shows it, or the other way round",
            lexeme.name
        );
        sources.warn(lexeme.place, message);
    };
    let hides = |lexeme: &&mut Lexeme| {
        lexeme.effect.yields == Yield::More && lexeme.effect.channel == Some(Channel::Hidden)
    };
    for lexeme in lexemes.iter_mut().filter(hides) {
        match lexeme.modes_after().first().cloned() {
            None => warn(lexeme),
            Some(mode) if can_yield_token(&mode, &written) => {
                let is_extra = lexeme.effect.push.is_none();
                lexeme.effect.push = Some(copies.name(Hidden { mode, is_extra }));
            }
            Some(_) => {}
        }
    }
    let mut next = 0;
    while let Some((hidden, name)) = copies.modes.get(next).cloned() {
        for lexeme in written.iter().filter(|each| each.competes_in(&hidden.mode)) {
            let (effect, is_exact) = copies.effect(&lexeme.effect, &hidden);
            if !is_exact {
                warn(lexeme);
            }
            lexemes.push(Lexeme {
                modes: vec![name.clone()],
                effect,
                ..lexeme.fragment(
                    copies.names.fresh(&format!("HIDDEN_{}", lexeme.name)),
                    lexeme.body.clone(),
                )
            });
        }
        next += 1;
    }
}

/// Whether a token that goes on in this mode can reach the parser by the rule that finishes it.
fn can_yield_token(mode: &String, lexemes: &[Lexeme]) -> bool {
    let mut modes = vec![mode];
    let mut next = 0;
    while let Some(&mode) = modes.get(next) {
        for lexeme in lexemes.iter().filter(|each| each.competes_in(mode)) {
            match (&lexeme.effect.yields, &lexeme.effect.push) {
                (Yield::Token(_), _) => return true,
                (Yield::More, Some(entered)) if !modes.contains(&entered) => modes.push(entered),
                _ => {}
            }
        }
        next += 1;
    }
    false
}

impl Copies<'_> {
    fn name(&mut self, hidden: Hidden) -> String {
        if let Some((_, name)) = self.modes.iter().find(|(known, _)| *known == hidden) {
            return name.clone();
        }
        let name = self.names.fresh(&format!("hidden_{}", hidden.mode));
        self.modes.push((hidden, name.clone()));
        name
    }

    /// What a rule does in the copy of its mode, and whether that leaves the modes as ANTLR has them.
    fn effect(&mut self, written: &Effect, hidden: &Hidden) -> (Effect, bool) {
        let mut effect = written.clone();
        let stays = effect.pops == 0 && effect.push.is_none();
        let is_shown = effect.channel == Some(Channel::Default);
        let goes_on_hidden = effect.yields == Yield::More && !is_shown;
        if goes_on_hidden && stays {
            return (effect, true);
        }
        // A push would have to put the mode back in the place of its copy first.
        let mut is_exact = hidden.is_extra || effect.pops > 0 || stays;
        effect.pops += usize::from(hidden.is_extra);
        if goes_on_hidden {
            is_exact &= effect.push.is_some();
            effect.push = effect.push.map(|mode| {
                self.name(Hidden {
                    mode,
                    is_extra: false,
                })
            });
        } else if stays && !hidden.is_extra {
            effect.pops = 1;
            effect.push = Some(hidden.mode.clone());
        }
        if matches!(effect.yields, Yield::Token(_)) && !is_shown {
            effect.yields = Yield::Skip;
        }
        (effect, is_exact)
    }
}
