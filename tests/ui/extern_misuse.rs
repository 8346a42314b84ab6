fn lex(_: &str) -> Vec<(Result<char, ()>, std::ops::Range<usize>)> { Vec::new() }

leftmost::grammar! {
    extern char = lex;
    skip " ";
    token A = "a";
    #[contextual] token B = 'b'..='c';
    pub s ::= A B "+";
}

fn main() {}
