leftmost::grammar! {
    token OPEN = r"[a-z";
    token EMPTY = r"[0-9]*";
    token ANCHOR = r"^a";
    token COUNTS = r"(a{1000}){1000}";
    pub s ::= OPEN EMPTY ANCHOR COUNTS;
}

fn main() {}
