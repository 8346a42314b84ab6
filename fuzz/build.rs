//! Wraps the tests' grammars in the macro, which cannot read a file.

use std::{env, fs};

fn main() {
    for name in ["json", "lua"] {
        let path = format!("../tests/grammars/{name}.bnf");
        println!("cargo::rerun-if-changed={path}");
        let grammar = fs::read_to_string(path).unwrap();
        // A start rule that derives itself sends the whole grammar to Earley's parser.
        let general = "#[general] pub cycle ::= cycle | ();";
        let code = format!(
            "leftmost::grammar! {{\n{grammar}\n}} pub mod general {{ leftmost::grammar! {{ {grammar}\n{general} }} }}"
        );
        fs::write(format!("{}/{name}.rs", env::var("OUT_DIR").unwrap()), code).unwrap();
    }
}
