//! Resolves the names of lexer modes.

use super::state::Lowering;
use crate::base::util::{BitSet, CollectVec, Id};
use crate::input::syntax::{Attributes, Name};
use crate::model::grammar::{ModeId, Switch};

impl Lowering<'_> {
    /// Declares `main`, and each mode that a `#[mode]` names.
    pub(super) fn declare_modes(&mut self) {
        self.grammar.modes.push("main".to_owned());
        let tokens = self.source.tokens.iter().map(|token| &token.attributes);
        let all = tokens.chain(self.source.skips.iter().map(|skip| &skip.attributes));
        let pushed = all.clone().flat_map(|each| &each.push).collect_vec();
        for attributes in all {
            for name in &attributes.modes {
                if self.mode_named(name).is_some() {
                    continue;
                }
                self.grammar.modes.push(name.text.clone());
                // The warning waits until it is known that the grammar has no error.
                if !attributes.allow_unused && pushed.iter().all(|each| each.text != name.text) {
                    self.unentered_modes.push(name);
                }
            }
        }
    }

    /// Warns of the modes that nothing pushes. A mistake elsewhere, such as a misspelt `#[push]`, may be the cause, so
    /// this comes last.
    pub(super) fn report_unentered_modes(&mut self) {
        if self.diagnostics.errors() > 0 {
            return;
        }
        for name in &self.unentered_modes {
            let message = format!(
                "the mode `{name}` is never entered: no token or skip has `#[push({name})]`"
            );
            self.diagnostics.warning(name.site, message);
        }
    }

    fn mode_named(&self, name: &Name) -> Option<ModeId> {
        let mut modes = self.grammar.modes.iter();
        modes.position(|mode| *mode == name.text).map(ModeId::new)
    }

    pub(super) fn modes_of(&self, attributes: &Attributes) -> BitSet<ModeId> {
        if attributes.modes.is_empty() {
            return BitSet::single(ModeId::MAIN);
        }
        let names = attributes.modes.iter();
        names.filter_map(|name| self.mode_named(name)).collect()
    }

    pub(super) fn switch_of(&mut self, attributes: &Attributes) -> Switch {
        let pushes = attributes.push.as_ref().and_then(|name| {
            let mode = self.mode_named(name);
            if mode.is_none() {
                let modes = self.grammar.modes.join("`, `");
                let message =
                    format!("no token or skip has `#[mode({name})]`: the modes are `{modes}`");
                self.error_unless_broken(name.site, message);
            }
            mode
        });
        Switch {
            pops: attributes.pops,
            pushes,
        }
    }
}
