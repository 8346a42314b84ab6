//! A small language over a derived syntax tree, with places in its run-time errors:
//! `cargo run --example interpreter -- "let n = 3; while n > 0 { print 6 / n; n = n - 1; }"`.

use leftmost::{Span, Spanned};
use std::collections::HashMap;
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
struct Machine<'a> {
    variables: HashMap<&'a str, i64>,
}

impl<'a> Machine<'a> {
    fn variable(&mut self, name: &Spanned<&'a str>) -> Result<&mut i64, Fault> {
        let unknown = || Fault {
            message: format!("`{}` is not declared", name.value),
            span: name.span,
        };
        self.variables.get_mut(name.value).ok_or_else(unknown)
    }

    fn evaluate(&mut self, expr: &Expr<'a>) -> Result<i64, Fault> {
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

    fn run(&mut self, statements: &[Statement<'a>]) -> Result<(), Fault> {
        for statement in statements {
            match statement {
                Statement::Let { name, value } => {
                    let value = self.evaluate(value)?;
                    self.variables.insert(name, value);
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

fn main() -> ExitCode {
    let source = std::env::args_os()
        .nth(1)
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    match parse_program(&source).map(|program| Machine::default().run(&program)) {
        Ok(Ok(())) => return ExitCode::SUCCESS,
        Ok(Err(Fault { message, span })) => {
            let line = 1 + source[..span.start].matches('\n').count();
            eprintln!(
                "error: {message}, on line {line} at bytes {}..{}",
                span.start, span.end
            );
        }
        Err(error) => eprintln!("{}", error.report("program", &source)),
    }
    ExitCode::FAILURE
}
