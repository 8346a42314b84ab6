//! A small language over a derived syntax tree, with places in its run-time errors:
//! `cargo run --example interpreter -- "let n = 3; while n > 0 { print 6 / n; n = n - 1; }"`.
//!
//! With no argument it reads standard input, and runs each statement as soon as its last line is there.

use leftmost::{Span, Spanned};
use std::collections::HashMap;
use std::io::{self, IsTerminal};
use std::process::ExitCode;

leftmost::grammar! {
    skip r"\s+|//[^\n]*";
    token NAME = r"[a-z_][a-z0-9_]*";
    token NUM = r"[0-9]+";

    pub program -> Vec<Statement<'input>> ::= statement*;
    block -> Vec<Statement<'input>> ::= "{" statement* "}";

    statement -> enum Statement ::=
        | "let" name:NAME "=" value:expr ";" => Let
        | name:@NAME "=" value:expr ";" => Assign
        | "print" value:expr ";" => Print
        | "if" test:expr then:block otherwise:("else" block)? => If
        | "while" test:expr body:block => While;

    #[label("an expression")]
    expr -> enum Expr ::=
        | #[nonassoc(1)] left:expr op:@("<" | ">" | "==") right:expr => Binary
        | #[left(2)] left:expr op:@("+" | "-") right:expr => Binary
        | #[left(3)] left:expr op:@("*" | "/") right:expr => Binary
        | value:number => Number
        | name:@NAME => Variable
        | "(" expr ")";
    number -> i64 ::= digits:NUM { digits.parse()? };
}

struct Fault {
    message: String,
    span: Span,
}

#[derive(Default)]
struct Machine {
    variables: HashMap<String, i64>,
}

impl Machine {
    fn variable(&mut self, name: &Spanned<&str>) -> Result<&mut i64, Fault> {
        let unknown = || Fault {
            message: format!("`{}` is not declared", name.value),
            span: name.span,
        };
        self.variables.get_mut(name.value).ok_or_else(unknown)
    }

    fn evaluate(&mut self, expr: &Expr<'_>) -> Result<i64, Fault> {
        match expr {
            Expr::Number { value } => Ok(*value),
            Expr::Variable { name } => self.variable(name).copied(),
            Expr::Binary { left, op, right } => {
                let a = self.evaluate(left)?;
                let b = self.evaluate(right)?;
                let result = match op.value {
                    "+" => a.checked_add(b),
                    "-" => a.checked_sub(b),
                    "*" => a.checked_mul(b),
                    "/" => a.checked_div(b),
                    "<" => Some((a < b).into()),
                    ">" => Some((a > b).into()),
                    _ => Some((a == b).into()),
                };
                result.ok_or_else(|| Fault {
                    message: format!("cannot compute {a} {} {b}", op.value),
                    span: op.span,
                })
            }
        }
    }

    fn run(&mut self, statements: &[Statement<'_>]) -> Result<(), Fault> {
        for statement in statements {
            match statement {
                Statement::Let { name, value } => {
                    let value = self.evaluate(value)?;
                    self.variables.insert(name.to_string(), value);
                }
                Statement::Assign { name, value } => {
                    *self.variable(name)? = self.evaluate(value)?
                }
                Statement::Print { value } => println!("{}", self.evaluate(value)?),
                Statement::If {
                    test,
                    then,
                    otherwise,
                } => {
                    let branch = if self.evaluate(test)? != 0 {
                        then
                    } else {
                        otherwise.as_deref().unwrap_or_default()
                    };
                    self.run(branch)?;
                }
                Statement::While { test, body } => {
                    while self.evaluate(test)? != 0 {
                        self.run(body)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// Says whether it ran without an error.
fn execute(machine: &mut Machine, source: &str) -> bool {
    match parse_program(source).map(|program| machine.run(&program)) {
        Ok(Ok(())) => return true,
        Ok(Err(Fault { message, span })) => {
            let line = 1 + source[..span.start].matches('\n').count();
            eprintln!(
                "error: {message}, on line {line} at bytes {}..{}",
                span.start, span.end
            );
        }
        Err(error) => eprintln!("{}", error.report("program", source)),
    }
    false
}

/// One line, and further ones while more input could mend its error. It is empty at the end of the input.
fn read_entry() -> io::Result<String> {
    let mut entry = String::new();
    loop {
        if io::stdin().is_terminal() {
            eprint!("{}", if entry.is_empty() { "> " } else { ". " });
        }
        let is_over = io::stdin().read_line(&mut entry)? == 0;
        if is_over || !parse_program(&entry).is_err_and(|error| error.is_incomplete()) {
            return Ok(entry);
        }
    }
}

fn main() -> io::Result<ExitCode> {
    let mut machine = Machine::default();
    let mut is_clean = true;
    match std::env::args_os().nth(1) {
        Some(source) => is_clean = execute(&mut machine, &source.to_string_lossy()),
        None => loop {
            let entry = read_entry()?;
            if entry.is_empty() {
                break;
            }
            is_clean &= execute(&mut machine, &entry);
        },
    }
    Ok(ExitCode::from(u8::from(!is_clean)))
}
