//! The tokens of `layout` by the manual's words: a text is first cut into lines, which are then compared.

/// The declarations that [`tokens`] stands for.
pub const DECLARATIONS: &str = include_str!("../grammars/layout.bnf");

/// The pieces from which texts are drawn. Those that are there twice are twice as likely.
const PIECES: [&str; 24] = [
    "a", "a", "a", "a", "(", ")", ")", "<", ">", ">", " ", " ", "  ", "\t", "\n", "\n", "\n ",
    "\n  ", "\n\t", "\r", "\u{2028}", "\x0C", "#", "\\\n",
];

/// A text of up to 40 pieces. `below` draws a number below its argument.
pub fn text(below: &mut dyn FnMut(usize) -> usize) -> String {
    (0..below(40))
        .map(|_| PIECES[below(PIECES.len())])
        .collect()
}

/// A token's name or text, and the byte at which it starts.
#[derive(Clone, Debug, PartialEq)]
pub struct Token(pub String, pub usize);

struct Line<'a> {
    /// The text from the start of the line on.
    text: &'a str,
    /// The tokens, which are one byte each.
    tokens: Vec<Token>,
}

/// The lines that have tokens.
fn lines(input: &str) -> Vec<Line<'_>> {
    let line_from = |start: usize| Line {
        text: &input[start..],
        tokens: Vec::new(),
    };
    let mut lines = vec![line_from(0)];
    let (mut brackets, mut modes, mut in_comment) = (0_u32, 0_u32, false);
    let mut characters = input.char_indices();
    while let Some((at, c)) = characters.next() {
        in_comment = c == '#' || in_comment && c != '\n';
        match c {
            '\n' | '\r' | '\u{2028}' if brackets + modes == 0 => {
                lines.push(line_from(at + c.len_utf8()))
            }
            _ if in_comment || c.is_whitespace() => {}
            '\\' => _ = characters.next(),
            _ => {
                match c {
                    '(' => brackets += 1,
                    ')' => brackets = brackets.saturating_sub(1),
                    '<' => modes += 1,
                    '>' => modes = modes.saturating_sub(1),
                    _ => {}
                }
                lines.last_mut().unwrap().tokens.push(Token(c.into(), at));
            }
        }
    }
    lines.retain(|line| !line.tokens.is_empty());
    lines
}

/// The indentation of a line, with tabs of that width.
fn indentation(line: &str, tab: usize) -> usize {
    let blanks = line.split(|c| !" \t\x0C".contains(c)).next().unwrap();
    let counted = blanks.rsplit('\x0C').next().unwrap().chars();
    counted.fold(0, |column, c| {
        if c == ' ' {
            column + 1
        } else {
            (column / tab + 1) * tab
        }
    })
}

/// The tokens of a text from [`text`], or the byte of its error.
pub fn tokens(input: &str) -> Result<Vec<Token>, usize> {
    let mut tokens = Vec::new();
    let mut open = vec![""];
    let mut end = 0;
    for line in lines(input) {
        let first = line.tokens[0].1;
        let order = |level: &str, tab| indentation(line.text, tab).cmp(&indentation(level, tab));
        if open.iter().any(|level| order(level, 8) != order(level, 1)) {
            return Err(first);
        }
        if order(open[open.len() - 1], 8).is_gt() {
            tokens.push(Token("INDENT".into(), first));
            open.push(line.text);
        }
        let level = open
            .iter()
            .position(|level| order(level, 8).is_eq())
            .ok_or(first)?;
        tokens.extend(open.drain(level + 1..).map(|_| Token("DEDENT".into(), end)));
        end = line.tokens[line.tokens.len() - 1].1 + 1;
        tokens.extend(line.tokens);
        tokens.push(Token("NEWLINE".into(), end));
    }
    tokens.extend(open[1..].iter().map(|_| Token("DEDENT".into(), end)));
    Ok(tokens)
}
