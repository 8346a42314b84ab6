//! The parsers of GraphQL and of URIs.

use super::{LEFTMOST, Parser, Task};
use crate::grammars::{graphql, uri};
use crate::measure::Stopwatch;
use std::hint::black_box;

pub const CYNIC: &str = "cynic-parser";
pub const FLUENT_URI: &str = "fluent-uri";
pub const LEFTMOST_TREE: &str = "leftmost-tree";

pub fn all() -> Vec<Parser> {
    macro_rules! graphql {
        ($name:expr, $parse:path) => {
            Parser::new(Task::Graphql, $name, |src, watch| {
                watch.time(|| $parse(src)).is_ok()
            })
        };
    }
    vec![
        graphql!(LEFTMOST, graphql::plain::parse_Document),
        graphql!("leftmost-contextual", graphql::contextual::parse_Document),
        graphql!("leftmost-soft", graphql::soft::parse_Document),
        graphql!("leftmost-modes", graphql::modes::parse_Document),
        graphql!("leftmost-large", graphql::large::parse_Document),
        #[cfg(feature = "formats")]
        graphql!(CYNIC, cynic_parser::parse_type_system_document),
        Parser::new(Task::Uris, LEFTMOST, |src, watch| {
            each_line(src, watch, |line| uri::parts::parse_uri(line).ok())
        }),
        Parser::new(Task::Uris, LEFTMOST_TREE, |src, watch| {
            each_line(src, watch, |line| uri::tree::parse_uri(line).ok())
        }),
        #[cfg(feature = "formats")]
        Parser::new(Task::Uris, FLUENT_URI, |src, watch| {
            each_line(src, watch, |line| fluent_uri::Uri::parse(line).ok())
        }),
    ]
}

/// A line takes less time than reading the clock does, so all are timed together, and dropped on the clock.
fn each_line<'a, T>(
    src: &'a str,
    watch: &mut Stopwatch,
    parse: impl Fn(&'a str) -> Option<T>,
) -> bool {
    let lines: Vec<_> = src.lines().collect();
    watch.time(|| lines.iter().all(|line| black_box(parse(line)).is_some()))
}
