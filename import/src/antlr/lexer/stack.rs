//! `popMode` with no mode to go back to. ANTLR's lexer throws there, and leftmost's goes on.

use super::commands::command_name;
use crate::antlr::files::{LexerRule, mode_name};
use crate::model::MAIN_MODE;
use crate::sources::Sources;

/// Warns of each `popMode` that can meet an empty stack: in the first mode, or in one that `mode(..)` puts in its place.
pub fn warn_of_empty_pops(rules: &[LexerRule], sources: &mut Sources) {
    let mut lowest = vec![MAIN_MODE.to_owned()];
    let mut next = 0;
    while let Some(mode) = lowest.get(next).cloned() {
        for each in rules
            .iter()
            .filter(|each| each.mode == mode && !each.rule.is_fragment)
        {
            let mut depth = 0;
            for command in each
                .rule
                .alternatives
                .iter()
                .flat_map(|side| &side.commands)
            {
                match (&*command_name(command), &command.argument) {
                    ("pushMode", _) => depth += 1,
                    ("popMode", _) if depth > 0 => depth -= 1,
                    ("popMode", _) => {
                        let message = "this can be reached with no mode pushed: ANTLR's lexer then throws, and the import goes on in the default mode";
                        sources.warn_once(command.name.place, message);
                        break;
                    }
                    ("mode", Some(written)) if depth == 0 => {
                        let entered = mode_name(&written.text);
                        if !lowest.contains(&entered) {
                            lowest.push(entered);
                        }
                    }
                    _ => {}
                }
            }
        }
        next += 1;
    }
}
