leftmost::grammar! {
    pub s ::= run "a";
    run ::= #[greedy] "a"+;
}

fn main() {}
