//! Each of leftmost's parsers with each input of its language, for the sections that compare it with itself.

use super::Bench;
use crate::Result;
use crate::grammars::{arithmetic, json, json_tree, lua};
use crate::inputs::{Input, Language};
use crate::measure::turn::Trial;
use crate::parsers::{LEFTMOST, Parser, Task};
use std::time::Duration;

pub struct Grammar {
    pub task: Task,
    pub language: Language,
    output: &'static str,
    pub error: fn(&str) -> Option<leftmost::Error>,
}

const GRAMMARS: &[Grammar] = &[
    Grammar {
        task: Task::Json,
        language: Language::Json,
        output: "value",
        error: |src| json::parse_value(src).err(),
    },
    Grammar {
        task: Task::Arithmetic,
        language: Language::Arithmetic,
        output: "value",
        error: |src| arithmetic::parse_expr(src).err(),
    },
    Grammar {
        task: Task::JsonTree,
        language: Language::Json,
        output: "tree",
        error: |src| json_tree::parse_value(src).err(),
    },
    Grammar {
        task: Task::LuaTree,
        language: Language::Lua,
        output: "tree",
        error: |src| lua::parse_chunk(src).err(),
    },
];

pub struct Workload<'a> {
    pub name: String,
    pub grammar: &'static Grammar,
    pub parser: &'a Parser,
    input: &'a Input,
}

pub fn all(bench: &Bench) -> Vec<Workload<'_>> {
    let mut all = Vec::new();
    for grammar in GRAMMARS {
        for parser in bench
            .parsers(grammar.task)
            .filter(|parser| parser.name == LEFTMOST)
        {
            for input in bench.inputs.of(grammar.language) {
                all.push(Workload {
                    name: format!("{} to a {}", input.name, grammar.output),
                    grammar,
                    parser,
                    input,
                });
            }
        }
    }
    all
}

impl Workload<'_> {
    /// One valid text that holds the input `copies` times.
    pub fn text(&self, copies: usize) -> Result<String> {
        let text = self.input.joined(self.grammar.language, copies);
        match (self.grammar.error)(&text) {
            Some(error) => Err(format!("{}: {error}", self.name).into()),
            None => Ok(text),
        }
    }

    /// The median time of each text, with their turns interleaved.
    pub fn times<const N: usize>(
        &self,
        bench: &Bench,
        parser: &Parser,
        texts: [String; N],
    ) -> Result<[Duration; N]> {
        let inputs = texts.map(|text| Input::single(&self.name, text));
        let times = bench.times(&inputs.each_ref().map(|input| Trial { parser, input }))?;
        Ok(std::array::from_fn(|index| times[index]))
    }
}
