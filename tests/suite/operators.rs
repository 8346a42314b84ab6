//! Operator levels against a Pratt parser, on random tables of operators.

use crate::conflicts::{errors, example};
use crate::general::for_earley;
use crate::support::random::Random;
use crate::support::{load, outcome, seeds, short_inputs, syntax_error};
use std::fmt::Write;

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Left,
    Right,
    Nonassoc,
    Prefix,
    Postfix,
}

#[derive(Clone, Copy)]
struct Operator {
    mark: char,
    form: Form,
    level: usize,
    /// An operand and a `)` follow the mark, as in a conditional or an index.
    encloses: bool,
}

pub struct Table(Vec<Operator>);

impl Table {
    pub const LETTERS: &str = "a+*^-)";

    pub fn draw(seed: u64) -> Self {
        let mut random = Random(seed);
        let infix = [(); 3].map(|()| random.pick(&[Form::Left, Form::Right, Form::Nonassoc]));
        let operator = |mark| {
            let level = random.below(infix.len());
            let form = random.pick(&[
                infix[level],
                infix[level],
                infix[level],
                Form::Prefix,
                Form::Postfix,
            ]);
            Operator {
                mark,
                form,
                level,
                encloses: random.below(5) == 0,
            }
        };
        Self("+*^-".chars().map(operator).collect())
    }

    pub fn grammar(&self) -> String {
        let mut text = String::from("pub e ::= \"a\"");
        for &Operator {
            mark,
            form,
            level,
            encloses,
        } in &self.0
        {
            let name = ["left", "right", "nonassoc", "prefix", "postfix"][form as usize];
            let [before, after] =
                [Form::Prefix, Form::Postfix].map(|without| if form == without { "" } else { "e" });
            _ = write!(
                text,
                " | #[{name}({level})] {before} \"{mark}\" {} {after}",
                if encloses { "e \")\"" } else { "" }
            );
        }
        text + ";"
    }

    /// With a place where one of the marks follows an `e` and is no operator.
    pub fn grammar_with_clash(&self, seed: u64) -> String {
        let mut random = Random(!seed);
        let mark = format!("\"{}\"", random.pick(&self.0).mark);
        let after = random
            .pick(&[
                "MARK \")\"",
                "MARK? \")\"",
                "\")\"? MARK \")\"",
                "mark \")\"",
            ])
            .replace("MARK", &mark);
        let rules = self.grammar();
        let helper = format!("#[allow(unused)] mark ::= {mark};");
        match random.below(3) {
            0 => format!("pub s ::= e {mark}; {rules}"),
            1 => format!("pub s ::= e {after}; {rules} {helper}"),
            _ => format!(
                "pub s ::= e; {} {helper}",
                rules.replacen("::=", &format!("::= \"(\" e {after} |"), 1)
            ),
        }
    }

    /// The tree, or the place of the error.
    fn parse(&self, input: &str) -> Result<String, usize> {
        let mut pratt = Pratt {
            table: self,
            input,
            at: 0,
        };
        pratt
            .expression(0)
            .filter(|_| pratt.at == input.len())
            .ok_or(pratt.at)
    }

    pub fn is_viable(&self, prefix: &str) -> bool {
        self.parse(prefix).err().is_none_or(|at| at == prefix.len())
    }

    pub fn outcome(&self, input: &str) -> String {
        self.parse(input).unwrap_or_else(|at| {
            let letters = Self::LETTERS
                .chars()
                .filter(|letter| self.is_viable(&format!("{}{letter}", &input[..at])));
            let end = self
                .parse(&input[..at])
                .is_ok()
                .then(|| "end of input".to_owned());
            syntax_error(at, letters.map(|letter| format!("\"{letter}\"")).chain(end))
        })
    }

