//! Where the empty phrase of a rule ranks among its others. `#[tight]` takes it apart from them, and must keep the order.

use crate::base::util::{CollectVec, Components, IndexVec};
use crate::model::analyse::Sets;
use crate::model::cycles::left_cycles;
use crate::model::grammar::{Grammar, Helper, RuleId, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EmptyRank {
    First,
    Last,
    /// Some phrases come before the empty one, and some after.
    Between,
}

/// A stretch of a rule's phrases, in their order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stretch {
    Empty,
    Filled,
}

/// The rank for each rule that has both kinds of phrase.
pub(super) fn empty_ranks(grammar: &Grammar, sets: &Sets) -> IndexVec<RuleId, EmptyRank> {
    let cycles = left_cycles(grammar);
    let in_empty_phrases = grammar.rules.ids().map(|rule| {
        let empty = (grammar.productions_of(rule)).filter(|it| sets.can_be_empty(&it.symbols));
        empty.flat_map(|it| it.rules()).collect_vec()
    });
    let mut ranks = grammar.rules.map(|_| EmptyRank::Between);
    for rule in Components::new(&in_empty_phrases.collect())
        .members
        .concat()
    {
        let productions = grammar.productions_of(rule).map(|it| &it.symbols[..]);
        let mut bodies = productions.collect_vec();
        if matches!(
            grammar.rules[rule].helper,
            Some(Helper::Optional | Helper::ZeroOrMore)
        ) {
            bodies.reverse();
        }
        let len = bodies.len();
        bodies.retain(|body| body.first() != Some(&Symbol::Rule(rule)));
        let stretches = bodies.iter().flat_map(|body| stretches(body, sets, &ranks));
        let mut stretches = stretches.copied().collect_vec();
        stretches.dedup();
        ranks[rule] = match stretches[..] {
            _ if cycles.around(rule).len() > 1 => EmptyRank::Between,
            // A left recursion goes on before it stops.
            [Stretch::Empty] => EmptyRank::Last,
            _ if bodies.len() < len => EmptyRank::Between,
            [Stretch::Filled, Stretch::Empty] => EmptyRank::Last,
            [Stretch::Empty, Stretch::Filled] => EmptyRank::First,
            _ => EmptyRank::Between,
        };
    }
    ranks
}

fn stretches(
    body: &[Symbol],
    sets: &Sets,
    ranks: &IndexVec<RuleId, EmptyRank>,
) -> &'static [Stretch] {
    use Stretch::{Empty, Filled};
    let rules = body.iter().filter_map(|symbol| symbol.rule());
    let fillable = rules.filter(|&rule| !sets.first[rule].is_empty());
    let mut ranks = fillable.map(|rule| ranks[rule]).collect_vec();
    ranks.dedup();
    match ranks[..] {
        _ if !sets.can_be_empty(body) => &[Filled],
        [] => &[Empty],
        [EmptyRank::First] => &[Empty, Filled],
        [EmptyRank::Last] => &[Filled, Empty],
        _ => &[Filled, Empty, Filled],
    }
}
