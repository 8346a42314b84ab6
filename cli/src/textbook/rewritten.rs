//! The compiler's automaton as plain rules, without its reductions.
//!
//! Each state is a rule. Equal ones are merged, and one with a single alternative is written where it is used.

use super::book::{Rule, Textbook};
use super::guards::guard_against;
use leftmost_compiler::base::util::{BitSet, IndexVec, Interner, Map, Set, equivalence_classes};
use leftmost_compiler::input::syntax::{Site, Source};
use leftmost_compiler::model::analyse::rules_that_derive;
use leftmost_compiler::model::grammar::{self, Grammar, Production, RuleId, Symbol, TokenSet};
use leftmost_compiler::planning::automaton::{Call, StateId, Take};
use leftmost_compiler::{Compilation, Predictive};

/// The texts of a state that start with one of some tokens.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Part {
    state: StateId,
    first: TokenSet,
    may_be_empty: bool,
    /// The tokens before which guards do not let the text be empty.
    refused: TokenSet,
    /// Whether the part is only the guard for those, which ends an alternative.
    is_guard: bool,
}

type Alternatives = Vec<Vec<Symbol>>;

struct Reading<'a> {
    predictive: &'a Predictive,
    has_guards: bool,
    parts: Interner<RuleId, Part>,
}

impl<'a> Textbook<'a> {
    /// The compiler's automaton as plain rules. `None` if the grammar has no LL(1) form.
    pub fn rewritten(
        Compilation {
            grammar,
            parser,
            source,
            ..
        }: &'a Compilation,
    ) -> Option<Self> {
        let predictive = parser.as_ref()?.predictive.as_ref()?;
        let automaton = Some(&predictive.automaton).filter(|it| !it.has_forks())?;
        let mut reading = Reading {
            predictive,
            has_guards: grammar.has_guards(),
            parts: Interner::default(),
        };
        let whole = |&start| {
            reading
                .rule(automaton.functions[start].entry, None, true)
                .rule()
        };
        let starts: Vec<RuleId> = automaton.starts.iter().filter_map(whole).collect();
        let mut rules = IndexVec::<RuleId, Alternatives>::default();
        // An arm is only taken on some tokens, which plain rules cannot say. So a state becomes one rule for each set
        // of tokens that it is entered on.
        while let Some(part) = reading.parts.get(rules.len()).cloned() {
            rules.push(reading.alternatives(&part));
        }
        let guard = |rule: RuleId| {
            Some(&reading.parts[rule])
                .filter(|it| it.is_guard)
                .map(|it| &it.refused)
        };
        let is_entry = |rule: RuleId| {
            guard(rule).is_some()
                || automaton.functions[automaton.states[reading.parts[rule].state].function].entry
                    == reading.parts[rule].state
        };
        let entries: BitSet<RuleId> = rules.ids().filter(|&rule| is_entry(rule)).collect();
        drop_error_alternatives(grammar, &mut rules);
        inline_single_alternatives(&mut rules, &entries);
        let owner = |rule: RuleId| automaton.states[reading.parts[rule].state].function;
        let labels = rules.entries().map(|(rule, alternatives)| {
            let shape: Vec<Vec<_>> = alternatives
                .iter()
                .map(|symbols| symbols.iter().map(|symbol| symbol.token()).collect())
                .collect();
            (
                shape,
                automaton.functions[owner(rule)].rule,
                entries.contains(rule),
                guard(rule),
            )
        });
        let same = equivalence_classes(
            labels,
            &rules.map(|each| {
                each.iter()
                    .flatten()
                    .filter_map(|symbol| symbol.rule())
                    .collect()
            }),
        );

        // Merging and inlining leave rules that nothing uses any more.
        let mut used = Interner::<usize, RuleId>::default();
        used.extend(starts.iter().copied());
        for next in 0.. {
            let Some(&rule) = used.get(next) else { break };
            used.extend(
                rules[rule]
                    .iter()
                    .flatten()
                    .filter_map(|symbol| Some(same[symbol.rule()?])),
            );
        }
        let mut order = used.to_vec();
        order.sort_by_key(|&rule| {
            (
                automaton.functions[owner(rule)].rule,
                !starts.contains(&rule),
                owner(rule),
                !entries.contains(rule),
            )
        });
        let ids: Map<RuleId, RuleId> = order.iter().copied().zip((0..).map(RuleId)).collect();
        let mut taken: Set<String> = grammar
            .tokens
            .iter()
            .filter_map(|token| token.name.clone())
            .collect();
        let name = |&rule: &RuleId| {
            let function = &automaton.functions[owner(rule)];
            let suffix = if !entries.contains(rule) {
                "_tail"
            } else if function.handed.is_empty() {
                ""
            } else {
                "_rest"
            };
            Rule {
                name: match guard(rule) {
                    Some(refused) => guard_against(grammar, refused),
                    None => fresh_name(&grammar.rules[function.rule], source, suffix, &mut taken),
                },
                is_tight: false,
                is_helper: guard(rule).is_some(),
                is_greedy: false,
            }
        };
        let renumber = |symbols: &Vec<Symbol>| {
            symbols
                .iter()
                .map(|&each| {
                    each.rule()
                        .map_or(each, |rule| Symbol::Rule(ids[&same[rule]]))
                })
                .collect()
        };
        let productions = order.iter().flat_map(|rule| {
            rules[*rule].iter().map(|symbols| Production {
                not_before: guard(*rule).cloned().unwrap_or_default(),
                is_guard: guard(*rule).is_some(),
                ..Production::plain(ids[rule], renumber(symbols), Site::default())
            })
        });
        let mut book = Self::new(
            grammar,
            order.iter().map(name).collect(),
            productions.collect(),
            starts.iter().map(|start| ids[start]).collect(),
            true,
        );
        for rule in book.sets.nullable.iter() {
            let is_open = |token| book.predict(rule, token).len() > 1;
            book.rules[rule].is_greedy = book.sets.first[rule].iter().any(is_open);
        }
        Some(book)
    }
}

