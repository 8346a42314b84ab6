lexer grammar PageLexer;

options { caseInsensitive = true; }

import Names;

tokens { VALUE }

OPEN : '{{' -> pushMode(Code) ;
TEXT : ~[{]+ ;

mode Code;

CLOSE  : '}}' -> popMode ;
EACH   : 'each' ;
HEX    : [0-9a-f]+ -> type(VALUE) ;
NAME   : LETTER+ ;
QUOTE  : '"' -> more, pushMode(Quoted) ;
BLANK  : ' ' -> channel(HIDDEN) ;

mode Quoted;

END_QUOTE : '"' -> type(VALUE), popMode ;
QUOTED    : . -> more ;
