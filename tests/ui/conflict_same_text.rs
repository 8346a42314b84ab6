leftmost::grammar! {
    pub item ::= variable | constant;
    variable ::= "x";
    constant ::= "x";
}

fn main() {}
