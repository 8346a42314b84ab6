//! Values that stand for bytes. The input is text, so they match characters instead.

use crate::extended::{BYTE_ORDER_MARK, Definition, Expression, Kind, spelling::as_set};
use crate::sources::Sources;
use std::cmp::Reverse;

/// The bytes of a byte-order mark in UTF-8, each as a character.
const MARK_AS_BYTES: &str = "\u{EF}\u{BB}\u{BF}";

/// Turns the bytes of a byte-order mark into that character, and warns of other bytes past ASCII.
pub fn read(definitions: &mut [Definition], sources: &mut Sources) {
    for definition in definitions.iter_mut() {
        definition.body.change(&mut join_mark);
    }
    let parts = || definitions.iter().flat_map(|each| each.body.descendants());
    // A string has the characters that its author typed.
    let is_value = |part: &&Expression| {
        part.place.is_made_up() || sources.text_at(part.place).starts_with('%')
    };
    let highest = parts().filter(is_value).filter_map(|part| {
        let last = match &part.kind {
            Kind::Text { text, .. } => text.chars().filter(|&c| c != BYTE_ORDER_MARK).max()?,
            _ => as_set(part)?.ranges().last()?.end(),
        };
        Some((last, Reverse(part.place)))
    });
    let place = match highest.max() {
        // A grammar that goes past ASCII but not past 255 is most likely about bytes.
        Some(('\u{80}'..='\u{FF}', Reverse(place))) => Some(place),
        _ => parts()
            .find(|part| spells_utf8(part))
            .map(|part| part.place),
    };
    if let Some(place) = place {
        let message = "the input is text, so the values 80 to FF stand for the characters U+0080 to U+00FF, and not for bytes";
        sources.warn(place, message);
    }
}

fn join_mark(part: &mut Expression) {
    match &mut part.kind {
        Kind::Text { text, .. } => {
            *text = text.replace(MARK_AS_BYTES, &BYTE_ORDER_MARK.to_string())
        }
        Kind::Sequence(parts) => {
            let is_mark = |three: &[Expression]| {
                three
                    .iter()
                    .map(Expression::only_char)
                    .eq(MARK_AS_BYTES.chars().map(Some))
            };
            if let Some(at) = parts.windows(3).position(is_mark) {
                let place = parts[at].place.to(parts[at + 2].place);
                parts.splice(at..at + 3, [Kind::text(BYTE_ORDER_MARK).at(place)]);
                *part = Expression::sequence(std::mem::take(parts), part.place);
            }
        }
        _ => {}
    }
}

/// Whether a text, or the texts of a sequence, have the bytes of a character past ASCII.
fn spells_utf8(whole: &Expression) -> bool {
    let parts = match &whole.kind {
        Kind::Sequence(parts) => parts,
        _ => std::slice::from_ref(whole),
    };
    let chars = parts.iter().flat_map(|part| match &part.kind {
        Kind::Text { text, .. } => text.chars(),
        _ => " ".chars(),
    });
    let bytes: Vec<u8> = chars.map(|c| u8::try_from(c).unwrap_or(b' ')).collect();
    bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}
