//! The one string that holds every text of the tables.

use crate::base::util::Map;
use leftmost_tables::{Run, Text};

#[derive(Default)]
pub(super) struct Texts {
    pub joined: String,
    known: Map<String, Text>,
}

impl Texts {
    pub fn add(&mut self, text: &str) -> Text {
        *self.known.get_or(text.to_owned(), |_| {
            let bytes = Run {
                first: self.joined.len() as u32,
                len: text.len() as u32,
            };
            self.joined.push_str(text);
            Text { bytes }
        })
    }

    pub fn optional(&mut self, text: &Option<String>) -> Option<Text> {
        text.as_ref().map(|text| self.add(text))
    }
}
