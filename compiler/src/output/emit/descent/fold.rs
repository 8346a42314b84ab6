//! Folds the copies of an operator rule into one routine with a `level` argument.
//!
//! A state of the routine holds a state of each copy. A case that only some copies have gets a test of the level.

use crate::base::util::{CollectVec, IndexVec, Interner, Map, PushAll, Sort, ids};
use crate::model::grammar::{Grammar, RuleId, Symbol, TokenId, TokenSet};
use crate::planning::automaton::{Automaton, FunctionId, Reduction, StateId, Take};

ids! {
    RoutineId;
    FoldedId;
}

/// Copies with up to this many alternatives in all stay apart. Those of the higher levels can then
/// be inlined, so that most operands cost no call.
const MAX_UNFOLDED_ALTERNATIVES: usize = 50;

pub(super) struct Routines {
    pub all: IndexVec<RoutineId, Routine>,
    pub callees: IndexVec<FunctionId, Callee>,
}

/// A function of the automaton, as the routine that holds it and its level there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Callee {
    pub routine: RoutineId,
    pub level: usize,
}

/// What becomes one Rust function, or a part of one: a function of the automaton, or several that differ only in their
/// level.
pub(super) struct Routine {
    pub rule: RuleId,
    pub handed: Vec<Symbol>,
    /// Whether a scan can start in the routine or below it. It is then told of the open calls.
    pub scans: bool,
    /// The routine's states, with the entry first.
    pub states: IndexVec<FoldedId, FoldedState>,
}

/// A state of the copy for one level.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Member {
    pub level: usize,
    pub state: StateId,
}

pub(super) struct FoldedState {
    /// The states that it stands for, lowest level first.
    pub members: Vec<Member>,
    /// The cases of all members, with the defaults last.
    pub cases: Vec<FoldedCase>,
}

pub(super) struct FoldedCase {
    pub effect: Effect,
    /// The levels that have this case, lowest first.
    pub levels: Vec<usize>,
    pub next: Option<FoldedId>,
}

/// What an arm tests and does, apart from its next state. The arms of several levels with one effect are one case.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Effect {
    pub test: Test,
    pub read: Read,
    pub reductions: Vec<Reduction>,
    returns: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Test {
    Tokens(TokenSet),
    Default,
    /// A scan has chosen the option at this position.
    Chosen(usize),
}

/// Where a callee lies for `max_depth`, seen from its caller.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Depth {
    Deeper,
    Same,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Read {
    Nothing,
    Token(TokenId),
    Call(Callee, Depth),
    TailCall(Callee),
    Fail,
}

/// An expression whose value is `of` the member for the `level` at hand.
pub(super) fn by_level(members: &[Member], of: impl Fn(StateId) -> String) -> String {
    let highest = of(members[members.len() - 1].state);
    let mut arms = String::new();
    for member in members {
        let own = of(member.state);
        if own != highest {
            arms += &format!("{} => {own},", member.level);
        }
    }
    match arms.is_empty() {
        true => highest,
        false => format!("match level {{ {arms} _ => {highest} }}"),
    }
}

impl Routine {
    pub fn has_levels(&self) -> bool {
        self.states[FoldedId(0)].members.len() > 1
    }
}

impl Routines {
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Self {
        let mut keys = Interner::<RoutineId, _>::default();
        let mut seen = Map::<_, usize>::default();
        let mut entries = IndexVec::<RoutineId, Vec<Member>>::default();
        let mut callees = IndexVec::default();
        let mut alternatives = grammar.rules.map(|_| 0);
        for function in automaton.functions.iter() {
            alternatives[function.rule] += grammar.rules[function.rule].productions.len();
        }
        for function in automaton.functions.iter() {
            let stays_apart = alternatives[function.rule] <= MAX_UNFOLDED_ALTERNATIVES;
            // With the level in the key, each copy gets a routine of its own.
            let level = stays_apart.then_some(function.level);
            // Functions that differ in something other than the level go to different routines.
            let earlier = seen.get_or_default((function.rule, &function.handed, function.level));
            let routine = keys.intern((function.rule, &function.handed, *earlier, level));
            *earlier += 1;
            if routine == entries.next_id() {
                entries.push(Vec::new());
            }
            entries[routine].push(Member {
                level: function.level,
                state: function.entry,
            });
            callees.push(Callee {
                routine,
                level: function.level,
            });
        }
        let is_error = |&id: &TokenId| grammar.tokens[id].is_error();
        let unread = grammar.tokens.ids().filter(is_error).collect();
        let folder = Folder {
            automaton,
            callees: &callees,
            unread,
        };
        let scanning = automaton.scanning_functions();
        let is_scanning =
            |entry: &Member| scanning.contains(automaton.states[entry.state].function);
        let routines = keys
            .iter()
            .zip(entries)
            .map(|(&(rule, handed, ..), mut entry)| {
                entry.order();
                Routine {
                    rule,
                    handed: handed.clone(),
                    scans: entry.iter().any(is_scanning),
                    states: folder.fold(entry),
                }
            });
        Self {
            all: routines.collect(),
            callees,
        }
    }
}

