//! The other parsers of Lua. Each is set up once, and what it builds is freed off the clock.

use crate::measure::Stopwatch;
use std::cell::RefCell;

thread_local! {
    static PARSER: RefCell<tree_sitter::Parser> = {
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&tree_sitter_lua::LANGUAGE.into()).expect("the pinned versions fit");
        RefCell::new(parser)
    };
}

pub fn tree_sitter(src: &str, watch: &mut Stopwatch) -> bool {
    let tree = PARSER.with_borrow_mut(|parser| watch.time(|| parser.parse(src, None)));
    tree.is_some_and(|tree| !tree.root_node().has_error())
}

/// Its error nodes and missing nodes. Those inside an error node do not count.
pub fn tree_sitter_errors(src: &str) -> usize {
    fn count(node: tree_sitter::Node<'_>) -> usize {
        match node.is_error() || node.is_missing() {
            true => 1,
            false if node.has_error() => node
                .children(&mut node.walk())
                .map(count)
                .sum::<usize>()
                .max(1),
            false => 0,
        }
    }
    PARSER
        .with_borrow_mut(|parser| parser.parse(src, None))
        .map_or(0, |tree| count(tree.root_node()))
}

pub fn full_moon(src: &str, watch: &mut Stopwatch) -> bool {
    watch
        .time(|| full_moon::parse_fallible(src, full_moon::LuaVersion::lua54()))
        .errors()
        .is_empty()
}

/// Lua 5.4's own compiler. It makes bytecode and no tree, and nothing is run.
pub fn load(src: &str, watch: &mut Stopwatch) -> bool {
    thread_local! {
        static LUA: mlua::Lua = {
            let lua = mlua::Lua::new();
            lua.gc_stop();
            lua
        };
    }
    LUA.with(|lua| {
        let chunk = lua.load(src).set_name("input");
        let accepted = watch.time(|| chunk.into_function()).is_ok();
        lua.gc_collect().expect("no finaliser is set");
        accepted
    })
}
