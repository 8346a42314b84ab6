leftmost::grammar! {
    pub stmt ::= "if" "c" stmt | "if" "c" stmt "else" stmt | "other";
}

fn main() {}
