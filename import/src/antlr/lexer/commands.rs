//! What the commands after `->` do, taken together.

use crate::antlr::ast::{Command, Rule};
use crate::antlr::files::mode_name;
use crate::sources::{Note, Sources};
use std::collections::HashSet;

/// What becomes of the matched text.
#[derive(Clone, Debug, PartialEq)]
pub enum Yield {
    Token(String),
    /// The text is skipped, or is a token on a channel that the parser does not read.
    Skip,
    More,
    Fragment,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Channel {
    Default,
    Hidden,
}

#[derive(Clone, Debug)]
pub struct Effect {
    pub yields: Yield,
    /// The channel, if the rule names one. After `more`, it holds for the rest of the token.
    pub channel: Option<Channel>,
    pub pops: usize,
    pub push: Option<String>,
}

/// ANTLR finds a command under a capital letter too.
pub fn command_name(command: &Command) -> String {
    let (initial, rest) = command.name.text.split_at_checked(1).unwrap_or_default();
    initial.to_ascii_lowercase() + rest
}

impl Effect {
    pub fn only(yields: Yield) -> Self {
        Self {
            yields,
            channel: None,
            pops: 0,
            push: None,
        }
    }

    pub fn of(rule: &Rule, modes: &HashSet<&str>, sources: &mut Sources) -> Result<Self, Note> {
        if rule.is_fragment {
            return Ok(Self::only(Yield::Fragment));
        }
        let mut effect = Self::only(Yield::Token(rule.name.text.clone()));
        for written @ Command { name, argument } in
            rule.alternatives.iter().flat_map(|each| &each.commands)
        {
            let command = command_name(written);
            match (&*command, argument) {
                ("skip", None) => effect.yields = Yield::Skip,
                ("more", None) => effect.yields = Yield::More,
                ("type", Some(token)) => effect.yields = Yield::Token(token.text.clone()),
                ("channel", Some(channel)) => {
                    effect.channel = Some(match &*channel.text {
                        "0" | "DEFAULT_TOKEN_CHANNEL" => Channel::Default,
                        _ => Channel::Hidden,
                    })
                }
                ("popMode", None) => effect.pop(),
                ("mode" | "pushMode", Some(written)) => {
                    let mode = mode_name(&written.text);
                    if !modes.contains(&*mode) {
                        let message =
                            format!("no mode with a token in it is named `{}`", written.text);
                        return Err(Note::new(written.place, message));
                    }
                    if command == "mode" {
                        effect.pop();
                    }
                    if effect.push.replace(mode).is_some() {
                        sources.warn(
                            name.place,
                            "a token enters one mode: only the last of these is kept",
                        );
                    }
                }
                _ => {
                    let message = "the commands are `skip`, `more`, `popMode`, `type(..)`, `channel(..)`, `mode(..)` and `pushMode(..)`";
                    return Err(Note::new(name.place, message));
                }
            }
        }
        if effect.channel == Some(Channel::Hidden) && effect.yields != Yield::More {
            effect.yields = Yield::Skip;
        }
        Ok(effect)
    }

    fn pop(&mut self) {
        if self.push.take().is_none() {
            self.pops += 1;
        }
    }
}
