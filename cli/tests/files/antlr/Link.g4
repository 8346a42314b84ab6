parser grammar Link; import Ring; b : 'b' ;
