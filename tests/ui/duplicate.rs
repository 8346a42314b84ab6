leftmost::grammar! {
    token A = "a";
    token A = "b";
    pub sum ::= x:A x:A;
    sum ::= "b";
}

fn main() {}
