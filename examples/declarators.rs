//! Puts a C declaration into English: `cargo run --example declarators -- "int (*handlers[4])(char *, int)"`.

use std::process::ExitCode;

leftmost::grammar! {
    skip r"\s+";
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    token SIZE = r"[0-9]+";

    pub declaration -> String ::= t:specifiers d:declarator ";"? { d + &t };
    specifiers -> String ::=
        words:("const" | "unsigned" | "void" | "char" | "short" | "int" | "long" | "float" | "double")+ { words.join(" ") };

    // A declarator is read from its name outwards, which is the order in which these actions run.
    declarator -> String ::= p:pointer d:direct { d + &p } | direct;
    direct -> String ::=
        | name:NAME { format!("{name}: ") }
        | "(" declarator ")"
        | d:direct s:suffix { d + &s };
    pointer -> String ::= "*" c:"const"? inner:pointer? {
        inner.unwrap_or_default() + if c.is_some() { "constant pointer to " } else { "pointer to " }
    };
    suffix -> String ::=
        | "[" size:SIZE? "]" { size.map_or("array of ".to_owned(), |size| format!("array of {size} ")) }
        | "(" list:parameter ** "," ")" { format!("function ({}) returning ", list.join(", ")) };

    parameter -> String ::= t:specifiers p:pointer? name:NAME? {
        name.map(|name| format!("{name}: ")).unwrap_or_default() + &p.unwrap_or_default() + &t
    };
}

fn main() -> ExitCode {
    let input = std::env::args_os()
        .nth(1)
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let english = parse_declaration(&input)
        .inspect_err(|error| eprintln!("{}", error.report("declaration", &input)));
    english
        .inspect(|text| println!("{text}"))
        .map_or(ExitCode::FAILURE, |_| ExitCode::SUCCESS)
}
