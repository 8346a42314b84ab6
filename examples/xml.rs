//! Checks that a file is well-formed XML 1.0, and counts its elements: `cargo run --example xml -- FILE`.
//!
//! Text, tags and the document type have different tokens, so each is a lexer mode. The file must be UTF-8. References
//! are not looked up, control characters are refused only in text, and of a declaration such as `<!ELEMENT ..>` only the
//! end is found.

use std::collections::HashSet;
use std::error::Error;
use std::process::ExitCode;

leftmost::grammar! {
    fragment S = r"[ \t\r\n]+";
    fragment NAME_START = r"(?x)[
        : A-Z _ a-z \u{C0}-\u{D6} \u{D8}-\u{F6} \u{F8}-\u{2FF} \u{370}-\u{37D} \u{37F}-\u{1FFF} \u{200C}-\u{200D}
        \u{2070}-\u{218F} \u{2C00}-\u{2FEF} \u{3001}-\u{D7FF} \u{F900}-\u{FDCF} \u{FDF0}-\u{FFFD} \u{10000}-\u{EFFFF}]";
    fragment NAME = NAME_START (NAME_START | r"[-.0-9\u{B7}\u{300}-\u{36F}\u{203F}\u{2040}]")*;
    fragment LITERAL = r#""[^"]*"|'[^']*'"#;
    fragment ENCODING = r"[A-Za-z][-A-Za-z0-9._]*";
    fragment EQ = S? "=" S?;

    // Between tags nothing is skipped.
    token BLANK = S;
    token TEXT = r"[\t\n\r -\u{FFFD}\u{10000}-\u{10FFFF}&&[^<&\]]]+" | "]";
    #[allow(unused)] token NO_TEXT = "]]>";
    token REFERENCE = "&" (NAME | r"#[0-9]+|#x[0-9a-fA-F]+") ";";
    token CDATA = "<![CDATA[" r"(?s:.)*?\]\]>";
    token XML_DECLARATION =
        "<?xml" S "version" EQ r#""1\.[0-9]+"|'1\.[0-9]+'"#
        (S "encoding" EQ ("\"" ENCODING "\"" | "'" ENCODING "'"))?
        (S "standalone" EQ r#""(yes|no)"|'(yes|no)'"#)? S? "?>";
    #[mode(main, subset)] token COMMENT = "<!--" r"-?[^-]"* "-->";
    #[mode(main, subset)] token INSTRUCTION = "<?" NAME (S r"(?s:.)*?\?>" | "?>");
    #[push(tag)] token START_TAG = "<" NAME;
    token END_TAG = "</" NAME S? ">";

    #[mode(tag, doctype, subset)] skip S;
    #[mode(tag)] token ATTRIBUTE = S NAME;
    #[mode(tag)] token EQUALS = "=";
    #[mode(tag)] token VALUE = "\"" (r#"[^<&"]"# | REFERENCE)* "\"" | "'" (r"[^<&']" | REFERENCE)* "'";
    #[mode(tag)] #[pop] token EMPTY = "/>";
    #[mode(tag, doctype)] #[pop] token CLOSE = ">";

    #[push(doctype)] token DOCTYPE = "<!DOCTYPE" S NAME (S ("SYSTEM" | "PUBLIC" S LITERAL) S LITERAL)?;
    #[mode(doctype)] #[push(subset)] token SUBSET = "[";
    #[mode(subset)] token DECLARATION = r"<!(ELEMENT|ATTLIST|ENTITY|NOTATION)" S (r#"[^<>"']"# | LITERAL)* ">";
    #[mode(subset)] token PARAMETER = "%" NAME ";";
    #[mode(subset)] #[pop] token END_SUBSET = "]";

    pub document -> usize ::= XML_DECLARATION? misc* (doctype misc*)? count:element misc* { count };
    misc ::= BLANK | COMMENT | instruction;
    doctype ::= DOCTYPE (SUBSET (DECLARATION | PARAMETER | COMMENT | instruction)* END_SUBSET)? ">";
    instruction ::= text:INSTRUCTION { check_target(name_in(text))? };

    element -> usize ::=
        | tag "/>" { 1 }
        | name:tag ">" inner:content end:END_TAG { check_end(name, name_in(end))?; inner + 1 };
    tag -> &'input str ::= start:START_TAG names:attribute* { check_distinct(&names)?; name_in(start) };
    attribute -> &'input str ::= name:ATTRIBUTE "=" VALUE { name_in(name) };
    content -> usize ::=
        | () { 0 }
        | before:content inner:element { before + inner }
        | before:content (TEXT | REFERENCE | CDATA | misc) { before };
}

fn name_in(token: &str) -> &str {
    let mut words = token.split(['<', '/', '?', '>', ' ', '\t', '\r', '\n']);
    words.find(|word| !word.is_empty()).unwrap_or_default()
}

fn check_target(name: &str) -> Result<(), &'static str> {
    if name.eq_ignore_ascii_case("xml") {
        return Err("the XML declaration is malformed");
    }
    Ok(())
}

fn check_end(start: &str, end: &str) -> Result<(), String> {
    if start != end {
        return Err(format!("`<{start}>` is closed by `</{end}>`"));
    }
    Ok(())
}

fn check_distinct(names: &[&str]) -> Result<(), String> {
    let mut seen = HashSet::new();
    match names.iter().find(|&name| !seen.insert(name)) {
        Some(name) => Err(format!("the attribute `{name}` is given twice")),
        None => Ok(()),
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: xml FILE")?;
    let name = path.to_string_lossy();
    let text = std::fs::read_to_string(&path)
        .map_err(|error| format!("error: cannot read {name}: {error}"))?;
    let count = parse_document(&text).map_err(|error| error.report(&name, &text).to_string())?;
    println!("{count} elements");
    Ok(())
}

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