    /// Short inputs, and long ones that are valid up to their last letter.
    pub fn inputs(&self, seed: u64) -> Vec<String> {
        let mut inputs = short_inputs(Self::LETTERS, 60, |prefix| self.is_viable(prefix));
        let mut random = Random(seed);
        let mut prefix = String::new();
        for _ in 0..120 {
            let input = format!(
                "{prefix}{}",
                char::from(random.pick(Self::LETTERS.as_bytes()))
            );
            if self.is_viable(&input) {
                prefix = if input.len() < 14 {
                    input.clone()
                } else {
                    String::new()
                };
            }
            inputs.push(input);
        }
        inputs
    }
}

struct Pratt<'a> {
    table: &'a Table,
    input: &'a str,
    at: usize,
}

impl Pratt<'_> {
    fn eat(&mut self, mark: char) -> Option<()> {
        self.input[self.at..]
            .starts_with(mark)
            .then(|| self.at += 1)
    }

    fn next_operator(&self) -> Option<Operator> {
        self.table
            .0
            .iter()
            .copied()
            .find(|operator| self.input[self.at..].starts_with(operator.mark))
    }

    /// The operator and what follows it.
    fn rest(
        &mut self,
        Operator {
            mark,
            form,
            level,
            encloses,
        }: Operator,
    ) -> Option<String> {
        self.eat(mark)?;
        let mut children = format!("\"{mark}\"");
        if encloses {
            _ = write!(children, " {} \")\"", self.expression(0)?);
            self.eat(')')?;
        }
        match form {
            Form::Postfix => Some(children),
            Form::Right | Form::Prefix => Some(format!("{children} {}", self.expression(level)?)),
            Form::Left | Form::Nonassoc => {
                Some(format!("{children} {}", self.expression(level + 1)?))
            }
        }
    }

    fn expression(&mut self, lowest: usize) -> Option<String> {
        let mut tree = match self.next_operator() {
            Some(prefix) if prefix.form == Form::Prefix => format!("(e {})", self.rest(prefix)?),
            _ => self.eat('a').map(|()| "(e \"a\")".to_owned())?,
        };
        let mut barred = None;
        while let Some(operator) = self
            .next_operator()
            .filter(|each| each.form != Form::Prefix && each.level >= lowest)
        {
            let nonassoc = (operator.form == Form::Nonassoc).then_some(operator.level);
            if nonassoc.is_some() && nonassoc == barred {
                return None;
            }
            tree = format!("(e {tree} {})", self.rest(operator)?);
            barred = nonassoc;
        }
        Some(tree)
    }
}

#[test]
fn levels_agree_with_a_pratt_parser() {
    for seed in seeds(200) {
        let table = Table::draw(seed);
        let start =
            load(&table.grammar()).unwrap_or_else(|| panic!("refused: {}", table.grammar()));
        for input in table.inputs(seed) {
            assert_eq!(
                outcome(&start, &input),
                table.outcome(&input),
                "{input:?} in {}",
                table.grammar()
            );
        }
    }
}

/// Earley's parser writes the levels out as plain rules, and so shares nothing of this with the rewriting.
#[test]
fn a_mark_that_is_also_no_operator_is_decided_as_by_earley() {
    let mut taken = 0;
    for seed in seeds(150) {
        let grammar = Table::draw(seed).grammar_with_clash(seed);
        let earley = for_earley(&grammar);
        let Some(start) = load(&grammar) else {
            for message in errors(&grammar)
                .iter()
                .filter(|message| message.contains("is ambiguous"))
            {
                let (before, after) = example(message, "example:").unwrap();
                assert_eq!(
                    outcome(&earley, &(before + &after)),
                    "Ambiguous",
                    "{message}\nin {grammar}"
                );
            }
            continue;
        };
        taken += 1;
        let mut random = Random(seed);
        let mut input = String::new();
        for _ in 0..400 {
            let longer = format!("{input}{}", char::from(random.pick(b"a+*^-()")));
            assert_eq!(
                outcome(&start, &longer),
                outcome(&earley, &longer),
                "{longer:?} in {grammar}"
            );
            if longer.len() > 12 || random.below(60) == 0 {
                input.clear();
            } else if start.complete(&longer).is_ok() {
                input = longer;
            }
        }
    }
    assert!(taken > 40, "only {taken} grammars were taken");
}