impl Reading<'_> {
    fn part(&self, state: StateId, first: Option<&TokenSet>, may_be_empty: bool) -> Part {
        let all = &self.predictive.prediction.first[state];
        let nullable = &self.predictive.prediction.nullable;
        Part {
            state,
            first: all.intersection(first.unwrap_or(all)),
            may_be_empty: may_be_empty && nullable.contains(state),
            refused: TokenSet::default(),
            is_guard: false,
        }
    }

    fn rule(&mut self, state: StateId, first: Option<&TokenSet>, may_be_empty: bool) -> Symbol {
        Symbol::Rule(self.parts.intern(self.part(state, first, may_be_empty)))
    }

    /// The alternatives of `next`, or the empty one at a function's end. `so_far` is the part that has read nothing up to there.
    fn after_nothing(&mut self, next: Option<StateId>, so_far: Part) -> Alternatives {
        match next {
            Some(next) => self.alternatives(&Part {
                refused: so_far.refused,
                ..self.part(next, Some(&so_far.first), so_far.may_be_empty)
            }),
            None if !so_far.may_be_empty => Vec::new(),
            None if so_far.refused.is_empty() => vec![Vec::new()],
            None => {
                let guard = Part {
                    is_guard: true,
                    ..so_far
                };
                vec![vec![Symbol::Rule(self.parts.intern(guard))]]
            }
        }
    }

    fn alternatives(&mut self, part: &Part) -> Alternatives {
        if part.is_guard {
            return vec![Vec::new()];
        }
        let arms = &self.predictive.automaton.states[part.state].arms;
        let failing = arms
            .iter()
            .filter(|arm| self.has_guards && arm.take == Take::Fail);
        let refused = part
            .refused
            .union(&TokenSet::union_of(failing.map(|arm| &arm.tokens)));
        let mut alternatives = Alternatives::new();
        for arm in arms {
            let first = arm.tokens.intersection(&part.first);
            let own = Part {
                first: first.clone(),
                may_be_empty: part.may_be_empty && arm.ends,
                refused: refused.clone(),
                ..*part
            };
            match &arm.take {
                _ if first.is_empty() && !own.may_be_empty => {}
                Take::Fail => {}
                Take::Nothing => alternatives.extend(self.after_nothing(arm.next, own)),
                Take::Token => {
                    let rest = arm.next.map(|next| self.rule(next, None, true));
                    alternatives.push(first.iter().map(Symbol::Token).chain(rest).collect());
                }
                Take::Call(call) => alternatives.extend(self.call(call, arm.next, own)),
            }
        }
        alternatives.sort_by_key(Vec::is_empty);
        alternatives
    }

    fn call(&mut self, call: &Call, next: Option<StateId>, mut so_far: Part) -> Alternatives {
        let (first, may_be_empty) = (&so_far.first, so_far.may_be_empty);
        let Predictive {
            automaton,
            prediction,
        } = self.predictive;
        let entry = automaton.functions[call.function].entry;
        // Plain rules cannot refuse a token. A non-associative operator is kept from the callers instead.
        let own_states = automaton
            .states
            .entries()
            .skip(entry.0 as usize)
            .take_while(|(_, state)| state.function == call.function);
        let refused = TokenSet::union_of(own_states.map(|(state, _)| &prediction.refused[state]))
            .intersection(&call.settled);
        let after = prediction.first_after(next).without(&refused);
        let rest = next.map(|next| self.rule(next, Some(&after), true));
        let is_whole = call.may_be_empty
            && so_far.refused.is_empty()
            && after.is_subset(first)
            && (may_be_empty || !prediction.can_end_after(next));
        let mut alternatives = Alternatives::new();
        if is_whole || first.intersects(&prediction.first[entry]) {
            alternatives.push(
                [self.rule(entry, Some(first), is_whole)]
                    .into_iter()
                    .chain(rest)
                    .collect(),
            );
        }
        if call.may_be_empty && !is_whole {
            so_far.first.subtract(&prediction.first[entry]);
            if self.has_guards {
                so_far.first.subtract(&prediction.refused[entry]);
                so_far.refused.add(&prediction.refused[entry]);
            }
            alternatives.extend(self.after_nothing(next, so_far));
        }
        alternatives
    }
}

