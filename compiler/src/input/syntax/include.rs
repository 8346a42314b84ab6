//! Finds and reads the files that a grammar includes, each once.

use super::ast::IncludedFile;
use super::cursor::{Parsed, error_at};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::{MAX_INCLUDED_BYTES, MAX_NESTING};
use crate::base::site::{FileId, Site};
use crate::base::text;
use crate::base::util::{CollectVec, IndexVec};
use std::fs;
use std::path::{Component, Path, PathBuf};

/// The extensions of other tools' grammars.
const FOREIGN: [&str; 5] = ["g4", "y", "yy", "abnf", "ebnf"];

/// Where a grammar stands, for the paths in it.
#[derive(Clone, Debug, Default)]
pub enum Origin {
    /// The grammar is in no file, and can include nothing.
    #[default]
    Nowhere,
    /// The grammar is in a macro of the crate with this root.
    Crate(PathBuf),
    /// The grammar is this file.
    File(PathBuf),
}

pub(super) struct Includes {
    /// The folder from which messages name files. `None` if nothing can be included.
    root: Option<PathBuf>,
    /// The files that are being read, outermost first.
    open: Vec<OpenFile>,
}

struct OpenFile {
    name: PathBuf,
    path: PathBuf,
}

impl Includes {
    pub fn new(origin: &Origin) -> Self {
        let mut open = Vec::new();
        let root = match origin {
            Origin::Nowhere => None,
            Origin::Crate(root) => Some(root.clone()),
            Origin::File(name) => {
                open.push(OpenFile {
                    name: name.clone(),
                    path: fs::canonicalize(name).unwrap_or_default(),
                });
                Some(PathBuf::new())
            }
        };
        Self { root, open }
    }

    /// Adds the file to `files`, unless it is there already. A new one is open until [`Self::close`].
    pub fn open(
        &mut self,
        written: &str,
        site: Site,
        files: &mut IndexVec<FileId, IncludedFile>,
    ) -> Parsed<Option<FileId>> {
        let Some(root) = &self.root else {
            return error_at(site, "only a macro or a file can include a file");
        };
        let folder = self.open.last().and_then(|file| file.name.parent());
        let name = folder.unwrap_or(Path::new("")).join(written);
        let shown = show(&name);
        let path = fs::canonicalize(root.join(&name)).map_err(|cause| {
            let start = match folder {
                Some(_) => "the folder of the file that includes it",
                None => "the folder of Cargo.toml",
            };
            let message = format!("cannot read {shown}: {cause}\nthe path starts at {start}");
            Diagnostic::error(site, message)
        })?;
        if let Some(first) = self.open.iter().position(|file| file.path == path) {
            let circle = self.open[first..].iter().map(|file| show(&file.name));
            let circle = circle.collect_vec().join(" -> ");
            let message =
                format!("these files include each other in a circle: {circle} -> {shown}");
            return error_at(site, message);
        } else if files.iter().any(|file| file.path == path) {
            return Ok(None);
        } else if self.open.len() == MAX_NESTING {
            let message = format!("files are included more than {MAX_NESTING} deep");
            return error_at(site, message);
        }
        let text = read(&path).map_err(|why| Diagnostic::error(site, format!("{shown} {why}")))?;
        let id = files.push(IncludedFile {
            name: shown,
            path: path.clone(),
            text: text.into(),
        });
        self.open.push(OpenFile { name, path });
        Ok(Some(id))
    }

    pub fn close(&mut self) {
        self.open.pop();
    }
}

/// Reads an included file. The error is the rest of a sentence that starts with the file's name.
fn read(path: &Path) -> Result<String, String> {
    let unreadable = |cause| format!("cannot be read: {cause}");
    let metadata = fs::metadata(path).map_err(unreadable)?;
    let extension = path.extension().unwrap_or_default();
    if !metadata.is_file() {
        Err("is not a file".to_owned())
    } else if metadata.len() > MAX_INCLUDED_BYTES {
        Err(format!("has more than {MAX_INCLUDED_BYTES} bytes"))
    } else if FOREIGN.iter().any(|it| extension.eq_ignore_ascii_case(it)) {
        Err("is in another notation: include what `leftmost import` prints for it".to_owned())
    } else {
        let text = text::decode(fs::read(path).map_err(unreadable)?)?;
        Ok(text::with_unix_lines(&text))
    }
}

/// A path as messages show it: without `./` and `folder/..`, and with `/` on every system.
fn show(path: &Path) -> String {
    let mut parts = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if parts.file_name().is_some() => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    let shown = parts.to_string_lossy();
    text::printable(&shown.replace(std::path::MAIN_SEPARATOR, "/"))
}
