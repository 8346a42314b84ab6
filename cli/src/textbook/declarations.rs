//! The declarations that a rewritten grammar needs to lex as the original does.

use super::book::Textbook;
use leftmost_compiler::Compilation;
use leftmost_compiler::model::grammar::{Grammar, Lexical, ModeId, TokenSet, TokenSource};

pub fn declarations(compilation: &Compilation, rewritten: &Textbook<'_>) -> String {
    let grammar = &compilation.grammar;
    let mut text = String::new();
    for fragment in &grammar.fragments {
        if grammar.named_pieces.find(&fragment.name).is_some() {
            text += &format!("fragment {} = {};\n", fragment.name, fragment.piece);
        }
    }
    for skip in &grammar.skips {
        let head = match &grammar.kinds[skip.kind].name {
            Some(name) => format!("skip {} =", name.text),
            None => "skip".to_owned(),
        };
        text += &declaration(grammar, &head, &skip.lexical);
    }
    if let Some(layout) = &compilation.source.layout {
        let allow = layout
            .attributes
            .allow_unused
            .then_some("#[allow(unused)] ");
        text += &format!("{}{layout};\n", allow.unwrap_or_default());
    }
    if let Some(lexer) = &compilation.source.extern_lexer {
        text += &format!("extern {} = {};\n", lexer.ty.text, lexer.function.tokens);
    }
    let symbols = rewritten.productions.iter().flat_map(|each| &each.symbols);
    let used: TokenSet = symbols.filter_map(|symbol| symbol.token()).collect();
    for (id, token) in grammar.tokens.entries() {
        let is_used = used.contains(id);
        let allow = if is_used { "" } else { "#[allow(unused)] " };
        if let TokenSource::Extern(external) = &token.source {
            let pattern = &external.pattern.tokens;
            text += &format!("{allow}token {} = {pattern};\n", token.spelling);
        }
        // A token that no rule takes still keeps its text from others.
        let name = match &token.name {
            Some(name) => name.clone(),
            None if is_used || grammar.after_lists.iter().any(|it| it.contains(id)) => continue,
            None => format!("UNUSED_{}", id.0),
        };
        for lexical in token.lexicals() {
            text += allow;
            text += &declaration(grammar, &format!("token {name} ="), lexical);
        }
    }
    if text.is_empty() { text } else { text + "\n" }
}

fn declaration(grammar: &Grammar, head: &str, lexical: &Lexical) -> String {
    let mut text = String::new();
    if lexical.priority != 0 {
        text += &format!("#[priority({})] ", lexical.priority);
    }
    if lexical.is_contextual {
        text += "#[contextual] ";
    }
    if let Some(list) = lexical.after {
        let tokens = grammar.after_lists[list]
            .iter()
            .map(|it| grammar.tokens[it].title());
        text += &format!("#[after({})] ", tokens.collect::<Vec<_>>().join(", "));
    }
    if lexical.modes.iter().ne([ModeId::MAIN]) {
        let modes = lexical.modes.iter().map(|mode| &*grammar.modes[mode]);
        text += &format!("#[mode({})] ", modes.collect::<Vec<_>>().join(", "));
    }
    text += &"#[pop] ".repeat(lexical.switch.pops.into());
    if let Some(mode) = lexical.switch.pushes {
        text += &format!("#[push({})] ", grammar.modes[mode]);
    }
    if lexical.joins_lines {
        text += "#[joins_lines] ";
    }
    if lexical.is_more {
        text += "#[more] ";
    }
    text += &format!("{head} {}", lexical.pattern);
    if let Some(scanner) = lexical.scanner {
        text += &format!(" with {}", grammar.scanners[scanner].tokens);
    }
    text + ";\n"
}
