leftmost::grammar! {
    pub list ::= item* ("," item?);
    item ::= "a"?;
}

fn main() {}
