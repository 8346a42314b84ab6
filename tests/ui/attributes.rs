leftmost::grammar! {
    #![generic]
    #[left(1)] token A = "a";
    #[priority(1)] pub s ::= #[inline] A | #[greed] "b" | #[left] s "c" s;
    #[label] #[inline] #[inline] t ::= "t";
}

fn main() {}
