//! The command line.

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use leftmost_import::Format;
use std::path::PathBuf;

/// Check a grammar, try it on a file, and see how it parses. It runs no action and no rustc.
#[derive(Parser)]
#[command(
    name = "leftmost",
    version,
    after_help = "Exits with 0, with 1 for a faulty grammar or input, or with 2 for a wrong call."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the macro's errors and warnings
    Check(Choice),
    /// Print the grammar as written and as rewritten, with FIRST and FOLLOW sets and the predictive table
    Explain(Explain),
    /// Parse files, or standard input
    Parse(Parse),
    /// List the sentences that fit a pattern of tokens, shortest first
    Query {
        #[command(flatten)]
        grammar: Choice,
        /// A right-hand side with no rules in it, where _ is any token and !"(" any other: '"(" _ _ ")"'
        #[arg(allow_hyphen_values = true)]
        pattern: String,
        /// The most to print
        #[arg(long, value_name = "N", default_value_t = 10)]
        count: usize,
    },
    /// Print random sentences, one a line
    Generate {
        #[command(flatten)]
        grammar: Choice,
        /// How many to print
        #[arg(long, value_name = "N", default_value_t = 10)]
        count: usize,
        /// The same seed gives the same sentences
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        /// The most tokens in a sentence
        #[arg(long, value_name = "N", default_value_t = 30)]
        max_tokens: usize,
    },
    /// Print a right-linear grammar with the language of a regex
    FromRegex {
        /// In the syntax of the regex crate
        #[arg(allow_hyphen_values = true)]
        regex: String,
    },
    /// Print a grammar of another tool in leftmost's notation
    Import(Choice),
    /// Print one HTML page of railroad diagrams
    Doc(Choice),
    /// Print the Rust that the macro generates
    Expand(Choice),
    /// Print a script that completes this command in a shell
    Completions { shell: clap_complete::Shell },
}

/// Which grammar, and which rule of it.
#[derive(Args)]
pub struct Choice {
    /// A .bnf file with the macro's body, a .rs file with a grammar! in it, or a file to import
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: PathBuf,
    /// The rule to start from. It also chooses among the grammars of a .rs file [default: the first pub rule]
    #[arg(long, value_name = "R")]
    pub rule: Option<String>,
    /// The notation of a file to import, where its extension and its text leave doubt
    #[arg(long, value_enum, value_name = "FORMAT")]
    pub from: Option<Format>,
    /// Set an option for #[cfg], such as feature=json. All others are unset
    #[arg(long, value_name = "NAME[=VALUE]")]
    pub cfg: Vec<String>,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub grammar: Choice,
    /// Print only the rewritten grammar, in valid notation
    #[arg(long, conflicts_with = "json")]
    pub rewritten: bool,
    /// Print the sets of the grammar as written, as JSON
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    pub grammar: Choice,
    /// The files to parse. With none, or with -, standard input
    #[arg(value_name = "INPUT", value_hint = ValueHint::FilePath)]
    pub inputs: Vec<PathBuf>,
    /// What to print for each input
    #[arg(long, value_enum, default_value_t = View::Tree)]
    pub show: View,
    /// Go on after errors, list each, and show the repaired tree
    #[arg(long, conflicts_with = "correct")]
    pub recover: bool,
    /// Print the nearest sentence
    #[arg(long, conflicts_with = "show")]
    pub correct: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum View {
    /// The tree, indented
    Tree,
    /// The tree on one line
    Sexp,
    /// The tree as a list of nodes in JSON, with kinds and spans
    Json,
    /// The tree for Graphviz, or the forest if there are several
    Dot,
    /// The predictive parser's stack, input and action at each step, or each scan ahead
    Trace,
    /// The choices whose scans ahead cost most
    Profile,
    /// The leftmost derivation
    Leftmost,
    /// The rightmost derivation
    Rightmost,
    /// The Earley sets
    Chart,
    /// All trees, as a grammar
    Forest,
    /// The number of trees
    Count,
}

impl View {
    pub fn is_tree(self) -> bool {
        matches!(self, Self::Tree | Self::Sexp | Self::Json | Self::Dot)
    }
}
