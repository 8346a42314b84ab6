//! The names of views and of their methods.

use crate::base::util::CollectVec;

/// Splits a name into the underscores at its start and its words in lower case. `XMLDecl` and `xml_decl` both have
/// `xml` and `decl`.
fn words(name: &str) -> (&str, Vec<String>) {
    let rest = name.trim_start_matches('_');
    let mut words = Vec::new();
    for part in rest.split('_').filter(|part| !part.is_empty()) {
        let chars: Vec<char> = part.chars().collect_vec();
        let mut word = String::new();
        for (index, &c) in chars.iter().enumerate() {
            let is_before_lower = chars.get(index + 1).is_some_and(|next| next.is_lowercase());
            if index > 0 && c.is_uppercase() && (chars[index - 1].is_lowercase() || is_before_lower)
            {
                words.push(std::mem::take(&mut word));
            }
            word.extend(c.to_lowercase());
        }
        words.push(word);
    }
    (&name[..name.len() - rest.len()], words)
}

pub(super) fn snake_case(name: &str) -> String {
    let (underscores, words) = words(name);
    underscores.to_owned() + &words.join("_")
}

pub(super) fn camel_case(name: &str) -> String {
    let (underscores, words) = words(name);
    let mut result = underscores.to_owned();
    for word in words {
        let mut chars = word.chars();
        result.extend(chars.next().into_iter().flat_map(char::to_uppercase));
        result.extend(chars);
    }
    result
}
