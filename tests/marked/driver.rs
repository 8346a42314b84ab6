// The start of the program that `tests/suite/marks.rs` builds from random grammars.

use leftmost::{Error, ErrorKind, Recovered, Spanned, Tree};
use std::fmt::Debug;

trait Child {
    fn shown(&self) -> String;
}

impl Child for &str {
    fn shown(&self) -> String {
        format!(" {self:?}")
    }
}

impl Child for String {
    fn shown(&self) -> String {
        format!(" {self}")
    }
}

impl<T: Child> Child for Option<T> {
    fn shown(&self) -> String {
        self.iter().map(T::shown).collect()
    }
}

impl<T: Child> Child for Vec<T> {
    fn shown(&self) -> String {
        self.iter().map(T::shown).collect()
    }
}

fn node(log: &mut Vec<String>, rule: &str, children: &[&dyn Child]) -> String {
    log.push(rule.to_owned());
    let children: String = children.iter().map(|child| child.shown()).collect();
    format!("({rule}{children})")
}

fn described(error: &Error) -> String {
    let mut expected: Vec<String> = error.expected().iter().map(ToString::to_string).collect();
    expected.sort();
    match error.kind() {
        ErrorKind::Syntax => format!("error at {} {expected:?}", error.span().start),
        other => format!("{other:?}"),
    }
}

/// The rules of a tree's text, as their phrases end.
fn bottom_up(tree: &str) -> Vec<String> {
    let mut open = Vec::new();
    let mut ended = Vec::new();
    for (at, mark) in tree.match_indices(['(', ')']) {
        match mark {
            "(" => open.push(tree[at + 1..at + 3].to_owned()),
            _ => ended.extend(open.pop()),
        }
    }
    ended
}

fn print_value(parse: impl Fn(&mut Vec<String>) -> Result<String, Error>) {
    let mut log = Vec::new();
    match parse(&mut log) {
        Ok(tree) if log == bottom_up(&tree) => println!("{tree}"),
        Ok(tree) => println!("{tree} after the actions {log:?}"),
        Err(error) => println!("{}", described(&error)),
    }
}

type Log<'a> = &'a mut Vec<String>;

fn check_phrases<T: Debug>(
    input: &str,
    tree: fn(&'static str) -> Result<T, Error>,
    tree_at: fn(&'static str, usize) -> Result<Spanned<T>, Error>,
    value: fn(&'static str, Log<'_>) -> Result<String, Error>,
    value_at: fn(&'static str, usize, Log<'_>) -> Result<Spanned<String>, Error>,
) {
    let logged = |text, at| {
        let mut log = Vec::new();
        value_at(text, at, &mut log).inspect(|phrase| assert_eq!(log, bottom_up(&phrase.value)))
    };
    assert_eq!(
        check_phrase("é?\n", input, tree, tree_at).unwrap(),
        check_phrase("é?\n", input, |text| value(text, &mut Vec::new()), logged).unwrap()
    );
}

fn first_error(mut recovered: Recovered<String>) -> Result<String, Error> {
    match recovered.errors.is_empty() {
        true => Ok(recovered.value.unwrap()),
        false => Err(recovered.errors.remove(0)),
    }
}

fn print_tree<K: Copy + Debug>(result: Result<Tree<'_, K>, Error>) {
    let tree = match result {
        Ok(tree) => tree,
        Err(error) => return println!("{}", described(&error)),
    };
    let mut tokens = tree.root().descendants().filter(|node| node.is_token());
    for (index, part) in tree.sexp().to_string().split('"').enumerate() {
        match index % 2 {
            0 => print!("{part}"),
            _ if format!("{:?}", tokens.next().unwrap().kind()) == "ID" => print!("ID:{part:?}"),
            _ => print!("{part:?}"),
        }
    }
    println!();
}
