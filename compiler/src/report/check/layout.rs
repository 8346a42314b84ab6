//! Warns of a `layout` that has no line breaks to look at.

use crate::base::diagnostic::Diagnostics;
use crate::base::util::{CollectVec, PushAll, reachable};
use crate::input::syntax::Source;
use crate::model::lexer::{Accept, DfaState, Lexer};
use leftmost_tables::LINE_BREAKS;

/// Warns if no skip of the mode `main` can hold a line break that counts, since every input is then one line.
pub fn layout_sees_lines(source: &Source, lexer: &Lexer, diagnostics: &mut Diagnostics) {
    let Some(layout) = &source.layout else { return };
    let dfa = &lexer.dfa;
    let edges = dfa.edges();
    let in_main = reachable(vec![DfaState::START], &edges);
    let mut after_break = Vec::new();
    for class in LINE_BREAKS.map(|c| lexer.alphabet.class(c)) {
        after_break.push_all(in_main.iter().map(|state| dfa.step(state, class)));
    }
    let accepts = |states: Vec<DfaState>| states.into_iter().filter_map(|it| dfa.accepts[it]);
    let counts = |accept: Accept| accept.token.is_none() && !accept.joins_lines;
    // A `with` function can take any text.
    let mut scanned = accepts(in_main.iter().collect_vec()).filter(|it| it.scanner.is_some());
    let mut broken = accepts(reachable(after_break, &edges).iter().collect_vec());
    if !broken.any(counts) && !scanned.any(counts) {
        let message = "`layout` looks at the line breaks that are skipped, and no skip takes one: add `skip r\"\\s+\";`";
        diagnostics.warning(layout.site, message);
    }
}
