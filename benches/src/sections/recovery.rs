//! Files with one wrong token: how many errors each gives, how exact the first is, and how long that takes.

use super::Bench;
use super::subjects::{SUBJECTS, Subject, Way, errors, time};
use crate::Result;
use crate::inputs::{Input, Language, Random};
use crate::parsers::{LEFTMOST, LUA_LOAD, Task};
use crate::report::table::Table;
use crate::report::targets::{Target, Targets};
use leftmost::Error;
use std::time::Duration;

const MUTANTS: usize = 2000;
/// So many are also given to Earley's parser, which is slow.
const CHECKED_MUTANTS: usize = 200;

struct Mutant<'a> {
    original: &'a str,
    text: String,
}

/// Deletes a token, or replaces it by another of the file, or puts another in front of it.
fn mutate(subject: &Subject, text: &str, random: &mut Random) -> Option<String> {
    let tokens = (subject.tokens)(text);
    let [token, other] = [tokens.first()?; 2].map(|_| random.pick(&tokens));
    let [token_text, other_text] = [token, other].map(|span| &text[span.start..span.end]);
    let inserted = format!("{other_text} {token_text}");
    let changed = random.pick(&["", other_text, &inserted]);
    Some(format!(
        "{} {changed} {}",
        &text[..token.start],
        &text[token.end..]
    ))
}

fn mutants<'a>(bench: &Bench, subject: &Subject, input: &'a Input) -> Vec<Mutant<'a>> {
    // Lua also refuses what no grammar can see, such as a `break` outside a loop.
    let judge = (bench.parsers(Task::LuaTree))
        .find(|parser| parser.name == LUA_LOAD && matches!(subject.language, Language::Lua));
    let mut random = Random::new(1);
    let files = input.texts().collect::<Vec<_>>();
    let draws = (0..100 * MUTANTS).filter_map(|_| {
        let original = random.pick(&files);
        let text = mutate(subject, original, &mut random)?;
        Some(Mutant { original, text })
    });
    let is_broken = |mutant: &Mutant<'_>| {
        !errors(subject.parse, &mutant.text).is_empty()
            && judge.is_none_or(|lua| !lua.accepts(&mutant.text))
    };
    draws.filter(is_broken).take(MUTANTS).collect()
}

fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole as f64
}

/// Adds a parser's row, and gives the percentage with one error.
fn count_errors(
    table: &mut Table,
    name: &str,
    mutants: &[Mutant<'_>],
    count: impl Fn(&str) -> usize,
) -> f64 {
    let counts: Vec<usize> = mutants.iter().map(|mutant| count(&mutant.text)).collect();
    let with = |errors| counts.iter().filter(|&&each| each.min(2) == errors).count();
    let shares = [0, 1, 2].map(|errors| percent(with(errors), counts.len()));
    let cells = shares.iter().map(|share| format!("{share:.2}%"));
    let total = counts.iter().sum::<usize>().to_string();
    table.row([name.to_owned()].into_iter().chain(cells).chain([total]));
    shares[1]
}

fn is_exact(subject: &Subject, text: &str) -> bool {
    let facts = |error: &Error| (error.span(), error.expected().to_vec());
    let wanted = (subject.earleys_error)(text).as_ref().map(facts);
    [subject.parse, subject.recover]
        .iter()
        .all(|&way| errors(way, text).first().map(facts) == wanted)
}

fn add_times(targets: &mut Targets, subject: &Subject, mutants: &[Mutant<'_>]) {
    let best = |way: Way, text: &str| (0..3).map(|_| time(way, text)).min().unwrap_or_default();
    let mut ratios = Vec::new();
    let mut all_broken = Duration::ZERO;
    let mut all_clean = Duration::ZERO;
    for mutant in mutants {
        let broken = best(subject.recover, &mutant.text);
        let clean = best(subject.parse, mutant.original);
        ratios.push(broken.div_duration_f64(clean));
        all_broken += broken;
        all_clean += clean;
    }
    ratios.sort_by(f64::total_cmp);
    for (name, ratio, bound) in [
        ("median", ratios[ratios.len() / 2], 4.0),
        ("90th percentile", ratios[ratios.len() * 9 / 10], 20.0),
        ("all together", all_broken.div_duration_f64(all_clean), 20.0),
    ] {
        targets.add(
            format!("time over a clean parse, {name}"),
            ratio,
            Target::AtMost(bound),
        );
    }
}

pub fn run(bench: &Bench) -> Result<()> {
    for subject in &SUBJECTS {
        for input in bench.inputs.of(subject.language) {
            let mutants = mutants(bench, subject, input);
            if mutants.is_empty() {
                return Err("no mutant is broken".into());
            }
            println!(
                "{}: {} mutants of {} files.\n",
                subject.name,
                mutants.len(),
                input.files.len()
            );

            let mut table =
                Table::new(["parser", "no error", "one error", "more", "errors in all"]);
            let single = count_errors(&mut table, LEFTMOST, &mutants, |text| {
                errors(subject.recover, text).len()
            });
            #[cfg(feature = "peers")]
            if matches!(subject.language, Language::Lua) && !subject.has_actions {
                use crate::parsers::{TREE_SITTER, lua_peers::tree_sitter_errors};
                count_errors(&mut table, TREE_SITTER, &mutants, tree_sitter_errors);
            }
            table.print();

            let mut targets = Targets::new();
            targets.add(
                "percent with exactly one error",
                single,
                Target::AtLeast(95.0),
            );
            let checked = &mutants[..CHECKED_MUTANTS.min(mutants.len())];
            let exact = checked
                .iter()
                .filter(|it| is_exact(subject, &it.text))
                .count();
            targets.add(
                "percent whose first error has the place and the tokens that Earley's parser finds",
                percent(exact, checked.len()),
                Target::AtLeast(100.0),
            );
            add_times(&mut targets, subject, &mutants);
            targets.print();
        }
    }
    Ok(())
}
