//! Tokens, skips and modes: random lexers against a plain one, large lexers, and the messages.

mod large;
mod messages;
mod properties;
mod reference;
mod surroundings;
