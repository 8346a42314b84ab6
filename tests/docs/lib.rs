//! Makes the Rust in the README and in `docs/` run as doctests. `cli/tests/commands.rs` runs their `console` blocks.

#![cfg(doctest)]

#[doc = include_str!("../../README.md")]
mod readme {}
#[doc = include_str!("../../docs/conflicts.md")]
mod conflicts {}
#[doc = include_str!("../../docs/errors.md")]
mod errors {}
#[doc = include_str!("../../docs/forests.md")]
mod forests {}
#[doc = include_str!("../../docs/guards.md")]
mod guards {}
#[doc = include_str!("../../docs/layout.md")]
mod layout {}
#[doc = include_str!("../../docs/meaning.md")]
mod meaning {}
#[doc = include_str!("../../docs/migrating.md")]
mod migrating {}
#[doc = include_str!("../../docs/notation.md")]
mod notation {}
#[doc = include_str!("../../docs/parsing.md")]
mod parsing {}
#[doc = include_str!("../../docs/tokens.md")]
mod tokens {}
#[doc = include_str!("../../docs/trees.md")]
mod trees {}
#[doc = include_str!("../../docs/tutorial.md")]
mod tutorial {}
