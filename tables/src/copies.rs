//! The grammar with its operator levels and `#[greedy]` lowered away: a copy of each rule for each kind of place.

use crate::record::{Run, ids, records};
use crate::rules::{ProductionId, RuleId, TokenId};
use crate::section::{Table, sections};

ids! {
    CopyId(u32);
}

records! {
    /// A rule, with the productions that it has in one kind of place.
    struct RuleCopy {
        written: RuleId,
        productions: Run,
    }

    struct ProductionCopy {
        written: ProductionId,
        /// The copy for each rule among the written symbols.
        children: Run,
        /// The tokens that may not come next where the production ends.
        not_before: Run,
    }
}

sections! {
    struct Copies, written by CopiesWriter {
        rules: Table<RuleCopy>,
        productions: Table<ProductionCopy>,
        children: Table<CopyId>,
        not_before: Table<TokenId>,
    }
}
