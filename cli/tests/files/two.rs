mod digits {
    leftmost::grammar! { pub number -> u8 ::= n:r"[0-9]" { n.parse()? }; }
}

fn letters() {
    leftmost::grammar! { pub word ::= letter+; letter ::= "a" | "b"; }
}
