leftmost::grammar! {
    token BOMB = r"[ab]*a[ab]{40}";
    pub s ::= BOMB;
}

fn main() {}
