//! Explores each function's states.

use super::choices::{Action, Choice, Decision};
use super::clashes::Outlook;
use super::conflict::{Doubt, Obstacle};
use super::frames::{FrameId, Frames, StackId};
use super::levels::Levelled;
use super::ways::{Situation, Ways};
use crate::automaton::FunctionId;
use crate::grammar::{Grammar, RuleId, TokenSet};
use crate::limits::{
    BASE_REWRITE_WORK, MAX_CONFLICTS_PER_FUNCTION, MAX_REPEATED_FRAMES, REWRITE_WORK_PER_SYMBOL,
};
use crate::util::{IndexVec, Interner, Map, ids};
use std::collections::VecDeque;
use std::rc::Rc;

ids! {
    /// A state, counted within its function. The entry is 0.
    LocalId;
}

/// What a function reads.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Goal {
    pub rule: RuleId,
    pub situation: Situation,
    /// For the rest of a rule: the tokens on which it is called. It needs no arm for others.
    pub first: Option<TokenSet>,
}

/// Why a rule is opened in place at some frame.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ban {
    /// It may only be called on a token that it takes.
    IfEmpty,
    Always,
}

#[derive(Default)]
pub(super) struct Body {
    pub states: IndexVec<LocalId, Draft>,
    pub doubts: Vec<Doubt>,
    pub bans: Map<(FrameId, RuleId), Ban>,
    pub is_explored: bool,
}

/// A state that is not expanded, because of a conflict before it, has no arms.
#[derive(Default)]
pub(super) struct Draft {
    pub arms: Vec<DraftArm>,
    pub outlook: Outlook,
    pub is_certain: bool,
}

pub(super) struct DraftArm {
    pub choice: Choice,
    pub next: Option<LocalId>,
}

impl Body {
    pub fn arms(&self) -> impl Iterator<Item = &DraftArm> {
        self.states.iter().flat_map(|state| &state.arms)
    }

    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.arms().filter_map(|arm| {
            if let Action::Call(site) = &arm.choice.action {
                Some(site.function)
            } else {
                None
            }
        })
    }

    pub fn loops_to_entry(&self) -> bool {
        self.arms().any(|arm| arm.next == Some(LocalId(0)))
    }
}

pub(super) struct Search<'a> {
    pub frames: Frames<'a>,
    pub goals: Interner<FunctionId, Goal>,
    pub bodies: IndexVec<FunctionId, Body>,
    pub candidates: Map<FrameId, Rc<[RuleId]>>,
    pub labelled: Vec<RuleId>,
    pub budget: usize,
    /// No rule with actions may be called while an action is put off.
    pub keeps_action_order: bool,
    pub met_reordering: bool,
}

impl<'a> Search<'a> {
    pub fn new(grammar: &Grammar, levelled: &'a Levelled, keeps_action_order: bool) -> Self {
        let size: usize = levelled
            .productions
            .iter()
            .map(|production| 1 + production.symbols.len())
            .sum();
        let has_label = |rule: &RuleId| {
            let rule = &levelled.rules[*rule];
            grammar.rules[rule.written].label.is_some() && !rule.is_remainder()
        };
        Self {
            frames: Frames::new(levelled),
            goals: Interner::default(),
            bodies: IndexVec::default(),
            candidates: Map::default(),
            labelled: levelled.rules.ids().filter(has_label).collect(),
            budget: BASE_REWRITE_WORK + size * REWRITE_WORK_PER_SYMBOL,
            keeps_action_order,
            met_reordering: false,
        }
    }

    pub fn whole(&mut self, rule: RuleId) -> Goal {
        Goal {
            rule,
            situation: Situation::certain(self.frames.start(rule)),
            first: None,
        }
    }

    pub fn function(&mut self, goal: Goal) -> FunctionId {
        let function = self.goals.intern(goal);
        if function == self.bodies.next_id() {
            self.bodies.push(Body::default());
        }
        function
    }

    pub fn ban(&self, function: FunctionId, stack: StackId, rule: RuleId) -> Option<Ban> {
        self.bodies[function]
            .bans
            .get(&(self.frames.stack(stack).frame, rule))
            .copied()
    }

