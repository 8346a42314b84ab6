//! Which module of a crate names something of which other.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::BTreeMap;
use std::path::Path;

/// The names from the crate's root down to a module or an item.
pub type ItemPath = Vec<String>;

/// A path as written. `name` is what a `use` calls its end.
struct Mention {
    path: ItemPath,
    name: Option<String>,
}

pub struct Import {
    pub user: ItemPath,
    /// Where the item is defined, whatever re-exports it.
    pub owner: ItemPath,
}

#[derive(Default)]
pub struct Crate {
    modules: BTreeMap<ItemPath, Vec<Mention>>,
}

impl Crate {
    pub fn read(folder: &Path) -> Self {
        let mut this = Self::default();
        this.read_folder(folder, &[]);
        this
    }

    fn read_folder(&mut self, folder: &Path, module: &[String]) {
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let stem = path.file_stem().unwrap().to_str().unwrap();
            let inner = [module, &[stem.to_owned()]].concat();
            if path.is_dir() {
                self.read_folder(&path, &inner);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let is_parent = ["mod", "lib", "main"].contains(&stem);
                let text = std::fs::read_to_string(&path).unwrap();
                self.add(if is_parent { module } else { &inner }, &text);
            }
        }
    }

    pub fn add(&mut self, module: &[String], text: &str) {
        let mentions = self.modules.entry(module.to_vec()).or_default();
        find_mentions(text.parse().unwrap(), mentions);
    }

    pub fn modules(&self) -> impl Iterator<Item = &ItemPath> {
        self.modules.keys()
    }

    pub fn imports(&self) -> Vec<Import> {
        let mut imports = Vec::new();
        for (user, mentions) in &self.modules {
            imports.extend(mentions.iter().map(|mention| Import {
                user: user.clone(),
                owner: self.owner(user, &mention.path),
            }));
        }
        imports
    }

    /// The module that defines what `path` means in `module`. For another crate's item, that is the
    /// last module on the way.
    fn owner(&self, module: &[String], path: &[String]) -> ItemPath {
        let Some((first, rest)) = path.split_first() else {
            return module.to_vec();
        };
        let inner = [module, std::slice::from_ref(first)].concat();
        let mut mentions = self.modules[module].iter();
        match first.as_str() {
            "crate" => self.owner(&[], rest),
            "self" => self.owner(module, rest),
            "super" => self.owner(&module[..module.len() - 1], rest),
            _ if self.modules.contains_key(&inner) => self.owner(&inner, rest),
            _ => match mentions
                .find(|used| used.name.as_ref() == Some(first) && used.path[0] != *first)
            {
                Some(used) => self.owner(module, &[&used.path[..], rest].concat()),
                None => module.to_vec(),
            },
        }
    }
}

/// Every `use`, and every other path that starts with `crate` or `super`. A `mod` with a body is
/// left out: it holds tests, or gathers re-exports.
fn find_mentions(tokens: TokenStream, mentions: &mut Vec<Mention>) {
    let tokens = Vec::from_iter(tokens);
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        let rest = &tokens[at + 1..];
        at += match token {
            TokenTree::Group(group) => {
                find_mentions(group.stream(), mentions);
                1
            }
            TokenTree::Ident(word) if word == "mod" => 3,
            TokenTree::Ident(word) if word == "use" => {
                1 + read_path(rest, Vec::new(), true, mentions)
            }
            TokenTree::Ident(word) if (word == "crate" || word == "super") && is_joint(rest) => {
                read_path(&tokens[at..], Vec::new(), false, mentions)
            }
            _ => 1,
        };
    }
}

fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

/// Whether the tokens start with `::`.
fn is_joint(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [one, other, ..] if is_punct(one, ':') && is_punct(other, ':'))
}

/// Continues `path`, through any braces, and says how many tokens that took.
fn read_path(
    tokens: &[TokenTree],
    mut path: ItemPath,
    is_use: bool,
    mentions: &mut Vec<Mention>,
) -> usize {
    match tokens {
        [TokenTree::Ident(word), rest @ ..] if is_joint(rest) => {
            path.push(word.to_string());
            3 + read_path(&rest[2..], path, is_use, mentions)
        }
        [TokenTree::Ident(word), rest @ ..] => {
            path.extend((word != "self").then(|| word.to_string()));
            let name = match rest {
                [TokenTree::Ident(word), alias, ..] if word == "as" => Some(alias.to_string()),
                _ => path.last().cloned(),
            };
            mentions.push(Mention {
                path,
                name: name.filter(|_| is_use),
            });
            1
        }
        [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::Brace => {
            let inner = Vec::from_iter(group.stream());
            for branch in inner.split(|token| is_punct(token, ',')) {
                read_path(branch, path.clone(), is_use, mentions);
            }
            1
        }
        [] => 0,
        _ => {
            mentions.push(Mention { path, name: None });
            0
        }
    }
}
