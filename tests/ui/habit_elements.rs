leftmost::grammar! {
    pub a ::= <b> "+" <b>;
    b ::= 'x';
    c ::= "c" [ "," c ];
    d ::= "d" { "," d };
    e ::= "e" / "f";
    f ::= "e" ~ "f";
    g ::= 'a'..'z';
    h ::= [a-z];
    i ::= <n:b> => n + 1;
    j ::= n:b => Box::new(n);
}

fn main() {}
