//! The other parsers of Lua. Each is set up once, and what it builds is freed off the clock.

use crate::inputs::Edit;
use crate::measure::Stopwatch;
use std::cell::RefCell;

thread_local! {
    static PARSER: RefCell<tree_sitter::Parser> = RefCell::new(parser_for(tree_sitter_lua::LANGUAGE.into()));
}

pub fn parser_for(language: tree_sitter::Language) -> tree_sitter::Parser {
    let mut parser = tree_sitter::Parser::new();
    parser
        .set_language(&language)
        .expect("the pinned versions fit");
    parser
}

pub fn tree_sitter(src: &str, watch: &mut Stopwatch) -> bool {
    let tree = PARSER.with_borrow_mut(|parser| watch.time(|| parser.parse(src, None)));
    tree.is_some_and(|tree| !tree.root_node().has_error())
}

/// Its error nodes and missing nodes. Those inside an error node do not count.
fn count_errors(node: tree_sitter::Node<'_>) -> usize {
    match node.is_error() || node.is_missing() {
        true => 1,
        false if node.has_error() => node
            .children(&mut node.walk())
            .map(count_errors)
            .sum::<usize>()
            .max(1),
        false => 0,
    }
}

pub fn tree_sitter_errors(src: &str) -> usize {
    PARSER
        .with_borrow_mut(|parser| parser.parse(src, None))
        .map_or(0, |tree| count_errors(tree.root_node()))
}

/// Parses `src` once. The closure then times one edit of it: the incremental parse, and the walk to the errors.
pub fn tree_sitter_editor(src: &str) -> impl FnMut(&Edit, &mut Stopwatch) {
    let parsed = PARSER.with_borrow_mut(|parser| parser.parse(src, None));
    let point = |before: &str| tree_sitter::Point {
        row: before.matches('\n').count(),
        column: before.len() - before.rfind('\n').map_or(0, |at| at + 1),
    };
    move |edit, watch| {
        let new = edit.applied_to(src);
        let new_end_byte = edit.replaced.start + edit.text.len();
        let change = tree_sitter::InputEdit {
            start_byte: edit.replaced.start,
            old_end_byte: edit.replaced.end,
            new_end_byte,
            start_position: point(&src[..edit.replaced.start]),
            old_end_position: point(&src[..edit.replaced.end]),
            new_end_position: point(&new[..new_end_byte]),
        };
        let mut old = parsed.clone().expect("the parser has a language");
        watch.time(|| {
            old.edit(&change);
            let tree = PARSER.with_borrow_mut(|parser| parser.parse(&new, Some(&old)));
            tree.map(|tree| (count_errors(tree.root_node()), tree))
        });
    }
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
