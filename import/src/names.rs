//! Valid names for any that a source has.
//!
//! A valid name stays. In another, a prime becomes `_prime`, and each run of other characters that no name can have
//! becomes `_`. A reserved word gets a `_` at its end, and a name that is taken gets `_2`, `_3` and so on.

use std::collections::{HashMap, HashSet};
use unicode_ident::{is_xid_continue, is_xid_start};

const RESERVED: [&str; 11] = [
    "_", "_Error", "_Skip", "_Token", "Self", "crate", "error", "extern", "pub", "self", "super",
];

/// The names that are taken in one namespace, and the valid one for each that had to change.
#[derive(Default)]
pub struct Names {
    taken: HashSet<String>,
    changed: HashMap<String, String>,
}

impl Names {
    /// Takes all names that a source writes, and finds a valid one for each that is not.
    pub fn new<'a>(written: impl IntoIterator<Item = &'a str>) -> Self {
        let (valid, invalid): (Vec<&str>, Vec<&str>) =
            written.into_iter().partition(|name| is_valid(name));
        let mut names = Self {
            taken: valid.into_iter().map(str::to_owned).collect(),
            changed: HashMap::new(),
        };
        for name in invalid {
            if !names.changed.contains_key(name) {
                let fresh = names.fresh(name);
                names.changed.insert(name.to_owned(), fresh);
            }
        }
        names
    }

    /// A valid name like `wanted` that nothing else has.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem = if is_valid(wanted) {
            wanted.to_owned()
        } else {
            mended(wanted)
        };
        let mut name = stem.clone();
        let mut number = 1;
        while !self.taken.insert(name.clone()) {
            number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }

    /// Frees a name for the notation's own use. If the source has it, that gets another.
    pub fn give_up(&mut self, name: &str) {
        if self.taken.contains(name) {
            let fresh = self.fresh(name);
            self.changed.insert(name.to_owned(), fresh);
        }
    }

    /// Whether a user means that written name. Its punctuation does not count.
    pub fn is_called(&self, written: &str, given: &str) -> bool {
        let valid = self.of(written);
        given == written
            || given == valid
            || !is_valid(given) && !is_valid(written) && mended(given) == valid
    }

    /// The valid name for a written one.
    pub fn of<'a>(&'a self, written: &'a str) -> &'a str {
        self.changed.get(written).map_or(written, String::as_str)
    }
}

fn is_valid(name: &str) -> bool {
    name.starts_with(|c| c == '_' || is_xid_start(c))
        && name.chars().all(is_xid_continue)
        && !RESERVED.contains(&name)
}

fn mended(name: &str) -> String {
    let primed = name
        .replace(['\'', '′', '’'], " prime ")
        .replace(['−', '–'], " minus ")
        .replace('∗', " star ");
    let words = primed
        .split(|c| !is_xid_continue(c))
        .filter(|word| !word.is_empty());
    let joined = words.collect::<Vec<_>>().join("_");
    if joined.is_empty() {
        "unnamed".to_owned()
    } else if RESERVED.contains(&&*joined) {
        joined + "_"
    } else if is_valid(&joined) {
        joined
    } else {
        format!("_{joined}")
    }
}
