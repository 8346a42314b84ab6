//! How people spell characters: in classes, by escapes, and in regexes.

use super::expression::{Count, Expression, Kind, class_of, complement, range};
use crate::reading::DASHES;
use crate::sources::{Location, Note};
use leftmost_compiler::base::limits::MAX_COUNT;
use regex_syntax::hir::{Class, ClassUnicode, Hir, HirKind};

/// Groups and repeats inside each other in a regex. The brackets around it count towards the compiler's limit too.
const MAX_REGEX_DEPTH: u32 = 24;

/// What stands for a character, besides the character itself.
#[derive(Clone, Copy)]
pub struct Escapes {
    /// `\n`, `\x0A` and their like.
    pub has_backslashes: bool,
    /// W3C's `#xA`.
    pub has_codes: bool,
}

/// The text with the character of each escape. A backslash that starts none stays.
pub fn unescaped(mut rest: &str) -> String {
    let mut plain = String::new();
    while let Some(c) = escape(&mut rest).or_else(|| take(&mut rest)) {
        plain.push(c);
    }
    plain
}

fn take(rest: &mut &str) -> Option<char> {
    let c = rest.chars().next()?;
    *rest = &rest[c.len_utf8()..];
    Some(c)
}

/// Takes the escape that the text starts with.
fn escape(rest: &mut &str) -> Option<char> {
    let mut after = rest.strip_prefix('\\')?;
    let c = match take(&mut after)? {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'f' => '\x0C',
        'v' => '\x0B',
        '0' if !after.starts_with(|c: char| c.is_ascii_digit()) => '\0',
        'x' => code(&mut after, 2)?,
        'u' => code(&mut after, 4)?,
        'U' => code(&mut after, 8)?,
        c if c.is_alphanumeric() => return None,
        c => c,
    };
    *rest = after;
    Some(c)
}

/// Takes so many hexadecimal digits, or any number of them in braces.
fn code(rest: &mut &str, length: usize) -> Option<char> {
    let (digits, after) = match rest.strip_prefix('{') {
        Some(braced) => braced.split_once('}')?,
        None => rest.split_at_checked(length)?,
    };
    *rest = after;
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}

/// Reads a class of characters from what stands between its brackets.
pub fn class(members: &str, escapes: Escapes, place: Location) -> Result<ClassUnicode, Note> {
    let negated = members.strip_prefix('^').filter(|rest| !rest.is_empty());
    let mut rest = negated.unwrap_or(members);
    // Where characters have codes, the grammar may come from a printed page.
    let dashes = if escapes.has_codes {
        &DASHES[..]
    } else {
        &['-']
    };
    let mut set = ClassUnicode::empty();
    loop {
        if let Some(named) = escapes
            .has_backslashes
            .then(|| named_class(&mut rest))
            .flatten()
        {
            set.union(&named);
            continue;
        }
        let Some(first) = member(&mut rest, escapes) else {
            break;
        };
        let mut last = first;
        if let Some(mut after) = rest.strip_prefix(dashes).filter(|after| !after.is_empty()) {
            last = member(&mut after, escapes).unwrap_or(first);
            rest = after;
        }
        set.union(&range(first, last, place)?);
    }
    if negated.is_some() {
        set = complement(&set);
    }
    match set.ranges() {
        [] => Err(Note::new(place, "this class has no character")),
        _ => Ok(set),
    }
}

/// Takes a class such as `\d` or `\p{L}`.
fn named_class(rest: &mut &str) -> Option<ClassUnicode> {
    let length = match rest.strip_prefix('\\')?.chars().next()? {
        'd' | 'D' | 's' | 'S' | 'w' | 'W' => 2,
        'p' | 'P' => rest.find('}')? + 1,
        _ => return None,
    };
    let set = set_of(&regex_syntax::parse(&in_ascii(&rest[..length])).ok()?)?;
    *rest = &rest[length..];
    Some(set)
}

/// The regex with `\d`, `\s` and `\w` as the classes of ASCII that most tools take them for.
fn in_ascii(regex: &str) -> String {
    let narrowed = regex.split(r"\\").map(|part| {
        [('d', "digit"), ('s', "space"), ('w', "word")].iter().fold(
            part.to_owned(),
            |part, (letter, name)| {
                part.replace(&format!(r"\{letter}"), &format!("[[:{name}:]]"))
                    .replace(
                        &format!(r"\{}", letter.to_ascii_uppercase()),
                        &format!("[[:^{name}:]]"),
                    )
            },
        )
    });
    Vec::from_iter(narrowed).join(r"\\")
}

fn set_of(regex: &Hir) -> Option<ClassUnicode> {
    let set = match regex.kind() {
        HirKind::Class(Class::Unicode(set)) => set.clone(),
        HirKind::Class(Class::Bytes(set)) => set.to_unicode_class()?,
        _ => return None,
    };
    (!set.ranges().is_empty()).then_some(set)
}

/// Takes a character, or its number.
fn member(rest: &mut &str, escapes: Escapes) -> Option<u32> {
    let is_digit = |c: char| c.is_ascii_hexdigit();
    if let Some(digits) = rest
        .strip_prefix("#x")
        .filter(|digits| escapes.has_codes && digits.starts_with(is_digit))
    {
        *rest = digits.trim_start_matches(is_digit);
        let digits = &digits[..digits.len() - rest.len()];
        return Some(u32::from_str_radix(digits, 16).unwrap_or(u32::MAX));
    }
    let escaped = escapes.has_backslashes.then(|| escape(rest)).flatten();
    escaped.or_else(|| take(rest)).map(u32::from)
}

/// The characters from the first to the last.
pub fn between(first: char, last: char, place: Location) -> Result<Expression, Note> {
    Ok(Kind::Class(range(first.into(), last.into(), place)?).at(place))
}

pub fn any_char(place: Location) -> Expression {
    Kind::Class(complement(&ClassUnicode::empty())).at(place)
}

/// The set of a class or of one character.
pub fn as_set(expression: &Expression) -> Option<ClassUnicode> {
    match &expression.kind {
        Kind::Class(set) => Some(set.clone()),
        _ => expression.only_char().map(|c| class_of(c, false)),
    }
}

/// The expression for a regex. `None` if it is invalid, or has an anchor, a lazy repeat or too large a count.
pub fn regex(written: &str, place: Location) -> Option<Expression> {
    let mut parser = regex_syntax::ParserBuilder::new()
        .nest_limit(MAX_REGEX_DEPTH)
        .build();
    of_regex(&parser.parse(&in_ascii(written)).ok()?, place)
}

fn of_regex(regex: &Hir, place: Location) -> Option<Expression> {
    let parts = regex.kind().subs().iter().map(|part| of_regex(part, place));
    let parts: Vec<_> = parts.collect::<Option<_>>()?;
    Some(match regex.kind() {
        HirKind::Literal(text) => Kind::text(str::from_utf8(&text.0).ok()?).at(place),
        HirKind::Class(_) => Kind::Class(set_of(regex)?).at(place),
        HirKind::Alternation(_) => Expression::choice(parts, place),
        HirKind::Empty | HirKind::Capture(_) | HirKind::Concat(_) => {
            Expression::sequence(parts, place)
        }
        HirKind::Repetition(repeat)
            if repeat.greedy && repeat.max.unwrap_or(repeat.min) <= MAX_COUNT =>
        {
            let count = Count {
                min: repeat.min,
                max: repeat.max,
            };
            Expression::sequence(parts, place).repeated(count, place)
        }
        HirKind::Repetition(_) | HirKind::Look(_) => return None,
    })
}
