leftmost::grammar! {
    pub sum ::= trem "+" term EOF;
    term ::= "a" | epsilon;
}

fn main() {
    let _ = (parse_sum("a"), recover_sum("a"), SUM.tree("a"), SyntaxKind::sum);
}