    /// Explores what the starts lead to, and lists those functions.
    pub fn explore_from(&mut self, starts: &[FunctionId]) -> Vec<FunctionId> {
        let mut reached = Interner::<usize, FunctionId>::default();
        reached.extend(starts.iter().copied());
        let mut next = 0;
        while let Some(&function) = reached.get(next) {
            if !self.bodies[function].is_explored {
                self.explore(function);
            }
            reached.extend(self.bodies[function].callees());
            next += 1;
        }
        reached.to_vec()
    }

    /// Goes breadth first, so that the first conflict found has a short example. While a choice is open it goes
    /// depth first, so that one that is never decided reaches the limit quickly.
    fn explore(&mut self, function: FunctionId) {
        let goal = self.goals[function].clone();
        let mut situations = Map::default();
        if goal.first.is_none() {
            situations.insert(goal.situation.clone(), LocalId(0));
        }
        let (mut states, mut doubts) = (IndexVec::<LocalId, Draft>::default(), Vec::new());
        let mut pending = VecDeque::from([(states.push(Draft::default()), goal.situation)]);
        while let Some((id, situation)) = pending.pop_front() {
            let repeats = self.frames.repeats(situation.base).count();
            // After a conflict, only the plain part of the function is worth searching for another.
            if !doubts.is_empty() && (repeats > 1 || doubts.len() >= MAX_CONFLICTS_PER_FUNCTION) {
                continue;
            }
            let ways = Ways::new(&mut self.frames, &situation, self.budget);
            let Some(ways) = ways.filter(|_| repeats <= MAX_REPEATED_FRAMES) else {
                let obstacle = if self.frames.work > self.budget {
                    Obstacle::Size
                } else {
                    Obstacle::Nesting
                };
                doubts.push(Doubt {
                    obstacle,
                    base: situation.base,
                    readings: situation.readings,
                });
                break;
            };
            let first = goal.first.as_ref().filter(|_| id == LocalId(0));
            let mut decision = self.decide(function, &situation, &ways, first);
            let (outlook, is_certain) = (
                Outlook::new(&self.frames, &ways, first),
                situation.is_certain(),
            );
            if !decision.doubts.is_empty() {
                doubts.append(&mut decision.doubts);
                pending.retain(|(_, waiting)| waiting.is_certain());
                decision
                    .choices
                    .retain(|choice| choice.next.as_ref().is_none_or(Situation::is_certain));
            }
            let mut arms = Vec::new();
            for mut choice in decision.choices {
                let next = choice.next.take().map(|next| {
                    *situations.get_or(next, |next| {
                        let entry = (states.push(Draft::default()), next.clone());
                        if next.is_certain() {
                            pending.push_back(entry)
                        } else {
                            pending.push_front(entry)
                        }
                        LocalId(states.len() as u32 - 1)
                    })
                });
                arms.push(DraftArm { choice, next });
            }
            states[id] = Draft {
                arms,
                outlook,
                is_certain,
            };
        }
        let body = &mut self.bodies[function];
        (body.states, body.doubts, body.is_explored) = (states, doubts, true);
    }

    fn decide<'d>(
        &mut self,
        function: FunctionId,
        situation: &'d Situation,
        ways: &'d Ways,
        first: Option<&TokenSet>,
    ) -> Decision<'d> {
        let (ends, barred) = (ways.ends(&self.frames), ways.barred(&self.frames));
        let open = first.cloned().unwrap_or_else(|| ways.tokens());
        let (end, choices, doubts) = (ends.first().copied(), Vec::new(), Vec::new());
        let mut decision = Decision {
            function,
            situation,
            ways,
            open,
            end,
            barred,
            choices,
            doubts,
        };
        if let [one, other, ..] = ends[..] {
            let readings = vec![ways.reading(situation, one), ways.reading(situation, other)];
            decision.doubts.push(Doubt {
                obstacle: Obstacle::Ambiguity,
                base: situation.base,
                readings,
            });
        } else {
            self.choose(&mut decision);
        }
        decision
    }
}
