leftmost::grammar! {
    token A = Token::A;
    token B = "b";
    #[priority(1)] token C = "b";
    pub s ::= A B C;
}

fn main() {}
