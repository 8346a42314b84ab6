leftmost::grammar! {
    #[partial] token A = "a";
    #[partial] pub s ::= A inner;
    #[partial] inner ::= "b";
    pub s_at ::= "c";
}

fn main() {}
