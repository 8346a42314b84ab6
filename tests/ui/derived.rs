leftmost::grammar! {
    pub a -> enum A ::= x:"a" => V | y:"b" => V | "c" "d";
    b -> struct A ::= x:"a";
    c -> u8 ::= "c" => C;
    d -> enum SyntaxKind ::= "d" => D;
    e -> struct E ::= "e" { E {} };
}

fn main() {}
