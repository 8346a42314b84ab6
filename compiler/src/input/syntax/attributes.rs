//! Reads attributes, and checks that each stands where it means something.

use super::ast::{
    Attributes, Condition, Doc, Fixity, Mark, Marked, Operator, Source, WrittenToken,
};
use super::cfg;
use super::code::{Code, Name};
use super::cursor::{Cursor, Parsed, error_at, string_literal};
use super::patterns;
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::site::Site;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// What attributes are attached to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Token,
    Skip,
    Rule,
    /// A rule with `-> enum` or `-> struct`.
    DerivingRule,
    Alternative,
    /// An alternative with `=> Variant`.
    Variant,
    GroupAlternative,
    Other,
}

/// An attribute whose target is not known yet.
pub(super) struct Unplaced {
    code: Code,
    inside: Cursor,
}

pub(super) fn read(cursor: &mut Cursor) -> Vec<Unplaced> {
    let mut found = Vec::new();
    while cursor.is_punct("#") {
        let mut ahead = cursor.clone();
        let mut tokens = TokenStream::from_iter(ahead.bump());
        tokens.extend(ahead.peek().cloned());
        let Some(mut inside) = ahead.enter(Delimiter::Bracket) else {
            break;
        };
        // A `macro_rules!` passes `#[$attribute]` on in invisible brackets.
        let inside = inside.enter(Delimiter::None).unwrap_or(inside);
        let site = cursor.site().to(ahead.last_site());
        let code = Code { tokens, site };
        found.push(Unplaced { code, inside });
        *cursor = ahead;
    }
    found
}

/// Takes out each `#[cfg(..)]`, and says whether all hold. A faulty one is reported, and holds.
pub(super) fn is_enabled(unplaced: &mut Vec<Unplaced>, diagnostics: &mut Diagnostics) -> bool {
    let mut is_enabled = true;
    unplaced.retain_mut(|Unplaced { inside, .. }| {
        let is_cfg = inside.eat_word("cfg");
        if is_cfg {
            match cfg::holds(inside) {
                Ok(holds) if inside.is_done() => is_enabled &= holds,
                Ok(_) => diagnostics.error(inside.site(), "expected `]` after the condition"),
                Err(error) => diagnostics.push(error),
            }
        }
        !is_cfg
    });
    is_enabled
}

pub(super) fn place(
    unplaced: Vec<Unplaced>,
    target: Target,
    diagnostics: &mut Diagnostics,
) -> Attributes {
    let mut attributes = Attributes::default();
    for attribute in unplaced {
        if let Err(error) = apply(attribute, target, &mut attributes) {
            diagnostics.push(error);
        }
    }
    attributes
}

/// Where one of leftmost's attributes may stand, and how a message says so. `None` for any other attribute.
fn allowed_targets(name: &str, target: Target) -> Option<(&'static [Target], &'static str)> {
    use Target::*;
    const RULES: &[Target] = &[Rule, DerivingRule];
    Some(match (name, target) {
        // What stands on a derived type or variant may be some derive macro's attribute of the same name.
        ("after" | "mode" | "push" | "pop" | "more" | "soft", DerivingRule | Variant) => {
            return None;
        }
        ("partial" | "tight", Variant) => return None,
        ("if", _) => (
            &[Alternative, Variant, GroupAlternative],
            "an alternative of a rule",
        ),
        ("joins_lines", DerivingRule | Variant) => return None,
        ("greedy", _) => (
            &[Rule, DerivingRule, Alternative, Variant, GroupAlternative],
            "an alternative or a rule",
        ),
        ("inline" | "tight", _) => (RULES, "a rule"),
        ("partial", _) => (RULES, "a `pub` rule"),
        ("general", _) => (RULES, "a rule, or as `#![general]` on the whole grammar"),
        ("ordered", _) => (RULES, "a rule, or as `#![ordered]` on the whole grammar"),
        ("contextual", _) => (
            &[Token],
            "a token, or as `#![contextual]` on the whole grammar",
        ),
        ("after" | "mode" | "push" | "pop" | "priority", _) => {
            (&[Token, Skip], "a token or a skip")
        }
        ("more" | "joins_lines", _) => (&[Skip], "a skip"),
        ("soft", _) => (&[Token], "a token, or as `#![soft]` on the whole grammar"),
        ("label", _) => (&[Rule, DerivingRule, Token], "a rule or a token"),
        _ if Fixity::named(name).is_some() => (
            &[Alternative, Variant],
            "an alternative of a rule, after `::=` or `|`",
        ),
        _ => return None,
    })
}

