leftmost::grammar! {
    token N -> u8 = r"[0-9]";
    token M -> u8 = Token::M(m);
    pub s -> u8 ::= N | M;
}

fn main() {}