struct Folder<'a> {
    automaton: &'a Automaton,
    callees: &'a IndexVec<FunctionId, Callee>,
    /// The `error` tokens, which only recovery takes.
    unread: TokenSet,
}

/// The levels that have some effect, and the states that it leads them to.
#[derive(Clone, Default)]
struct Sharers {
    levels: Vec<usize>,
    next: Vec<Member>,
}

impl Folder<'_> {
    fn fold(&self, entry: Vec<Member>) -> IndexVec<FoldedId, FoldedState> {
        let mut states = IndexVec::<FoldedId, FoldedState>::default();
        let mut holding = Map::<Member, Vec<FoldedId>>::default();
        // A state with further members serves too, so the loop of operators exists once.
        let mut find = |states: &mut IndexVec<FoldedId, FoldedState>, members: Vec<Member>| {
            let has = |id: FoldedId, member| states[id].members.binary_search(member).is_ok();
            let mut known = holding.get(members.first()?).into_iter().flatten().copied();
            let known = known.find(|&id| members.iter().all(|member| has(id, member)));
            known.or_else(|| {
                for &member in members.iter() {
                    holding.get_or_default(member).push(states.next_id());
                }
                Some(states.push(FoldedState {
                    members,
                    cases: Vec::new(),
                }))
            })
        };
        find(&mut states, entry);
        // This is the subset construction again, over one state of each level.
        let mut id = FoldedId(0);
        while id < states.next_id() {
            for (effect, Sharers { levels, next }) in self.effects(&states[id].members) {
                let next = find(&mut states, next);
                states[id].cases.push(FoldedCase {
                    effect,
                    levels,
                    next,
                });
            }
            id.0 += 1;
        }
        states
    }

    fn effects(&self, members: &[Member]) -> Vec<(Effect, Sharers)> {
        let mut effects = Interner::<usize, Effect>::default();
        let mut sharers = Vec::<Sharers>::new();
        for &Member { level, state } in members {
            let state = &self.automaton.states[state];
            for (index, arm) in state.arms.iter().enumerate() {
                let test = if state.fork.is_some() {
                    Test::Chosen(index)
                } else if state.default == Some(index) {
                    Test::Default
                } else {
                    Test::Tokens(arm.tokens.without(&self.unread))
                };
                // The arm was only for `error`, which no lexer yields.
                if matches!(&test, Test::Tokens(tokens) if tokens.is_empty()) {
                    continue;
                }
                let read = match &arm.take {
                    Take::Nothing => Read::Nothing,
                    Take::Token => arm.tokens.first().map_or(Read::Fail, Read::Token),
                    Take::Call(call) if call.is_tail => Read::TailCall(self.callees[call.function]),
                    Take::Call(call) if call.is_counted => {
                        Read::Call(self.callees[call.function], Depth::Deeper)
                    }
                    Take::Call(call) => Read::Call(self.callees[call.function], Depth::Same),
                    Take::Fail => Read::Fail,
                };
                let effect = effects.intern(Effect {
                    test,
                    read,
                    reductions: arm.reductions.clone(),
                    returns: arm.next.is_none(),
                });
                sharers.resize(effects.len(), Sharers::default());
                sharers[effect].levels.push(level);
                sharers[effect]
                    .next
                    .push_all(arm.next.map(|state| Member { level, state }));
            }
        }
        let mut effects = effects.iter().cloned().zip(sharers).collect_vec();
        // A `match` tries its arms in order, so a default must come after all tests.
        effects.order_by(|(effect, _)| effect.test == Test::Default);
        effects
    }
}
