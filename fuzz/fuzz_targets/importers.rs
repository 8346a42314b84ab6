//! No text makes an importer panic or hang. What one prints is well-formed notation, with no Rust and no `include`.

#![no_main]
// The command is no library, so its modules are built in, with more than the importers use.
#![allow(dead_code, unused_imports)]

#[path = "../../cli/src/diagnostics.rs"]
mod diagnostics;
#[path = "../../cli/src/failure.rs"]
mod failure;
#[path = "../../cli/src/import/mod.rs"]
mod import;
#[path = "../../cli/src/output.rs"]
mod output;
#[path = "../../cli/src/text_file.rs"]
mod text_file;

use clap::ValueEnum;
use import::{Format, Import};
use leftmost_compiler::base::diagnostic::Diagnostics;
use leftmost_compiler::input::syntax;
use std::path::Path;
use text_file::TextFile;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let name = "no/such/folder/grammar";
    let file = TextFile {
        name: name.to_owned(),
        text: text.to_owned(),
    };
    let file = file.with_any_lines();
    Format::of(Path::new(name), &file.text);
    for &format in Format::value_variants() {
        if let Ok(import) = Import::read(format, Path::new(name), file.clone(), None) {
            check(import);
        }
    }
    proc_macro2::extra::invalidate_current_thread_spans();
});

fn check(import: Import) {
    let translation = import.with_mark_on_grammar();
    let text = translation.text();
    let mut diagnostics = Diagnostics::default();
    let source = syntax::parse(text.parse().expect(text), &mut diagnostics);
    let is_too_deep = diagnostics.iter().any(|each| each.message.contains("deep"));
    assert!(diagnostics.errors() == 0 || is_too_deep, "{text}");
    for rule in source.rules.iter() {
        let has_action = rule.alternatives.iter().any(|each| each.ending.is_some());
        assert!(
            !has_action && rule.result.is_none() && rule.attributes.passed.is_empty(),
            "{text}"
        );
    }
    assert!(
        source.params.is_empty() && source.extern_lexer.is_none(),
        "{text}"
    );
    for (at, c) in text.char_indices() {
        assert!(!c.is_control() || c == '\n' || c == '\t', "{text}");
        translation.excerpt(at..at + c.len_utf8());
    }
}
