//! The one namespace of rules and tokens.

use super::state::{Declared, Lowering, Meaning};
use crate::base::diagnostic::Diagnostic;
use crate::base::limits::MAX_KINDS;
use crate::base::site::Site;
use crate::base::util::CollectVec;
use crate::input::syntax::Name;
use crate::model::grammar::{Kind, KindId};

impl<'a> Lowering<'a> {
    /// Declares a name and gives it a kind. `None` if the name is taken, which is reported.
    pub(super) fn declare(&mut self, name: &'a Name, meaning: Meaning) -> Option<KindId> {
        if let Some(first) = self.names.get(&*name.text) {
            let hint = match (first.meaning, meaning) {
                (Meaning::Rule(_), Meaning::Rule(_)) => ": join the alternatives with `|`",
                _ => "",
            };
            self.report_defined_twice(name, first.site, hint);
            return None;
        }
        if let Some(fragment) = self.fragment_named(&name.text) {
            self.report_defined_twice(name, fragment.site, "");
        }
        if self.grammar.kinds.len() == MAX_KINDS {
            let message = format!("a grammar has at most {MAX_KINDS} rules and named tokens");
            self.diagnostics.error(name.site, message);
        }
        let kind = self.grammar.kinds.push(Kind {
            text: name.text.clone(),
            name: Some(name.clone()),
        });
        let declared = Declared {
            meaning,
            kind,
            site: name.site,
        };
        self.names.insert(&name.text, declared);
        Some(kind)
    }

    pub(super) fn report_defined_twice(&mut self, name: &Name, other: Site, hint: &str) {
        let message = format!("`{name}` is defined twice{hint}");
        // Tokens are declared before rules, whatever the order in the text. The error belongs to the one that is
        // written later.
        let error = Diagnostic::error(name.site.max(other), message);
        self.diagnostics
            .push(error.with_related(name.site.min(other), "the first definition is here"));
    }

    pub(super) fn report_unknown(&mut self, name: &Name, parameters: &[Name]) {
        if self.source.is_broken {
            return;
        }
        if self.fragment_named(&name.text).is_some() {
            let message = format!(
                "`{name}` is a fragment, which only tokens and skips can use: declare it with `token`"
            );
            return self.diagnostics.error(name.site, message);
        }
        let known = self.grammar.kinds.iter().flat_map(|kind| &kind.name);
        let hint = match &*name.text {
            "EOI" => ": the end of the input is `EOF`, which a start rule does not need".to_owned(),
            "SOI" => ": a parse always takes the whole input, so leave it out".to_owned(),
            "ANY" => ": any one character is the regex `r\"(?s:.)\"`".to_owned(),
            "true" | "false" => ": it can only be an argument, as in `rule<true>`".to_owned(),
            "ε" | "epsilon" | "empty" => ": the empty alternative is written `()`".to_owned(),
            "skip" | "param" | "include" => ": is a `;` missing before it?".to_owned(),
            _ => nearest_hint(
                &name.text,
                known
                    .chain(parameters)
                    .map(|it| &*it.text)
                    .chain(["LINE_BREAK"]),
            ),
        };
        let message = format!("no rule or token is named `{name}`{hint}");
        self.diagnostics.error(name.site, message);
    }

    pub(super) fn check_params(&mut self) {
        if let Some(param) = self.source.params.first()
            && self.values.builds_tree
        {
            let message = "a `param` is for actions, and this grammar has none";
            self.error_unless_broken(param.name.site, message);
        }
    }
}

/// Suggests the known name that is most like `name`, if one is near.
pub(super) fn nearest_hint<'n>(name: &str, known: impl Iterator<Item = &'n str>) -> String {
    let nearest = known.map(|known| (edit_distance(name, known), known)).min();
    match nearest.filter(|(distance, _)| *distance <= name.len().div_ceil(3)) {
        Some((_, nearest)) => format!(": did you mean `{nearest}`?"),
        None => String::new(),
    }
}

/// The fewest insertions, deletions, replacements and swaps of neighbours from one name to another, ignoring letter
/// case.
fn edit_distance(a: &str, b: &str) -> usize {
    // The table is quadratic, and the start of a long name is enough to suggest it.
    let [a, b] = [a, b].map(|text| text.to_lowercase().chars().take(64).collect_vec());
    let mut cost = vec![vec![0; b.len() + 1]; a.len() + 1];
    for i in 0..=a.len() {
        for j in 0..=b.len() {
            let mut least = i + j;
            if i > 0 && j > 0 {
                least = cost[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
                least = least.min(cost[i - 1][j] + 1).min(cost[i][j - 1] + 1);
            }
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                least = least.min(cost[i - 2][j - 2] + 1);
            }
            cost[i][j] = least;
        }
    }
    cost[a.len()][b.len()]
}
