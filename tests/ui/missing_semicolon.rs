leftmost::grammar! {
    pub sum ::= term "+" term
    term ::= "a";
}

fn main() {
    let _ = (parse_sum("a"), recover_sum("a"), SUM.tree("a"), SyntaxKind::sum);
}