fn apply(unplaced: Unplaced, target: Target, attributes: &mut Attributes) -> Parsed<()> {
    let Unplaced { code, mut inside } = unplaced;
    let site = code.site;
    let name = inside.name("the name of an attribute")?.text;
    let is_unused = |lints: &TokenTree| lints.to_string().replace(' ', "") == "(unused)";
    match allowed_targets(&name, target) {
        Some((targets, what)) if !targets.contains(&target) => {
            return error_at(site, format!("`#[{name}]` goes on {what}"));
        }
        Some(_) if set(&name, site, &mut inside, attributes)? => {
            let message = format!("`#[{name}]` repeats or contradicts an attribute before it");
            return error_at(site, message);
        }
        Some(_) if !inside.is_done() => return inside.expected("`]`"),
        Some(_) => {}
        None if name == "doc" => {
            inside.eat_punct("=");
            let text = string_literal(&inside).map_or(String::new(), |it| it.value());
            let attribute = code;
            attributes.docs.push(Doc { attribute, text });
        }
        None if name == "allow" && inside.peek().is_some_and(is_unused) => {
            attributes.allow_unused = true
        }
        None if matches!(target, Target::DerivingRule | Target::Variant) => {
            attributes.passed.push(code)
        }
        None => return error_at(site, unknown(&name)),
    }
    Ok(())
}

/// Reads the arguments of one of leftmost's attributes and stores it. Says whether it was set already.
fn set(name: &str, site: Site, inside: &mut Cursor, all: &mut Attributes) -> Parsed<bool> {
    Ok(match name {
        "greedy" => all.greedy.replace(site).is_some(),
        "inline" => all.inline.replace(site).is_some(),
        "tight" => all.tight.replace(site).is_some(),
        "if" => {
            all.conditions.push(condition(inside, site)?);
            false
        }
        "partial" => all.partial.replace(site).is_some(),
        "contextual" => all.contextual.replace(site).is_some(),
        "joins_lines" => all.joins_lines.replace(site).is_some(),
        "more" => all.more.replace(site).is_some(),
        "soft" => all.soft.replace(site).is_some(),
        "priority" => all.priority.replace(number(inside, name, site)?).is_some(),
        "after" => {
            all.after.extend(tokens(inside, site)?);
            false
        }
        "mode" => {
            all.modes.extend(modes(inside, name, site)?);
            false
        }
        "push" => match &modes(inside, name, site)?[..] {
            [mode] => all.push.replace(mode.clone()).is_some(),
            _ => return error_at(site, "`#[push]` enters one mode"),
        },
        "pop" => {
            // It may repeat, for as long as the count fits.
            all.pops = all.pops.wrapping_add(1);
            all.pops == 0
        }
        "label" => match inside
            .enter(Delimiter::Parenthesis)
            .as_ref()
            .and_then(string_literal)
        {
            Some(text) => all.label.replace(text.value()).is_some(),
            None => return error_at(site, "write the label as `#[label(\"expression\")]`"),
        },
        _ => match Fixity::named(name) {
            Some(fixity) => {
                let level = number(inside, name, site)?;
                let value = Operator { fixity, level };
                all.operator.replace(Marked { value, site }).is_some()
            }
            None => std::mem::replace(&mut all.mark, Mark::named(name)).is_some(),
        },
    })
}

fn unknown(name: &str) -> String {
    match name {
        "max_depth" => {
            format!("`{name}` is a setting of the whole grammar: write `#![{name}..]`")
        }
        "views" => "`views` is a setting of the whole grammar: write `#![views]`".to_owned(),
        _ => format!(
            "unknown attribute `{name}`; others than leftmost's only go on a derived type or variant"
        ),
    }
}

