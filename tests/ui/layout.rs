mod names { leftmost::grammar! { layout NEWLINE, INDENT; skip r"\s+"; pub s ::= "a" NEWLINE INDENT; } }
mod commas { leftmost::grammar! { layout NEWLINE except "(" ")" "[" "]"; skip r"\s+"; pub s ::= "a" NEWLINE; } }
mod half { leftmost::grammar! { layout NEWLINE except "("; layout END; skip r"\s+"; pub s ::= "a" NEWLINE; } }
mod pairs { leftmost::grammar! { layout NEWLINE except "|" "|", s NEWLINE; skip r"\s+"; pub s ::= "a" NEWLINE; } }
mod joins { leftmost::grammar! { #[joins_lines] token A = "a"; #[more] #[joins_lines] skip "b"; pub s ::= A; } }

#[deny(deprecated)]
mod one_line { leftmost::grammar! { layout NEWLINE, INDENT, DEDENT; skip " "; pub s ::= "a" NEWLINE INDENT; } }

mod own_lexer {
    fn lex(_: &str) -> Vec<(Result<char, ()>, std::ops::Range<usize>)> { Vec::new() }
    leftmost::grammar! { extern char = lex; layout NEWLINE; token A = 'a'; pub s ::= A NEWLINE; }
}

fn main() {}
