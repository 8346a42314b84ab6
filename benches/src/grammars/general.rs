//! Grammars for Earley's parser. The first two have an LL(1) form, so each gets a rule that has none.

pub mod expression {
    leftmost::grammar! {
        #![general]
        pub e ::= e "+" t | t;
        t ::= t "*" f | f;
        f ::= "(" e ")" | "a";
        #[allow(unused)] cycle ::= cycle | ();
    }
}

pub mod right_list {
    leftmost::grammar! {
        #![general]
        pub e ::= "a" e | "a";
        #[allow(unused)] cycle ::= cycle | ();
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
