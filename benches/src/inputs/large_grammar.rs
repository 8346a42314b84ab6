//! A seeded grammar in the manner of an SQL dialect.
//!
//! It has what makes such grammars costly: statements in separate rules that start with the same keyword, runs of
//! optional clauses, shared clauses, left recursion, common prefixes, nested blocks and operators. It has no conflict,
//! because the clauses of one statement start with different keywords, and nothing else starts with those.

use super::SEED;
use super::random::Random;
use std::collections::BTreeSet;

pub const RULES: usize = 500;
pub const KEYWORDS: usize = 200;

const VERBS: usize = 16;
const NOUNS: usize = 41;
const CLAUSE_WORDS: usize = 70;
const SYLLABLES: &str =
    "al ter in dex con re de ta ble tion gra ex par se or ment com mit un ro le vi ty pro";

const TOKENS: &str = r#"skip r"[ \t\r\n]+";
skip r"--[^\n]*";
token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
token NUMBER = r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?";
token STRING = r"'([^']|'')*'";
"#;

const CORE: [&str; 9] = [
    r#"pub script ::= (statement ";")*;"#,
    r#"block ::= "begin" (statement ";")* "end";"#,
    r#"path ::= path "." NAME | NAME;"#,
    r#"data_type ::= NAME ("(" NUMBER ++ "," ")")? | data_type "[" "]";"#,
    r#"literal ::= NUMBER | STRING | "true" | "false" | "null";"#,
    r#"call ::= path "(" expr ** "," ")";"#,
    r#"cast ::= "cast" "(" expr "as" data_type ")";"#,
    r#"choice ::= "case" ("when" expr "then" expr)+ ("else" expr)? "end";"#,
    r#"expr ::= literal | path | call | cast | choice | "(" expr ")"
    | #[left(1)] expr "or" expr
    | #[left(2)] expr "and" expr
    | #[prefix(3)] "not" expr
    | #[left(4)] expr ("=" | "<>" | "<" | "<=" | ">" | ">=") expr
    | #[left(5)] expr ("+" | "-" | "||") expr
    | #[left(6)] expr ("*" | "/" | "%") expr
    | #[prefix(7)] "-" expr;"#,
];

/// Keywords of one role. They are dealt in rotation, so that all get used and neighbours differ.
struct Deck {
    words: Vec<String>,
    dealt: usize,
}

impl Deck {
    fn deal(&mut self) -> String {
        self.dealt += 1;
        self.words[self.dealt % self.words.len()].clone()
    }
}

#[derive(Clone)]
struct Clause {
    rule: String,
    keyword: String,
}

struct Generator {
    random: Random,
    verbs: Deck,
    nouns: Deck,
    clause_words: Deck,
    option_words: Deck,
    clauses: Vec<Clause>,
    rules: Vec<String>,
}

/// The body of a `grammar!` with `RULES` rules and `KEYWORDS` keywords.
pub fn generate() -> String {
    let mut generator = Generator::new();
    let mut statements = Vec::new();
    while generator.room() > 0 {
        statements.push(generator.statement());
    }
    format!(
        "{TOKENS}\n{}\nstatement ::=\n    | {};\n",
        generator.rules.join("\n"),
        statements.join("\n    | ")
    )
}

/// The literals of `rules` that are words.
fn keywords(rules: &str) -> BTreeSet<&str> {
    rules
        .split('"')
        .skip(1)
        .step_by(2)
        .filter(|text| text.bytes().all(|byte| byte.is_ascii_lowercase()))
        .collect()
}

impl Generator {
    fn new() -> Self {
        let mut random = Random::new(SEED);
        let mut taken: BTreeSet<_> = keywords(&CORE.concat())
            .into_iter()
            .map(String::from)
            .collect();
        let option_words = KEYWORDS - taken.len() - VERBS - NOUNS - CLAUSE_WORDS;
        let mut deck = |size| {
            let words = std::iter::repeat_with(|| random.words(SYLLABLES, 2, 4, ""));
            Deck {
                words: words
                    .filter(|word| taken.insert(word.clone()))
                    .take(size)
                    .collect(),
                dealt: 0,
            }
        };
        Self {
            verbs: deck(VERBS),
            nouns: deck(NOUNS),
            clause_words: deck(CLAUSE_WORDS),
            option_words: deck(option_words),
            random,
            clauses: Vec::new(),
            rules: CORE.map(String::from).into(),
        }
    }

    /// How many more rules fit, with one kept for `statement`.
    fn room(&self) -> usize {
        RULES - 1 - self.rules.len()
    }

    fn add(&mut self, stem: &str, body: &str) -> String {
        let name = format!("{stem}_{}", self.rules.len());
        self.rules
            .push(format!("{name} ::= {};", body.replace("SELF", &name)));
        name
    }

    fn statement(&mut self) -> String {
        // The two decks' sizes are coprime, so no pair comes twice.
        let verb = self.verbs.deal();
        let noun = self.nouns.deal();
        let mut clauses = Vec::new();
        for _ in 0..self.random.between(1, 4) {
            // A clause takes up to two rules, and the statement one.
            if self.room() >= 3 {
                clauses.push(self.clause());
            }
        }
        for _ in 0..self.random.below(3) {
            let shared = &self.clauses[self.random.below(self.clauses.len())];
            if clauses
                .iter()
                .all(|clause| clause.keyword != shared.keyword)
            {
                clauses.push(shared.clone());
            }
        }
        let mut body = format!(r#""{verb}" "{noun}" path"#);
        for clause in clauses {
            body += &format!(
                " {}{}",
                clause.rule,
                self.random.pick(&["", "?", "?", "?", "*"])
            );
        }
        self.add(&format!("{verb}_{noun}"), &body)
    }

    fn clause(&mut self) -> Clause {
        let keyword = self.clause_words.deal();
        let body = match self.random.below(8) {
            0 => format!(r#""{keyword}" expr"#),
            1 => format!(r#""{keyword}" block | "{keyword}" STRING"#),
            2 => format!(r#""{keyword}" NAME "=" expr | "{keyword}" NAME "(" expr ++ "," ")""#),
            3 => format!(
                r#""{keyword}" {}"#,
                self.add("list", r#"SELF "," path "=" expr | path "=" expr"#)
            ),
            4 => {
                let column = format!(r#"NAME data_type ("{}" expr)?"#, self.option_words.deal());
                format!(
                    r#""{keyword}" "(" {} ++ "," ","? ")""#,
                    self.add("column", &column)
                )
            }
            5 => format!(r#""{keyword}" {} ++ ",""#, self.options()),
            _ => format!(r#""{keyword}" {}"#, self.options()),
        };
        let clause = Clause {
            rule: self.add(&format!("{keyword}_clause"), &body),
            keyword,
        };
        self.clauses.push(clause.clone());
        clause
    }

    fn options(&mut self) -> String {
        let count = self.random.between(2, 5);
        let option = |_| {
            let argument = self
                .random
                .pick(&["", "", " NUMBER", " path", r#" "="? literal"#]);
            format!(r#""{}"{argument}"#, self.option_words.deal())
        };
        let body = (0..count).map(option).collect::<Vec<_>>().join(" | ");
        self.add("option", &body)
    }
}

#[test]
fn has_the_stated_size() {
    let grammar = generate();
    assert_eq!(grammar.matches("::=").count(), RULES);
    assert_eq!(keywords(&grammar).len(), KEYWORDS);
}
