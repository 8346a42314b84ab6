//! Whether two pieces, with their names written out, match one text. Lookaheads count as holding, and lazy repeats as
//! plain ones.

use super::piece::Piece;
use crate::antlr::ast::Count;
use crate::extended::{self, Expression, Kind, Languages};
use crate::sources::Location;

/// Whether two pieces have a text in common that is not empty. `None` if that is too much work to find out.
pub fn overlap(one: &Piece, other: &Piece, languages: &mut Languages) -> Option<bool> {
    let one = languages.of(&expression(one))?;
    if let Piece::Literal { text, .. } = other {
        return languages.matches(one, text);
    }
    let other = languages.of(&expression(other))?;
    let common = languages.common(one, other)?;
    Some(languages.example(common).is_some())
}

fn expression(piece: &Piece) -> Expression {
    let place = Location::default();
    let parts = Vec::from_iter(piece.parts().iter().map(expression));
    let kind = match piece {
        &Piece::Literal {
            ref text,
            ignores_case,
        } => Kind::Text {
            text: text.clone(),
            ignores_case,
        },
        Piece::Set(set) => Kind::Class(set.to_class()),
        Piece::Choice(_) | Piece::Name(_) => Kind::Choice(parts),
        Piece::Sequence(_) | Piece::EndOfInput | Piece::Ahead { .. } => Kind::Sequence(parts),
        Piece::Repeat(_, suffix) => {
            let count = match suffix.count {
                Count::Optional => extended::Count::OPTIONAL,
                Count::ZeroOrMore => extended::Count::ANY,
                Count::OneOrMore => extended::Count::SOME,
            };
            return Expression::sequence(parts, place).repeated(count, place);
        }
    };
    kind.at(place)
}
