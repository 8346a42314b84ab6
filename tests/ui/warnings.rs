#![deny(warnings)]

leftmost::grammar! {
    token UNUSED = "u";
    #[allow(unused)] token ALLOWED = "v";
    #[priority(1)] token NAME = r"[a-c]+";
    pub s ::= #[greedy] NAME "!"? | "abc" | #[allow(unused)] #[greedy] "?" "!"?;
    forgotten ::= "f";
    #[allow(unused)] kept ::= "k";
}

fn main() {}
