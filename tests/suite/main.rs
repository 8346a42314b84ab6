//! All tests, in one program, since each further program would cost a link.

mod cases;
mod emitted;
mod general;
mod operators;
mod recovery;
mod rewriting;
mod support;
