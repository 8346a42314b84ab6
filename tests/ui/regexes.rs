leftmost::grammar! {
    token OPEN = r"[a-z";
    token EMPTY = r"[0-9]*";
    token BEHIND = r"(?<=a)b";
    token COUNTS = r"(a{1000}){1000}";
    pub s ::= OPEN EMPTY BEHIND COUNTS;
}

fn main() {}
