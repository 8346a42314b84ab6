//! The options that `#[cfg(..)]` asks about.
//!
//! Only rustc knows which are set. So one that is not settled yet counts as unset and is noted,
//! and the macro asks rustc and reads the grammar again.

use proc_macro2::TokenStream;
use std::cell::OnceCell;
use std::collections::BTreeMap;

/// An option such as `unix` or `feature = "json"`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct CfgOption {
    pub name: String,
    pub value: Option<String>,
}

/// Whether each option is set, as far as that is known.
pub type Configuration = BTreeMap<CfgOption, bool>;

/// An option that a grammar depends on, and that its [`Configuration`] lacks.
#[derive(Clone, Debug)]
pub struct Unsettled {
    pub option: CfgOption,
    /// The option as written, so that rustc's warning about an unknown feature marks it.
    pub tokens: TokenStream,
}

/// A configuration, while one grammar is read.
pub(super) struct Lookup {
    configuration: Configuration,
    pub first_unsettled: OnceCell<Unsettled>,
}

impl Lookup {
    pub fn new(configuration: Configuration) -> Self {
        Self {
            configuration,
            first_unsettled: OnceCell::new(),
        }
    }

    pub fn is_set(&self, option: CfgOption, tokens: TokenStream) -> bool {
        let answer = self.configuration.get(&option).copied();
        if answer.is_none() {
            _ = self.first_unsettled.set(Unsettled { option, tokens });
        }
        answer == Some(true)
    }
}
