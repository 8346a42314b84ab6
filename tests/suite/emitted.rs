//! The generated code against the table-driven engine, on a fixed batch of random grammars.

use crate::operators::Table;
use crate::support::random::{Alternative, Element, Grammar, LETTERS, Notation, Random, Symbol};
use crate::support::scratch::Scratch;
use crate::support::{compile, load, seeds, short_inputs};
use std::fmt::Write;

/// `recover_*` runs on the engine, and gives the same value as `parse_*` or starts with the same error.
const DRIVER: &str = r#"
thread_local!(static ACTIONS: std::cell::Cell<u32> = const { std::cell::Cell::new(0) });

// From which call on the stack counts as spent.
thread_local!(static RESERVE: std::cell::Cell<u32> = const { std::cell::Cell::new(0) });

fn step() -> u32 { ACTIONS.replace(ACTIONS.get() + 1) }

fn compare<T: std::fmt::Debug>(
    module: &str,
    inputs: &[&'static str],
    parse: fn(&'static str) -> Result<T, leftmost::Error>,
    recover: fn(&'static str) -> leftmost::Recovered<T>,
    parse_at: Option<fn(&'static str, usize) -> Result<leftmost::Spanned<T>, leftmost::Error>>,
) {
    let place = |error: &leftmost::Error| (error.kind(), error.span(), error.expected().to_vec());
    for input in inputs {
        ACTIONS.set(0);
        RESERVE.set(0);
        let recovered = recover(input);
        let recovered = match recovered.errors.first() { Some(error) => Err(place(error)), None => Ok(recovered.value.unwrap()) };
        for reserve in [0, 2045, 2046, 2047, 2048] {
            ACTIONS.set(0);
            RESERVE.set(reserve);
            let parsed = parse(input).map_err(|error| place(&error));
            assert_eq!(format!("{parsed:?}"), format!("{recovered:?}"), "{module} on {input:?} with {reserve}");
            let Some(parse_at) = parse_at else { continue };
            let phrase = check_phrase("", input, |text| { ACTIONS.set(0); parse(text) }, |text, at| { ACTIONS.set(0); parse_at(text, at) });
            phrase.unwrap_or_else(|fault| panic!("{module} with {reserve}: {fault}"));
        }
    }
    println!("{module}");
}
"#;

#[derive(Default)]
struct Batch {
    modules: String,
    calls: Vec<String>,
}

impl Batch {
    fn add(&mut self, grammar: &str, start: &str, inputs: &[String]) {
        let name = format!("grammar{}", self.calls.len());
        // The mark changes the lexer, so half of the grammars go without.
        let is_partial = self.calls.len() % 4 < 2;
        let grammar = grammar.replace(
            "pub ",
            if is_partial {
                "#[partial] pub "
            } else {
                "pub "
            },
        );
        let parse_at = match is_partial {
            true => format!("Some({name}::parse_{start}_at)"),
            false => "None".to_owned(),
        };
        let code = leftmost_compiler::emit(&compile(&grammar), "leftmost".parse().unwrap());
        // Short inputs then reach the heap too, from any function that has a guard.
        let code = code.to_string().replace(
            "is_spent (room , 0)",
            "is_spent (room , crate::RESERVE.get())",
        );
        // `recover_*` would leave a valid input to the generated code too.
        let code = code
            .replace(
                "is_plain_sentence (input)",
                "is_plain_sentence (input) && false",
            )
            .replace(
                "Self :: __START_0 . tree (input)",
                "__rt :: loaded_start (& __GRAMMAR , 0 , __KINDS) . tree (input)",
            );
        assert!(
            code.contains("&& false")
                || code.contains("loaded_start")
                || code.contains("__rt :: parse (")
        );
        _ = writeln!(
            self.modules,
            "#[allow(deprecated, dropping_copy_types)] mod {name} {{ {code} }}"
        );
        self.calls.push(format!(
            "compare({name:?}, &{inputs:?}, {name}::parse_{start}, {name}::recover_{start}, {parse_at});\n"
        ));
    }

    fn run(self, name: &str) {
        let scratch = Scratch::new(name, "2024", "leftmost");
        let main = format!(
            "#![allow(dead_code)]{DRIVER}{}{}fn main() {{\n{}}}",
            include_str!("support/phrase.rs"),
            self.modules,
            self.calls.concat()
        );
        scratch.write("src/main.rs", &main);
        assert_eq!(scratch.cargo("run").lines().count(), self.calls.len());
    }
}

/// Each action shows its place in the order of actions, its span, and each element with its own.
fn with_actions(grammar: &Grammar) -> String {
    let alternative = |(
        number,
        Alternative {
            elements,
            is_greedy,
        },
    ): (usize, &Alternative)| {
        let bound = |(index, element): (usize, &Element)| format!("x{index}:@{element} ");
        let body: String = elements.iter().enumerate().map(bound).collect();
        let values: String = (0..elements.len())
            .map(|index| format!("x{index},"))
            .collect();
        format!(
            "| {} {body} () {{ let step = crate::step(); format!(\"{number} {{step}} {{span:?}} {{:?}}\", ({values})).replace('\"', \"\") }}\n",
            if *is_greedy { "#[greedy]" } else { "" },
        )
    };
    let rule = |(rule, alternatives): (usize, &Vec<Alternative>)| {
        format!(
            "r{rule} -> String ::=\n{};\n",
            alternatives
                .iter()
                .enumerate()
                .map(alternative)
                .collect::<String>()
        )
    };
    format!(
        "skip \" \"; pub {}",
        grammar.0.iter().enumerate().map(rule).collect::<String>()
    )
}

/// Most random grammars are plain. These need a late choice, a handed symbol, a right recursion or many states.
fn is_demanding(grammar: &Grammar) -> bool {
    let Some(predictive) = compile(&grammar.to_string())
        .parser
        .and_then(|parser| parser.predictive)
    else {
        return false;
    };
    let automaton = predictive.automaton;
    let mut reductions = automaton
        .states
        .iter()
        .flat_map(|state| &state.arms)
        .flat_map(|arm| &arm.reductions);
    let ends_in_a_rule = |each: &Alternative| {
        each.elements
            .last()
            .is_some_and(|last| matches!(last.symbol, Symbol::Rule(_)))
    };
    automaton.states.len() < 150
        && (reductions.any(|reduction| reduction.behind > 0)
            || automaton
                .functions
                .iter()
                .any(|function| !function.handed.is_empty())
            || automaton.states.len() > 30 && grammar.0.iter().flatten().any(ends_in_a_rule))
}

#[test]
fn generated_parsers_agree_with_the_engine() {
    let mut batch = Batch::default();
    for seed in seeds(500) {
        let grammar = Grammar::draw(
            seed,
            Random(seed).pick(&[Notation::Bnf, Notation::WithSuffixes, Notation::WithGreedy]),
        );
        if let Some(start) = is_demanding(&grammar)
            .then(|| load(&grammar.to_string()))
            .flatten()
        {
            let inputs = short_inputs(LETTERS, 120, |prefix| start.complete(prefix).is_ok());
            batch.add(&grammar.to_string(), "r0", &inputs);
            let spaced: Vec<String> = inputs
                .iter()
                .map(|input| input.replace('a', " a "))
                .collect();
            batch.add(&with_actions(&grammar), "r0", &spaced);
        }
    }
    for (seed, table) in seeds(12).map(|seed| (seed, Table::draw(seed))) {
        batch.add(&table.grammar(), "e", &table.inputs(seed));
    }
    for grammar in seeds(16).map(|seed| Table::draw(seed).grammar_with_clash(seed)) {
        if let Some(start) = load(&grammar) {
            batch.add(
                &grammar,
                "s",
                &short_inputs("a+*^-()", 400, |prefix| start.complete(prefix).is_ok()),
            );
        }
    }
    assert!(
        batch.calls.len() > 50,
        "only {} grammars",
        batch.calls.len()
    );
    assert!(batch.modules.contains("RESERVE"));
    batch.run("emitted-parsers");
}

fn regex(random: &mut Random, depth: usize) -> String {
    match if depth == 0 { 0 } else { random.below(7) } {
        0 | 1 => random
            .pick(&[
                "a", "b", "c", "é", "[ab]", "[^a]", r"\p{L}", "abc", "→", " ",
            ])
            .to_owned(),
        2..=4 => regex(random, depth - 1) + &regex(random, depth - 1),
        5 => format!(
            "({}|{})",
            regex(random, depth - 1),
            regex(random, depth - 1)
        ),
        _ => format!(
            "({}){}",
            regex(random, depth - 1),
            random.pick(&["*", "+", "?", "*?"])
        ),
    }
}

#[test]
fn generated_lexers_agree_with_the_tables() {
    let mut batch = Batch::default();
    for mut random in seeds(40).map(Random) {
        let skip = random.pick(&["", "skip r\" +\";", "skip \" \"; skip r\"→[^a]*a\";"]);
        let token = |index| {
            let contextual = if random.below(12) == 0 {
                "#[contextual]"
            } else {
                ""
            };
            format!(
                "{contextual} #[priority(-{index})] token T{index} = r\"{}\";\n",
                regex(&mut random, 3)
            )
        };
        let tokens: String = (1..4).map(token).collect();
        let keyword = random.pick(&["\"ab\"", "\"abc\"i", "\"c\""]);
        let grammar = format!("{skip} {tokens} pub s ::= (T1 | x | T3 | {keyword})*; x ::= T2;");
        let piece = |random: &mut Random| {
            random.pick(&[
                "a",
                "b",
                "c",
                "é",
                "ab",
                "abC",
                "→",
                " ",
                "aaaaaaaaaaaaaaaaaaa",
            ])
        };
        if let Some(start) = load(&grammar) {
            let text = |_| {
                (0..random.below(7))
                    .map(|_| piece(&mut random))
                    .collect::<String>()
            };
            let (valid, invalid): (Vec<_>, Vec<_>) = (0..400)
                .map(text)
                .partition(|text| start.complete(text).is_ok());
            batch.add(
                &grammar,
                "s",
                &valid
                    .into_iter()
                    .take(80)
                    .chain(invalid.into_iter().take(20))
                    .collect::<Vec<_>>(),
            );
        }
    }
    assert!(batch.calls.len() > 15, "only {} lexers", batch.calls.len());
    batch.run("emitted-lexers");
}
