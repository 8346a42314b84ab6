//! What a grammar costs its user's builds.

use super::Bench;
use crate::Result;
use crate::inputs::large_grammar::{self, KEYWORDS, RULES};
use crate::measure;
use crate::report::table::Table;
use crate::report::targets::{Target, Targets};
use crate::scratch::{Edit, Library, Origin, Scratch};
use std::time::Duration;

const JSON: &str = include_str!("../grammars/json.rs");
const LUA: &str = include_str!("../grammars/lua.rs");
const JAVA: &str = include_str!("../../../examples/java/java.bnf");
const JAVASCRIPT: &str = include_str!("../../../examples/javascript/javascript.bnf");
const TREE_SITTER_JAVA: &str = "pub fn parse(text: &str) -> bool {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_java::LANGUAGE.into()).unwrap();
    parser.parse(text, None).is_some()
}";
const PEST_JSON: &str = include_str!("../parsers/pest_json.rs");

// Each edit adds a keyword and an alternative, so that the generated code really changes.
const LUA_EDIT: Edit = Edit {
    from: r#"| "break""#,
    to: r#"| "break" | "continue" NAME"#,
};
const JAVA_EDIT: Edit = Edit {
    from: r#""break" Identifier? ";""#,
    to: r#""break" Identifier? ";" | "leave" ";""#,
};
const JAVASCRIPT_EDIT: Edit = Edit {
    from: r#""debugger" Semicolon"#,
    to: r#""debugger" Semicolon | "leave" "debugger" ";""#,
};
const PEST_EDIT: Edit = Edit {
    from: r#"{ "null" }"#,
    to: r#"{ "null" | "undefined" }"#,
};

struct Build<'a> {
    name: &'a str,
    time: &'a dyn Fn() -> Result<Duration>,
}

struct Comparison<'a> {
    measure: &'a str,
    subject: Build<'a>,
    base: Build<'a>,
    target: Target,
}

pub fn run(bench: &Bench) -> Result<()> {
    let large = format!("leftmost::grammar! {{\n{}}}\n", large_grammar::generate());
    let large = Scratch::new(
        "large",
        Library::Leftmost,
        &large,
        "parse_script(&text).is_ok()",
    )?;
    let lua = Scratch::new("lua", Library::Leftmost, LUA, "parse_chunk(&text).is_ok()")?;
    let java = format!("leftmost::grammar! {{\n{JAVA}}}\n");
    let java = Scratch::new(
        "java",
        Library::Leftmost,
        &java,
        "parse_CompilationUnit(&text).is_ok()",
    )?;
    let javascript = format!("leftmost::grammar! {{\n{JAVASCRIPT}}}\n");
    let javascript = Scratch::new(
        "javascript",
        Library::Leftmost,
        &javascript,
        "parse_Script(&text).is_ok()",
    )?;
    let json = Scratch::new(
        "json",
        Library::Leftmost,
        JSON,
        "parse_value(&text).is_ok()",
    )?;
    let pest = Scratch::new(
        "pest-json",
        Library::Pest,
        PEST_JSON,
        "json(&text).is_some()",
    )?;
    let large_name = format!("expansion of {RULES} rules and {KEYWORDS} keywords");
    let comparisons = [
        Comparison {
            measure: "clean build of JSON: time over pest's",
            subject: Build {
                name: "clean build, leftmost's JSON",
                time: &|| json.clean_build(Origin::Elsewhere),
            },
            base: Build {
                name: "clean build, pest's JSON",
                time: &|| pest.clean_build(Origin::Elsewhere),
            },
            target: Target::AtMost(1.0),
        },
        Comparison {
            measure: "the same, with leftmost from a path",
            subject: Build {
                name: "clean incremental build, leftmost's JSON",
                time: &|| json.clean_build(Origin::Path),
            },
            base: Build {
                name: "clean incremental build, pest's JSON",
                time: &|| pest.clean_build(Origin::Path),
            },
            target: Target::AtMost(1.2),
        },
        Comparison {
            measure: "rebuild of Lua: time over pest's of JSON",
            subject: Build {
                name: "rebuild after an edit, leftmost's Lua",
                time: &|| lua.rebuild(&LUA_EDIT),
            },
            base: Build {
                name: "rebuild after an edit, pest's JSON",
                time: &|| pest.rebuild(&PEST_EDIT),
            },
            target: Target::AtMost(2.0),
        },
        Comparison {
            measure: "rebuild of Java: time over pest's of JSON",
            subject: Build {
                name: "rebuild after an edit, leftmost's Java",
                time: &|| java.rebuild(&JAVA_EDIT),
            },
            base: Build {
                name: "rebuild after an edit, pest's JSON",
                time: &|| pest.rebuild(&PEST_EDIT),
            },
            target: Target::AtMost(12.0),
        },
        Comparison {
            measure: "rebuild of JavaScript: time over Java's",
            subject: Build {
                name: "rebuild after an edit, leftmost's JavaScript",
                time: &|| javascript.rebuild(&JAVASCRIPT_EDIT),
            },
            base: Build {
                name: "the same, of Java",
                time: &|| java.rebuild(&JAVA_EDIT),
            },
            target: Target::AtMost(3.0),
        },
        Comparison {
            measure: "expansion of the large grammar: time over Lua's",
            subject: Build {
                name: &large_name,
                time: &|| large.expansion(),
            },
            base: Build {
                name: "expansion of Lua",
                time: &|| lua.expansion(),
            },
            target: Target::AtMost(10.0),
        },
    ];

    let mut table = Table::new(["debug build", "seconds"]);
    let mut targets = Targets::new();
    for Comparison {
        measure,
        subject,
        base,
        target,
    } in comparisons
    {
        let builds = [subject, base];
        let timings =
            measure::interleave(&builds, bench.options.build_rounds, |build| (build.time)())?;
        for (build, timing) in builds.iter().zip(&timings) {
            table.row([
                build.name.into(),
                format!("{:.3}", timing.median.as_secs_f64()),
            ]);
        }
        targets.add(
            measure,
            timings[0].median.div_duration_f64(timings[1].median),
            target,
        );
    }
    table.print();
    targets.print();
    release_builds(&java)
}

fn release_builds(java: &Scratch) -> Result<()> {
    let peer = Scratch::new(
        "java-peer",
        Library::TreeSitterJava,
        TREE_SITTER_JAVA,
        "parse(&text)",
    )?;
    let mut table = Table::new(["clean release build", "seconds", "stripped program, kB"]);
    for (name, scratch) in [("leftmost's Java", java), ("tree-sitter-java", &peer)] {
        let release = scratch.release_build()?;
        table.row([
            name.into(),
            format!("{:.1}", release.time.as_secs_f64()),
            (release.bytes / 1000).to_string(),
        ]);
    }
    table.print();
    Ok(())
}
