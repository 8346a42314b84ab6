//! Loops over single characters, as a grammar from ABNF has them, become runs over bytes.
//!
//! In `segment ::= pchar*`, a letter is one *round* of the loop: it goes down through `pchar`, `unreserved` and `ALPHA`,
//! and comes back with no action run. So the loop first passes all such bytes at once. In a tree, each still gets
//! its leaf and the rules around it.

use super::flow::{Flow, NodeExit, Subject};
use super::fold::RoutineId;
use super::operation::{Operation, Round, Run, Statement, TreeEdit};
use super::program::{Program, Runs};
use crate::base::util::{CollectVec, IndexVec, PushAll};
use crate::model::grammar::{TokenId, TokenSet};
use crate::output::emit::control::{BlockId, Pattern};

/// The most blocks that one round may pass. It ends a walk through a loop that reads nothing.
const MAX_ROUND_BLOCKS: usize = 200;

/// Tries each token of one character at each choice, and notes those that lead straight back to it.
pub(super) fn find(program: &Program<'_>) -> Runs {
    let mut runs = Runs::default();
    let characters = program.lexing.characters();
    if characters.is_empty() {
        return runs;
    }
    let ids = program.routines.all.ids();
    let flows: IndexVec<RoutineId, Flow> = ids.map(|id| program.lower(id)).collect();
    let look = |token| program.lexing.patterns(&TokenSet::single(token)).remove(0);
    let looks = characters.iter().map(|it| (it, look(it))).collect_vec();
    for (id, flow) in flows.entries() {
        for (head, node) in flow.nodes.entries() {
            if !matches!(node.exit, NodeExit::Choose(Subject::NextToken, _)) {
                continue;
            }
            let mut run = Run::default();
            for (token, look) in &looks {
                let mut walk = Walk {
                    flows: &flows,
                    look,
                    round: None,
                    token: *token,
                    blocks: 0,
                    depth: 0,
                };
                if walk.through(id, Some(head), 0).is_some() {
                    run.depth = run.depth.max(walk.depth);
                    run.rounds.push_all(walk.round);
                }
            }
            if !run.rounds.is_empty() {
                runs.get_or_default(id).push((head, run));
            }
        }
    }
    runs
}

/// Follows the generated code over one token.
struct Walk<'a> {
    flows: &'a IndexVec<RoutineId, Flow>,
    token: TokenId,
    look: &'a Pattern,
    /// The round, once the token has been taken.
    round: Option<Round>,
    blocks: usize,
    /// The most calls that were open.
    depth: usize,
}

impl Walk<'_> {
    /// Walks from `head` back to it, or else from the routine's entry to its return. `None` if a run would not do the
    /// same.
    fn through(&mut self, routine: RoutineId, head: Option<BlockId>, depth: usize) -> Option<()> {
        let flow = &self.flows[routine];
        self.depth = self.depth.max(depth);
        // These are the marks that were set before the token. A node from any other would hold more than this round.
        let mut marks = Vec::new();
        let mut at = head.unwrap_or(BlockId(0));
        while self.blocks < MAX_ROUND_BLOCKS {
            self.blocks += 1;
            for Statement { target, operation } in &flow.nodes[at].statements {
                // A run sets no variable, so it cannot stand for a round that sets one which the loop still needs.
                if target.is_some_and(|it| head.is_some_and(|head| flow.live[head].contains(&it))) {
                    return None;
                }
                marks.retain(|mark| Some(*mark) != *target);
                match (operation, &mut self.round) {
                    (Operation::Mark, None) => marks.push_all(*target),
                    (Operation::Mark | Operation::NextStart | Operation::LastEnd, _) => {}
                    (Operation::Shift { .. }, None) => {
                        self.round = Some(Round {
                            token: self.token,
                            wrappers: Vec::new(),
                        });
                    }
                    (Operation::Wrap(kinds), Some(round)) => round.wrappers.extend(kinds),
                    // A node from a mark that was set just before the token holds nothing but that token.
                    (Operation::Edit(TreeEdit::Node, kind, at), Some(round))
                        if marks.contains(&at[0]) =>
                    {
                        round.wrappers.push(*kind);
                    }
                    (Operation::Call { callee, .. }, None) => {
                        self.through(callee.routine, None, depth + 1)?;
                    }
                    _ => return None,
                }
            }
            at = match &flow.nodes[at].exit {
                NodeExit::Goto(next) => *next,
                NodeExit::Return(None) if head.is_none() => return Some(()),
                NodeExit::Choose(Subject::NextToken, cases) => {
                    let mut fitting = cases.iter().filter(|case| {
                        self.round.is_some()
                            || case.patterns.is_empty()
                            || case.patterns.contains(self.look)
                    });
                    let case = fitting.next()?;
                    // The token after it is not known.
                    let looks_on = self.round.is_some() && !case.patterns.is_empty();
                    (case.guard.is_none() && !looks_on).then_some(case.target)?
                }
                _ => return None,
            };
            if Some(at) == head {
                return self.round.as_ref().map(drop);
            }
        }
        None
    }
}
