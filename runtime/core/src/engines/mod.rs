//! The engines, which read the tables: errors, recovery, completion, forests, and every grammar that has no generated
//! code. A successful descent comes here only to scan ahead, or when its stack is spent.
//!
//! A `Recognizer` decides which tokens can come next, and `Engine` chooses a grammar's. A
//! `Derivation` holds the reductions over tokens that fit. It gives a tree, or through an
//! `Evaluation` the actions' value.

mod building;
pub mod derivation;
pub mod engine;
pub mod evaluation;
pub mod events;
mod failure;
pub mod general;
pub mod inspect;
pub mod language;
pub mod machine;
pub mod phrase;
pub mod reader;
pub mod recognizer;
pub mod recovery;
pub mod replay;
mod soft;
pub mod start;
