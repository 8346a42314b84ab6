//! tree-sitter's parser of Java. It is set up once, and its tree is freed off the clock.

use crate::measure::Stopwatch;
use std::cell::RefCell;

pub fn tree_sitter(src: &str, watch: &mut Stopwatch) -> bool {
    thread_local! {
        static PARSER: RefCell<tree_sitter::Parser> = RefCell::new(super::lua_peers::parser_for(tree_sitter_java::LANGUAGE.into()));
    }
    let tree = PARSER.with_borrow_mut(|parser| watch.time(|| parser.parse(src, None)));
    tree.is_some_and(|tree| !tree.root_node().has_error())
}
