grammar Lossy;

options { superClass = Base; }

@members { String brace = "}"; }

start[int depth] : {depth > 0}? ID { count++; } (end ID | loop | INDENT) ;
end  : ';' | EOF ;
loop : '(' loop ')' ;

ID  : [a-z]+ ;
DOT : '.' EOF | '..' ;
