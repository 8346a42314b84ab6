//! Short random sentences that use the productions with conflicts, also inside each other.

use super::grammar::{Grammar, ProductionId, SymbolId};
use fastrand::Rng;
use leftmost_compiler::base::util::IndexVec;
use std::collections::{BTreeSet, HashMap, VecDeque};

/// Derivations for one grammar.
const DRAWS: usize = 3000;

/// The tokens of all sentences together, which bounds the time that it takes to parse them.
const MAX_TOKENS: usize = 20_000;

/// The tokens of one sentence. An ambiguous one takes cubic time.
const MAX_LENGTH: usize = 50;

/// Choices in one derivation. All else is as short as can be.
const MAX_CHOICES: usize = 9;

/// Symbols that one derivation handles. Empty rules can double them at each level and still give no token.
const MAX_SYMBOLS: usize = 2000;

/// A place in a production.
#[derive(Clone, Copy)]
struct Step {
    production: ProductionId,
    position: usize,
}

struct Generator<'a> {
    grammar: &'a Grammar,
    /// For each rule that has a sentence without `error`, the production of a shortest one.
    shortest: IndexVec<SymbolId, Option<ProductionId>>,
    /// Where each rule is used, in the productions that have such a sentence.
    users: IndexVec<SymbolId, Vec<Step>>,
    /// For a rule, the first step towards it from each other that leads there.
    ways: HashMap<SymbolId, HashMap<SymbolId, Step>>,
    random: Rng,
}

/// Sentences of the first start rule, shortest first. Each of `conflicts` has the productions of one.
pub fn sentences(grammar: &Grammar, conflicts: &[Vec<ProductionId>]) -> Vec<Vec<SymbolId>> {
    let mut generator = Generator::new(grammar);
    let draws = if conflicts.is_empty() { 0 } else { DRAWS };
    let all: BTreeSet<_> = (0..draws)
        .filter_map(|_| generator.draw(conflicts))
        .collect();
    let mut sorted = Vec::from_iter(all);
    sorted.sort_by_key(Vec::len);
    let mut tokens = 0;
    sorted.retain(|sentence| {
        tokens += sentence.len();
        tokens <= MAX_TOKENS
    });
    sorted
}

fn symbols(
    grammar: &Grammar,
    production: ProductionId,
) -> impl DoubleEndedIterator<Item = SymbolId> {
    grammar.productions[production]
        .uses
        .iter()
        .map(|each| each.symbol)
}

/// Finds the shortest sentences in the order of their lengths, as Knuth's form of Dijkstra's algorithm does (1977).
fn shortest(
    grammar: &Grammar,
    users: &IndexVec<SymbolId, Vec<Step>>,
) -> IndexVec<SymbolId, Option<ProductionId>> {
    let is_token =
        |&symbol: &SymbolId| grammar.symbols[symbol].is_token && symbol != SymbolId::ERROR;
    let count = |id| symbols(grammar, id).filter(is_token).count();
    let mut lengths: IndexVec<ProductionId, usize> = grammar.productions.ids().map(count).collect();
    let unknown = |(id, length): (_, &usize)| symbols(grammar, id).count() - length;
    let mut unknown: IndexVec<ProductionId, usize> = lengths.entries().map(unknown).collect();
    let known = unknown.entries().filter(|&(_, &count)| count == 0);
    let mut ready: BTreeSet<_> = known.map(|(id, _)| (lengths[id], id)).collect();
    let mut shortest = grammar.symbols.map(|_| None);
    while let Some((length, id)) = ready.pop_first() {
        let rule = grammar.productions[id].rule;
        if shortest[rule].is_some() {
            continue;
        }
        shortest[rule] = Some(id);
        for &Step { production, .. } in &users[rule] {
            lengths[production] = lengths[production].saturating_add(length);
            unknown[production] -= 1;
            ready.extend((unknown[production] == 0).then_some((lengths[production], production)));
        }
    }
    shortest
}

