//! Rewrites a grammar to LL(1), and keeps the reductions of the grammar as written.
//!
//! The search runs an LR(0) parser at compile time, on all readings at once. A *configuration* is the parser's stack in
//! one reading, and a *state* is the set of those that are still possible. On each token, a state does the first of these
//! that it can:
//!
//! 1. **Call** a rule that every configuration goes through.
//! 2. **Reduce**, where all of them agree.
//! 3. **Shift** on each of them, and delay the reductions on which they differ.
//!
//! # An example
//!
//! ```text
//! s ::= p "," "x" | q "," "y" | "(" s ")";    p ::= "a";    q ::= "a";
//! ```
//!
//! The function for `s` has these states. Delayed moves are in brackets.
//!
//! | state | stacks | on | does | next |
//! | --- | --- | --- | --- | --- |
//! | 0 | empty | `"("` | shift | 1 |
//! | | | `"a"` | shift: neither `p` nor `q` is sure, so neither is called | 2 |
//! | 1 | `"("` | `"("`, `"a"` | call `s`, the only way to either token | 3 |
//! | 2 | `"a"` | `","` | shift on two *paths*, one that reduces to `p` and one to `q` | 4 |
//! | 3 | `"(" s` | `")"` | shift | 5 |
//! | 4 | `"a"` [reduce `p`, shift `","`], `"a"` [reduce `q`, shift `","`] | `"x"` | reduce `p`, one symbol behind the top | 6 |
//! | | | `"y"` | reduce `q`, likewise | 7 |
//! | 5 | `"(" s ")"` | anything | reduce `s` | 10 |
//! | 6 | `p ","` | `"x"` | shift | 8 |
//! | 7 | `q ","` | `"y"` | shift | 9 |
//! | 8, 9 | `p "," "x"`, `q "," "y"` | anything | reduce `s` | 10 |
//! | 10 | `s` | anything | return | |
//!
//! Left recursion needs nothing more. With `s ::= s "!"` too, state 10 shifts `"!"` and the reduction leads back to it:
//! a loop. With `"x"` in the place of `"y"`, two configurations would reach one stack, which is a *conflict*: an ambiguity.
//! The other conflicts are limits, since a choice that stays open makes new states without end.
//!
//! # The files, in the order to read them
//!
//! | file | job |
//! | --- | --- |
//! | `remainders`, `levelled` | The grammar to work on. |
//! | `lr` | Item sets, stacks, configurations, and the paths to each token of lookahead. |
//! | `conflict`, `draft`, `order`, `search`, `decision` | The search's data. |
//! | `calls`, `arms` | The three steps above, for one state. |
//! | `clashes` | Takes back a call whose callee would eat a token that its caller needs. |
//! | `explore`, `finish` | All states of all functions, and the automaton that they make. |

mod arms;
mod calls;
mod clashes;
mod conflict;

mod decision;
mod draft;
mod explore;
mod finish;
mod levelled;
mod lr;
mod order;
mod remainders;
mod search;

pub use conflict::{Conflict, ConflictKind, Failure};
pub use levelled::Levelled;
pub use search::Exempt;

use crate::base::limits::{BASE_REWRITE_WORK, REWRITE_WORK_PER_SYMBOL};
use crate::base::util::{BitSet, CollectVec, PushAll, Sort};
use crate::model::copies::Copies;
use crate::model::grammar::{Grammar, ProductionId, RuleId};
use crate::planning::automaton::Automaton;
use order::Order;
use remainders::Cuts;
use search::Search;

/// What a caller can ask of [`rewrite`] beyond the grammar.
#[derive(Default)]
pub struct Options<'a> {
    /// Productions whose reductions must keep, among each other, the order of a bottom-up parse.
    pub in_order: BitSet<ProductionId>,
    /// The most steps that the search may take, where that is to be fewer than the grammar's size allows.
    pub max_work: Option<usize>,
    /// The rules that can scan ahead, so that the search need not factor them.
    pub exempt: Option<Exempt<'a>>,
    /// The search stops at the first conflict, since the caller only needs to know whether there is one.
    pub stops_early: bool,
    /// Some rule recurses without reading anything. The result cannot run, but shows the other rules' conflicts.
    pub loops_unread: bool,
}

/// Makes an LL(1) automaton from the `copies` of the grammar's rules, or gives the conflicts that prevent one.
pub fn rewrite(
    grammar: &Grammar,
    copies: &Copies,
    options: &Options<'_>,
) -> Result<Automaton, Failure> {
    let whole = Levelled::new(grammar, copies, &Cuts::default());
    let first = match attempt(grammar, &copies.starts, whole, options) {
        Err(failure) if has(&failure, ConflictKind::Nesting) => failure,
        outcome => return outcome,
    };
    // The remainders of alternatives get functions of their own only if rules would otherwise nest without end.
    let cut = Levelled::new(grammar, copies, &remainders::cuts(grammar));
    // With nothing to cut, a second search would only repeat the first.
    if cut.rules.len() == first.grammar.rules.len() {
        return Err(first);
    }
    attempt(grammar, &copies.starts, cut, options).map_err(|second| {
        let was_constrained = first.was_constrained || second.was_constrained;
        // A limit says less about the cause than a real conflict does, so the first failure stands unless the second
        // found one.
        let is_vague = has(&second, ConflictKind::Nesting) || has(&second, ConflictKind::Size);
        Failure {
            was_constrained,
            work: first.work + second.work,
            ..if is_vague { first } else { second }
        }
    })
}

fn has(failure: &Failure, kind: ConflictKind) -> bool {
    failure.conflicts.iter().any(|each| each.kind == kind)
}

/// Runs one search, over the whole rules or over rules that are cut into remainders.
fn attempt(
    grammar: &Grammar,
    starts: &[RuleId],
    levelled: Levelled,
    options: &Options<'_>,
) -> Result<Automaton, Failure> {
    let order = Order::new(&levelled, &options.in_order);
    let budget = budget(&levelled).min(options.max_work.unwrap_or(usize::MAX));
    let mut search = Search::new(grammar, &levelled, order, budget);
    search.exempt = options.exempt;
    search.stacks.loops_unread = options.loops_unread;
    search.stops_early = options.stops_early;
    let reached = search.run(starts);
    let mut ranked = Vec::new();
    for &function in &reached {
        let conflicts = std::mem::take(&mut search.functions[function].conflicts);
        ranked.push_all(conflicts.into_iter().enumerate());
    }
    if ranked.is_empty() {
        return Ok(search.finish(grammar, &reached));
    }
    // A function's later conflicts mostly share the cause of its first, so every function's first comes before them.
    ranked.order_by(|(rank, conflict)| (*rank, conflict.kind));
    Err(Failure {
        conflicts: ranked.into_iter().map(|(_, each)| each).collect_vec(),
        was_constrained: search.order.has_refused_a_call,
        work: search.stacks.work(),
        grammar: Box::new(levelled),
    })
}

/// The steps that a search may take. It grows with the grammar, so that size alone is no reason to give up.
fn budget(grammar: &Levelled) -> usize {
    let mut size = 0;
    for production in grammar.productions.iter() {
        // An operator can be reduced in two ways.
        let weight = 1 + usize::from(production.operator.is_some());
        size += weight * (1 + production.symbols.len());
    }
    BASE_REWRITE_WORK + size * REWRITE_WORK_PER_SYMBOL
}
