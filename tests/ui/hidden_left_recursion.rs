leftmost::grammar! {
    pub s ::= sign s "!" | "a";
    sign ::= "-" | ();
}

fn main() {}
