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