impl<'a> Generator<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let mut users = grammar.symbols.map(|_| Vec::new());
        for production in grammar.productions.ids() {
            for (position, symbol) in symbols(grammar, production).enumerate() {
                users[symbol].push(Step {
                    production,
                    position,
                });
            }
        }
        let shortest = shortest(grammar, &users);
        let has_sentence = |symbol: SymbolId| {
            shortest[symbol].is_some()
                || grammar.symbols[symbol].is_token && symbol != SymbolId::ERROR
        };
        for steps in users.iter_mut() {
            steps.retain(|step| symbols(grammar, step.production).all(has_sentence));
        }
        Self {
            grammar,
            shortest,
            users,
            ways: HashMap::new(),
            random: Rng::with_seed(0),
        }
    }

    fn pick<T: Copy>(&mut self, all: &[T]) -> Option<T> {
        // A `usize` would be drawn in another way on a 32-bit machine.
        let count = u32::try_from(all.len()).ok().filter(|&count| count > 0)?;
        Some(all[self.random.u32(..count) as usize])
    }

    fn draw(&mut self, conflicts: &[Vec<ProductionId>]) -> Option<Vec<SymbolId>> {
        let grammar = self.grammar;
        let mut form = vec![grammar.starts[0]];
        let mut latest = 0..1;
        let conflict = &conflicts[self.random.u32(..conflicts.len() as u32) as usize];
        for _ in 0..self.random.u32(1..=MAX_CHOICES as u32) {
            // A conflict shows where its productions stand inside each other.
            let within = if self.random.bool() {
                latest.clone()
            } else {
                0..form.len()
            };
            let rules = Vec::from_iter(within.filter(|&at| !grammar.symbols[form[at]].is_token));
            let Some(mut at) = self.pick(&rules) else {
                continue;
            };
            let aim = self.pick(conflict).filter(|_| self.random.bool());
            let aimed =
                aim.filter(|&aim| self.lead(&mut form, &mut at, grammar.productions[aim].rule));
            let production = aimed.or_else(|| self.pick(&grammar.symbols[form[at]].productions))?;
            form.splice(at..=at, symbols(grammar, production));
            latest = at..at + grammar.productions[production].uses.len();
        }
        self.finished(form)
    }

    /// Derives from the rule at this position until `target` stands there, and says whether that can be done.
    fn lead(&mut self, form: &mut Vec<SymbolId>, at: &mut usize, target: SymbolId) -> bool {
        let ways = self.ways.entry(target).or_insert_with(|| {
            let mut ways = HashMap::new();
            let mut pending = VecDeque::from([target]);
            while let Some(rule) = pending.pop_front() {
                for &step in &self.users[rule] {
                    let user = self.grammar.productions[step.production].rule;
                    if user != target && !ways.contains_key(&user) {
                        ways.insert(user, step);
                        pending.push_back(user);
                    }
                }
            }
            ways
        });
        while let Some(step) = ways.get(&form[*at]).filter(|_| form.len() < MAX_SYMBOLS) {
            form.splice(*at..=*at, symbols(self.grammar, step.production));
            *at += step.position;
        }
        form[*at] == target
    }

    /// The form with a shortest sentence for each rule in it.
    fn finished(&self, mut form: Vec<SymbolId>) -> Option<Vec<SymbolId>> {
        form.reverse();
        let mut sentence = Vec::new();
        for _ in 0..MAX_SYMBOLS {
            match form.pop() {
                None => return (sentence.len() <= MAX_LENGTH).then_some(sentence),
                Some(SymbolId::ERROR) => return None,
                Some(SymbolId::END) => {}
                Some(token) if self.grammar.symbols[token].is_token => sentence.push(token),
                Some(rule) => form.extend(symbols(self.grammar, self.shortest[rule]?).rev()),
            }
        }
        None
    }
}
