leftmost::grammar! {
    list ::= "a";
}

fn main() {}
