//! Crates of their own that use leftmost as a user's would.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

pub struct Scratch(PathBuf);

impl Scratch {
    /// `dependency` is what the crate calls leftmost.
    pub fn new(name: &str, edition: &str, dependency: &str) -> Self {
        let scratch = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
        _ = fs::remove_dir_all(&scratch.0);
        let runtime = Path::new(ROOT).join("runtime");
        scratch.write(
            "Cargo.toml",
            format!(
                "[package]\nname = {name:?}\nedition = {edition:?}\n[workspace]\n[profile.dev]\ndebug = false\n\
                 incremental = false\n[dependencies]\n{dependency} = {{ package = \"leftmost\", path = {runtime:?} }}\n"
            ),
        );
        fs::copy(
            Path::new(ROOT).join("Cargo.lock"),
            scratch.0.join("Cargo.lock"),
        )
        .unwrap();
        scratch
    }

    /// Adds to the manifest, which ends in `[dependencies]`.
    pub fn extend_manifest(&self, lines: &str) {
        let manifest = fs::read_to_string(self.0.join("Cargo.toml")).unwrap();
        self.write("Cargo.toml", format!("{manifest}{lines}\n"));
    }

    /// Compiles the crate and the runtime as `--release` does. That flag would build the macro anew.
    pub fn optimise(&self) {
        let name = self.0.file_name().unwrap().to_str().unwrap();
        for package in [name, "leftmost-core"] {
            self.extend_manifest(&format!(
                "[profile.dev.package.{package}]\nopt-level = 3\ndebug-assertions = false\n\
                 overflow-checks = false"
            ));
        }
    }

    pub fn write(&self, path: &str, text: impl AsRef<[u8]>) {
        let path = self.0.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn run(&self, command: &str) -> Output {
        Command::new(env!("CARGO"))
            .args(command.split(' '))
            .args(["--quiet", "--offline", "--color", "never"])
            .args(["--target-dir", "../scratch-target"])
            .current_dir(&self.0)
            .output()
            .unwrap()
    }

    /// Runs a Cargo command, which must fail, and gives its messages.
    pub fn cargo_errors(&self, command: &str) -> String {
        let output = self.run(command);
        assert!(!output.status.success(), "{} builds", self.0.display());
        String::from_utf8_lossy(&output.stderr).into_owned()
    }

    /// Runs a Cargo command, which must succeed with no warning, and gives its output.
    pub fn cargo(&self, command: &str) -> String {
        let output = self.run(command);
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        assert!(
            output.status.success() && stderr.is_empty(),
            "in {}:\n{stderr}{stdout}",
            self.0.display()
        );
        stdout.into_owned()
    }
}
