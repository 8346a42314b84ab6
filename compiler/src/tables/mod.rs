//! Writes the grammar as data for the runtime's engines. Its `tables` module names each field, in the same order.

mod bytes;

use crate::automaton::{Arm, Automaton, Take};
use crate::grammar::{Grammar, Symbol, TokenSource};
use crate::lexer::Lexer;
use crate::util::{Id, Map};
use bytes::{Run, Table, Writer};

/// The arguments of the runtime's `Grammar::new`.
#[derive(Default)]
pub struct Tables {
    pub bytes: Vec<u8>,
    pub text: String,
}

pub fn write(grammar: &Grammar, lexer: &Lexer, automaton: Option<&Automaton>) -> Tables {
    let mut writer = Writer::default();
    let [mut settings, mut starts, mut kinds] = <[Table; 3]>::default();
    settings.put(grammar.max_depth);
    for (position, rule) in grammar.starts.iter().enumerate() {
        starts.put(rule.0).put(
            automaton.map(|automaton| automaton.functions[automaton.starts[position]].entry.0),
        );
    }
    for kind in grammar.kinds.iter() {
        kinds.put(writer.text(&kind.text));
    }
    writer.add([settings, starts, kinds]);
    writer.rules(grammar, lexer);
    writer.dfa(lexer);
    writer.automaton(grammar, automaton.unwrap_or(&Automaton::default()));
    writer.tables
}

impl Writer {
    fn rules(&mut self, grammar: &Grammar, lexer: &Lexer) {
        let [mut tokens, mut rules, mut productions, mut symbols] = <[Table; 4]>::default();
        for (id, token) in grammar.tokens.entries() {
            let role: u8 = match &token.source {
                TokenSource::End => 0,
                TokenSource::Invalid => 1,
                TokenSource::Extern(external) if external.value.is_some() => 3,
                TokenSource::Lexer(_) | TokenSource::Extern(_) => 2,
                TokenSource::Error => 4,
            };
            tokens
                .put(role)
                .put(token.literal.as_deref().map_or(0, bracket))
                .put(token.kind.0 as u16);
            tokens
                .put(self.optional_text(&token.name))
                .put(self.optional_text(&token.literal));
            tokens
                .put(self.text(&token.spelling))
                .put(self.optional_text(&token.label));
            tokens.put(self.text(lexer.samples[id].as_deref().unwrap_or_default()));
        }
        for rule in grammar.rules.iter() {
            rules
                .put(rule.kind.map(|kind| kind.0 as u16))
                .put(self.text(&rule.name))
                .put(self.optional_text(&rule.label));
            rules.put(Run {
                first: rule.productions[0].index(),
                len: rule.productions.len(),
            });
        }
        let mut first = 0;
        for production in grammar.productions.iter() {
            productions.put(production.rule.0).put(Run {
                first,
                len: production.symbols.len(),
            });
            productions
                .put(
                    production
                        .operator
                        .map(|each| (each.fixity as u8, each.level)),
                )
                .put(production.is_greedy);
            first += production.symbols.len();
            for symbol in &production.symbols {
                symbols.put(match symbol {
                    Symbol::Token(token) => (false, token.0),
                    Symbol::Rule(rule) => (true, rule.0),
                });
            }
        }
        self.add([tokens, rules, productions, symbols]);
    }

    fn dfa(&mut self, lexer: &Lexer) {
        let [
            mut ascii,
            mut ranges,
            mut accepts,
            mut transitions,
            mut contextual,
        ] = <[Table; 5]>::default();
        for c in '\0'..='\x7F' {
            ascii.put(lexer.alphabet.class(c).0 as u16);
        }
        for stretch in lexer.alphabet.wide() {
            ranges
                .put(u32::from(stretch.first))
                .put(stretch.class.0 as u16);
        }
        for accept in lexer.full.accepts.iter() {
            accepts.put(accept.map(|each| {
                (
                    each.token.map(|token| token.0),
                    each.scanner.map(|scanner| scanner.0),
                )
            }));
        }
        for next in lexer.full.rows.iter().flatten() {
            transitions.put(next.0 as u16);
        }
        for each in &lexer.contextual {
            contextual.put(each.token.0).put(each.start.0 as u16);
        }
        self.add([ascii, ranges, accepts, transitions, contextual]);
    }

    fn automaton(&mut self, grammar: &Grammar, automaton: &Automaton) {
        let [mut states, mut cells, mut arms, mut reductions] = <[Table; 4]>::default();
        let (mut rows, mut cell_count, mut arm_count, mut reduction_count) =
            (Map::default(), 0, 0_u32, 0);
        for state in automaton.states.iter() {
            let tested = || {
                state
                    .arms
                    .iter()
                    .enumerate()
                    .filter(|(index, _)| state.default != Some(*index))
            };
            let first_token = tested()
                .filter_map(|(_, arm)| arm.tokens.first())
                .min()
                .map_or(0, Id::index);
            let mut row: Vec<u16> = Vec::new();
            for (index, arm) in tested() {
                for column in arm.tokens.iter().map(|token| token.index() - first_token) {
                    row.resize(row.len().max(column + 1), 0);
                    row[column] = index as u16 + 1;
                }
            }
            let row = *rows.get_or(row, |row| {
                for &cell in row {
                    cells.put(cell);
                }
                cell_count += row.len();
                Run {
                    first: cell_count - row.len(),
                    len: row.len(),
                }
            });
            states
                .put(row)
                .put(first_token as u32)
                .put(arm_count)
                .put(state.default.map(|arm| arm_count + arm as u32));
            for arm in state.arms.iter().map(|arm| fused(automaton, arm)) {
                let (take, callee): (u8, _) = match &arm.take {
                    Take::Nothing => (0, 0),
                    Take::Token => (1, 0),
                    Take::Call(call) => (
                        if call.is_tail { 3 } else { 2 },
                        automaton.functions[call.function].entry.0,
                    ),
                    Take::Fail => (4, 0),
                };
                arms.put(take).put(callee).put(arm.next.map(|next| next.0));
                arms.put(Run {
                    first: reduction_count,
                    len: arm.reductions.len(),
                });
                arms.put(
                    arm.labelled
                        .and_then(|rule| self.optional_text(&grammar.rules[rule].label)),
                );
                for reduction in &arm.reductions {
                    reductions
                        .put(reduction.production.0)
                        .put(reduction.behind as u32);
                }
                reduction_count += arm.reductions.len();
                arm_count += 1;
            }
        }
        self.add([states, cells, arms, reductions]);
    }
}

/// The position of a literal's `Bracket`. It has one bracket, or the same one twice, and little else.
fn bracket(literal: &str) -> u8 {
    let mut kinds = literal.chars().filter_map(|c| "([{)]}".find(c));
    let only = kinds
        .next()
        .filter(|&first| literal.len() <= 2 && kinds.all(|other| other == first));
    only.map_or(0, |kind| kind as u8 + 1)
}

/// The arm with the reductions that follow it whatever comes next, which saves the engine those steps.
fn fused(automaton: &Automaton, arm: &Arm) -> Arm {
    let mut fused = arm.clone();
    while let Some(then) = fused
        .next
        .and_then(|next| automaton.only_reduces(next))
        .filter(|then| then.labelled.is_none())
    {
        fused.reductions.extend(&then.reductions);
        fused.next = then.next;
    }
    fused
}
