//! leftmost's grammars, written as any user would write them. The build times compile these same files.

pub mod arithmetic;
pub mod compact;
pub mod general;
pub mod graphql;
pub mod java;
pub mod json;
pub mod json_tree;
pub mod lua;
pub mod lua_actions;
pub mod uri;
