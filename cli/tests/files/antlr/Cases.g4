grammar Cases;

// The choice of `item` is still open while `bits` scans.
items : item ('|' item)* EOF ;
item  : bits | bits '..' bits ;
bits  : bits '|' bits | DIGIT | '0'? DIGIT ;

DIGIT : [1-9] ;
