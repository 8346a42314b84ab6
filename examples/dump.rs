//! Counts the rows of each table in an SQL dump of any size, and holds little more than one statement at a time:
//! `sqlite3 FILE .dump | cargo run --release --example dump`. An argument says how many bytes to read at once.

use std::collections::BTreeMap;
use std::error::Error;
use std::io::{self, Read};
use std::process::ExitCode;

/// Without a limit, a quote that is never closed would draw the whole dump into memory.
const MAX_STATEMENT_BYTES: usize = 64 << 20;

fn comment_end(_: &str, rest: &str) -> Option<usize> {
    Some(rest.find("*/")? + 2)
}

leftmost::grammar! {
    skip r"\s+|--[^\n]*";
    // With a regex, the start of a comment that the buffer cuts would be read as two marks.
    skip "/*" with comment_end;
    token WORD = r"[A-Za-z_\x{80}-\x{10FFFF}--\s][0-9A-Za-z_$\x{80}-\x{10FFFF}--\s]*";
    token QUOTED = r#""([^"]|"")*"|`[^`]*`|\[[^\]]*\]"#;
    token LITERAL = r"[xX]?'([^']|'')*'|[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?";
    token MARK = r"[-+*/%<>=!|&~.,()]";
    #[contextual] token INSERT = "insert"i;
    #[contextual] token INTO = "into"i;
    #[contextual] token VALUES = "values"i;
    #[contextual] token CREATE = "create"i;
    #[contextual] token TRIGGER = "trigger"i;
    #[contextual] token END = "end"i;

    #[partial]
    pub statement -> enum Statement ::=
        | INSERT INTO table:name ("(" name ++ "," ")")? VALUES rows:row ++ "," ";" => Insert
        | CREATE TRIGGER (part+ ";")+ END ";" => Other
        | CREATE? part+ ";" => Other;
    pub nothing -> () ::= ();

    name -> &'input str ::= WORD | QUOTED | LITERAL;
    row ::= "(" value ** "," ")";
    value ::= "-"? (LITERAL | WORD row?);
    part ::= name | MARK | "(" | ")" | "," | "-";
}

#[derive(Default)]
struct Census {
    rows: BTreeMap<String, usize>,
    statements: usize,
    most_held: usize,
}

impl Census {
    /// Counts the whole statements at the start of `text`, and says where they end.
    fn count(&mut self, text: &str, is_last: bool) -> Result<usize, leftmost::Error> {
        let mut at = 0;
        loop {
            let statement = match parse_statement_at(text, at) {
                Ok(statement) => statement,
                Err(error) if error.is_incomplete() && !is_last => return Ok(at),
                Err(error) => return parse_nothing(&text[at..]).map(|()| at).or(Err(error)),
            };
            if let Statement::Insert { table, rows } = statement.value {
                *self.rows.entry(table.to_owned()).or_default() += rows.len();
            }
            self.statements += 1;
            at = statement.span.end;
        }
    }
}

fn line_breaks(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

fn read(mut dump: impl Read, piece: usize) -> Result<Census, Box<dyn Error>> {
    let mut census = Census::default();
    let mut buffer = Vec::new();
    let mut line = 1;
    while buffer.len() < MAX_STATEMENT_BYTES {
        // A long statement doubles the buffer, so that parsing it again and again takes linear time.
        let wanted = piece.max(buffer.len()) as u64;
        let is_last = dump.by_ref().take(wanted).read_to_end(&mut buffer)? == 0;
        census.most_held = census.most_held.max(buffer.len());

        // The end may cut a character, a word or a number. A blank cuts only what is then not closed.
        let blank = buffer.iter().rposition(u8::is_ascii_whitespace);
        let whole = if is_last {
            buffer.len()
        } else {
            blank.unwrap_or(0)
        };
        let fault = |at: usize, message: &dyn std::fmt::Display| {
            format!("line {}: {message}", line + line_breaks(&buffer[..at]))
        };
        let text = str::from_utf8(&buffer[..whole])
            .map_err(|error| fault(error.valid_up_to(), &"the text is not UTF-8"))?;
        let counted = census.count(text, is_last);
        let done = counted.map_err(|error| fault(error.span().start, &error.message()))?;
        if is_last {
            return Ok(census);
        }
        line += line_breaks(&buffer[..done]);
        buffer.drain(..done);
    }
    Err(format!("line {line}: the next statement has no end in {MAX_STATEMENT_BYTES} bytes").into())
}

fn main() -> ExitCode {
    let piece = std::env::args()
        .nth(1)
        .map_or(Ok(1 << 16), |bytes| bytes.parse());
    let Ok(piece @ 1..) = piece else {
        eprintln!("usage: dump [BYTES] < FILE");
        return ExitCode::FAILURE;
    };
    match read(io::stdin(), piece) {
        Ok(census) => {
            for (table, rows) in &census.rows {
                println!("{rows} {table}");
            }
            println!(
                "{} statements; held {} bytes at most",
                census.statements, census.most_held
            );
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
