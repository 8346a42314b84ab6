leftmost::grammar! {
    pub n -> i64 ::= digit digit | "-" "-";
    digit -> i64 ::= "1" { 1 };
    pub m ::= digit;
}

fn main() {}
