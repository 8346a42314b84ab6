//! One nondeterministic automaton for all patterns, by Thompson's construction.

use super::alphabet::{Alphabet, CharRange, CharSetId, ClassId};
use super::entries::{Entries, Entry, PatternId};
use super::expression::{Check, ExpressionId, Expressions, Fault, Form, Repeat};
use super::regex;
use crate::base::diagnostic::Diagnostics;
use crate::base::limits::{MAX_LEXER_NODES, MAX_REGEX_NODES};
use crate::base::util::{BitSet, CollectVec, IndexVec, Interner, Map, PushAll, ids};
use crate::input::syntax::Pattern;
use crate::model::piece::{Definition, Piece};
use std::rc::Rc;

ids! {
    NfaStateId;
    BranchId;
    /// All that the anchors can tell about the character before a place.
    Behind;
}

impl Behind {
    /// There is no such character, or none that an anchor asks for.
    pub const NOTHING: Self = Self(0);
}

/// How a state of the automaton goes on.
pub enum Transition {
    Char(CharSetId, NfaStateId),
    /// Goes on to all these states with no character. They are in the order of preference.
    Split(Vec<NfaStateId>),
    /// The split of a lazy repeat, which prefers to stop.
    LazySplit(Vec<NfaStateId>),
    /// Goes on with no character, where the check holds. The states of a lookahead have an `Accept` of their own.
    Check(Check<NfaStateId>, NfaStateId),
    Accept,
}

pub struct NfaState {
    pub transition: Transition,
    pub branch: BranchId,
}

/// One way to match a pattern.
#[derive(Clone, Copy)]
pub struct Branch {
    pub pattern: PatternId,
    pub ending: Ending,
    pub start: NfaStateId,
}

/// Which match of a branch counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Longest,
    /// The shortest match counts, as for a token that is one regex with a lazy repeat.
    Shortest,
    /// The preferred match counts, as for a token made of pieces with a lazy repeat. A match ends the less preferred
    /// paths that have been through the repeat, so what follows it still goes as far as it can.
    Preferred,
    /// The match of the `regex` crate counts: a match ends all less preferred paths.
    LeftmostFirst,
}

#[derive(Default)]
pub struct Nfa {
    pub states: IndexVec<NfaStateId, NfaState>,
    pub branches: IndexVec<BranchId, Branch>,
    /// The branches of each pattern. A faulty pattern has none.
    pub starts: IndexVec<PatternId, Vec<BranchId>>,
    /// For each token that is one regex with a lazy repeat, a branch that reads it as the `regex` crate does.
    pub references: Map<PatternId, BranchId>,
    pub sets: Interner<CharSetId, Vec<CharRange>>,
    pub alphabet: Alphabet,
    /// The patterns that have a lookahead or an anchor.
    pub looking: BitSet<PatternId>,
    /// The sets that anchors look for behind them.
    sets_behind: BitSet<CharSetId>,
    /// Which of those sets the character before a place is in.
    pub behinds: Interner<Behind, BitSet<CharSetId>>,
    /// What a character of each class is to the place after it.
    pub behind_of: IndexVec<ClassId, Behind>,
}

impl Nfa {
    pub fn new(
        entries: &Entries<'_>,
        fragments: &[Rc<Definition>],
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let mut expressions = Expressions::default();
        let mut nfa = Self::default();
        // A fragment's mistakes are reported even if no token uses it.
        for fragment in fragments {
            if let Err(error) = expressions.of_named(fragment) {
                diagnostics.push(error);
            }
        }
        for (pattern, entry) in entries.entries() {
            let starts = nfa.pattern(pattern, entry, &mut expressions);
            nfa.starts.push(starts.unwrap_or_else(|fault| {
                diagnostics.push(fault.of(&entry.title, entry.lexical.site));
                Vec::new()
            }));
            if nfa.states.len() > MAX_LEXER_NODES {
                let message = "the tokens up to here are too large together: use smaller counts";
                diagnostics.error(entry.lexical.site, message);
                break;
            }
        }
        nfa.with_alphabet(expressions)
    }

