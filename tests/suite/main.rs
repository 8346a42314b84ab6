//! All tests, in one program, since each further program would cost a link.

mod cases;
mod emitted;
mod operators;
mod rewriting;
mod support;
