leftmost::grammar! {
    pub sum -> "a" "+" "a";
}

fn main() {}
