leftmost::grammar! {
    pub s ::= p* "x" | q* "y";
    p ::= "a";
    q ::= "a";
}

fn main() {}
