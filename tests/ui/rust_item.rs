leftmost::grammar! {
    use std::str::FromStr;
    #[inline]
    pub fn double(n: u8) -> u8 { n * 2 }
    pub s -> u8 ::= n:"1" { n.parse()? };
}

fn main() {}
