leftmost::grammar! {
    pub sum : "a";
}

fn main() {}
