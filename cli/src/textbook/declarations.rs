//! The `token`, `skip` and `extern` declarations that a rewritten grammar needs to lex as the original does.

use super::book::Textbook;
use leftmost_compiler::Compilation;
use leftmost_compiler::grammar::{Lexical, TokenSet, TokenSource};

pub fn declarations(
    Compilation {
        source, grammar, ..
    }: &Compilation,
    rewritten: &Textbook<'_>,
) -> String {
    let lexical = |head: String,
                   Lexical {
                       pattern,
                       priority,
                       is_contextual,
                       scanner,
                       ..
                   }: &Lexical| {
        let priority = if *priority == 0 {
            String::new()
        } else {
            format!("#[priority({priority})] ")
        };
        let scanner = scanner
            .map(|scanner| format!(" with {}", grammar.scanners[scanner].tokens))
            .unwrap_or_default();
        format!(
            "{priority}{}{head} {pattern}{scanner};\n",
            if *is_contextual { "#[contextual] " } else { "" }
        )
    };
    let mut text: String = grammar
        .skips
        .iter()
        .map(|skip| lexical("skip".to_owned(), skip))
        .collect();
    if let Some(lexer) = &source.extern_lexer {
        text += &format!("extern {} = {};\n", lexer.ty.text, lexer.function.tokens);
    }
    let used: TokenSet = rewritten
        .productions
        .iter()
        .flat_map(|each| &each.symbols)
        .filter_map(|symbol| symbol.token())
        .collect();
    for (id, token) in grammar.tokens.entries() {
        // A token that no rule takes still keeps its text from others.
        let name = token
            .name
            .clone()
            .or_else(|| (!used.contains(id)).then(|| format!("UNUSED_{}", id.0)));
        let declaration = match (&token.source, name) {
            (TokenSource::Lexer(own), Some(name)) => lexical(format!("token {name} ="), own),
            (TokenSource::Extern(external), _) => {
                format!("token {} = {};\n", token.spelling, external.pattern.tokens)
            }
            _ => continue,
        };
        text += &format!(
            "{}{declaration}",
            if used.contains(id) {
                ""
            } else {
                "#[allow(unused)] "
            }
        );
    }
    if text.is_empty() { text } else { text + "\n" }
}
