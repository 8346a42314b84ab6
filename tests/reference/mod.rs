//! Random grammars with all the notation that bears on their meaning, and the one answer that each input must get. The
//! suite, the command's tests and the fuzzers share this.
//!
//! | file | job |
//! | --- | --- |
//! | `tokens`, `guards`, `grammar`, `drawing` | A grammar as it is written. |
//! | `plain`, `rivals` | The same in BNF, and what its symbols can start with. |
//! | `descent`, `commit`, `loops`, `trees`, `viable`, `answers` | `docs/meaning.md`, by trying every reading. |
//! | `check` | Holds each of leftmost's paths against that. |
//! | `layout` | The tokens of `layout`, for random texts. |

mod answers;
mod check;
mod commit;
mod cycles;
mod descent;
mod drawing;
mod grammar;
mod guards;
pub mod layout;
mod loops;
mod plain;
mod rivals;
mod tokens;
mod trees;
mod viable;

pub use answers::{Judged, Verdict};
pub use check::check_engines;
pub use grammar::Grammar;

/// A grammar, and inputs with their answers.
pub struct Trial {
    pub grammar: Grammar,
    pub judged: Vec<Judged>,
    /// How many further inputs had too many readings for the reference.
    pub unjudged: usize,
}

impl Trial {
    /// `below` gives a number below its argument.
    pub fn draw(inputs: usize, below: &mut dyn FnMut(usize) -> usize) -> Self {
        let grammar = Grammar::draw(below);
        let plain = plain::Plain::new(&grammar);
        let reference = answers::Reference::new(&plain);
        let inputs = grammar.inputs(inputs, below);
        let judged: Vec<Judged> = inputs.iter().flat_map(|it| reference.judge(it)).collect();
        Self {
            grammar,
            unjudged: inputs.len() - judged.len(),
            judged,
        }
    }
}
