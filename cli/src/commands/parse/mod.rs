//! Parses inputs, and shows each in the chosen view.

mod derivations;
mod dot;
mod steps;

use crate::arguments::{Parse, View};
use crate::diagnostics;
use crate::failure::{Failure, Outcome};
use crate::grammar_file::Compiled;
use crate::output::Output;
use crate::text_file::TextFile;
use crate::textbook::Textbook;
use indicatif::ProgressBar;
use leftmost::__private::parse_tree;
use leftmost::{Error, ErrorKind, Start, Tree};
use leftmost_compiler::grammar::{Grammar, KindId};
use std::io::Write;
use std::path::Path;

/// Deeper nodes are not indented further, so that a long left-recursive list does not print a quadratic text.
const MAX_INDENT: usize = 60;

struct Parser<'a> {
    options: &'a Parse,
    compiled: &'a Compiled,
    grammar: &'a Grammar,
    start: Start<KindId>,
    /// Only for `trace`.
    rewritten: Option<Textbook<'a>>,
}

pub fn run(options: &Parse, out: &mut Output) -> Outcome {
    if options.recover && ![View::Tree, View::Sexp, View::Dot].contains(&options.show) {
        return Err(Failure::WrongCall(
            "--recover shows a tree: use it with --show tree, sexp or dot".to_owned(),
        ));
    }
    let compiled = Compiled::sound(&options.grammar)?;
    compiled.require_own_lexer(true)?;
    let rewritten = (options.show == View::Trace)
        .then(|| Textbook::rewritten(&compiled.compilation))
        .flatten();
    let parser = Parser {
        options,
        compiled: &compiled,
        grammar: compiled.grammar(),
        start: compiled.load()?,
        rewritten,
    };
    match &options.inputs[..] {
        [] => parser.input(Path::new("-"), out),
        [only] => parser.input(only, out),
        _ => parser.many(out),
    }
}

impl Parser<'_> {
    fn many(&self, out: &mut Output) -> Outcome {
        let (paths, mut failed, mut worst) = (&self.options.inputs, 0, 0);
        let progress = ProgressBar::new(paths.len() as u64);
        for path in paths {
            let result = progress.suspend(|| {
                writeln!(out, "==> {} <==", path.display())?;
                out.flush()?;
                match self
                    .input(path, out)
                    .and(out.flush().map_err(Failure::from))
                {
                    Err(Failure::Output(error)) => Err(error),
                    result => Ok(result.map_err(|failure| failure.report())),
                }
            });
            if let Err(code) = result.inspect_err(|_| progress.finish_and_clear())? {
                (failed, worst) = (failed + 1, worst.max(code));
            }
            progress.inc(1);
        }
        progress.finish_and_clear();
        diagnostics::line(format!(
            "{} files: {} parsed, {failed} failed",
            paths.len(),
            paths.len() - failed
        ));
        match worst {
            0 => Ok(()),
            1 => Err(Failure::Reported),
            _ => Err(Failure::ReportedWrongCall),
        }
    }

    /// The text as its author meant it. CRLF counts as `\n` unless only CRLF fits, and the line break at the end is
    /// dropped if the grammar cannot take it.
    fn as_meant(&self, saved: TextFile) -> TextFile {
        let error_at = |text: &str| {
            self.start
                .complete(text)
                .err()
                .map(|error| error.span().start)
        };
        let mut file = saved.with_unix_lines();
        if file.text.len() != saved.text.len()
            && error_at(&file.text).is_some()
            && error_at(&saved.text).is_none()
        {
            return saved;
        }
        let cannot_lex_newline = || {
            self.start.complete("\n").is_err()
                && !self
                    .grammar
                    .tokens
                    .iter()
                    .any(|each| each.spelling.contains("\\n"))
        };
        if file.text.ends_with('\n')
            && error_at(&file.text)
                .is_some_and(|at| at + 1 == file.text.len() || cannot_lex_newline())
        {
            file.text.pop();
        }
        file
    }

    fn input(&self, path: &Path, out: &mut Output) -> Outcome {
        let file = self.as_meant(TextFile::read(path)?);
        let errors = self.show(&file.text, out)?;
        out.flush()?;
        errors
            .iter()
            .for_each(|error| diagnostics::of_input(&file, error));
        if errors.is_empty() {
            Ok(())
        } else {
            Err(Failure::Reported)
        }
    }

    /// Prints what there is to show, and gives the input's errors.
    fn show(&self, input: &str, out: &mut Output) -> Outcome<Vec<Error>> {
        let first_error = || Vec::from_iter(self.start.forest(input).err());
        if self.options.correct {
            return Ok(match self.start.correct(input) {
                Ok(correction) => writeln!(out, "{}", correction.text.trim_end_matches('\n'))
                    .map(|()| first_error())?,
                Err(limit) => first_error().into_iter().chain([limit]).collect(),
            });
        } else if self.options.recover {
            let recovered = self.start.tree(input);
            recovered
                .value
                .map_or(Ok(()), |tree| self.tree(&tree, out))?;
            return Ok(recovered.errors);
        }
        let shown = match self.options.show {
            View::Tree | View::Sexp => {
                parse_tree(&self.start, input).map(|tree| self.tree(&tree, out))
            }
            View::Dot => match parse_tree(&self.start, input) {
                Err(error) if error.kind() == ErrorKind::Ambiguous => self
                    .start
                    .forest(input)
                    .map(|forest| dot::forest(&forest, out)),
                parsed => parsed.map(|tree| self.tree(&tree, out)),
            },
            View::Forest => self
                .start
                .forest(input)
                .map(|forest| write!(out, "{forest}")),
            View::Count => self
                .start
                .forest(input)
                .map(|forest| writeln!(out, "{}", forest.count())),
            View::Leftmost | View::Rightmost => self
                .derivation(input)
                .map(|derivation| derivation.write(self.options.show, out)),
            View::Trace => return self.trace(input, out).map(|()| first_error()),
            View::Chart => self
                .chart(input, out)
                .and_then(|written| self.start.forest(input).map(|_| written)),
        };
        match shown {
            Ok(written) => Ok(written.map(|()| Vec::new())?),
            Err(error) => Ok(vec![error]),
        }
    }

    fn tree(&self, tree: &Tree<'_, KindId>, out: &mut Output) -> std::io::Result<()> {
        match self.options.show {
            View::Sexp => return writeln!(out, "{}", tree.sexp()),
            View::Dot => return dot::tree(tree, &|node| self.label(node), out),
            _ => {}
        }
        let mut open = Vec::new();
        for node in tree.root().descendants() {
            while open.last().copied() != node.parent() {
                open.pop();
            }
            let depth = if open.len() > MAX_INDENT {
                format!("{}: ", open.len())
            } else {
                String::new()
            };
            writeln!(
                out,
                "{:1$}{depth}{2}",
                "",
                2 * open.len().min(MAX_INDENT),
                self.label(node)
            )?;
            open.push(node);
        }
        Ok(())
    }

    fn label(&self, node: dot::Node<'_, '_>) -> String {
        let kind = &self.grammar.kinds[node.kind()].text;
        match (
            node.is_token(),
            node.is_missing(),
            node.kind() == KindId::TOKEN,
        ) {
            (false, ..) => kind.clone(),
            (_, true, true) => "(missing)".to_owned(),
            (_, true, false) => format!("{kind} (missing)"),
            (_, false, true) => format!("{:?}", node.text()),
            (_, false, false) => format!("{kind} {:?}", node.text()),
        }
    }
}
