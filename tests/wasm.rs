//! The module that `scripts/check-wasm` builds. Node calls each function, which says whether its check holds.

use leftmost::ErrorKind;

const DEPTH: usize = 100_000;

fn nested(open: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), "a", &close.repeat(depth)].concat()
}

mod derived {
    leftmost::grammar! {
        pub e -> enum Ast ::= #[left(1)] l:e "+" r:e => Add | "(" e ")" | "[" v:e ** "," "]" => List | "a" => A;
    }
}

mod counted {
    leftmost::grammar! {
        #![max_depth(1000000)]
        pub e -> usize ::= "(" inner:e ")" { inner + 1 } | "a" { 0 };
    }
}

mod marked {
    leftmost::grammar! {
        #![ordered]
        pub e -> enum Ast ::= "(" inner:e ")" "!" => Loud | "(" inner:e ")" => Plain | "(" f ")" | "a" => A;
        f -> Ast ::= e;
    }
}

mod tree {
    leftmost::grammar! {
        #![ordered]
        pub e ::= "(" e ")" "!" | "(" e ")" | "(" f ")" | "a";
        f ::= e;
    }
}

#[unsafe(no_mangle)]
extern "C" fn the_default_depth() -> bool {
    let too_deep = derived::parse_e(&nested("[", "]", DEPTH)).err();
    derived::parse_e(&nested("[", "]", 2040)).is_ok()
        && too_deep.is_some_and(|error| error.kind() == ErrorKind::TooDeep)
}

#[unsafe(no_mangle)]
extern "C" fn a_long_sum_drops() -> bool {
    derived::parse_e(&nested("a+", "", DEPTH)).is_ok()
}

#[unsafe(no_mangle)]
extern "C" fn the_depth_that_was_asked_for() -> bool {
    counted::parse_e(&nested("(", ")", DEPTH)).ok() == Some(DEPTH)
        && counted::recover_e(&nested("(", "", 5000)).value == Some(5000)
}

#[unsafe(no_mangle)]
extern "C" fn scans_ahead() -> bool {
    marked::parse_e(&nested("(", ")!", DEPTH)).is_ok()
        && marked::recover_e(&nested("(", "", 5000)).value.is_some()
}

#[unsafe(no_mangle)]
extern "C" fn trees() -> bool {
    let input = nested("(", ")", DEPTH);
    tree::parse_e(&input).is_ok_and(|tree| tree.root().descendants().count() == 3 * DEPTH + 2)
        && tree::E.tree(&input[..input.len() - 1]).value.is_some()
}
