//! Imports point one way: towards the top of the tables of `docs/architecture.md`, and never in a circle.

mod imports;

use imports::{Crate, ItemPath};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

const CRATES: [&str; 4] = ["runtime/core/src", "compiler/src", "import/src", "cli/src"];

/// For each module directly in one folder, the others there that it, or anything in it, imports.
type Siblings = BTreeMap<String, BTreeSet<String>>;

fn folders(code: &Crate) -> BTreeMap<ItemPath, Siblings> {
    let mut folders = BTreeMap::<ItemPath, Siblings>::new();
    for (name, folder) in code.modules().filter_map(|module| module.split_last()) {
        let siblings = folders.entry(folder.to_vec()).or_default();
        siblings.insert(name.clone(), BTreeSet::new());
    }
    for import in code.imports() {
        let mut steps = import.user.iter().zip(&import.owner).enumerate();
        if let Some((depth, (user, owner))) = steps.find(|(_, (user, owner))| user != owner) {
            let siblings = folders.get_mut(&import.user[..depth]).unwrap();
            siblings.get_mut(user).unwrap().insert(owner.clone());
        }
    }
    folders
}

/// The modules that lie on a circle, or between two.
fn circle(siblings: &Siblings) -> Siblings {
    let mut left = siblings.clone();
    loop {
        let before = left.clone();
        left.retain(|name, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && before.values().any(|others| others.contains(name))
        });
        if left == before {
            return left;
        }
    }
}

/// The names in the first column of the table that `folder` heads.
fn order<'a>(page: &'a str, folder: &str) -> Vec<&'a str> {
    let head = format!("| `{folder}` |");
    let table = page.lines().skip_while(|line| !line.starts_with(&head));
    let cells = table.skip(1).map_while(|row| row.split('|').nth(1));
    cells
        .flat_map(|cell| cell.split('`').skip(1).step_by(2))
        .collect()
}

fn faults(siblings: &Siblings, order: &[&str]) -> Vec<String> {
    let mut faults = Vec::new();
    let circle = circle(siblings);
    if !circle.is_empty() {
        faults.push(format!("a circle: {circle:?}"));
    }
    if order.is_empty() {
        return faults;
    }
    for name in order.iter().filter(|name| !siblings.contains_key(**name)) {
        faults.push(format!("`{name}` is in the table, but is no module"));
    }
    for (user, owners) in siblings {
        let Some(rank) = order.iter().position(|name| name == user) else {
            faults.push(format!("`{user}` is not in the table"));
            continue;
        };
        for owner in owners
            .iter()
            .filter(|owner| order[rank..].contains(&owner.as_str()))
        {
            faults.push(format!("`{user}` imports `{owner}`, which comes later"));
        }
    }
    faults
}

#[test]
fn imports_follow_the_architecture() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let page = std::fs::read_to_string(root.join("docs/architecture.md")).unwrap();
    let mut report = String::new();
    for source in CRATES {
        assert!(!order(&page, source).is_empty(), "{source} has no table");
        for (module, siblings) in folders(&Crate::read(&root.join(source))) {
            let folder = module
                .iter()
                .fold(source.to_owned(), |path, name| path + "/" + name);
            for fault in faults(&siblings, &order(&page, &folder)) {
                report += &format!("\n{folder}: {fault}");
            }
        }
    }
    assert!(report.is_empty(), "see docs/architecture.md{report}");
}

#[test]
fn a_circle_is_found_behind_a_re_export() {
    let mut code = Crate::default();
    code.add(&[], "pub use b::{B as Renamed};");
    code.add(&["a".into()], "fn f(_: crate::Renamed) {}");
    code.add(&["b".into()], "use super::{a::{self, f}}; pub struct B;");
    code.add(&["c".into()], "use crate::a::*;");
    assert_eq!(
        faults(&folders(&code)[&Vec::new()], &["a", "b"]),
        [
            r#"a circle: {"a": {"b"}, "b": {"a"}}"#,
            "`a` imports `b`, which comes later",
            "`c` is not in the table",
        ]
    );
}
