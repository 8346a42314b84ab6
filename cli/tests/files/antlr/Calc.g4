grammar Calc;

program : statement (';' statement)* EOF ;

statement
    : 'if' expr 'then' statement ('else' statement)?  // the nearest `if` takes it
    | name=ID '=' expr
    ;

expr
    : <assoc=right> expr '^' expr  # Power
    | '-' expr                     # Negation
    | expr ('+' | '-') expr        # Sum
    | ID                           # Variable
    ;

ID      : [a-z] [a-z0-9]* ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ;
SPACE   : [ \t\r\n]+ -> skip ;
