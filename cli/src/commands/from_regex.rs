//! A regex as a right-linear grammar: a rule for each state of its minimal automaton.

use crate::failure::{Failure, Outcome};
use crate::output::Output;
use leftmost_compiler::base::util::{Interner, equivalence_classes};
use leftmost_compiler::input::syntax::Pattern;
use leftmost_compiler::model::grammar::{KindId, Switch};
use leftmost_compiler::model::lexer::construction::Construction;
use leftmost_compiler::model::lexer::nfa::{Behind, Nfa};
use leftmost_compiler::model::lexer::{Accept, Alphabet, ClassId, Dfa, DfaState, Links};
use std::io::Write;

pub fn run(regex: &str, out: &mut Output) -> Outcome {
    let Automaton {
        dfa,
        start,
        alphabet,
    } = automaton_of(regex).map_err(|reason| Failure::Faulty(format!("`{regex}` {reason}")))?;
    // A lexer keeps its start state apart from any that is equal to it.
    let same = equivalence_classes(dfa.accepts.iter(), &dfa.rows);
    if same[start] == DfaState::DEAD {
        return Err(Failure::Faulty("the regex matches nothing".to_owned()));
    }
    let mut states = Interner::<usize, DfaState>::default();
    let mut next = 0;
    states.intern(same[start]);
    while let Some(&state) = states.get(next) {
        let steps = alphabet
            .examples
            .ids()
            .map(|class| (class, same[dfa.step(state, class)]));
        let live = steps.filter(|&(_, target)| target != DfaState::DEAD);
        let mut alternatives: Vec<_> = live
            .map(|(class, to)| format!("{} s{}", token(&alphabet, class), states.intern(to)))
            .collect();
        alternatives.extend(dfa.accepts[state].map(|_| "()".to_owned()));
        writeln!(
            out,
            "{}s{next} ::= {};",
            if next == 0 { "pub " } else { "" },
            alternatives.join(" | ")
        )?;
        next += 1;
    }
    Ok(())
}

/// A token for one character of the class. Classes never overlap, so neither do these tokens.
fn token(alphabet: &Alphabet, class: ClassId) -> Pattern {
    let lasts = alphabet
        .stretches
        .iter()
        .skip(1)
        .map(|next| ('\0'..next.first).next_back().unwrap_or('\0'))
        .chain([char::MAX]);
    let stretches = alphabet
        .stretches
        .iter()
        .zip(lasts)
        .filter(|(stretch, _)| stretch.class == class);
    let spell = |c: char| {
        if c.is_ascii_alphanumeric() {
            c.to_string()
        } else {
            format!("\\x{{{:X}}}", u32::from(c))
        }
    };
    match &stretches
        .map(|(stretch, last)| [stretch.first, last])
        .collect::<Vec<_>>()[..]
    {
        [[first, last]] if first == last => Pattern::Literal {
            text: first.to_string(),
            ignores_case: false,
        },
        ranges => {
            let range = |&[first, last]: &[char; 2]| {
                if first == last {
                    spell(first)
                } else {
                    format!("{}-{}", spell(first), spell(last))
                }
            };
            Pattern::Regex(format!(
                "[{}]",
                ranges.iter().map(range).collect::<String>()
            ))
        }
    }
}

struct Automaton {
    dfa: Dfa,
    start: DfaState,
    alphabet: Alphabet,
}

/// The minimal automaton of one regex, or what is wrong with the regex.
fn automaton_of(regex: &str) -> Result<Automaton, String> {
    let nfa = Nfa::of_regex(regex)?;
    let branches = Vec::from_iter(nfa.branches.ids());
    let subsets = Construction::new(&nfa).subsets(&branches);
    let subsets = subsets.map_err(|_| "has too large an automaton")?;
    // Only whether a state accepts matters here, and not what.
    let accept = Accept {
        token: None,
        kind: KindId::SKIP,
        scanner: None,
        switch: Switch::default(),
        is_more: false,
        joins_lines: false,
        has_keywords: false,
        cut: None,
        rivals: None,
    };
    // The regex is matched against a whole input, so its anchors see nothing before that or after it.
    let accepts = subsets
        .rows
        .ids()
        .map(|state| subsets.matched[subsets.at_end(state)].first());
    let mut dfa = Dfa {
        accepts: accepts.map(|matched| matched.map(|_| accept)).collect(),
        links: subsets.links.map(|_| Links::default()),
        rows: subsets.rows,
    };
    let start = dfa.minimize()[subsets.starts[Behind::NOTHING]];
    Ok(Automaton {
        dfa,
        start,
        alphabet: nfa.alphabet,
    })
}
