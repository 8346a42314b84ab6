leftmost::grammar! {
    param unused: u8;
    #[inline] pub s ::= "s";
    pub S ::= "t";
}

fn main() {}
