leftmost::grammar! {
    pub s -> i64 ::= a:x "b" "!" { a } | y "b" "?" { 0 } | a:s "," b:x { a + b } | "c" text;
    x -> i64 ::= "a" { "one" };
    y ::= "a";
    text -> String ::= "t" { String::new() };
}

fn main() {}
