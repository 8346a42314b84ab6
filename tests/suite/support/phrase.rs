// What a `parse_*_at` must give, by the `parse_*` beside it. The programs that the suite builds include this too.

/// The phrase in `input`, after the text `before`, is the parse of all up to the first token that cannot go on.
/// Gives its text and what follows it up to that token.
pub fn check_phrase<T: std::fmt::Debug>(
    before: &str,
    input: &str,
    whole: impl Fn(&'static str) -> Result<T, leftmost::Error>,
    phrase: impl Fn(&'static str, usize) -> Result<leftmost::Spanned<T>, leftmost::Error>,
) -> Result<Option<[&'static str; 2]>, String> {
    let text: &'static str = format!("{before}{input}").leak();
    let start = before.len();
    let stop = match whole(&text[start..]) {
        Err(error) if error.kind() == leftmost::ErrorKind::Syntax => start + error.span().start,
        _ => text.len(),
    };
    let failed = |error: &leftmost::Error, shift: usize| {
        let at = error.span().start + shift;
        format!(
            "{:?} at {at}, expected {:?}",
            error.kind(),
            error.expected()
        )
    };
    let wanted = match whole(&text[start..stop]) {
        Ok(value) => format!("{value:?}"),
        Err(error) => failed(&error, start),
    };
    let result = phrase(text, start);
    let found = match &result {
        Ok(phrase) => format!("{:?}", phrase.value),
        Err(error) => failed(error, 0),
    };
    if found != wanted {
        return Err(format!(
            "the phrase of {input:?} is\n  {found}, not\n  {wanted}"
        ));
    }
    let parts = |span: leftmost::Span| [&text[span.start..span.end], &text[span.end..stop]];
    Ok(result.ok().map(|phrase| parts(phrase.span)))
}
