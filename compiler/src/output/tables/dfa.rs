//! The tables of the lexer.

use super::keywords;
use super::texts::Texts;
use crate::base::util::{BitSet, IndexVec, Map, close_over};
use crate::model::grammar::{Grammar, KindId, Switch};
use crate::model::lexer::{Accept, Lexer};
use leftmost_tables::{self as stored, CharClass, DfaState, ModeId};

pub(super) fn write(grammar: &Grammar, lexer: &Lexer, texts: &mut Texts) -> stored::DfaWriter {
    let mut tables = stored::DfaWriter::default();
    for c in '\0'..='\x7F' {
        let class = lexer.alphabet.class(c);
        tables.ascii.push(CharClass(class.0 as u16));
    }
    for stretch in lexer.alphabet.wide() {
        tables.ranges.push(stored::CharRange {
            first: stretch.first.into(),
            class: CharClass(stretch.class.0 as u16),
        });
    }
    for each in lexer.dfa.accepts.iter() {
        tables.accepts.push(each.map(|each| accept(each, lexer)));
    }
    for row in lexer.dfa.rows.iter() {
        tables.classes = stored::Number(row.len());
        for next in row {
            tables.transitions.push(DfaState(next.0 as u16));
        }
    }
    for cut in &grammar.soft.cuts {
        tables.cuts.push(stored::Cut {
            len: cut.len as u32,
            hidden: stored::TokenId(cut.hidden.0),
            in_word: cut.in_word.map(|token| stored::TokenId(token.0)),
        });
    }
    modes(lexer, &mut tables, texts);
    links(lexer, &mut tables);
    sequels(grammar, lexer, &mut tables);
    token_switches(grammar, &mut tables);
    switching_bytes(lexer, &mut tables);
    let mut skips = grammar.skips.iter();
    tables.switches_modes = stored::Number(lexer.switches_modes().into());
    tables.names_skips = stored::Number(skips.any(|skip| skip.kind != KindId::SKIP).into());
    tables
}

fn accept(accept: Accept, lexer: &Lexer) -> stored::Accept {
    stored::Accept {
        token: accept.token.map(|token| stored::TokenId(token.0)),
        kind: stored::Kind(accept.kind.0 as u16),
        scanner: accept.scanner.map(|scanner| stored::ScannerId(scanner.0)),
        switch: switch(accept.switch, lexer.opens(accept)),
        is_more: accept.is_more,
        joins_lines: accept.joins_lines,
        has_keywords: accept.has_keywords,
        cut: accept.cut.map(stored::CutId),
    }
}

fn switch(switch: Switch, opens: bool) -> Option<stored::Switch> {
    (!switch.stays()).then(|| stored::Switch {
        pops: switch.pops.into(),
        pushes: switch.pushes.map(|mode| ModeId(mode.0 as u16)),
        opens,
    })
}

fn modes(lexer: &Lexer, tables: &mut stored::DfaWriter, texts: &mut Texts) {
    keywords::begin(tables, texts);
    let mut hashes = Map::default();
    for (id, mode) in lexer.modes.entries() {
        let own = lexer.contextual.iter().enumerate();
        let own = own.filter(|(_, each)| each.modes.contains(id));
        let contextual = tables
            .contextual
            .run(own.map(|(bit, each)| stored::Contextual {
                token: stored::TokenId(each.token.0),
                start: DfaState(each.start.0 as u16),
                bit: bit as u16,
            }));
        let keywords = *hashes.get_or(&mode.keywords, |all| keywords::write(all, tables, texts));
        tables.modes.push(stored::Mode {
            start: DfaState(mode.start.0 as u16),
            contextual,
            keywords,
        });
    }
}

fn links(lexer: &Lexer, tables: &mut stored::DfaWriter) {
    if !lexer.dfa.looks_around() {
        return;
    }
    for links in lexer.dfa.links.iter() {
        let [ahead, behind, first] = links.all().map(|link| Some(DfaState(link?.0 as u16)));
        tables.links.push(stored::Links {
            ahead,
            behind,
            first,
        });
    }
}

fn sequels(grammar: &Grammar, lexer: &Lexer, tables: &mut stored::DfaWriter) {
    let after = &lexer.after;
    let states = (!after.sequels.is_empty()).then(|| after.states(grammar.tokens.len()));
    let states = states.flatten().unwrap_or_default();
    for competing in states.competing.iter() {
        for mode in lexer.modes.ids() {
            let own = competing.iter().map(|id| &after.sequels[id]);
            let own = own.filter(|it| it.modes.contains(mode));
            tables
                .competing
                .push(tables.sequels.run(own.map(|it| stored::Sequel {
                    token: it.token.map(|token| stored::TokenId(token.0)),
                    start: DfaState(it.start.0 as u16),
                    bit: it.contextual.map(|bit| bit as u16),
                })));
        }
    }
    for next in states.rows.iter().flat_map(|row| row.iter()) {
        tables.after_steps.push(next.0 as u16);
    }
}

fn switching_bytes(lexer: &Lexer, tables: &mut stored::DfaWriter) {
    let switches =
        |it: &Accept| it.token.is_none() && (it.is_more || it.joins_lines || !it.switch.stays());
    let dfa = &lexer.dfa;
    if !dfa.accepts.iter().flatten().any(switches) {
        return;
    }
    let as_set = |state| {
        dfa.possible_accepts(state)
            .filter(switches)
            .map(|_| 0)
            .collect()
    };
    let mut leads_to_one: IndexVec<_, BitSet<usize>> = dfa.rows.ids().map(as_set).collect();
    close_over(&dfa.edges(), &mut leads_to_one);
    let mut starts = Vec::new();
    for start in lexer
        .modes
        .iter()
        .map(|it| it.start)
        .chain(lexer.after.sequels.iter().map(|it| it.start))
    {
        starts.push(start);
        starts.extend(dfa.other_starts(start));
    }
    for byte in 0..=u8::MAX {
        let class = lexer.alphabet.class(byte.into());
        let mut firsts = starts.iter().map(|&start| dfa.step(start, class));
        let may_switch = !byte.is_ascii() || firsts.any(|it| !leads_to_one[it].is_empty());
        tables.switching_bytes.push(may_switch);
    }
}

fn token_switches(grammar: &Grammar, tables: &mut stored::DfaWriter) {
    for (id, token) in grammar.tokens.entries() {
        for lexical in token.lexicals() {
            let Some(switch) = switch(lexical.switch, false) else {
                continue;
            };
            for mode in lexical.modes.iter() {
                tables.token_switches.push(stored::TokenSwitch {
                    token: stored::TokenId(id.0),
                    kind: stored::Kind(token.kind.0 as u16),
                    mode: ModeId(mode.0 as u16),
                    switch,
                });
            }
        }
    }
}
