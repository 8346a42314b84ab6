//! All tests, in one program, since each further program would cost a link.

mod bison;
mod cases;
mod citizen;
mod conflicts;
mod emitted;
mod examples;
mod general;
mod include;
mod layers;
mod lexing;
mod lua_server;
#[path = "../marked/mod.rs"]
mod marked;
mod marks;
mod operators;
mod recovery;
mod rewriting;
mod support;
mod trees;
