%{
#include <stdio.h>  /* a "%}" in a string or a comment ends nothing */
%}
%token <number> NUM
%token IF "if" ELSE "else"
%left '+' '-'
%left '*'
%precedence NEGATION

%%
/* One statement a line. */
lines: %empty | lines statement '\n' | lines error '\n' ;

statement
    : exp                  { printf("}%d\n", $1); }
    | "if" exp ':' statement
    | "if" exp ':' statement "else" { leave(); } statement
    ;

exp: NUM
   | exp '+' exp           { $$ = $1 + $3; }
   | exp '-' exp           { $$ = $1 - $3; }
   | exp '*' exp           { $$ = $1 * $3; }
   | '-' exp %prec NEGATION { $$ = -$2; }
%%
int main(void) { return yyparse(); }
