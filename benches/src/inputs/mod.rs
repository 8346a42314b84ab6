//! What is parsed: seeded texts by default, or the files in folders.

mod arithmetic;
mod folders;
mod formats;
mod json;
pub mod large_grammar;
mod lua;
mod random;

pub use random::Random;

use crate::Result;
use crate::options::Options;
use std::fs;
use std::ops::Range;
use std::path::Path;

const SEED: u64 = 1;
const ARITHMETIC_BYTES: usize = 2_000_000;
const GRAPHQL_BYTES: usize = 1_500_000;
const URIS: usize = 2000;
const JSON_BYTES: usize = 1_500_000;
const LUA_FILES: usize = 100;
const LUA_FILE_BYTES: usize = 10_000;

#[derive(Clone)]
pub struct File {
    pub name: String,
    pub text: String,
}

/// Files that are parsed one by one and timed together.
pub struct Input {
    pub name: String,
    pub files: Vec<File>,
}

impl Input {
    pub fn single(name: &str, text: String) -> Self {
        Self {
            name: name.into(),
            files: vec![File {
                name: name.into(),
                text,
            }],
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| file.text.as_str())
    }

    pub fn bytes(&self) -> usize {
        self.texts().map(str::len).sum()
    }

    /// All the files as one text. Each Lua file gets a block, since `return` may only end one.
    pub fn joined(&self, language: Language, copies: usize) -> String {
        let texts: Vec<_> = (0..copies).flat_map(|_| self.texts()).collect();
        match language {
            Language::Json => format!("[{}]", texts.join(",")),
            Language::Arithmetic => texts.join("+"),
            Language::Graphql | Language::Uris | Language::Java => texts.concat(),
            Language::Lua => format!("do\n{}\nend", texts.join("\nend\ndo\n")),
        }
    }
}

/// One change to a text.
pub struct Edit {
    pub replaced: Range<usize>,
    pub text: &'static str,
}

impl Edit {
    pub fn applied_to(&self, old: &str) -> String {
        let mut new = old.to_owned();
        new.replace_range(self.replaced.clone(), self.text);
        new
    }
}

#[derive(Clone, Copy)]
pub enum Language {
    Json,
    Arithmetic,
    Graphql,
    Uris,
    Lua,
    Java,
}

pub struct Inputs {
    json: Vec<Input>,
    arithmetic: Vec<Input>,
    graphql: Vec<Input>,
    uris: Vec<Input>,
    lua: Vec<Input>,
    java: Vec<Input>,
}

impl Inputs {
    pub fn load(options: &Options) -> Result<Self> {
        let json = match &options.json_folders[..] {
            [] => json::generate(SEED, JSON_BYTES),
            folders => folders::each_file(folders, "json")?,
        };
        let graphql = match &options.graphql_folders[..] {
            [] => vec![Input::single(
                "schema",
                formats::graphql(SEED, GRAPHQL_BYTES),
            )],
            folders => folders::each_file(folders, "graphql")?,
        };
        let uris = match &options.uri_folders[..] {
            [] => vec![Input::single("uris", formats::uris(SEED, URIS))],
            folders => folders::each_file(folders, "uris")?,
        };
        let lua = match &options.lua_folders[..] {
            [] => lua::generate(SEED, LUA_FILES, LUA_FILE_BYTES),
            folders => folders::lua(folders)?,
        };
        let java = match &options.java_folders[..] {
            [] => Vec::new(),
            folders => vec![Input {
                name: "java".into(),
                files: folders::read(folders, "java")?,
            }],
        };
        let mut inputs = Self {
            java,
            json,
            graphql,
            uris,
            arithmetic: vec![Input::single(
                "arithmetic",
                arithmetic::generate(SEED, ARITHMETIC_BYTES),
            )],
            lua: vec![Input {
                name: "lua".into(),
                files: lua,
            }],
        };
        let all = inputs
            .json
            .iter()
            .chain(&inputs.arithmetic)
            .chain(&inputs.graphql)
            .chain(&inputs.uris)
            .chain(&inputs.lua)
            .chain(&inputs.java);
        options
            .inputs
            .check("input", all.map(|input| input.name.as_str()))?;
        for list in [
            &mut inputs.json,
            &mut inputs.arithmetic,
            &mut inputs.graphql,
            &mut inputs.uris,
            &mut inputs.lua,
            &mut inputs.java,
        ] {
            list.retain(|input| options.inputs.admits(&input.name));
        }
        Ok(inputs)
    }

    pub fn of(&self, language: Language) -> &[Input] {
        match language {
            Language::Json => &self.json,
            Language::Arithmetic => &self.arithmetic,
            Language::Graphql => &self.graphql,
            Language::Uris => &self.uris,
            Language::Lua => &self.lua,
            Language::Java => &self.java,
        }
    }

    pub fn save(&self, folder: &Path) -> Result<()> {
        fs::create_dir_all(folder)?;
        for (language, extension) in [
            (Language::Json, "json"),
            (Language::Arithmetic, "txt"),
            (Language::Graphql, "graphql"),
            (Language::Uris, "uris"),
            (Language::Lua, "lua"),
        ] {
            for input in self.of(language) {
                fs::write(
                    folder.join(format!("{}.{extension}", input.name)),
                    input.joined(language, 1),
                )?;
            }
        }
        Ok(fs::write(
            folder.join("large.bnf"),
            large_grammar::generate(),
        )?)
    }
}
