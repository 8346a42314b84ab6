//! What the fuzz targets share.

use leftmost::{__private as runtime, Error, ErrorKind, Recovered, Start, Tree};
use leftmost_compiler::Compilation;

#[path = "../../tests/reference/mod.rs"]
pub mod reference;

pub mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

pub mod lua {
    include!(concat!(env!("OUT_DIR"), "/lua.rs"));
}

/// The bytes as numbers, each below the bound that it is asked for. After the last come zeros.
pub fn numbers(bytes: &[u8]) -> impl FnMut(usize) -> usize {
    let mut bytes = bytes.iter();
    move |bound| bytes.next().map_or(0, |&byte| usize::from(byte) % bound)
}

/// Runs `check` on the grammar's first start rule, if it has a parser that needs none of the author's Rust.
pub fn with_start(
    Compilation {
        source,
        grammar,
        parser,
        ..
    }: Compilation,
    check: impl FnOnce(Start<u16>),
) {
    let Some(parser) =
        parser.filter(|_| grammar.scanners.is_empty() && source.extern_lexer.is_none())
    else {
        return;
    };
    // The engines want `'static` tables. `fuzz/run` starts a new process before these add up.
    let kinds = Vec::from_iter(0..grammar.kinds.len() as u16);
    let tables = runtime::Grammar::new(
        parser.tables.bytes.leak(),
        parser.tables.text.leak(),
        &[],
        None,
    );
    check(runtime::loaded_start(
        Box::leak(Box::new(tables)),
        0,
        kinds.leak(),
    ));
}

/// The tree or the error, as text. `None` at a limit, since each parser has its own.
pub fn outcome<K: Copy>(result: Result<&Tree<'_, K>, &Error>) -> Option<String> {
    match result {
        Ok(tree) => Some(tree.sexp().to_string()),
        Err(error) if matches!(error.kind(), ErrorKind::TooDeep | ErrorKind::TooLarge) => None,
        Err(error) => Some(format!(
            "{:?} {:?} {:?}",
            error.kind(),
            error.span(),
            error.expected()
        )),
    }
}

pub fn assert_same(one: Option<String>, other: Option<String>) {
    one.zip(other)
        .into_iter()
        .for_each(|(one, other)| assert_eq!(one, other));
}

/// The tree is lossless, the first error is that of a plain parse, and each error can be shown.
pub fn check_recovery<K: Copy>(start: &Start<K>, input: &str) {
    let Recovered { value, errors, .. } = start.tree(input);
    errors
        .iter()
        .for_each(|error| assert!(!error.report("input", input).to_string().contains('\u{1b}')));
    assert!(errors.len() <= 101 && errors.is_sorted_by_key(|error| error.span().start));
    let Some(tree) = value else {
        return assert!(!errors.is_empty());
    };
    assert_same(
        outcome(errors.first().map_or(Ok(&tree), Err)),
        outcome(runtime::parse_tree(start, input).as_ref()),
    );
    assert_eq!(tree.root().text(), input);
    for rule in tree.root().descendants().filter(|node| !node.is_token()) {
        assert_eq!(
            rule.children_with_skips()
                .map(|child| child.text())
                .collect::<String>(),
            rule.text()
        );
    }
}
