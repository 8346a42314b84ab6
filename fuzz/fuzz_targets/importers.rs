//! No text makes an importer panic or hang. What one prints is well-formed notation, with no Rust and no `include`.

#![no_main]

use clap::ValueEnum;
use leftmost_compiler::base::diagnostic::Diagnostics;
use leftmost_compiler::input::syntax;
use leftmost_import::{Format, Import, Remark, TextFile};
use std::path::Path;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let name = "no/such/folder/grammar";
    let file = TextFile {
        name: name.to_owned(),
        text: text.to_owned(),
    };
    let file = file.with_any_lines();
    _ = Format::of(Path::new(name), &file);
    for &format in Format::value_variants() {
        if let Ok(import) = Import::read(format, Path::new(name), file.clone(), None, check_remarks)
        {
            check(import);
        }
    }
    proc_macro2::extra::invalidate_current_thread_spans();
});

/// Each remark points at whole characters of its file, so that it can be shown.
fn check_remarks(warnings: &[Remark<'_>], error: Option<Remark<'_>>) {
    for Remark { excerpt, message } in warnings.iter().chain(&error) {
        let text = excerpt.file.text.get(excerpt.range.clone());
        assert!(text.is_some(), "{message}");
    }
}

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