    /// The automaton of one regex, which may match the empty text. Its lazy repeats count as plain ones.
    pub fn of_regex(regex: &str) -> Result<Self, String> {
        let mut expressions = Expressions::default();
        let expression = expressions.of_regex(&regex::parse(regex)?);
        let mut nfa = Self::default();
        let branch = Builder::new(&mut nfa, &expressions, PatternId(0))
            .branch(expression, Ending::Longest)
            .ok_or("is too large")?;
        nfa.starts.push(vec![branch]);
        Ok(nfa.with_alphabet(expressions))
    }

    fn with_alphabet(mut self, expressions: Expressions) -> Self {
        self.alphabet = Alphabet::new(&expressions.sets);
        self.sets = expressions.sets;
        self.behinds.intern(BitSet::default());
        for class in self.alphabet.examples.ids() {
            let sets = self.sets_behind.iter();
            let sets = sets
                .filter(|&set| self.alphabet.is_in(class, set))
                .collect();
            self.behind_of.push(self.behinds.intern(sets));
        }
        self
    }

    pub fn valid(&self) -> impl Iterator<Item = PatternId> {
        let patterns = self.starts.ids();
        patterns.filter(|&pattern| !self.starts[pattern].is_empty())
    }

    pub fn branches_of(&self, patterns: &[PatternId]) -> Vec<BranchId> {
        let branches = patterns.iter().flat_map(|&pattern| &self.starts[pattern]);
        branches.copied().collect_vec()
    }

    fn pattern(
        &mut self,
        pattern: PatternId,
        entry: &Entry<'_>,
        expressions: &mut Expressions,
    ) -> Result<Vec<BranchId>, Fault> {
        let fault = |reason: &str| Fault::Here(reason.to_owned());
        let mut sides = Vec::new();
        let whole = match &entry.lexical.pattern {
            Piece::Pattern(Pattern::Regex(text)) => {
                let hir = regex::parse(text).map_err(Fault::Here)?;
                if regex::has_lazy_repeat(&hir) {
                    let split = regex::split(&hir)
                        .ok_or_else(|| fault("has too many combinations of lazy repeats"))?;
                    sides.push_all(split.iter().map(|side| expressions.of_regex(side)));
                }
                expressions.of_regex(&hir)
            }
            pieces => expressions.of_piece(pieces)?,
        };
        if expressions.all[whole].can_be_empty {
            return Err(fault(
                "matches the empty text: a token needs at least one character, so use `+` for \
                 `*`, and make it optional in the rules",
            ));
        }
        // Only a lone regex with a lazy repeat has been split into sides. It also gets a second reading, against which
        // `lazy` checks it.
        let mut lazy_ending = Ending::Shortest;
        if sides.is_empty() {
            sides.push(whole);
            lazy_ending = Ending::Preferred;
        } else if let Some(reference) =
            Builder::new(self, expressions, pattern).branch(whole, Ending::LeftmostFirst)
        {
            self.references.insert(pattern, reference);
        }
        let mut builder = Builder::new(self, expressions, pattern);
        let branch = |side: ExpressionId| match expressions.all[side].has_lazy_repeat {
            true => builder.branch(side, lazy_ending),
            false => builder.branch(side, Ending::Longest),
        };
        let branches: Option<_> = sides.into_iter().map(branch).collect();
        branches.ok_or_else(|| fault("is too large: use smaller counts"))
    }
}

/// Adds the states of one pattern. Its methods give `None` if that is too large.
struct Builder<'a> {
    nfa: &'a mut Nfa,
    expressions: &'a Expressions,
    pattern: PatternId,
    /// How many more parts the pattern may have. Empty ones count, since a repeat can multiply them too.
    room: usize,
    /// The first state of each expression that is looked for. All lookaheads for it share those states.
    looked_for: Map<ExpressionId, NfaStateId>,
}

