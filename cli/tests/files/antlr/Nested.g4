grammar Nested;

items : (WORD | LONG | CALL)* EOF ;

WORD    : [a-z]+ ;
LONG    : '[' BRACKETS ']' ;
CALL    : '$' ARGUMENTS ;
COMMENT : '(*' (COMMENT | .)*? '*)' -> skip ;
LINE    : '#' ~[\n]* ('\n' | EOF) -> skip ;
SPACE   : [ \n]* -> skip ;

fragment BRACKETS  : '=' BRACKETS '=' | '[' .*? ']' ;
fragment ARGUMENTS : '<' ARGUMENT* '>' ;
fragment ARGUMENT  : [a-z] | ARGUMENTS ;
