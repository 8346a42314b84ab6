//! Every parser that is timed.
//!
//! To add a library, write one file with `json` and `arith`, and add its line to `peers!`.

pub mod formats;
pub mod general_peers;
#[cfg(feature = "peers")]
mod java_peers;
pub mod javac;
#[cfg(feature = "peers")]
pub mod lua_peers;
#[cfg(feature = "peers")]
mod pest_json;

use crate::grammars;
use crate::measure::Stopwatch;
use crate::value::Json;

pub const TUNED: &str = "tuned";
pub const LEFTMOST: &str = "leftmost";
pub const LEFTMOST_COMPACT: &str = "leftmost-compact";
pub const PEST: &str = "pest";
pub const TREE_SITTER: &str = "tree-sitter";
pub const FULL_MOON: &str = "full_moon";
pub const LUA_LOAD: &str = "lua-load";

/// The parsers that build the shared `Json` value and evaluate arithmetic.
pub struct Peer {
    pub name: &'static str,
    pub json: fn(&str) -> Option<Json<'_>>,
    pub arith: fn(&str) -> Option<i64>,
}

macro_rules! peers {
    ($($(#[$cfg:meta])? $module:ident: $name:expr,)*) => {
        $($(#[$cfg])? pub mod $module;)*
        pub const PEERS: &[Peer] = &[$($(#[$cfg])? Peer { name: $name, json: $module::json, arith: $module::arith }),*];
    };
}

peers! {
    tuned: TUNED,
    leftmost: LEFTMOST,
    leftmost_compact: LEFTMOST_COMPACT,
    logos_descent: "logos",
    #[cfg(feature = "peers")] winnow: "winnow",
    #[cfg(feature = "peers")] peg: "peg",
    #[cfg(feature = "peers")] lalrpop_logos: "lalrpop+logos",
    #[cfg(feature = "peers")] chumsky: "chumsky",
    #[cfg(feature = "peers")] lalrpop: "lalrpop",
    #[cfg(feature = "peers")] pest: PEST,
}

/// What a parser reads and what it makes of it.
#[derive(Clone, Copy, PartialEq)]
pub enum Task {
    Json,
    Arithmetic,
    Graphql,
    Uris,
    JsonTree,
    LuaTree,
    JavaTree,
}

/// Parses one text with only the parse on the clock, and says whether the text was accepted.
type Run = Box<dyn Fn(&str, &mut Stopwatch) -> bool>;

pub struct Parser {
    pub task: Task,
    pub name: &'static str,
    pub run: Run,
}

impl Parser {
    fn new(
        task: Task,
        name: &'static str,
        run: impl Fn(&str, &mut Stopwatch) -> bool + 'static,
    ) -> Self {
        Self {
            task,
            name,
            run: Box::new(run),
        }
    }

    /// What `--turn` calls this parser.
    pub fn id(&self) -> String {
        let task = match self.task {
            Task::Json => "json",
            Task::Arithmetic => "arithmetic",
            Task::Graphql => "graphql",
            Task::Uris => "uris",
            Task::JsonTree => "json-tree",
            Task::LuaTree => "lua-tree",
            Task::JavaTree => "java-tree",
        };
        format!("{task}/{}", self.name)
    }

    pub fn accepts(&self, src: &str) -> bool {
        (self.run)(src, &mut Stopwatch::default())
    }
}

pub fn all() -> Vec<Parser> {
    let mut all = Vec::new();
    for peer in PEERS {
        all.push(Parser::new(Task::Json, peer.name, |src, watch| {
            watch.time(|| (peer.json)(src)).is_some()
        }));
        all.push(Parser::new(Task::Arithmetic, peer.name, |src, watch| {
            watch.time(|| (peer.arith)(src)).is_some()
        }));
    }
    all.extend(formats::all());
    all.extend([
        Parser::new(Task::JsonTree, LEFTMOST, |src, watch| {
            watch.time(|| grammars::json_tree::parse_value(src)).is_ok()
        }),
        Parser::new(Task::LuaTree, LEFTMOST, |src, watch| {
            watch.time(|| grammars::lua::parse_chunk(src)).is_ok()
        }),
        Parser::new(Task::JavaTree, LEFTMOST, |src, watch| {
            watch
                .time(|| grammars::java::parse_CompilationUnit(src))
                .is_ok()
        }),
    ]);
    #[cfg(feature = "peers")]
    all.extend([
        // These two decode strings and build values of their own, so they are for reference only.
        Parser::new(Task::Json, "serde_json", |src, watch| {
            watch
                .time(|| serde_json::from_str::<serde_json::Value>(src))
                .is_ok()
        }),
        Parser::new(Task::Json, "sonic-rs", |src, watch| {
            watch
                .time(|| sonic_rs::from_str::<sonic_rs::Value>(src))
                .is_ok()
        }),
        Parser::new(Task::JsonTree, PEST, |src, watch| {
            watch.time(|| pest_json::pairs(src)).is_some()
        }),
        Parser::new(Task::LuaTree, TREE_SITTER, lua_peers::tree_sitter),
        Parser::new(Task::JavaTree, TREE_SITTER, java_peers::tree_sitter),
        Parser::new(Task::LuaTree, FULL_MOON, lua_peers::full_moon),
        Parser::new(Task::LuaTree, LUA_LOAD, lua_peers::load),
    ]);
    all
}
