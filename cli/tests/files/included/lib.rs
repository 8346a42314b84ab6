leftmost::grammar! { include "tests/files/expr.bnf"; }
