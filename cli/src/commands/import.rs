//! Prints another tool's grammar in leftmost's notation.

use crate::arguments::Choice;
use crate::failure::{Failure, Outcome, despite_closed_pipe};
use crate::grammar_file::{GrammarText, format_of, read_import};
use crate::output::Output;
use leftmost_compiler::base::diagnostic::Severity;
use leftmost_import::{Format, TextFile};
use std::io::Write;

pub fn run(choice: &Choice, out: &mut Output) -> Outcome {
    let file = TextFile::read(&choice.file)?.with_any_lines();
    let format = format_of(choice, &file)?;
    // A file that is to be imported is not leftmost's just because it would be with a `pub`.
    let format = format.or_else(|| Format::of_rules(&file.text));
    let format = format.ok_or_else(|| {
        Failure::WrongCall(format!(
            "cannot tell which other tool's notation {} is in: name it with --from\n\
             it is leftmost's own, or does not start with a name and a sign such as `::=`, `->` or `=`",
            file.name
        ))
    })?;
    let import = read_import(choice, format, file)?;
    let (translation, found) = import.with_needed_marks()?;
    let written = out
        .write_all(translation.text().as_bytes())
        .and_then(|()| out.flush());
    despite_closed_pipe(written.map_err(Failure::from))?;

    let text = GrammarText::Imported(Box::new(translation));
    let errors = found.iter().filter(|each| each.severity == Severity::Error);
    errors.for_each(|error| text.report(&Default::default(), error));
    if found.errors() == 0 {
        Ok(())
    } else {
        Err(Failure::Reported)
    }
}
