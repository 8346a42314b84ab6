//! The command line.

use crate::Result;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

pub const USAGE: &str = "\
usage: cargo run --release [--no-default-features] -- [OPTION]..

  --json FOLDER        use each .json file under FOLDER as an input; may be repeated
  --lua FOLDER         use the .lua files under FOLDER, together, as one input; may be repeated
  --java FOLDER        the same for .java files, without which there is no row for Java
  --graphql FOLDER     use each .graphql file under FOLDER as an input; may be repeated
  --uris FOLDER        use each .uris file under FOLDER, with a URI on each line, as an input; may be repeated
  --sections A,B       only these of: actions, tree, lua, java, graphql, uris, scaling, valid, failure, recovery, edits, general, builds
  --parsers A,B        only these parsers, named as in the tables
  --inputs A,B         only these inputs, named as in the tables
  --rounds N           turns for each parser on each input (15)
  --build-rounds N     times that each build is repeated (3)
  --turn-ms N          the least length of a turn (80)
  --chart FILE         draw the section `actions` as SVG
  --save-inputs FOLDER write the inputs out, to profile with
  --turn TASK/PARSER   take one turn on standard input and print its best and first seconds, and peak bytes
";

pub enum Command {
    Help,
    Turn { parser: String, length: Duration },
    Report(Options),
}

pub struct Options {
    pub json_folders: Vec<PathBuf>,
    pub lua_folders: Vec<PathBuf>,
    pub java_folders: Vec<PathBuf>,
    pub graphql_folders: Vec<PathBuf>,
    pub uri_folders: Vec<PathBuf>,
    pub sections: Filter,
    pub parsers: Filter,
    pub inputs: Filter,
    pub rounds: usize,
    pub build_rounds: usize,
    pub turn: Duration,
    pub chart: Option<PathBuf>,
    pub save_inputs: Option<PathBuf>,
}

/// The names that were picked. With none picked, every name passes.
#[derive(Default)]
pub struct Filter(Vec<String>);

impl Filter {
    pub fn admits(&self, name: &str) -> bool {
        self.0.is_empty() || self.0.iter().any(|picked| picked == name)
    }

    /// A misspelt name would otherwise just leave its rows out.
    pub fn check<'a>(&self, what: &str, known: impl Iterator<Item = &'a str>) -> Result<()> {
        let mut known: Vec<_> = known.collect();
        known.sort_unstable();
        known.dedup();
        match self.0.iter().find(|name| !known.contains(&name.as_str())) {
            Some(name) => Err(format!(
                "no {what} is named `{name}`; there are: {}",
                known.join(", ")
            )
            .into()),
            None => Ok(()),
        }
    }

    fn add(&mut self, list: &str) {
        self.0.extend(list.split(',').map(String::from));
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            json_folders: Vec::new(),
            lua_folders: Vec::new(),
            java_folders: Vec::new(),
            graphql_folders: Vec::new(),
            uri_folders: Vec::new(),
            sections: Filter::default(),
            parsers: Filter::default(),
            inputs: Filter::default(),
            rounds: 15,
            build_rounds: 3,
            turn: Duration::from_millis(80),
            chart: None,
            save_inputs: None,
        }
    }
}

impl Command {
    pub fn parse(mut args: impl Iterator<Item = String>) -> Result<Self> {
        let mut options = Options::default();
        let mut turn = None;
        while let Some(flag) = args.next() {
            let mut value = || args.next().ok_or_else(|| format!("{flag} needs a value"));
            let count = |text: String| {
                text.parse()
                    .map(NonZeroUsize::get)
                    .map_err(|_| format!("{flag} needs a number above 0, not `{text}`"))
            };
            match flag.as_str() {
                "--json" => options.json_folders.push(value()?.into()),
                "--lua" => options.lua_folders.push(value()?.into()),
                "--java" => options.java_folders.push(value()?.into()),
                "--graphql" => options.graphql_folders.push(value()?.into()),
                "--uris" => options.uri_folders.push(value()?.into()),
                "--sections" => options.sections.add(&value()?),
                "--parsers" => options.parsers.add(&value()?),
                "--inputs" => options.inputs.add(&value()?),
                "--rounds" => options.rounds = count(value()?)?,
                "--build-rounds" => options.build_rounds = count(value()?)?,
                "--turn-ms" => options.turn = Duration::from_millis(count(value()?)? as u64),
                "--chart" => options.chart = Some(value()?.into()),
                "--save-inputs" => options.save_inputs = Some(value()?.into()),
                "--turn" => turn = Some(value()?),
                "--help" | "-h" => return Ok(Self::Help),
                _ => return Err(format!("unknown option `{flag}`\n\n{USAGE}").into()),
            }
        }
        Ok(match turn {
            Some(parser) => Self::Turn {
                parser,
                length: options.turn,
            },
            None => Self::Report(options),
        })
    }
}
