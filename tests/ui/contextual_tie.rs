leftmost::grammar! {
    #[contextual] token A = r"[ab]";
    #[contextual] token B = r"[bc]";
    pub s ::= A | B;
}

fn main() {}
