leftmost::grammar! {
    pub s ::= #[cfg] "a" | #[cfg(a, b)] "b" | #[cfg(some(a))] "c" | #[cfg(feature = 1)] "d" | t;
    t ::= #[cfg(false)] "t";
}

fn main() {}
