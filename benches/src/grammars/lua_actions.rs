//! The grammar of `lua.rs` with actions, which build an abstract syntax tree of boxes and vectors.

#![expect(dead_code, reason = "the tree is only built")]

pub struct Block<'a>(Vec<Stat<'a>>, Option<Vec<Exp<'a>>>);

pub struct Function<'a>(Vec<&'a str>, Block<'a>);

pub enum Stat<'a> {
    Empty,
    Assign(Vec<Exp<'a>>, Vec<Exp<'a>>),
    Call(Exp<'a>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While(Exp<'a>, Block<'a>),
    Repeat(Block<'a>, Exp<'a>),
    If(Vec<(Exp<'a>, Block<'a>)>, Option<Block<'a>>),
    Count(&'a str, Vec<Exp<'a>>, Block<'a>),
    ForIn(Vec<&'a str>, Vec<Exp<'a>>, Block<'a>),
    Function(Vec<&'a str>, Option<&'a str>, Box<Function<'a>>),
    LocalFunction(&'a str, Box<Function<'a>>),
    Local(Vec<(&'a str, Option<&'a str>)>, Vec<Exp<'a>>),
}

pub enum Exp<'a> {
    Literal(&'a str),
    Name(&'a str),
    Function(Box<Function<'a>>),
    Table(Vec<(Option<Exp<'a>>, Exp<'a>)>),
    Index(Box<[Exp<'a>; 2]>),
    Call(Box<Exp<'a>>, Option<&'a str>, Vec<Exp<'a>>),
    Unary(&'a str, Box<Exp<'a>>),
    Binary(&'a str, Box<[Exp<'a>; 2]>),
}

fn binary<'a>(left: Exp<'a>, operator: &'a str, right: Exp<'a>) -> Exp<'a> {
    Exp::Binary(operator, Box::new([left, right]))
}

fn pushed<T>(mut list: Vec<T>, item: T) -> Vec<T> {
    list.push(item);
    list
}

leftmost::grammar! {
    skip r"[ \t\r\n\f\v]+";
    skip r"--\[\[(?s:.)*?\]\]";
    skip r"--\[=\[(?s:.)*?\]=\]";
    skip r"--\[==\[(?s:.)*?\]==\]";
    skip r"--([^\[\r\n][^\r\n]*|\[=*([^\[=\r\n][^\r\n]*)?)?";

    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    token NUMERAL = r"0[xX]([0-9a-fA-F]+\.?[0-9a-fA-F]*|\.[0-9a-fA-F]+)([pP][+-]?[0-9]+)?|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?";
    token SHORT_STRING = r#""([^"\\\r\n]|\\z[ \t\r\n]*|\\\r\n|\\(?s:.))*"|'([^'\\\r\n]|\\z[ \t\r\n]*|\\\r\n|\\(?s:.))*'"#;
    token LONG_STRING = r"\[\[(?s:.)*?\]\]|\[=\[(?s:.)*?\]=\]|\[==\[(?s:.)*?\]==\]";

    pub chunk -> Block<'input> ::= block;
    block -> Block<'input> ::= stats:stat* last:retstat? { Block(stats, last) };

    stat -> Stat<'input> ::=
        | ";" { Stat::Empty }
        | vars:(var ++ ",") "=" values:explist { Stat::Assign(vars, values) }
        | call:functioncall { Stat::Call(call) }
        | "::" name:NAME "::" { Stat::Label(name) }
        | "break" { Stat::Break }
        | "goto" name:NAME { Stat::Goto(name) }
        | "do" body:block "end" { Stat::Do(body) }
        | "while" test:exp "do" body:block "end" { Stat::While(test, body) }
        | "repeat" body:block "until" test:exp { Stat::Repeat(body, test) }
        | "if" arms:(arm ++ "elseif") otherwise:("else" block)? "end" { Stat::If(arms, otherwise) }
        | "for" name:NAME "=" from:exp "," to:exp step:("," exp)? "do" body:block "end" {
            Stat::Count(name, [from, to].into_iter().chain(step).collect(), body)
        }
        | "for" names:namelist "in" values:explist "do" body:block "end" { Stat::ForIn(names, values, body) }
        | "function" path:(NAME ++ ".") method:(":" NAME)? body:funcbody { Stat::Function(path, method, body) }
        | "local" "function" name:NAME body:funcbody { Stat::LocalFunction(name, body) }
        | "local" names:(attname ++ ",") values:("=" explist)? { Stat::Local(names, values.unwrap_or_default()) };

    arm -> (Exp<'input>, Block<'input>) ::= test:exp "then" body:block { (test, body) };
    attname -> (&'input str, Option<&'input str>) ::= name:NAME attrib:("<" NAME ">")? { (name, attrib) };
    retstat -> Vec<Exp<'input>> ::= "return" values:explist? ";"? { values.unwrap_or_default() };
    namelist -> Vec<&'input str> ::= NAME ++ ",";
    explist -> Vec<Exp<'input>> ::= exp ++ ",";

    var -> Exp<'input> ::=
        | name:NAME { Exp::Name(name) }
        | table:prefixexp "[" key:exp "]" { Exp::Index(Box::new([table, key])) }
        | table:prefixexp "." key:NAME { Exp::Index(Box::new([table, Exp::Literal(key)])) };

    exp -> Exp<'input> ::=
        | text:$("nil" | "false" | "true" | "...") { Exp::Literal(text) }
        | text:NUMERAL { Exp::Literal(text) }
        | string
        | "function" body:funcbody { Exp::Function(body) }
        | prefixexp
        | tableconstructor
        | #[left(1)] a:exp op:"or" b:exp { binary(a, op, b) }
        | #[left(2)] a:exp op:"and" b:exp { binary(a, op, b) }
        | #[left(3)] a:exp op:$("<" | ">" | "<=" | ">=" | "~=" | "==") b:exp { binary(a, op, b) }
        | #[left(4)] a:exp op:"|" b:exp { binary(a, op, b) }
        | #[left(5)] a:exp op:"~" b:exp { binary(a, op, b) }
        | #[left(6)] a:exp op:"&" b:exp { binary(a, op, b) }
        | #[left(7)] a:exp op:$("<<" | ">>") b:exp { binary(a, op, b) }
        | #[right(8)] a:exp op:".." b:exp { binary(a, op, b) }
        | #[left(9)] a:exp op:$("+" | "-") b:exp { binary(a, op, b) }
        | #[left(10)] a:exp op:$("*" | "/" | "//" | "%") b:exp { binary(a, op, b) }
        | #[prefix(11)] op:$("not" | "#" | "-" | "~") a:exp { Exp::Unary(op, Box::new(a)) }
        | #[right(12)] a:exp op:"^" b:exp { binary(a, op, b) };

    prefixexp -> Exp<'input> ::= var | functioncall | "(" exp ")";
    functioncall -> Exp<'input> ::=
        | #[greedy] callee:prefixexp values:args { Exp::Call(Box::new(callee), None, values) }
        | object:prefixexp ":" method:NAME values:args { Exp::Call(Box::new(object), Some(method), values) };
    args -> Vec<Exp<'input>> ::=
        | "(" values:explist? ")" { values.unwrap_or_default() }
        | table:tableconstructor { vec![table] }
        | text:string { vec![text] };
    funcbody -> Box<Function<'input>> ::= "(" names:parlist? ")" body:block "end" {
        Box::new(Function(names.unwrap_or_default(), body))
    };
    parlist -> Vec<&'input str> ::= namelist | names:namelist "," rest:"..." { pushed(names, rest) } | rest:"..." { vec![rest] };
    tableconstructor -> Exp<'input> ::= "{" "}" { Exp::Table(Vec::new()) } | "{" all:fields ("," | ";")? "}" { Exp::Table(all) };
    fields -> Vec<(Option<Exp<'input>>, Exp<'input>)> ::= field ++ ("," | ";");
    field -> (Option<Exp<'input>>, Exp<'input>) ::=
        | "[" key:exp "]" "=" value:exp { (Some(key), value) }
        | key:NAME "=" value:exp { (Some(Exp::Literal(key)), value) }
        | value:exp { (None, value) };
    string -> Exp<'input> ::= text:SHORT_STRING { Exp::Literal(text) } | text:LONG_STRING { Exp::Literal(text) };
}
