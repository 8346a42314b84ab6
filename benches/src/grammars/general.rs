//! Grammars for Earley's parser, which builds every forest.

pub mod expression {
    leftmost::grammar! {
        #![general]
        pub e ::= e "+" t | t;
        t ::= t "*" f | f;
        f ::= "(" e ")" | "a";
    }
}

pub mod right_list {
    leftmost::grammar! {
        #![general]
        pub e ::= "a" e | "a";
    }
}

pub mod palindrome {
    leftmost::grammar! {
        #![general]
        pub e ::= "a" e "a" | "a";
    }
}

pub mod every_cut {
    leftmost::grammar! {
        #![general]
        pub e ::= e e | "a";
    }
}
