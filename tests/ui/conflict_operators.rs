leftmost::grammar! {
    pub e ::= e "+" e | e "*" e | "-" e | "id";
}

fn main() {}
