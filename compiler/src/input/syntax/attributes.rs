//! Reads attributes, and checks that each stands where it means something.

use super::ast::{Attributes, Doc, Fixity, Mark, Marked, Operator, Source};
use super::cfg;
use super::code::{Code, Name};
use super::cursor::{Cursor, Parsed, string_literal};
use crate::base::diagnostic::{Diagnostic, Diagnostics};
use crate::base::site::Site;
use proc_macro2::{Delimiter, TokenTree};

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
        let tokens = [ahead.bump(), ahead.peek().cloned()]
            .into_iter()
            .flatten()
            .collect();
        let Some(mut inside) = ahead.enter(Delimiter::Bracket) else {
            break;
        };
        let inside = inside.enter(Delimiter::None).unwrap_or(inside);
        found.push(Unplaced {
            code: Code {
                tokens,
                site: cursor.site().to(ahead.last_site()),
            },
            inside,
        });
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

fn apply(
    Unplaced { code, mut inside }: Unplaced,
    target: Target,
    attributes: &mut Attributes,
) -> Parsed<()> {
    use Target::*;
    let site = code.site;

    let name = inside.name("the name of an attribute")?.text;
    let only_on = |targets: &[Target], what: &str| match targets.contains(&target) {
        true => Ok(()),
        false => Err(Diagnostic::error(
            site,
            format!("`#[{name}]` goes on {what}"),
        )),
    };
    // There, an attribute with the name of one for tokens may be some derive macro's.
    let is_derived = matches!(target, DerivingRule | Variant);
    let repeated = match &*name {
        "doc" => {
            inside.eat_punct("=");
            let text = string_literal(&inside)
                .map(|literal| literal.value())
                .unwrap_or_default();
            attributes.docs.push(Doc {
                attribute: code,
                text,
            });
            return Ok(());
        }
        "allow"
            if inside
                .peek()
                .is_some_and(|lints| lints.to_string().replace(' ', "") == "(unused)") =>
        {
            attributes.allow_unused = true;
            return Ok(());
        }
        "greedy" => {
            only_on(
                &[Rule, DerivingRule, Alternative, Variant, GroupAlternative],
                "an alternative or a rule",
            )?;
            attributes.greedy.replace(site).is_some()
        }
        "inline" => {
            only_on(&[Rule, DerivingRule], "a rule")?;
            attributes.inline.replace(site).is_some()
        }
        "partial" if target != Variant => {
            only_on(&[Rule, DerivingRule], "a `pub` rule")?;
            attributes.partial.replace(site).is_some()
        }
        "general" | "ordered" => {
            only_on(
                &[Rule, DerivingRule],
                &format!("a rule, or as `#![{name}]` on the whole grammar"),
            )?;
            std::mem::replace(&mut attributes.mark, Mark::named(&name)).is_some()
        }
        "contextual" => {
            only_on(&[Token], "a token")?;
            attributes.contextual.replace(site).is_some()
        }
        "mode" if !is_derived => {
            only_on(&[Token, Skip], "a token or a skip")?;
            attributes.modes.extend(modes(&mut inside, &name, site)?);
            false
        }
        "push" if !is_derived => {
            only_on(&[Token, Skip], "a token or a skip")?;
            let mut modes = modes(&mut inside, &name, site)?;
            if modes.len() > 1 {
                return Err(Diagnostic::error(site, "`#[push]` enters one mode"));
            }
            std::mem::replace(&mut attributes.push, modes.pop()).is_some()
        }
        "pop" if !is_derived => {
            only_on(&[Token, Skip], "a token or a skip")?;
            attributes.pops = attributes.pops.wrapping_add(1);
            attributes.pops == 0
        }
        "more" if !is_derived => {
            only_on(&[Skip], "a skip")?;
            attributes.more.replace(site).is_some()
        }
        "soft" if !is_derived => {
            only_on(&[Token], "a token, or as `#![soft]` on the whole grammar")?;
            attributes.soft.replace(site).is_some()
        }
        "label" => {
            only_on(&[Rule, DerivingRule, Token], "a rule or a token")?;
            let text = inside
                .enter(Delimiter::Parenthesis)
                .and_then(|inner| string_literal(&inner));
            let text = text.ok_or_else(|| {
                Diagnostic::error(site, "write the label as `#[label(\"expression\")]`")
            })?;
            attributes.label.replace(text.value()).is_some()
        }
        "priority" => {
            only_on(&[Token, Skip], "a token or a skip")?;
            attributes
                .priority
                .replace(number(&mut inside, &name, site)?)
                .is_some()
        }
        _ => match Fixity::ALL.into_iter().find(|fixity| fixity.name() == name) {
            Some(fixity) => {
                only_on(
                    &[Alternative, Variant],
                    "an alternative of a rule, after `::=` or `|`",
                )?;
                let value = Operator {
                    fixity,
                    level: number(&mut inside, &name, site)?,
                };
                attributes
                    .operator
                    .replace(Marked { value, site })
                    .is_some()
            }
            None if is_derived => {
                attributes.passed.push(code);
                return Ok(());
            }
            None => return Err(unknown(&name, site)),
        },
    };
    if repeated {
        return Err(Diagnostic::error(
            site,
            format!("`#[{name}]` repeats or contradicts an attribute before it"),
        ));
    }
    if inside.is_done() {
        Ok(())
    } else {
        inside.expected("`]`")
    }
}

fn unknown(name: &str, site: Site) -> Diagnostic {
    Diagnostic::error(
        site,
        match name {
            "max_depth" => {
                format!("`{name}` is a setting of the whole grammar: write `#![{name}..]`")
            }
            "views" => "`views` is a setting of the whole grammar: write `#![views]`".to_owned(),
            _ => format!(
                "unknown attribute `{name}`; others than leftmost's only go on a derived type or variant"
            ),
        },
    )
}

/// Reads `(one, other)`.
fn modes(inside: &mut Cursor, name: &str, site: Site) -> Parsed<Vec<Name>> {
    let Some(mut inner) = inside.enter(Delimiter::Parenthesis) else {
        let message = format!("`{name}` takes the name of a mode, as in `{name}(text)`");
        return Err(Diagnostic::error(site, message));
    };
    let mut modes = Vec::new();
    while modes.is_empty() || !inner.is_done() {
        modes.push(inner.name("the name of a mode")?);
        if !inner.is_done() {
            inner.expect_punct(",")?;
        }
    }
    Ok(modes)
}

/// Reads `(n)`.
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
    number.ok_or_else(|| {
        Diagnostic::error(
            site,
            format!("`{name}` takes a whole number, as in `{name}(1)`"),
        )
    })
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
                return Err(Diagnostic::error(name.site, message));
            }
            source.mark = mark;
        }
        "soft" => source.soft = Some(name.site),
        "max_depth" => match number(&mut inside, "max_depth", name.site)? {
            0 => {
                return Err(Diagnostic::error(
                    name.site,
                    "`max_depth` must be at least 1, for the start rule",
                ));
            }
            depth => source.max_depth = Some(depth),
        },
        other => {
            let message = format!(
                "unknown setting `{other}`: there are `#![general]`, `#![ordered]`, `#![soft]`, `#![views]` and `#![max_depth(n)]`"
            );
            return Err(Diagnostic::error(name.site, message));
        }
    }
    if inside.is_done() {
        Ok(())
    } else {
        inside.expected("`]`")
    }
}
