grammar Hostile;

/*! */ /// { panic!() }
/* first
*/ //! #![general]
self : pub=error span=Self EOF ; /* pub x ::= "x"; */
error : '"; pub y ::= "' | '\\' | '\u001B[2J' ;

Self : ["#] [#"] [&~^\-[\]] ;
