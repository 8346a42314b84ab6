fn lex(_: &str) -> Vec<(Result<u8, ()>, std::ops::Range<usize>)> {
    Vec::new()
}

mod types {
    leftmost::grammar! {
        pub s -> str ::= "a" { todo!() };
        t -> Vec<impl Copy> ::= "b" { vec![1] };
    }
}

leftmost::grammar! {
    extern char = lex;
    token A = 'a';
    pub s ::= A;
}

fn main() {}
