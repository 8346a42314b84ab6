//! The parts of the report.
//!
//! To add one, write a file with a `run`, add it to `SECTIONS` and name it in `USAGE`. Its parsers go in
//! `parsers::all`, where the child processes find them.

mod actions;
mod builds;
mod edits;
mod failure;
mod general;
mod graphql;
mod java;
mod lua;
mod recovery;
mod scaling;
mod subjects;
mod tree;
mod uris;
mod valid;
mod workloads;

use crate::Result;
use crate::inputs::{Input, Inputs};
use crate::measure::{self, turn::Trial};
use crate::options::Options;
use crate::parsers::{self, Parser, Task};
use crate::report::speeds::{Speed, Speeds};
use std::time::Duration;

/// Beyond this, medians cannot be trusted to the few percent that the targets turn on.
const NOISY_SPREAD: f64 = 0.1;

struct Section {
    name: &'static str,
    title: &'static str,
    run: fn(&Bench) -> Result<()>,
}

const SECTIONS: &[Section] = &[
    Section {
        name: "actions",
        title: "JSON and arithmetic, with actions",
        run: actions::run,
    },
    Section {
        name: "tree",
        title: "JSON into the lossless tree",
        run: tree::run,
    },
    Section {
        name: "lua",
        title: "Lua into the lossless tree",
        run: lua::run,
    },
    Section {
        name: "java",
        title: "Java into the lossless tree",
        run: java::run,
    },
    Section {
        name: "graphql",
        title: "A GraphQL schema into the lossless tree",
        run: graphql::run,
    },
    Section {
        name: "uris",
        title: "URIs, by rules over single characters",
        run: uris::run,
    },
    Section {
        name: "scaling",
        title: "Ten times the input",
        run: scaling::run,
    },
    Section {
        name: "valid",
        title: "Valid input through `tree` and `recover_*`",
        run: valid::run,
    },
    Section {
        name: "failure",
        title: "An input that fails at its last byte",
        run: failure::run,
    },
    Section {
        name: "recovery",
        title: "Lua and Java with one wrong token",
        run: recovery::run,
    },
    Section {
        name: "edits",
        title: "From an edit of 10,000 lines of Lua to its errors",
        run: edits::run,
    },
    Section {
        name: "general",
        title: "Earley's parser",
        run: general::run,
    },
    Section {
        name: "builds",
        title: "Build times",
        run: builds::run,
    },
];

/// What a section works with. Parsers and inputs that were not picked are already gone.
struct Bench {
    options: Options,
    inputs: Inputs,
    parsers: Vec<Parser>,
}

pub fn run(options: Options) -> Result<()> {
    let mut parsers = parsers::all();
    options
        .sections
        .check("section", SECTIONS.iter().map(|section| section.name))?;
    options
        .parsers
        .check("parser", parsers.iter().map(|parser| parser.name))?;
    parsers.retain(|parser| options.parsers.admits(parser.name));
    let inputs = Inputs::load(&options)?;
    if let Some(folder) = &options.save_inputs {
        inputs.save(folder)?;
    }
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build, so its speeds mean nothing; use --release");
    }
    let bench = Bench {
        options,
        inputs,
        parsers,
    };
    for section in SECTIONS
        .iter()
        .filter(|section| bench.options.sections.admits(section.name))
    {
        println!("## {}\n", section.title);
        (section.run)(&bench)?;
    }
    Ok(())
}

impl Bench {
    fn parsers(&self, task: Task) -> impl Iterator<Item = &Parser> {
        self.parsers
            .iter()
            .filter(move |parser| parser.task == task)
    }

    /// Every parser for the task on each input. It is an error if one rejects a file.
    fn trials<'a>(&'a self, task: Task, inputs: &'a [Input]) -> Result<Vec<Trial<'a>>> {
        let mut trials = Vec::new();
        for input in inputs {
            for parser in self.parsers(task) {
                check_accepts(parser, input)?;
                trials.push(Trial { parser, input });
            }
        }
        Ok(trials)
    }

    /// No parser may gain speed by letting mistakes through.
    fn check_rejects(&self, task: Task, mistakes: &[&str]) -> Result<()> {
        for parser in self.parsers(task) {
            if let Some(src) = mistakes.iter().find(|src| parser.accepts(src)) {
                return Err(format!("{} accepts {src:?}", parser.id()).into());
            }
        }
        Ok(())
    }

    /// The files that every rival accepts. leftmost has no say: if it rejects one of them, the run fails.
    fn common_ground(&self, task: Task, input: &Input) -> Result<Input> {
        let mut files = Vec::new();
        for file in &input.files {
            let mut rivals = self.parsers(task).filter(|it| it.name != parsers::LEFTMOST);
            match rivals.find(|rival| !rival.accepts(&file.text)) {
                Some(rival) => {
                    println!("Left out, since {} rejects it: {}\n", rival.name, file.name)
                }
                None => files.push(file.clone()),
            }
        }
        if files.is_empty() {
            return Err(format!("no file of {} is left", input.name).into());
        }
        let name = input.name.clone();
        Ok(Input { name, files })
    }

    /// The median turn of each trial.
    fn times(&self, trials: &[Trial]) -> Result<Vec<Duration>> {
        let timings = measure::interleave(trials, self.options.rounds, |trial| {
            trial.take_turn(self.options.turn)
        })?;
        let noisiest = trials
            .iter()
            .zip(&timings)
            .max_by(|(_, a), (_, b)| a.spread.total_cmp(&b.spread));
        if let Some((Trial { parser, input }, timing)) =
            noisiest.filter(|(_, timing)| timing.spread > NOISY_SPREAD)
        {
            let percent = timing.spread * 100.0;
            eprintln!(
                "noisy: the middle half of the turns of {} on {} spans {percent:.0}%",
                parser.id(),
                input.name
            );
        }
        Ok(timings.iter().map(|timing| timing.median).collect())
    }

    fn speeds(&self, trials: &[Trial]) -> Result<Speeds> {
        let speed = |(trial, time): (&Trial, Duration)| Speed {
            parser: trial.parser.name,
            input: trial.input.name.clone(),
            mb_per_second: trial.input.bytes() as f64 / 1e6 / time.as_secs_f64(),
        };
        Ok(Speeds(
            trials.iter().zip(self.times(trials)?).map(speed).collect(),
        ))
    }
}

fn check_accepts(parser: &Parser, input: &Input) -> Result<()> {
    match input.files.iter().find(|file| !parser.accepts(&file.text)) {
        Some(file) => Err(format!("{} rejects {}", parser.id(), file.name).into()),
        None => Ok(()),
    }
}

fn milliseconds(time: Duration) -> String {
    format!("{:.2} ms", time.as_secs_f64() * 1e3)
}
