//! The tables of the lexer.

use crate::lexer::Lexer;
use leftmost_tables::{self as stored, CharClass, DfaState};

pub(super) fn write(lexer: &Lexer) -> stored::DfaWriter {
    let mut tables = stored::DfaWriter::default();
    for c in '\0'..='\x7F' {
        tables
            .ascii
            .push(CharClass(lexer.alphabet.class(c).0 as u16));
    }
    for stretch in lexer.alphabet.wide() {
        tables.ranges.push(stored::CharRange {
            first: stretch.first.into(),
            class: CharClass(stretch.class.0 as u16),
        });
    }
    for accept in lexer.full.accepts.iter() {
        tables.accepts.push(accept.map(|accept| stored::Accept {
            token: accept.token.map(|token| stored::TokenId(token.0)),
            scanner: accept.scanner.map(|scanner| stored::ScannerId(scanner.0)),
        }));
    }
    for row in lexer.full.rows.iter() {
        tables.classes = stored::Number(row.len());
        for next in row {
            tables.transitions.push(DfaState(next.0 as u16));
        }
    }
    for contextual in &lexer.contextual {
        tables.contextual.push(stored::Contextual {
            token: stored::TokenId(contextual.token.0),
            start: DfaState(contextual.start.0 as u16),
        });
    }
    tables
}
