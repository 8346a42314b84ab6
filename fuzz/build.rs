//! Wraps the tests' grammars in the macro, which cannot read a file.

use std::{env, fs};

fn main() {
    for name in ["json", "lua"] {
        let path = format!("../tests/grammars/{name}.bnf");
        println!("cargo::rerun-if-changed={path}");
        let grammar = fs::read_to_string(path).unwrap();
        // A rule with no LL(1) form sends the whole grammar to Earley's parser.
        let general = "#![general] #[allow(unused)] cycle ::= cycle | ();";
        let code = format!(
            "leftmost::grammar! {{\n{grammar}\n}} pub mod general {{ leftmost::grammar! {{ {general}\n{grammar}\n}} }}"
        );
        fs::write(format!("{}/{name}.rs", env::var("OUT_DIR").unwrap()), code).unwrap();
    }
}
