leftmost::grammar! {
    pub a ::= "a" | | "b";
    b ::= (x:"a");
    c ::= ("a" { 1 });
    d ::= "a"*?;
    error ::= "e";
    token T = r"t"i;
    f -> 1 + ::= "f";
}

fn main() {}
