leftmost::grammar! {
    pub x ::= y | "a";
    y ::= x;
}

fn main() {}
