//! Real inputs, read from folders.

use super::{File, Input};
use crate::Result;
use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Each file is an input of its own, named by its stem.
pub fn each_file(folders: &[PathBuf], extension: &str) -> Result<Vec<Input>> {
    let input = |file: File| {
        let stem = Path::new(&file.name)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy();
        Input::single(&stem, file.text)
    };
    Ok(read(folders, extension)?.into_iter().map(input).collect())
}

/// A first line like `#!/usr/bin/lua` is dropped: Lua's file loader skips it, and it is no part of the grammar.
pub fn lua(folders: &[PathBuf]) -> Result<Vec<File>> {
    let mut files = read(folders, "lua")?;
    for file in files.iter_mut().filter(|file| file.text.starts_with('#')) {
        file.text
            .drain(..file.text.find('\n').unwrap_or(file.text.len()));
    }
    Ok(files)
}

/// Each distinct text once, since packages link or copy their files for each version of Lua.
pub fn read(folders: &[PathBuf], extension: &str) -> Result<Vec<File>> {
    let mut paths = BTreeSet::new();
    for folder in folders {
        visit(folder, &mut paths).map_err(|error| format!("{}: {error}", folder.display()))?;
    }
    let mut seen = HashSet::new();
    let mut files = Vec::new();
    for path in paths
        .iter()
        .filter(|path| path.is_file() && path.extension().is_some_and(|found| found == extension))
    {
        match fs::read_to_string(path) {
            Ok(text) if seen.insert(text.clone()) => files.push(File {
                name: path.display().to_string(),
                text,
            }),
            Ok(_) => {}
            Err(error) => eprintln!("leaving out {}: {error}", path.display()),
        }
    }
    if files.is_empty() {
        return Err(format!("found no .{extension} file under {folders:?}").into());
    }
    Ok(files)
}

/// Paths are made canonical, so that a cycle of links ends.
fn visit(path: &Path, paths: &mut BTreeSet<PathBuf>) -> io::Result<()> {
    let path = path.canonicalize()?;
    if paths.insert(path.clone()) && path.is_dir() {
        for entry in fs::read_dir(path)? {
            let entry = entry?.path();
            // A dangling link does not exist.
            if entry.exists() {
                visit(&entry, paths)?;
            }
        }
    }
    Ok(())
}
