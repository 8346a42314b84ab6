//! A rule as its author wrote it, without types, actions and attributes.

use crate::base::util::CollectVec;
use crate::input::syntax::{Alternative, Element, RuleDeclaration, Term, TermKind};

/// A rule that is longer than this has a line for each alternative.
const MAX_LINE: usize = 90;

/// The rule as a block of Markdown.
pub(super) fn code_block(rule: &RuleDeclaration) -> String {
    let head = rule.name.text.clone() + &angled(&rule.parameters, |name| name.text.clone());
    let body = |separator| joined(&rule.alternatives, separator, alternative);
    let mut text = format!("{head} ::= {};", body(" | "));
    if text.len() > MAX_LINE {
        text = format!("{head} ::=\n    | {};", body("\n    | "));
    }
    // A literal in the rule may hold backticks, and must not close the block.
    let mut fence = "```".to_owned();
    while text.contains(&fence) {
        fence.push('`');
    }
    format!("{fence}text\n{text}\n{fence}")
}

fn joined<T>(items: &[T], separator: &str, spell: fn(&T) -> String) -> String {
    items.iter().map(spell).collect_vec().join(separator)
}

fn angled<T>(items: &[T], spell: fn(&T) -> String) -> String {
    if items.is_empty() {
        String::new()
    } else {
        format!("<{}>", joined(items, ", ", spell))
    }
}

fn alternative(alternative: &Alternative) -> String {
    joined(&alternative.elements, " ", element)
}

fn element(element: &Element) -> String {
    match &element.binding {
        Some(binding) => format!("{}:{}", binding.name.text, term(&element.term)),
        None => term(&element.term),
    }
}

fn term(whole: &Term) -> String {
    match &whole.kind {
        TermKind::Pattern(pattern) => pattern.to_string(),
        TermKind::Name { name, arguments } => format!("{name}{}", angled(arguments, term)),
        TermKind::Error => "error".to_owned(),
        TermKind::Group(alternatives) => format!("({})", joined(alternatives, " | ", alternative)),
        TermKind::Guard {
            holds_if_present,
            item,
        } => format!(
            "{}{}",
            if *holds_if_present { '&' } else { '!' },
            term(item)
        ),
        TermKind::Counted { item, count } => format!("{}{count}", term(item)),
        TermKind::Optional(item) => term(item) + "?",
        TermKind::Repeat {
            item,
            separator,
            may_be_empty,
        } => {
            let mark = if *may_be_empty { "*" } else { "+" };
            match separator {
                Some(separator) => format!("{} {mark}{mark} {}", term(item), term(separator)),
                None => term(item) + mark,
            }
        }
    }
}
