//! The files that an import reads, places in them, and its notes on those places.

use crate::diagnostics::{self, Excerpt};
use crate::failure::{Failure, Outcome};
use crate::text_file::TextFile;
use leftmost_compiler::base::diagnostic::Severity;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// Notes that are shown. A grammar that is full of code would bury the first ones.
const MAX_SHOWN_NOTES: usize = 100;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(usize);

impl FileId {
    /// The file that the user named.
    pub const MAIN: Self = Self(0);

    pub fn at(self, range: impl Into<Range<usize>>) -> Place {
        let Range { start, end } = range.into();
        Place {
            file: self,
            start,
            end,
        }
    }
}

/// Some bytes of a source. The default is empty, and marks what the importer made up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Place {
    /// From here to the end of a later place in the same file.
    pub fn to(self, last: Self) -> Self {
        let follows = last.file == self.file && last.end > self.end;
        if follows {
            Self {
                end: last.end,
                ..self
            }
        } else {
            self
        }
    }

    pub fn is_made_up(self) -> bool {
        self == Self::default()
    }
}

/// What is wrong at a place, or cannot carry over.
#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub place: Place,
    pub message: String,
}

impl Note {
    pub fn new(place: Place, message: impl Into<String>) -> Self {
        Self {
            place,
            message: message.into(),
        }
    }

    /// The error of a reader that is a leftmost grammar.
    pub fn of_syntax(file: FileId, error: &leftmost::Error) -> Self {
        Self::new(file.at(error.span()), error.message().to_string())
    }
}

struct Source {
    path: PathBuf,
    file: TextFile,
    text: Rc<str>,
}

/// Each text is without a byte-order mark, and each of its lines ends with `\n` alone.
pub struct Sources {
    files: Vec<Source>,
    warnings: Vec<Note>,
}

impl Sources {
    pub fn new(path: &Path, main: TextFile) -> Self {
        let mut sources = Self {
            files: Vec::new(),
            warnings: Vec::new(),
        };
        sources.add(path, main);
        sources
    }

    fn add(&mut self, path: &Path, file: TextFile) -> FileId {
        self.files.push(Source {
            path: path.to_owned(),
            text: file.text.as_str().into(),
            file,
        });
        FileId(self.files.len() - 1)
    }

    /// Reads a further file, which the grammar names at `place`.
    pub fn open(&mut self, path: &Path, place: Place) -> Result<FileId, Note> {
        match TextFile::read(path) {
            Ok(file) => Ok(self.add(path, file.with_any_lines())),
            Err(failure) => Err(Note::new(place, failure.message().unwrap_or_default())),
        }
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.files[file.0].path
    }

    pub fn file(&self, file: FileId) -> &TextFile {
        &self.files[file.0].file
    }

    /// Shared, so that a reader can hold it while it warns.
    pub fn text(&self, file: FileId) -> Rc<str> {
        Rc::clone(&self.files[file.0].text)
    }

    pub fn text_at(&self, place: Place) -> &str {
        &self.file(place.file).text[place.start..place.end]
    }

    pub fn excerpt(&self, place: Place) -> Excerpt<'_> {
        Excerpt {
            file: self.file(place.file),
            range: place.start..place.end,
        }
    }

    /// Tells of something that does not carry over. The import goes on.
    pub fn warn(&mut self, place: Place, message: impl Into<String>) {
        self.warnings.push(Note::new(place, message));
    }

    /// Prints the warnings, and the error that ended the reading if there is one.
    pub fn report<T>(&mut self, read: Result<T, Note>) -> Outcome<T> {
        let mut warnings = std::mem::take(&mut self.warnings);
        warnings.sort_by_key(|note| note.place);
        warnings.dedup();
        for note in warnings.iter().take(MAX_SHOWN_NOTES) {
            self.show(Severity::Warning, note);
        }
        if warnings.len() > MAX_SHOWN_NOTES {
            let more = warnings.len() - MAX_SHOWN_NOTES;
            diagnostics::line(format!("and {more} more warnings\n"));
        }
        read.map_err(|error| {
            self.show(Severity::Error, &error);
            Failure::Reported
        })
    }

    fn show(&self, severity: Severity, note: &Note) {
        diagnostics::at(severity, self.excerpt(note.place), &note.message, None);
        diagnostics::line("");
    }
}
