leftmost::grammar! {
    param a: u8;
    param a: u8;
    param span: u8;
    pub s -> u8 ::= "s" { a };
}

fn main() {}
