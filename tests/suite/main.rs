//! All tests, in one program, since each further program would cost a link.

mod bison;
mod cases;
mod citizen;
mod conflicts;
mod emitted;
mod examples;
mod expansions;
mod general;
mod include;
mod layers;
mod layout;
mod lexing;
mod lua_server;
mod meaning;
mod operators;
mod recovery;
#[path = "../reference/mod.rs"]
mod reference;
mod rewriting;
mod support;
mod trees;
