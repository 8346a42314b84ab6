grammar Wild;

line  : (block | other)* ;
block : '<' .*? '>' ;
other : ~('<' | '>') ID?? ;

ID    : [a-z] ;
DIGIT : [0-9] ;
