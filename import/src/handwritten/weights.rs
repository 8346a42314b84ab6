//! The weights of a probabilistic grammar, such as `[0.7]`, which both EBNF and BNF leave out.

use super::{ARROWS, Bracket};

pub const WARNING: &str = "this is read as a weight, and left out: quote it if it is a token";

/// Where a symbol stands in its alternative.
#[derive(Clone, Copy, PartialEq)]
pub enum Position {
    First,
    AfterItem,
}

/// What one file takes for a weight.
#[derive(Clone, Copy, Default)]
pub struct Weights {
    /// Whether `[3]` is one, since all lines with an arrow end with a number in brackets.
    may_be_whole: bool,
}

impl Weights {
    pub fn of(text: &str) -> Self {
        // After `::=`, `[12]` is more likely a class.
        let has_arrow = |line: &&str| {
            ARROWS
                .iter()
                .any(|arrow| !arrow.contains(':') && line.contains(arrow))
        };
        let is_weighted = |line: &str| {
            let last = line
                .trim_end()
                .strip_suffix(']')
                .and_then(|line| line.rsplit_once(" ["));
            last.is_some_and(|(_, inside)| leading_number(inside) == Some(inside))
        };
        let lines = Vec::from_iter(text.lines().filter(has_arrow));
        Self {
            may_be_whole: lines.len() > 1 && lines.into_iter().all(is_weighted),
        }
    }

    /// The length of the weight that the text starts with. It ends its alternative, or starts it in square brackets.
    pub fn length(self, text: &str, position: Position) -> Option<usize> {
        let closer = text
            .get(..1)
            .and_then(Bracket::opened_by)
            .map(Bracket::closer);
        let closer = closer.or(text.starts_with('<').then_some(">"));
        let inside = closer.map_or(text, |_| text[1..].trim_start_matches(' '));
        let number = leading_number(inside)?;
        let mut after = &inside[number.len()..];
        if let Some(closer) = closer {
            after = after.trim_start_matches(' ').strip_prefix(closer)?;
        }
        let next = after.trim_start_matches([' ', '\t']).chars().next();
        let is_last = next.is_none_or(|c| "\n|;#".contains(c));
        let is_square = closer == Some("]");
        let is_weight = match position {
            Position::First => {
                is_square
                    && (is_last || after.starts_with(' '))
                    && (is_fraction(number) || number == "1.0")
            }
            Position::AfterItem => {
                is_last
                    && (number.contains('.')
                        || is_square && (self.may_be_whole || number.contains(['%', 'e'])))
            }
        };
        is_weight.then_some(text.len() - after.len())
    }
}

/// Whether the text is as `0.7`, which is no number of a rule.
pub fn is_fraction(text: &str) -> bool {
    text.starts_with("0.") && leading_number(text) == Some(text)
}

/// The number that the text starts with, such as `3`, `0.7`, `5e-3` or `70%`.
fn leading_number(text: &str) -> Option<&str> {
    let after = text.trim_start_matches(|c: char| c.is_ascii_digit() || ".eE-".contains(c));
    let digits = &text[..text.len() - after.len()];
    let is_number = !digits.ends_with('.') && digits.parse::<f64>().is_ok();
    is_number.then(|| &text[..digits.len() + usize::from(after.starts_with('%'))])
}
