//! The files that an import reads, places in them, and its notes on those places.

use crate::error::Error;
use crate::text_file::{Excerpt, TextFile};
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// The lines that one message lists. Nobody looks up more, and a grammar can have thousands of actions.
const MAX_LISTED_LINES: usize = 20;

/// A warning or an error about some bytes of an imported file.
pub struct Remark<'a> {
    pub excerpt: Excerpt<'a>,
    pub message: &'a str,
}

/// Shows the user what an import has to say: warnings in the order of the text, then the error that ended it, if any.
pub type Reporter = fn(warnings: &[Remark<'_>], error: Option<Remark<'_>>);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(usize);

impl FileId {
    /// The file that the user named.
    pub const MAIN: Self = Self(0);

    pub fn at(self, range: impl Into<Range<usize>>) -> Location {
        let Range { start, end } = range.into();
        Location {
            file: self,
            start,
            end,
        }
    }
}

/// Some bytes of a source. The default is empty, and marks what the importer made up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Location {
    /// The stretch from here to the end of a later location in the same file.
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
    pub place: Location,
    pub message: String,
}

impl Note {
    pub fn new(place: Location, message: impl Into<String>) -> Self {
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

/// The files of one import, and its warnings so far. Each text is without a byte-order mark, and each of its lines ends
/// with `\n` alone.
pub struct Sources {
    files: Vec<Source>,
    warnings: Vec<Note>,
    /// The places of each warning that is shown once.
    repeated: BTreeMap<String, Vec<Location>>,
    reporter: Reporter,
}

impl Sources {
    pub fn new(path: &Path, main: TextFile, reporter: Reporter) -> Self {
        let mut sources = Self {
            files: Vec::new(),
            warnings: Vec::new(),
            repeated: BTreeMap::new(),
            reporter,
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
    pub fn open(&mut self, path: &Path, place: Location) -> Result<FileId, Note> {
        match TextFile::read(path) {
            Ok(file) => Ok(self.add(path, file.with_any_lines())),
            Err(error) => Err(Note::new(place, error.message().unwrap_or_default())),
        }
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.files[file.0].path
    }

    pub fn file(&self, file: FileId) -> &TextFile {
        &self.files[file.0].file
    }

    /// The text of a file. It is shared, so that a reader can hold it while it warns.
    pub fn text(&self, file: FileId) -> Rc<str> {
        Rc::clone(&self.files[file.0].text)
    }

    pub fn text_at(&self, place: Location) -> &str {
        &self.file(place.file).text[place.start..place.end]
    }

    pub fn excerpt(&self, place: Location) -> Excerpt<'_> {
        Excerpt {
            file: self.file(place.file),
            range: place.start..place.end,
        }
    }

    /// Tells of something that does not carry over. The import goes on.
    pub fn warn(&mut self, place: Location, message: impl Into<String>) {
        self.warnings.push(Note::new(place, message));
    }

    /// Warns at the first place that has this message, and lists the lines of the others.
    pub fn warn_once(&mut self, place: Location, message: impl Into<String>) {
        self.repeated.entry(message.into()).or_default().push(place);
    }

    /// The lines of some places in one file, as in "lines 3, 7 and 12".
    pub fn lines(&self, places: &[Location]) -> String {
        let mut sorted = places.to_vec();
        sorted.sort_unstable();
        let mut lines = Vec::new();
        let (mut line, mut counted) = (1, 0);
        for place in sorted {
            let passed = &self.file(place.file).text[counted..place.start];
            line += passed.matches('\n').count();
            counted = place.start;
            lines.push(line.to_string());
        }
        lines.dedup();
        let word = if lines.len() == 1 { "line" } else { "lines" };
        format!("{word} {}", listed(&lines, MAX_LISTED_LINES))
    }

    /// Gives the reporter the warnings so far, and the error that ended the reading if there is one.
    pub fn report<T>(&mut self, read: Result<T, Note>) -> Result<T, Error> {
        let mut notes = std::mem::take(&mut self.warnings);
        for (mut message, mut places) in std::mem::take(&mut self.repeated) {
            places.sort_unstable();
            if self.lines(&places) != self.lines(&places[..1]) {
                message += &format!("\nthis holds for {}", self.lines(&places));
            }
            notes.push(Note::new(places[0], message));
        }
        notes.sort_by_key(|note| note.place);
        notes.dedup();
        let warnings = Vec::from_iter(notes.iter().map(|note| self.remark(note)));
        (self.reporter)(&warnings, read.as_ref().err().map(|note| self.remark(note)));
        read.map_err(|_| Error::Reported)
    }

    fn remark<'a>(&'a self, note: &'a Note) -> Remark<'a> {
        Remark {
            excerpt: self.excerpt(note.place),
            message: &note.message,
        }
    }
}

/// The first `most` items as in "a, b and c", and how many more there are.
pub fn listed(items: &[String], most: usize) -> String {
    match items {
        _ if items.len() > most => {
            format!(
                "{} and {} more",
                items[..most].join(", "),
                items.len() - most
            )
        }
        [front @ .., last] if !front.is_empty() => format!("{} and {last}", front.join(", ")),
        _ => items.concat(),
    }
}
