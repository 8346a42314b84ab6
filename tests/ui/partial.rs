leftmost::grammar! {
    #[partial] token A = "a";
    #[partial] pub s ::= A inner;
    #[partial] inner ::= "b";
}

fn main() {}
