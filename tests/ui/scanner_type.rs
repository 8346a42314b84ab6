leftmost::grammar! {
    token RAW = "<" with str::len;
    pub s ::= RAW;
}

fn main() {}
