//! leftmost's optional features. `suite/citizen.rs` runs this with them turned on.

#[test]
fn an_error_is_a_diagnostic_of_miette() {
    leftmost::grammar! { pub s ::= "(" "a" ")"; }
    let error = parse_s("(a").unwrap_err();
    let labels = miette::Diagnostic::labels(&error).unwrap();
    let offsets: Vec<_> = labels.map(|label| label.offset()).collect();
    assert_eq!(offsets, [2, 0]);
}

#[test]
fn derived_types_work_with_serde() {
    leftmost::grammar! {
        #[derive(serde::Serialize)]
        pub list -> enum List ::= head:"a" tail:list => More | "." => End;
    }
    let json = serde_json::to_string(&parse_list("a.").unwrap()).unwrap();
    assert_eq!(json, r#"{"More":{"head":"a","tail":"End"}}"#);
}

/// `docs/trees.md` has the same form from the command.
#[test]
fn a_tree_is_a_list_for_serde() {
    leftmost::grammar! { skip " "; pub s ::= "a" "b"; }
    let tree = S.tree(" a").value.unwrap();
    let wanted = r#"[
        {"kind":"s","span":{"start":0,"end":2},"parent":null,"text":null,"missing":false},
        {"kind":"_Skip","span":{"start":0,"end":1},"parent":0,"text":" ","missing":false},
        {"kind":"_Token","span":{"start":1,"end":2},"parent":0,"text":"a","missing":false},
        {"kind":"_Token","span":{"start":2,"end":2},"parent":0,"text":"","missing":true}]"#;
    let wanted = wanted.replace("\n        ", "");
    assert_eq!(serde_json::to_string(&tree).unwrap(), wanted);
    assert_eq!(serde_json::to_string(&tree.into_owned()).unwrap(), wanted);
}
