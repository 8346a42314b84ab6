//! Finds calls after which the caller wants a token that the callee would have taken, and bans them.
//!
//! A banned rule is opened in place when the function is explored again, so that one state sees both readings.

use super::choices::{Action, CallSite};
use super::frames::Frames;
use super::search::{Ban, Body, LocalId, Search};
use super::ways::Ways;
use crate::automaton::FunctionId;
use crate::grammar::TokenSet;
use crate::util::{BitSet, IndexVec};

/// Tokens, by whether they are read as an operator after an operand. Between two such, the inner one wins.
#[derive(Clone, Default)]
pub(super) struct Claims {
    pub plain: TokenSet,
    pub operators: TokenSet,
    /// For a callee, those that continue a greedy alternative. It keeps them from a caller that would first end
    /// something. For a caller, those that it would take without ending anything.
    pub greedy: TokenSet,
}

impl Claims {
    fn all(&self) -> TokenSet {
        self.plain.union(&self.operators).union(&self.greedy)
    }

    fn add(&mut self, other: &Self) -> bool {
        self.plain.add(&other.plain)
            | self.operators.add(&other.operators)
            | self.greedy.add(&other.greedy)
    }

    fn clash(&self, other: &Self) -> bool {
        self.plain.intersects(&other.plain)
            || self.plain.intersects(&other.operators)
            || self.operators.intersects(&other.plain)
            || self.greedy.intersects(&other.greedy)
    }
}

/// What lies between a state and its function's end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Nothing,
    Plain,
    OnlyOperators,
    Greedy,
}

/// What a state means for the calls around it.
#[derive(Default)]
pub(super) struct Outlook {
    /// What it takes although its function could end.
    keeps: Claims,
    /// What it takes after a call that leads to it.
    wants: Claims,
    /// What it would take only by ending a greedy alternative.
    after_greedy: TokenSet,
    pub ending: Option<Ending>,
    pub settled: TokenSet,
}

impl Outlook {
    pub fn new(frames: &Frames<'_>, ways: &Ways, first: Option<&TokenSet>) -> Self {
        let mut outlook = Self::default();
        let end = ways.ends(frames).first().map(|&end| &ways.0[end]);
        for way in &ways.0 {
            let takes = way.takes.union(&frames.top(way.stack).barred);
            let takes = first.map_or_else(|| takes.clone(), |first| takes.intersection(first));
            let operators = takes.intersection(&frames.top(ways.0[way.anchor].stack).operators);
            if way.ends_greedy {
                outlook.after_greedy.add(&takes);
            } else if way.ends_only_operators {
                let greedy = if ways.ends_nothing(way) {
                    takes.clone()
                } else {
                    TokenSet::default()
                };
                outlook.wants.add(&Claims {
                    plain: takes.without(&operators),
                    operators: operators.clone(),
                    greedy,
                });
            } else {
                outlook.wants.plain.add(&takes);
            }
            match end {
                Some(end) if end.reading == way.reading => {
                    outlook.settled.add(&takes.intersection(&end.lost));
                    let inner = end.inner_operators.union(&frames.top(end.stack).owned);
                    let (kept, operators) =
                        (takes.without(&end.lost), operators.intersection(&inner));
                    let (others, operators) =
                        (kept.without(&operators), kept.intersection(&operators));
                    let (plain, greedy) = (
                        others.without(&way.greedy),
                        others.intersection(&way.greedy),
                    );
                    outlook.keeps.add(&Claims {
                        plain,
                        operators,
                        greedy,
                    });
                }
                Some(_) => _ = outlook.keeps.plain.add(&takes),
                None => {}
            }
        }
        outlook.ending = end.map(|end| match (end.ends_greedy, end.ends_only_operators) {
            _ if ways.ends_nothing(end) => Ending::Nothing,
            (true, _) => Ending::Greedy,
            (false, true) => Ending::OnlyOperators,
            (false, false) => Ending::Plain,
        });
        outlook
    }

    /// The tokens that this state gives up to a callee that keeps `kept`.
    pub fn yields_to(&self, kept: &Claims) -> TokenSet {
        let operators = if matches!(self.ending, Some(Ending::Nothing | Ending::OnlyOperators)) {
            kept.operators.clone()
        } else {
            self.wants.operators.intersection(&kept.operators)
        };
        operators
            .union(&self.after_greedy.intersection(&kept.all()))
            .without(&self.wants.plain)
            .union(&kept.greedy)
    }
}

/// For each function, what it takes at a point where it could also end.
pub(super) struct Kept(IndexVec<FunctionId, Claims>);

impl Kept {
    pub fn new(bodies: &IndexVec<FunctionId, Body>, functions: &[FunctionId]) -> Self {
        let mut kept = bodies.map(|_| Claims::default());
        let mut last_calls = Vec::new();
        for &function in functions.iter().rev() {
            let body = &bodies[function];
            for state in body.states.iter().skip(usize::from(!body.loops_to_entry())) {
                kept[function].add(&state.outlook.keeps);
            }
            last_calls.extend(
                calls(body)
                    .filter_map(|(site, after)| Some((function, site.function, after.ending?))),
            );
        }
        loop {
            let mut grew = false;
            for &(caller, callee, ending) in &last_calls {
                let inherited = match ending {
                    Ending::Nothing => kept[callee].clone(),
                    Ending::Plain => Claims {
                        plain: kept[callee].plain.union(&kept[callee].operators),
                        ..Claims::default()
                    },
                    Ending::OnlyOperators => Claims {
                        greedy: TokenSet::default(),
                        ..kept[callee].clone()
                    },
                    Ending::Greedy => continue,
                };
                grew |= kept[caller].add(&inherited);
            }
            if !grew {
                return Self(kept);
            }
        }
    }

    /// What the callee keeps in this call.
    pub fn at(&self, bodies: &IndexVec<FunctionId, Body>, site: &CallSite) -> Claims {
        let mut kept = self.0[site.function].clone();
        if site.may_be_empty {
            kept.add(&bodies[site.function].states[LocalId(0)].outlook.keeps);
        }
        kept
    }
}

/// Each call, with the outlook of the state after it.
fn calls(body: &Body) -> impl Iterator<Item = (&CallSite, &Outlook)> {
    body.arms().filter_map(|arm| match &arm.choice.action {
        Action::Call(site) => Some((site, &body.states[arm.next?].outlook)),
        _ => None,
    })
}

impl Search<'_> {
    /// Whether any call was banned. A function with a conflict is left as it is, and stays callable.
    pub(super) fn ban_clashes(&mut self, functions: &[FunctionId]) -> bool {
        let kept = Kept::new(&self.bodies, functions);
        let sound: BitSet<FunctionId> = functions
            .iter()
            .copied()
            .filter(|&each| self.bodies[each].doubts.is_empty())
            .collect();
        let mut bans = Vec::new();
        for function in sound.iter() {
            self.frames.work += self.bodies[function].states.len() / 16;
            for (site, after) in
                calls(&self.bodies[function]).filter(|(site, _)| sound.contains(site.function))
            {
                if kept.at(&self.bodies, site).clash(&after.wants) {
                    let ban = if kept.0[site.function].clash(&after.wants) {
                        Ban::Always
                    } else {
                        Ban::IfEmpty
                    };
                    bans.extend(
                        site.frames
                            .iter()
                            .map(|&frame| (function, (frame, site.rule), ban)),
                    );
                }
            }
        }
        for &(function, place, ban) in &bans {
            let body = &mut self.bodies[function];
            body.is_explored = false;
            let old = body.bans.get_or(place, |_| ban);
            *old = ban.max(*old);
        }
        !bans.is_empty()
    }
}
