//! Standard output, and tables on it.

use comfy_table::{Table, presets};
pub use leftmost_compiler::base::text::printable;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};

/// Buffered standard output. On a terminal, control characters from a grammar or an input are shown as escapes, so that
/// they cannot steer it.
pub struct Output {
    stdout: BufWriter<Stdout>,
    is_terminal: bool,
}

impl Output {
    pub fn new() -> Self {
        Self {
            stdout: BufWriter::new(io::stdout()),
            is_terminal: io::stdout().is_terminal(),
        }
    }
}

pub fn table(
    out: &mut dyn Write,
    header: impl IntoIterator<Item = impl ToString>,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> io::Result<()> {
    let mut table = Table::new();
    table
        .load_style(presets::ASCII_MARKDOWN)
        .set_header(header.into_iter().map(|cell| cell.to_string()))
        .add_rows(rows);
    writeln!(out, "{table}")
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.is_terminal {
            true => self
                .stdout
                .write_all(printable(&String::from_utf8_lossy(bytes)).as_bytes())
                .map(|()| bytes.len()),
            false => self.stdout.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }
}
