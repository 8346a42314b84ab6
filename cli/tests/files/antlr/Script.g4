grammar Script;

options { superClass = ScriptBase; }

script    : statement* EOF ;
statement : 'return' ({this.onSameLine()}? value)? ';'? ;
value     : NAME | REAL | REGEX | value '/' NAME ;

NAME  : [a-z]+ ;
REAL  : [0-9]+ '.' {_input.LA(1) != '.'}? ;
REGEX : {this.isRegexPossible()}? '/' ~[/\n]+ '/' ;
SPACE : [ \n]+ -> skip ;
