//! Checks the syntax of Lua 5.4 files, and of all `.lua` files in folders: `cargo run --example lua -- PATH...`.

mod grammar;

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

/// It does not follow links to folders, which could form a loop.
fn find_files(path: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(path)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() {
            find_files(&entry.path(), files)?;
        } else if entry
            .path()
            .extension()
            .is_some_and(|extension| extension == "lua")
        {
            files.push(entry.path());
        }
    }
    Ok(())
}

fn is_valid(path: &Path) -> io::Result<bool> {
    // Lua takes any byte inside strings and comments.
    let text = String::from_utf8_lossy(&fs::read(path)?).into_owned();
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
    // It passes over a first line such as `#!/usr/bin/lua`. The line break stays, so that lines keep their numbers.
    let text = if text.starts_with('#') {
        &text[text.find('\n').unwrap_or(text.len())..]
    } else {
        text
    };
    if grammar::parse_chunk(text).is_ok() {
        return Ok(true);
    }
    for error in grammar::recover_chunk(text).errors {
        eprintln!("{}\n", error.report(&path.to_string_lossy(), text));
    }
    Ok(false)
}

fn main() -> ExitCode {
    let mut files = Vec::new();
    let mut failures = 0;
    let unreadable =
        |path: &Path, error| eprintln!("error: cannot read {}: {error}", path.display());
    for path in std::env::args_os().skip(1).map(PathBuf::from) {
        if !path.is_dir() {
            files.push(path);
        } else if let Err(error) = find_files(&path, &mut files) {
            unreadable(&path, error);
            failures += 1;
        }
    }
    files.sort();
    failures += files
        .iter()
        .filter(|path| {
            !is_valid(path)
                .map_err(|error| unreadable(path, error))
                .unwrap_or(false)
        })
        .count();
    println!("{} checked, {failures} failed", files.len());
    if failures == 0 && !files.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
