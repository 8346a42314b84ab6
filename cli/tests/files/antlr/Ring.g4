grammar Ring; import Link; a : 'a' ;
