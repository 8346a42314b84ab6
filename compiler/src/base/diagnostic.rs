//! What the compiler tells a grammar's author.

use crate::base::site::Site;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub site: Site,
    pub message: String,
    /// A second place that takes part. rustc lets a macro mark one place for each error, so it is shown as another.
    pub related: Option<Box<Related>>,
    /// What gave rise to it, if that may do so many times. Of all diagnostics with one cause, only the first is kept.
    pub cause: Option<&'static str>,
}

#[derive(Clone, Debug)]
pub struct Related {
    pub site: Site,
    pub message: String,
}

impl Diagnostic {
    pub fn error(site: Site, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            site,
            message: message.into(),
            related: None,
            cause: None,
        }
    }

    pub fn warning(site: Site, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(site, message)
        }
    }

    /// Gives it a [`cause`](Self::cause).
    pub fn with_cause(mut self, cause: &'static str) -> Self {
        self.cause = Some(cause);
        self
    }

    pub fn with_related(mut self, site: Site, message: impl Into<String>) -> Self {
        let message = message.into();
        self.related = Some(Box::new(Related { site, message }));
        self
    }
}

/// The diagnostics of all passes, in the order in which they were found.
#[derive(Debug, Default)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// Adds a diagnostic once, although each use of a rule with parameters finds it again.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let is_same = |old: &Diagnostic| {
            old.site == diagnostic.site && old.message == diagnostic.message
                || old.cause.is_some() && old.cause == diagnostic.cause
        };
        if !self.0.iter().any(is_same) {
            self.0.push(diagnostic);
        }
    }

    pub fn error(&mut self, site: Site, message: impl Into<String>) {
        self.push(Diagnostic::error(site, message));
    }

    pub fn warning(&mut self, site: Site, message: impl Into<String>) {
        self.push(Diagnostic::warning(site, message));
    }

    /// Adds the errors. `None` if there are any, so that `?` stops the passes.
    pub fn push_errors(&mut self, errors: Vec<Diagnostic>) -> Option<()> {
        let are_none = errors.is_empty();
        errors.into_iter().for_each(|error| self.push(error));
        are_none.then_some(())
    }

    /// `None` after any error, so that `?` stops the passes.
    pub fn if_no_error(&self) -> Option<()> {
        (self.errors() == 0).then_some(())
    }

    pub fn errors(&self) -> usize {
        self.iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error)
            .count()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }
}