fn drop_error_alternatives(grammar: &Grammar, rules: &mut IndexVec<RuleId, Alternatives>) {
    let has_error = |symbols: &Vec<Symbol>| {
        symbols
            .iter()
            .filter_map(|each| each.token())
            .any(|token| grammar.tokens[token].is_error())
    };
    rules
        .iter_mut()
        .for_each(|alternatives| alternatives.retain(|symbols| !has_error(symbols)));
    let productions = rules.entries().flat_map(|(rule, all)| {
        all.iter()
            .map(move |each| Production::plain(rule, each.clone(), Site::default()))
    });
    let finite = rules_that_derive(rules.len(), &productions.collect::<Vec<_>>(), true);
    let is_finite = |symbols: &Vec<Symbol>| {
        symbols
            .iter()
            .filter_map(|each| each.rule())
            .all(|rule| finite.contains(rule))
    };
    rules
        .iter_mut()
        .for_each(|alternatives| alternatives.retain(is_finite));
}

/// Writes out each state with a single alternative where it is used. Only the last symbol of an alternative can be a
/// state that is no entry.
fn inline_single_alternatives(
    rules: &mut IndexVec<RuleId, Alternatives>,
    entries: &BitSet<RuleId>,
) {
    let original = rules.clone();
    for symbols in rules.iter_mut().flatten() {
        while let Some([only]) = symbols
            .last()
            .and_then(|last| last.rule())
            .filter(|&rule| !entries.contains(rule))
            .map(|rule| &original[rule][..])
        {
            symbols.pop();
            symbols.extend(only);
        }
    }
}

/// A name for a rule of the rewritten grammar. A declared name stays, and a repeat or a rule with arguments gets a
/// valid one.
fn fresh_name(
    rule: &grammar::Rule,
    source: &Source,
    suffix: &str,
    taken: &mut Set<String>,
) -> String {
    let written = &rule.name;
    let words: Vec<&str> = written
        .split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
        .take(4)
        .collect();
    let stem = if *written == source.rules[rule.declaration].name.text {
        format!("{written}{suffix}")
    } else if written.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && !written.contains(['*', '+'])
    {
        format!("{}{suffix}", words.join("_"))
    } else {
        format!("repeat_{}{suffix}", words.join("_"))
    };
    let mut names = [stem.clone()]
        .into_iter()
        .chain((2..).map(|number| format!("{stem}_{number}")));
    names
        .find(|name| taken.insert(name.clone()))
        .unwrap_or(stem)
}
