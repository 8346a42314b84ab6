parser grammar PageParser;

options { tokenVocab = PageLexer; }

// It comes first, but `page` asks for the end of the input.
tag  : '{{' 'each'? (NAME | VALUE)+ '}}' ;
page : (TEXT | tag)* EOF ;
