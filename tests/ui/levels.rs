leftmost::grammar! {
    pub e ::= #[left(1)] "(" e ")" | #[left(2)] e "+" e | #[right(2)] e "-" e | #[postfix(3)] "-" e | "a";
}

fn main() {}
