// The start of the program that `tests/suite/meaning.rs` builds from random grammars.

use leftmost::{Error, ErrorKind, Expected, Recovered, Spanned, Start, Tree};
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

impl<A: Child, B: Child> Child for (A, B) {
    fn shown(&self) -> String {
        self.0.shown() + &self.1.shown()
    }
}

fn sorted(tokens: &[Expected]) -> Vec<String> {
    let mut tokens: Vec<String> = tokens.iter().map(ToString::to_string).collect();
    tokens.sort();
    tokens
}

fn node(log: &mut Vec<String>, rule: &str, children: &[&dyn Child]) -> String {
    log.push(rule.to_owned());
    let children: String = children.iter().map(|child| child.shown()).collect();
    format!("({rule}{children})")
}

fn described(error: &Error) -> String {
    let expected = sorted(error.expected());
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

/// An input of one grammar, and what its parse must give. Each fault is printed.
struct Check {
    module: &'static str,
    input: &'static str,
    wanted: &'static str,
}

impl Check {
    fn same<T: PartialEq + Debug>(&self, path: &str, found: T, wanted: T) {
        if found != wanted {
            println!("{}, {:?}: {path} gives {found:?}, not {wanted:?}", self.module, self.input);
        }
    }

    fn tree<K: Copy + Debug>(&self, result: Result<Tree<'_, K>, Error>) {
        let found = result.map_or_else(|error| described(&error), |tree| shown(&tree));
        self.same("the tree", &*found, self.wanted);
    }

    fn value(&self, parse: impl Fn(Log<'_>) -> Result<String, Error>) {
        let mut log = Vec::new();
        let found = parse(&mut log).inspect(|tree| self.same("the log of the actions", log, bottom_up(tree)));
        let found = found.unwrap_or_else(|error| described(&error));
        self.same("the value", found, self.wanted.replace("ID:", ""));
    }

    fn start<K: Copy + Debug>(&self, start: Start<K>, completions: &[&str]) {
        self.tree(first_error(start.tree(self.input)));
        if self.wanted != "Ambiguous" {
            self.tree(start.forest(self.input).map(|forest| forest.trees().next().unwrap()));
        }
        let found = sorted(&start.complete(self.input).unwrap_or_default());
        self.same("`complete`", found.join(" "), completions.join(" "));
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

fn first_error<T>(mut recovered: Recovered<T>) -> Result<T, Error> {
    match recovered.errors.is_empty() {
        true => Ok(recovered.value.unwrap()),
        false => Err(recovered.errors.remove(0)),
    }
}

/// With `ID:` before each token that is read as a name.
fn shown<K: Copy + Debug>(tree: &Tree<'_, K>) -> String {
    let mut tokens = tree.root().descendants().filter(|node| node.is_token());
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => part.to_owned(),
        _ if format!("{:?}", tokens.next().unwrap().kind()) == "ID" => format!("ID:{part:?}"),
        _ => format!("{part:?}"),
    };
    tree.sexp().to_string().split('"').enumerate().map(part).collect()
}

fn main() {
    // The smaller budgets hand over to the heap at the first call, and at various depths.
    for budget in [usize::MAX, 0, 400, 800, 1600] {
        leftmost::__private::set_stack_budget(budget);
        GRAMMARS.iter().for_each(|run| run());
    }
    println!("{} grammars", GRAMMARS.len());
}
