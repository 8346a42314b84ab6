//! What W3C's recommendations print among their rules: headings, constraints, and links to the rules of others.

use super::lengths::line;
use crate::extended::Definition;
use crate::model::Comment;
use crate::sources::Location;

/// What other recommendations take from XML 1.0 and from its namespaces, by a link.
const LINKED_RULES: [(&str, &str); 6] = [
    (
        "Char",
        "[#x9#xA#xD#x20-#xD7FF#xE000-#xFFFD#x10000-#x10FFFF]",
    ),
    ("S", "[#x20#x9#xD#xA]+"),
    ("NCName", "NAME"),
    ("QName", "(NAME ':')? NAME"),
    ("PITarget", "NAME - ([xX] [mM] [lL])"),
    ("CharRef", "'&#' [0-9]+ ';' | '&#x' [0-9a-fA-F]+ ';'"),
];

/// The characters that can start a name with no colon, and the others that can go on with it.
const NAME_START: &str = "A-Z_a-z#xC0-#xD6#xD8-#xF6#xF8-#x2FF#x370-#x37D#x37F-#x1FFF#x200C-#x200D#x2070-#x218F\
    #x2C00-#x2FEF#x3001-#xD7FF#xF900-#xFDCF#xFDF0-#xFFFD#x10000-#xEFFFF";
const NAME_REST: &str = "#x2D.0-9#xB7#x300-#x36F#x203F-#x2040";

/// The length of the heading that the text starts with, after which all rules are terminals.
pub fn heading_length(text: &str) -> Option<usize> {
    // A section's number, such as `A.2.1`.
    let number = text
        .strip_prefix(|c: char| c.is_ascii_uppercase())
        .filter(|rest| rest.starts_with('.'));
    let title = number.map_or(text, |rest| {
        rest.trim_start_matches(|c: char| c.is_ascii_digit() || ". ".contains(c))
    });
    let headings = [
        "@terminals",
        "<?TOKENS?>",
        "productions for terminals:",
        "productions for terminals",
        "terminal symbols",
    ];
    let heading = headings
        .into_iter()
        .find(|heading| starts_in_any_case(title, heading))?;
    Some(text.len() - title.len() + heading.len())
}

/// The length of the constraint that the text starts with, such as `[ wfc: Unique Att Spec ]`.
pub fn constraint_length(text: &str) -> Option<usize> {
    let label = text.strip_prefix('[')?.trim_start();
    let kind = ["wfc", "vc", "nsc"]
        .into_iter()
        .find(|kind| starts_in_any_case(label, kind))?;
    let rest = label[kind.len()..].trim_start().strip_prefix(':')?;
    let end = rest
        .find([']', '['])
        .filter(|&end| rest[end..].starts_with(']'))?;
    Some(text.len() - rest.len() + end + 1)
}

/// The length of the link that the text starts with, and of the name of its recommendation.
pub fn link_length(text: &str) -> Option<usize> {
    let is_link = text.starts_with("[http://") || text.starts_with("[https://");
    let end = line(text).find(']').filter(|_| is_link)? + 1;
    let source = text[end..].strip_prefix(' ').unwrap_or(&text[end..]);
    Some(
        match source.starts_with("XML") || source.starts_with("Names") {
            true => text.len() - source.trim_start_matches(char::is_alphanumeric).len(),
            false => end,
        },
    )
}

fn starts_in_any_case(text: &str, prefix: &str) -> bool {
    text.get(..prefix.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(prefix))
}

/// The body of the rule that a link such as `[http://www.w3.org/TR/REC-xml#NT-Char]` stands for.
pub fn linked(address: &str) -> Option<String> {
    let is_meant = |(rule, _): &&(&str, &str)| {
        address.contains("xml") && address.contains(&format!("#NT-{rule}]"))
    };
    let (_, body) = LINKED_RULES.iter().find(is_meant)?;
    Some(body.replace(
        "NAME",
        &format!("([{NAME_START}] [{NAME_START}{NAME_REST}]*)"),
    ))
}

/// Applies the comments such as `/* ws: explicit */`, and gives the places of those that name a constraint.
pub fn annotations(definitions: &mut [Definition], comments: &[Comment]) -> Vec<Location> {
    let mut constraints = Vec::new();
    for each in comments {
        let (label, value) = each.text.split_once(':').unwrap_or_default();
        let owner = definitions.partition_point(|rule| rule.place < each.place);
        match (label.trim(), owner.checked_sub(1)) {
            ("ws", Some(owner)) => definitions[owner].is_terminal |= value.trim() == "explicit",
            ("xgc" | "xgs", _) if value.trim() != "xml-version" => constraints.push(each.place),
            _ => {}
        }
    }
    constraints
}
