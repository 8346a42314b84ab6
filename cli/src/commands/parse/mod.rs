//! Parses inputs, and shows each in the chosen view.

mod derivations;
mod dot;
mod input;
mod json;
mod parallel;
mod results;
mod saved;
mod scans;
mod steps;

use crate::arguments::Parse;
use crate::diagnostics;
use crate::failure::{Failure, Outcome, despite_closed_pipe};
use crate::grammar_file::Compiled;
use crate::output::Output;
use indicatif::ProgressBar;
use input::{LineEnds, Verdict};
use leftmost_import::TextFile;
use results::Results;
use saved::Saved;
use std::io::Write;
use std::path::{Path, PathBuf};
use steps::Steps;

pub fn run(options: &Parse, out: &mut Output) -> Outcome {
    if options.recover && !options.show.is_tree() {
        return Err(Failure::WrongCall(
            "--recover shows a tree: use it with --show tree, sexp, json or dot".to_owned(),
        ));
    }
    let compiled = Compiled::sound(&options.grammar)?;
    compiled.require_own_lexer(true)?;
    let start = compiled.load()?;
    let line_ends = LineEnds::new(compiled.grammar(), start);
    let results = Results::new(options, compiled.grammar(), start);
    let steps = Steps::new(options.show, &compiled, start);

    let show_result = |path: &Path, out: &mut dyn Write| -> Outcome<Verdict> {
        let saved = Saved::read(path)?;
        let file = saved.file.with_unix_lines();
        if let Some(shown) = results.show_if_valid(&file.text, &saved, out) {
            return Ok(shown.verdict(&file));
        }
        let file = line_ends.as_meant(&saved.file);
        Ok(results.show(&file.text, &saved, out).verdict(&file))
    };
    let show = |path: &Path, out: &mut dyn Write| match &steps {
        Some(steps) => {
            let file = line_ends.as_meant(&TextFile::read(path)?);
            Ok(steps.show(&file.text, out).verdict(&file))
        }
        None => show_result(path, out),
    };

    match &options.inputs[..] {
        [] => tell(show(Path::new("-"), out), out),
        [only] => tell(show(only, out), out),
        // The steps are read off the compiler's data, which no other thread may touch.
        paths if steps.is_some() => many(paths, out, |path, out| show(path, out)),
        paths => {
            let work = |path: &PathBuf| {
                let mut view = Vec::new();
                let verdict = show_result(path, &mut view);
                (view, verdict)
            };
            parallel::map_in_order(paths, work, |finished| {
                many(paths, out, |_, out| {
                    let (view, verdict) = finished.next().ok_or(Failure::Reported)?;
                    despite_closed_pipe(out.write_all(&view).map_err(Failure::from))?;
                    verdict
                })
            })
        }
    }
}

fn flush(out: &mut Output) -> Outcome {
    despite_closed_pipe(out.flush().map_err(Failure::from))
}

/// An input's errors come after its view.
fn tell(verdict: Outcome<Verdict>, out: &mut Output) -> Outcome {
    flush(out)?;
    verdict?.tell()
}

fn many(
    paths: &[PathBuf],
    out: &mut Output,
    mut show: impl FnMut(&Path, &mut Output) -> Outcome<Verdict>,
) -> Outcome {
    let progress = ProgressBar::new(paths.len() as u64);
    let mut exit_codes = Vec::new();
    for path in paths {
        let result = progress.suspend(|| {
            let heading = writeln!(out, "==> {} <==", path.display());
            despite_closed_pipe(heading.map_err(Failure::from))?;
            tell(show(path, out), out)
        });
        match result {
            Ok(()) => {}
            Err(failure @ Failure::Output(_)) => {
                progress.finish_and_clear();
                return Err(failure);
            }
            Err(failure) => {
                progress.suspend(|| diagnostics::of_failure(&failure));
                exit_codes.push(failure.exit_code());
            }
        }
        progress.inc(1);
    }
    progress.finish_and_clear();
    let failed = exit_codes.len();
    let parsed = paths.len() - failed;
    diagnostics::line(format!(
        "{} files: {parsed} parsed, {failed} failed",
        paths.len()
    ));
    match exit_codes.iter().max() {
        None => Ok(()),
        Some(1) => Err(Failure::Reported),
        Some(_) => Err(Failure::ReportedWrongCall),
    }
}
