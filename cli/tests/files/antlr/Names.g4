lexer grammar Names;

fragment LETTER : 'a'..'z' | '_' ;
TEXT : 'the importing file overrides this' ;
