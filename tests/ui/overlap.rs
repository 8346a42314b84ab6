leftmost::grammar! {
    token HEX = r"[0-9a-f]+";
    token NAME = r"[a-z]+";
    pub s ::= HEX | NAME;
}

fn main() {}