/// Reads the `(Flag)` or `(!Flag)` after `if`.
fn condition(inside: &mut Cursor, site: Site) -> Parsed<Condition> {
    let condition = inside.enter(Delimiter::Parenthesis).and_then(|mut inner| {
        let wanted = !inner.eat_punct("!");
        let flag = inner.name("").ok().filter(|_| inner.is_done())?;
        Some(Condition { flag, wanted })
    });
    let message = "`if` takes one parameter of the rule, as in `#[if(In)]` or `#[if(!In)]`: for several, write it again";
    condition.ok_or(Diagnostic::error(site, message))
}

/// Reads the `(one, other)` after `mode` or `push`.
fn modes(inside: &mut Cursor, name: &str, site: Site) -> Parsed<Vec<Name>> {
    let Some(mut inner) = inside.enter(Delimiter::Parenthesis) else {
        let message = format!("`{name}` takes the name of a mode, as in `{name}(text)`");
        return error_at(site, message);
    };
    let mode = |cursor: &mut Cursor| cursor.name("the name of a mode");
    // Empty brackets get the error for a missing name.
    match inner.is_done() {
        true => mode(&mut inner).map(|name| vec![name]),
        false => inner.list(mode),
    }
}

/// Reads the `(NAME, ")")` of `#[after]`.
fn tokens(inside: &mut Cursor, site: Site) -> Parsed<Vec<WrittenToken>> {
    let Some(inner) = inside
        .enter(Delimiter::Parenthesis)
        .filter(|it| !it.is_done())
    else {
        return error_at(site, "`after` takes tokens, as in `after(NAME, \")\")`");
    };
    inner.list(|cursor| patterns::token(cursor, "a token"))
}

/// Reads the `(n)` after the attribute `name`.
fn number<N: std::str::FromStr>(inside: &mut Cursor, name: &str, site: Site) -> Parsed<N> {
    let digits = inside.enter(Delimiter::Parenthesis).and_then(|mut inner| {
        let sign = if inner.eat_punct("-") { "-" } else { "" };
        let Some(TokenTree::Literal(literal)) = inner.bump() else {
            return None;
        };
        inner
            .is_done()
            .then(|| format!("{sign}{literal}").replace('_', ""))
    });
    let number = digits.and_then(|digits| digits.parse().ok());
    let message = format!("`{name}` takes a whole number, as in `{name}(1)`");
    number.ok_or(Diagnostic::error(site, message))
}

/// Reads what follows `#!`.
pub(super) fn setting(cursor: &mut Cursor, source: &mut Source) -> Parsed<()> {
    let Some(mut inside) = cursor.enter(Delimiter::Bracket) else {
        return cursor.expected("`[`");
    };
    let mut inside = inside.enter(Delimiter::None).unwrap_or(inside);
    let name = inside.name("the name of a setting")?;
    match &*name.text {
        "doc" => return Ok(()),
        "views" => source.views = Some(name.site),
        "general" | "ordered" => {
            let mark = Mark::named(&name.text);
            if source.mark.is_some() && source.mark != mark {
                let message = "a grammar is `#![general]` or `#![ordered]`: put the other mark on single rules";
                return error_at(name.site, message);
            }
            source.mark = mark;
        }
        "soft" => source.soft = Some(name.site),
        "contextual" => source.contextual = Some(name.site),
        "max_depth" => match number(&mut inside, "max_depth", name.site)? {
            0 => {
                let message = "`max_depth` must be at least 1, for the start rule";
                return error_at(name.site, message);
            }
            depth => source.max_depth = Some(depth),
        },
        other => {
            let message = format!(
                "unknown setting `{other}`: there are `#![general]`, `#![ordered]`, `#![soft]`, `#![contextual]`, `#![views]` and `#![max_depth(n)]`"
            );
            return error_at(name.site, message);
        }
    }
    match inside.is_done() {
        true => Ok(()),
        false => inside.expected("`]`"),
    }
}
