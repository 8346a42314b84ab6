//! Java 17 as its specification prints it, into the lossless tree.

leftmost::grammar! {
    include "../examples/java/java.bnf";
}
