//! A seeded GraphQL schema, and seeded URIs.

use super::random::Random;
use std::fmt::Write;

const WORDS: &str = "the a of to for that is in list number item owner user team issue state count page node time \
                     name type input value query label branch comment created updated first after order review";

fn type_name(random: &mut Random) -> String {
    let words = random.words(WORDS, 1, 3, " ");
    let capitalised = |word: &str| word[..1].to_uppercase() + &word[1..];
    words.split(' ').map(capitalised).collect()
}

fn description(random: &mut Random, indent: &str) -> String {
    let text = random.words(WORDS, 3, 14, " ");
    format!("{indent}\"\"\"\n{indent}{text}.\n{indent}\"\"\"\n")
}

fn field(random: &mut Random, indent: &str, has_arguments: bool) -> String {
    let mut out = description(random, indent) + indent + &random.word(WORDS);
    if random.one_in(2) {
        out += &type_name(random);
    }
    if has_arguments {
        let arguments = (0..random.between(1, 6)).map(|_| field(random, "    ", false));
        _ = write!(out, "(\n{}{indent})", arguments.collect::<String>());
    }
    let name = type_name(random);
    _ = match random.below(8) {
        0 => write!(out, ": [{name}!]"),
        1 => write!(out, ": {name} @deprecated(reason: \"It will be removed.\")"),
        2..5 => write!(out, ": {name}!"),
        _ => write!(out, ": {name}"),
    };
    out + "\n\n"
}

/// About `bytes` of object types, with a description on everything, as GitHub's schema has.
pub fn graphql(seed: u64, bytes: usize) -> String {
    let random = &mut Random::new(seed);
    let mut out = String::new();
    while out.len() < bytes {
        out += &description(random, "");
        _ = writeln!(out, "type {} implements Node {{", type_name(random));
        for _ in 0..random.between(2, 12) {
            let has_arguments = random.one_in(8);
            out += &field(random, "  ", has_arguments);
        }
        out += "}\n\n";
    }
    out
}

/// One on each line. Most are plain links.
pub fn uris(seed: u64, count: usize) -> String {
    let random = &mut Random::new(seed);
    let mut out = String::new();
    for _ in 0..count {
        let authority = match random.below(40) {
            0 => format!("{}@{}.org", random.word(WORDS), random.word(WORDS)),
            1 => format!("10.0.{}.{}:8080", random.below(256), random.below(256)),
            2 => format!("[2001:db8::{:x}]", random.below(0x10000)),
            _ => random.words(WORDS, 1, 2, ".") + random.pick(&[".com", ".org", ".io"]),
        };
        _ = write!(out, "https://{authority}");
        for _ in 0..random.between(1, 5) {
            let separator = random.pick(&["-", "-", "_", "_", "", "%20"]);
            _ = write!(out, "/{}", random.words(WORDS, 1, 3, separator));
        }
        if random.one_in(4) {
            _ = write!(out, "?{}={}", random.word(WORDS), random.digits(6));
        }
        if random.one_in(4) {
            _ = write!(out, "#{}", random.words(WORDS, 1, 3, "-"));
        }
        out.push('\n');
    }
    out
}
