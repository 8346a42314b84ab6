//! One nondeterministic automaton for all patterns.

use super::alphabet::{Alphabet, CharRange, CharSetId};
use super::regex::{self, Branch};
use super::{Entries, PatternId};
use crate::diagnostic::Diagnostics;
use crate::limits::MAX_REGEX_NODES;
use crate::util::{IndexVec, Interner, ids};
use regex_syntax::hir::{Class, Hir, HirKind};

ids! {
    NodeId;
    BranchId;
}

pub(super) enum Step {
    Char(CharSetId, NodeId),
    Fork(Vec<NodeId>),
    Accept,
}

pub(super) struct Node {
    pub step: Step,
    pub branch: BranchId,
}

#[derive(Clone, Copy)]
pub(super) struct BranchInfo {
    pub pattern: PatternId,
    pub is_lazy: bool,
}

#[derive(Default)]
pub(super) struct Nfa {
    pub nodes: IndexVec<NodeId, Node>,
    pub branches: IndexVec<BranchId, BranchInfo>,
    /// A faulty pattern has none.
    pub starts: IndexVec<PatternId, Vec<NodeId>>,
    pub alphabet: Alphabet,
}

struct TooLarge;

struct Builder {
    nfa: Nfa,
    sets: Interner<CharSetId, Vec<CharRange>>,
    /// Parts that the current pattern may still have. Empty ones count, since a repeat can multiply them too.
    room: usize,
}

impl Nfa {
    pub fn new(entries: &Entries<'_>, diagnostics: &mut Diagnostics) -> Self {
        let mut builder = Builder {
            nfa: Self::default(),
            sets: Interner::default(),
            room: 0,
        };
        for (pattern, entry) in entries.entries() {
            builder.room = MAX_REGEX_NODES;
            let starts = regex::branches(&entry.lexical.pattern).and_then(|branches| {
                let starts = branches
                    .iter()
                    .map(|branch| builder.branch(pattern, branch));
                starts
                    .collect::<Result<Vec<_>, _>>()
                    .map_err(|TooLarge| "is too large: use smaller counts".to_owned())
            });
            let report =
                |reason| diagnostics.error(entry.lexical.site, format!("{} {reason}", entry.title));
            builder
                .nfa
                .starts
                .push(starts.map_err(report).unwrap_or_default());
        }
        Self {
            alphabet: Alphabet::new(&builder.sets),
            ..builder.nfa
        }
    }

    /// For one regex, which may match the empty text. Its lazy repeats count as plain ones.
    pub fn of_regex(regex: &str) -> Result<Self, String> {
        let mut builder = Builder {
            nfa: Self::default(),
            sets: Interner::default(),
            room: MAX_REGEX_NODES,
        };
        let start = builder.branch(
            PatternId(0),
            &Branch {
                hir: regex::parse(regex)?,
                is_lazy: false,
            },
        );
        builder
            .nfa
            .starts
            .push(vec![start.map_err(|TooLarge| "is too large")?]);
        Ok(Self {
            alphabet: Alphabet::new(&builder.sets),
            ..builder.nfa
        })
    }

    pub fn valid(&self) -> impl Iterator<Item = PatternId> {
        self.starts
            .ids()
            .filter(|&pattern| !self.starts[pattern].is_empty())
    }
}

impl Builder {
    fn branch(&mut self, pattern: PatternId, branch: &Branch) -> Result<NodeId, TooLarge> {
        self.nfa.branches.push(BranchInfo {
            pattern,
            is_lazy: branch.is_lazy,
        });
        let accept = self.node(Step::Accept);
        self.before(&branch.hir, accept)
    }

    fn node(&mut self, step: Step) -> NodeId {
        self.nfa.nodes.push(Node {
            step,
            branch: BranchId(self.nfa.branches.len() as u32 - 1),
        })
    }

    fn chars(&mut self, ranges: Vec<CharRange>, next: NodeId) -> NodeId {
        let set = self.sets.intern(ranges);
        self.node(Step::Char(set, next))
    }

    /// The node from which `hir` leads to `next`.
    fn before(&mut self, hir: &Hir, mut next: NodeId) -> Result<NodeId, TooLarge> {
        let size = match hir.kind() {
            HirKind::Literal(literal) => literal.0.len(),
            HirKind::Class(Class::Unicode(class)) => 1 + class.ranges().len() / 32,
            _ => 1,
        };
        self.room = self.room.checked_sub(size).ok_or(TooLarge)?;
        Ok(match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => next,
            HirKind::Literal(literal) => {
                let text = String::from_utf8_lossy(&literal.0);
                text.chars().rev().fold(next, |next, c| {
                    self.chars(vec![CharRange { first: c, last: c }], next)
                })
            }
            HirKind::Class(Class::Unicode(class)) => self.chars(
                class
                    .iter()
                    .map(|each| CharRange {
                        first: each.start(),
                        last: each.end(),
                    })
                    .collect(),
                next,
            ),
            HirKind::Class(Class::Bytes(class)) => {
                let ranges = class.iter().map(|each| CharRange {
                    first: each.start().into(),
                    last: each.end().into(),
                });
                self.chars(ranges.collect(), next)
            }
            HirKind::Capture(capture) => self.before(&capture.sub, next)?,
            HirKind::Concat(parts) => parts
                .iter()
                .rev()
                .try_fold(next, |next, part| self.before(part, next))?,
            HirKind::Alternation(sides) => {
                let sides = sides
                    .iter()
                    .map(|side| self.before(side, next))
                    .collect::<Result<_, _>>()?;
                self.node(Step::Fork(sides))
            }
            HirKind::Repetition(repeat) => {
                let (end, mut required) = (next, repeat.min);
                if let Some(max) = repeat.max {
                    for _ in repeat.min..max {
                        let once_more = self.before(&repeat.sub, next)?;
                        next = self.node(Step::Fork(vec![once_more, end]));
                    }
                } else {
                    let again = self.node(Step::Accept);
                    let once = self.before(&repeat.sub, again)?;
                    self.nfa.nodes[again].step = Step::Fork(vec![once, end]);
                    next = if required == 0 { again } else { once };
                    required = required.saturating_sub(1);
                }
                (0..required).try_fold(next, |next, _| self.before(&repeat.sub, next))?
            }
        })
    }
}
