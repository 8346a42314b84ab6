leftmost::grammar! {
    pub s ::= list | list<"a", "b"> | t<"a">;
    list<X> ::= X*;
    t ::= "t";
    pub pair<X, X> ::= X X;
}

fn main() {}
