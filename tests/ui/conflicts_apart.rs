leftmost::grammar! {
    pub stmt ::= "if" e stmt ("else" stmt)? | "pass";
    e ::= e "-" e | "x";
}

fn main() {}
