//! Small programs around one grammar, written under `target/scratch` and built as a user's would be.
//!
//! `clock.rs` is no module of this crate: it is the source of one that they depend on.

use crate::Result;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};
use std::{env, fs};

const BENCHES: &str = env!("CARGO_MANIFEST_DIR");
/// What `clock.rs` prints before its figure.
const CLOCK_PREFIX: &str = "expansion seconds: ";

#[derive(Clone, Copy)]
pub enum Library {
    Leftmost,
    Pest,
    TreeSitterJava,
}

/// Cargo builds a dependency from a path incrementally, which makes a clean build slower.
#[derive(Clone, Copy)]
pub enum Origin {
    Path,
    /// A registry or git, for which a path with incremental builds turned off stands in.
    Elsewhere,
}

pub struct Edit {
    pub from: &'static str,
    pub to: &'static str,
}

pub struct Release {
    pub time: Duration,
    /// Of the stripped program.
    pub bytes: u64,
}

pub struct Scratch {
    name: String,
    folder: PathBuf,
    grammar: String,
}

impl Scratch {
    /// `call` applies a function of the grammar to `text`. Without it, rustc would generate no code for the parser.
    pub fn new(name: &str, library: Library, grammar: &str, call: &str) -> Result<Self> {
        let scratch = Self {
            name: name.into(),
            folder: root().join(name),
            grammar: grammar.into(),
        };
        scratch.write("Cargo.toml", &manifest(name, library))?;
        // The lock file pins the versions that the speeds were measured with.
        fs::copy(
            Path::new(BENCHES).join("Cargo.lock"),
            scratch.folder.join("Cargo.lock"),
        )?;
        scratch.write("src/main.rs", &program(call))?;
        scratch.write("src/value.rs", include_str!("../value.rs"))?;
        scratch.write("src/grammar.rs", grammar)?;
        scratch.write(
            "clock/Cargo.toml",
            &format!("{}\n[lib]\nproc-macro = true\n", package("clock")),
        )?;
        scratch.write("clock/src/lib.rs", include_str!("clock.rs"))?;
        // Downloads stay off the clock.
        scratch.cargo(&["fetch"], &shared_target())?;
        Ok(scratch)
    }

    /// The crate and all its dependencies, from an empty target folder.
    pub fn clean_build(&self, origin: Origin) -> Result<Duration> {
        self.build(&self.empty_target()?, origin)
    }

    /// The same with cargo's release profile.
    pub fn release_build(&self) -> Result<Release> {
        let target = self.empty_target()?;
        let start = Instant::now();
        self.cargo(
            &[
                "build",
                "--offline",
                "--release",
                "--config=profile.release.strip=true",
            ],
            &target,
        )?;
        Ok(Release {
            time: start.elapsed(),
            bytes: fs::metadata(target.join("release").join(&self.name))?.len(),
        })
    }

    fn empty_target(&self) -> Result<PathBuf> {
        let target = self.folder.join("target");
        if target.exists() {
            fs::remove_dir_all(&target)?;
        }
        self.write("src/grammar.rs", &self.grammar)?;
        Ok(target)
    }

    /// An incremental build of the edited grammar, after one of the original.
    pub fn rebuild(&self, edit: &Edit) -> Result<Duration> {
        if !self.grammar.contains(edit.from) {
            return Err(format!(
                "the grammar in {} has no `{}` to edit",
                self.folder.display(),
                edit.from
            )
            .into());
        }
        self.write("src/grammar.rs", &self.grammar)?;
        self.build(&shared_target(), Origin::Path)?;
        self.write(
            "src/grammar.rs",
            &self.grammar.replacen(edit.from, edit.to, 1),
        )?;
        self.build(&shared_target(), Origin::Path)
    }

    /// The macro's run and rustc's parse of its output, without the checks and code generation that follow.
    pub fn expansion(&self) -> Result<Duration> {
        // Writing the file makes cargo run rustc again, rather than replay the last figure.
        self.write("src/grammar.rs", &self.grammar)?;
        let log = self.cargo(
            &["check", "--offline", "--features", "clock"],
            &shared_target(),
        )?;
        let seconds = log
            .lines()
            .find_map(|line| line.strip_prefix(CLOCK_PREFIX))
            .ok_or("the clock printed nothing")?;
        Ok(Duration::from_secs_f64(seconds.parse()?))
    }

    fn build(&self, target: &Path, origin: Origin) -> Result<Duration> {
        let start = Instant::now();
        let incremental = format!(
            "--config=build.incremental={}",
            matches!(origin, Origin::Path)
        );
        self.cargo(&["build", "--offline", &incremental], target)?;
        Ok(start.elapsed())
    }

    /// Gives what cargo wrote to standard error.
    fn cargo(&self, args: &[&str], target: &Path) -> Result<String> {
        let output = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
            .args(args)
            .current_dir(&self.folder)
            .env("CARGO_TARGET_DIR", target)
            // A compiler cache would make a clean build warm.
            .env("RUSTC_WRAPPER", "")
            .output()?;
        let log = String::from_utf8_lossy(&output.stderr).into_owned();
        if !output.status.success() {
            return Err(format!(
                "`cargo {}` failed in {}:\n{log}",
                args.join(" "),
                self.folder.display()
            )
            .into());
        }
        Ok(log)
    }

    fn write(&self, file: &str, text: &str) -> Result<()> {
        let path = self.folder.join(file);
        fs::create_dir_all(path.parent().expect("it is inside the folder"))?;
        Ok(fs::write(path, text)?)
    }
}

fn root() -> PathBuf {
    Path::new(BENCHES).join("target/scratch")
}

/// For the builds that do not time their dependencies.
fn shared_target() -> PathBuf {
    root().join("target")
}

fn package(name: &str) -> String {
    format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n")
}

fn manifest(name: &str, library: Library) -> String {
    let dependencies = match library {
        Library::Leftmost => format!(
            "leftmost = {{ path = {:?} }}",
            Path::new(BENCHES).join("../runtime")
        ),
        Library::Pest => "pest = \"2\"\npest_derive = \"2\"".into(),
        Library::TreeSitterJava => "tree-sitter = \"0.27\"\ntree-sitter-java = \"0.23\"".into(),
    };
    let clock = r#"clock = { path = "clock", optional = true }"#;
    format!(
        "{}\n[dependencies]\n{dependencies}\n{clock}\n\n[workspace]\n",
        package(name)
    )
}

fn program(call: &str) -> String {
    format!(
        r#"#![allow(dead_code)]

mod value;

#[cfg(feature = "clock")]
clock::start!();
mod grammar;
#[cfg(feature = "clock")]
clock::stop!();

fn main() {{
    let text = std::io::read_to_string(std::io::stdin()).unwrap();
    println!("{{}}", grammar::{call});
}}
"#
    )
}