impl<'a> Builder<'a> {
    fn new(nfa: &'a mut Nfa, expressions: &'a Expressions, pattern: PatternId) -> Self {
        Self {
            nfa,
            expressions,
            pattern,
            room: MAX_REGEX_NODES,
            looked_for: Map::default(),
        }
    }

    fn branch(&mut self, expression: ExpressionId, ending: Ending) -> Option<BranchId> {
        let accept = self.state(Transition::Accept);
        let start = self.before(expression, accept)?;
        Some(self.nfa.branches.push(Branch {
            pattern: self.pattern,
            ending,
            start,
        }))
    }

    fn state(&mut self, transition: Transition) -> NfaStateId {
        let branch = self.nfa.branches.next_id();
        self.nfa.states.push(NfaState { transition, branch })
    }

    /// Adds the states of `expression`, and gives the one from which it leads to `next`. Building backwards leaves no
    /// edge to be patched.
    fn before(&mut self, expression: ExpressionId, mut next: NfaStateId) -> Option<NfaStateId> {
        let form = &self.expressions.all[expression].form;
        let is_counted_inside = matches!(form, Form::Sequence(parts) if !parts.is_empty());
        self.room = self.room.checked_sub(usize::from(!is_counted_inside))?;
        match form {
            Form::Chars(set) => Some(self.state(Transition::Char(*set, next))),
            Form::Sequence(parts) => {
                for &part in parts.iter().rev() {
                    next = self.before(part, next)?;
                }
                Some(next)
            }
            Form::Choice(sides) => {
                let sides = sides.iter().map(|&side| self.before(side, next));
                let split = Transition::Split(sides.collect::<Option<_>>()?);
                Some(self.state(split))
            }
            Form::Repeat(repeat) => self.repeat(*repeat, next),
            Form::Check(check) => {
                let check = self.check(*check)?;
                Some(self.state(Transition::Check(check, next)))
            }
        }
    }

    fn check(&mut self, check: Check<ExpressionId>) -> Option<Check<NfaStateId>> {
        self.nfa.looking.insert(self.pattern);
        Some(match check {
            Check::Behind {
                holds_if_present,
                set,
            } => {
                self.nfa.sets_behind.insert(set);
                Check::Behind {
                    holds_if_present,
                    set,
                }
            }
            Check::Ahead {
                holds_if_present,
                item,
            } => {
                if self.looked_for.get(&item).is_none() {
                    let accept = self.state(Transition::Accept);
                    let start = self.before(item, accept)?;
                    self.looked_for.insert(item, start);
                }
                Check::Ahead {
                    holds_if_present,
                    item: self.looked_for[&item],
                }
            }
        })
    }

    fn repeat(&mut self, repeat: Repeat, end: NfaStateId) -> Option<NfaStateId> {
        let split = |once_more| match repeat.is_lazy {
            true => Transition::LazySplit(vec![end, once_more]),
            false => Transition::Split(vec![once_more, end]),
        };
        let mut next = end;
        let mut required = repeat.min;
        if let Some(max) = repeat.max {
            // Each optional round lies inside the one before, and all of them stop at `end`.
            for _ in repeat.min..max {
                let once_more = self.before(repeat.item, next)?;
                next = self.state(split(once_more));
            }
        } else {
            // The loop's split needs the item's state and the item needs the split's, so a placeholder comes first.
            let again = self.state(Transition::Accept);
            let once = self.before(repeat.item, again)?;
            self.nfa.states[again].transition = split(once);
            // Entering at the item makes the loop's own round one of those that are required.
            next = if required == 0 { again } else { once };
            required = required.saturating_sub(1);
        }
        for _ in 0..required {
            next = self.before(repeat.item, next)?;
        }
        Some(next)
    }
}
