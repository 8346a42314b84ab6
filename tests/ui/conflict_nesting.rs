leftmost::grammar! {
    pub s ::= "a" s "a" | "b" s "b" | ();
}

fn main() {}
