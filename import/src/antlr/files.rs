//! Gathers one grammar from a file, its imports and its `tokenVocab`.

use super::ast::{self, Atom, File, FileKind, Item, Rule, Setting, Word};
use super::chars::literal_text;
use super::syntax;
use crate::model::{Comment, MAIN_MODE};
use crate::sources::{FileId, Location, Note, Sources};
use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

/// Files that import each other in a chain. Real grammars have two or three.
const MAX_IMPORT_DEPTH: usize = 32;

#[derive(Default)]
pub struct Gathered {
    pub parser_rules: Vec<Rule>,
    /// The lexer rules, in the order in which they win a tie.
    pub lexer_rules: Vec<LexerRule>,
    /// The names in `tokens { }`.
    pub declared_tokens: Vec<Word>,
    pub comments: Vec<Comment>,
    /// The code outside of the rules, such as `@members`.
    pub members: Vec<Location>,
    /// The options `superClass`.
    pub super_classes: Vec<Location>,
    /// The `caseInsensitive` of the file that the user named, which holds for the literals in its parser rules.
    pub ignores_case: bool,
}

impl Gathered {
    /// The texts of the literals in the parser rules.
    pub fn parser_literals(&self) -> HashSet<String> {
        let mut literals = HashSet::new();
        for rule in &self.parser_rules {
            rule.walk(&mut |element| {
                if let Atom::Literal(literal) = element.atom.without_not() {
                    literals.extend(literal_text(literal).ok().flatten());
                }
            });
        }
        literals
    }
}

pub struct LexerRule {
    pub rule: Rule,
    pub mode: String,
    pub ignores_case: bool,
}

struct Gathering<'a> {
    sources: &'a mut Sources,
    gathered: Gathered,
    /// The file that defines each rule.
    defined: HashMap<String, FileId>,
    open: Vec<PathBuf>,
    done: Vec<PathBuf>,
}

pub fn gather(sources: &mut Sources) -> Result<Gathered, Note> {
    let mut gathering = Gathering {
        sources,
        gathered: Gathered::default(),
        defined: HashMap::new(),
        open: Vec::new(),
        done: Vec::new(),
    };
    let main = syntax::read(&gathering.sources.text(FileId::MAIN), FileId::MAIN)?;
    let name = main.name.clone();
    if main.kind == FileKind::Lexer {
        let message = "this is only a lexer: name the file of its parser, whose `tokenVocab` brings this one in";
        return Err(Note::new(name.place, message));
    }
    let vocabulary = option(&main, "tokenVocab").filter(|_| main.kind == FileKind::Parser);
    let vocabulary = vocabulary.map(|setting| Word {
        text: setting.value.clone(),
        place: setting.name.place,
    });
    gathering.gathered.ignores_case = ignores_case(&main);
    gathering.add(main, gathering.gathered.ignores_case)?;
    if let Some(vocabulary) = vocabulary {
        let parser_rules = gathering.gathered.parser_rules.len();
        gathering.include(&vocabulary, None)?;
        gathering.gathered.parser_rules.truncate(parser_rules);
    }
    Ok(gathering.gathered)
}

fn option<'a>(file: &'a File, name: &str) -> Option<&'a Setting> {
    file.items.iter().find_map(|item| match item {
        Item::Options(settings) => ast::setting(settings, name),
        _ => None,
    })
}

fn ignores_case(file: &File) -> bool {
    option(file, "caseInsensitive").is_some_and(|setting| setting.value == "true")
}

pub fn mode_name(written: &str) -> String {
    match written {
        "DEFAULT_MODE" | "0" => MAIN_MODE.to_owned(),
        MAIN_MODE => format!("{written}'"),
        _ => written.to_owned(),
    }
}

impl Gathering<'_> {
    /// Adds the file of that name. An imported file takes `caseInsensitive` from the one that imports it, and a lexer
    /// has its own.
    fn include(&mut self, name: &Word, inherited: Option<bool>) -> Result<(), Note> {
        let path = self
            .sources
            .path(name.place.file)
            .with_file_name(format!("{}.g4", name.text));
        if self.open.contains(&path) {
            let message = format!(
                "the imports form a circle: `{}` leads back to this file",
                name.text
            );
            return Err(Note::new(name.place, message));
        }
        if self.open.len() > MAX_IMPORT_DEPTH {
            let message = format!("imports are nested more than {MAX_IMPORT_DEPTH} deep");
            return Err(Note::new(name.place, message));
        }
        if self.done.contains(&path) {
            return Ok(());
        }
        let id = self.sources.open(&path, name.place)?;
        let file = syntax::read(&self.sources.text(id), id)?;
        let ignores_case = inherited.unwrap_or_else(|| ignores_case(&file));
        self.add(file, ignores_case)
    }

    /// Adds a file's rules. They come before those that it imports, and override them.
    fn add(&mut self, file: File, ignores_case: bool) -> Result<(), Note> {
        self.open
            .push(self.sources.path(file.name.place.file).to_owned());
        let mut comments = file.comments;
        // They steer a formatter of ANTLR's notation.
        comments.retain(|comment| !comment.text.trim_start().starts_with("$antlr-format"));
        let mut imports = Vec::new();
        let mut mode = MAIN_MODE.to_owned();
        for item in file.items {
            match item {
                Item::Options(settings) => {
                    let class = ast::setting(&settings, "superClass");
                    self.gathered
                        .super_classes
                        .extend(class.map(|it| it.name.place));
                }
                Item::Imports(names) => imports.extend(names),
                Item::Tokens(names) => self.gathered.declared_tokens.extend(names),
                Item::Channels => {}
                Item::Code(place) => self.gathered.members.push(place),
                Item::Mode(name) => mode = mode_name(&name.text),
                Item::Rule(rule) => match self.defined.get(&rule.name.text) {
                    Some(&first) if first == rule.place.file => {
                        let message = format!("`{}` is defined twice", rule.name.text);
                        return Err(Note::new(rule.name.place, message));
                    }
                    Some(_) => comments
                        .retain(|it| !(rule.place.start..rule.place.end).contains(&it.place.start)),
                    None => self.add_rule(rule, &mode, ignores_case),
                },
            }
        }
        self.gathered.comments.extend(comments);
        for name in imports {
            self.include(&name, Some(ignores_case))?;
        }
        self.done.extend(self.open.pop());
        Ok(())
    }

    fn add_rule(&mut self, rule: Rule, mode: &str, ignores_case: bool) {
        self.defined.insert(rule.name.text.clone(), rule.place.file);
        if rule.is_lexical() {
            let own = ast::setting(&rule.options, "caseInsensitive");
            let ignores_case = own.map_or(ignores_case, |setting| setting.value == "true");
            self.gathered.lexer_rules.push(LexerRule {
                rule,
                mode: mode.to_owned(),
                ignores_case,
            });
        } else {
            self.gathered.parser_rules.push(rule);
        }
    }
}
