//! Writes the nested blocks as text.

use super::choice;
use super::graph::{BlockId, Case, ENTRY, Exit, Graph};
use super::nesting::Nesting;
use crate::base::util::{BitSet, CollectVec, Map};

/// Past this depth, a match's largest arm goes after it. Depth then grows with the logarithm of the size.
const COMFORTABLE_DEPTH: usize = 8;

pub(super) fn body(graph: &Graph, nesting: &Nesting) -> String {
    let in_place = nesting.in_place.clone();
    let mut writer = Writer {
        graph,
        nesting,
        in_place,
        labelled: BitSet::default(),
        loop_before: Map::default(),
    };
    writer.sequence(
        ENTRY,
        Place {
            then: None,
            depth: 0,
        },
    )
}

struct Writer<'a> {
    graph: &'a Graph,
    nesting: &'a Nesting,
    in_place: BitSet<BlockId>,
    /// Blocks that some `break` goes to by their own label.
    labelled: BitSet<BlockId>,
    /// The loop that a block directly follows.
    loop_before: Map<BlockId, BlockId>,
}

#[derive(Clone, Copy)]
struct Place {
    /// Where control goes when it runs off the end.
    then: Option<BlockId>,
    depth: usize,
}

/// Code, and the block that is still to be written after it. Leaving that to a loop keeps long rules off the stack.
struct Piece {
    code: String,
    rest: Option<BlockId>,
}

impl Writer<'_> {
    fn sequence(&mut self, first: BlockId, place: Place) -> String {
        self.finish(
            Piece {
                code: String::new(),
                rest: Some(first),
            },
            place,
        )
    }

    fn finish(&mut self, Piece { mut code, mut rest }: Piece, place: Place) -> String {
        while let Some(block) = rest {
            let piece = if self.nesting.headers.contains(block) {
                self.as_loop(block, place)
            } else {
                self.plain(block, place)
            };
            code += &piece.code;
            rest = piece.rest;
        }
        code
    }

    fn as_loop(&mut self, header: BlockId, place: Place) -> Piece {
        let after = &self.nesting.after_loop[header];
        for &first in after.iter().take(1) {
            self.loop_before.insert(first, header);
        }
        let inside = Place {
            then: Some(header),
            depth: place.depth + 1,
        };
        let body = self.plain(header, inside);
        let code = format!(
            "'loop_{}: loop {{ {} }}",
            header.0,
            self.finish(body, inside)
        );
        self.followed(Piece { code, rest: None }, after, place)
    }

    fn plain(&mut self, id: BlockId, place: Place) -> Piece {
        let block = &self.graph[id];
        let mut followers = self.nesting.followers[id].clone();
        if let Some(outer) = self.arm_to_move_out(id, place) {
            self.in_place.remove(outer);
            followers.insert(0, outer);
        }
        let inner = Place {
            then: followers.first().copied().or(place.then),
            ..place
        };
        let exit = match &block.exit {
            Exit::Leave => Piece {
                code: String::new(),
                rest: None,
            },
            Exit::Goto(target) => self.jump(id, *target, inner),
            Exit::Match { subject, cases } => Piece {
                code: self.choice(id, subject, cases, inner),
                rest: None,
            },
        };
        let Piece { code, rest } = self.followed(exit, &followers, place);
        Piece {
            code: block.code.clone() + &code,
            rest,
        }
    }

    /// The only arm that does not return at once, or in a deep place the largest.
    fn arm_to_move_out(&self, id: BlockId, place: Place) -> Option<BlockId> {
        let Exit::Match { cases, .. } = &self.graph[id].exit else {
            return None;
        };
        let arms = || {
            cases
                .iter()
                .map(|case| case.target)
                .filter(|&target| !self.graph[target].is_copied())
        };
        let movable = arms().filter(|&target| self.is_in_place(id, target));
        let is_worth_it = arms().count() == 1 || place.depth > COMFORTABLE_DEPTH;
        movable
            .max_by_key(|&target| self.nesting.weight[target])
            .filter(|_| is_worth_it)
    }

    fn followed(&mut self, mut piece: Piece, followers: &[BlockId], place: Place) -> Piece {
        for &follower in followers {
            let code = self.finish(
                piece,
                Place {
                    then: Some(follower),
                    ..place
                },
            );
            let code = if self.labelled.contains(follower) {
                format!("'to_{}: {{ {code} }}", follower.0)
            } else {
                code
            };
            piece = Piece {
                code,
                rest: Some(follower),
            };
        }
        piece
    }

    fn is_in_place(&self, from: BlockId, to: BlockId) -> bool {
        self.in_place.contains(to) && self.nesting.rank[to] > self.nesting.rank[from]
    }

    fn jump(&mut self, from: BlockId, to: BlockId, place: Place) -> Piece {
        let is_in_place = self.is_in_place(from, to);
        let runs_on = is_in_place || place.then == Some(to);
        Piece {
            code: if runs_on {
                String::new()
            } else {
                self.leap(from, to)
            },
            rest: is_in_place.then_some(to),
        }
    }

    /// A jump by `continue` or `break`.
    fn leap(&mut self, from: BlockId, to: BlockId) -> String {
        if self.nesting.rank[to] <= self.nesting.rank[from] {
            format!("continue 'loop_{};", to.0)
        } else if let Some(header) = self.loop_before.get(&to) {
            format!("break 'loop_{};", header.0)
        } else {
            self.labelled.insert(to);
            format!("break 'to_{};", to.0)
        }
    }

    fn choice(&mut self, from: BlockId, subject: &str, cases: &[Case], place: Place) -> String {
        let inside = Place {
            depth: place.depth + 1,
            ..place
        };
        let arm = |case: &Case| {
            let jump = self.jump(from, case.target, inside);
            case.code.clone() + &self.finish(jump, inside)
        };
        let mut arms: Vec<String> = cases.iter().map(arm).collect_vec();
        if let Some(code) = choice::as_if(subject, cases, &arms) {
            return code;
        }
        // An arm with no code says where it leads, as the others do.
        if let Some(then) = place.then {
            for arm in arms.iter_mut().filter(|arm| arm.is_empty()) {
                *arm = self.leap(from, then);
            }
        }
        choice::as_match(subject, cases, &arms)
    }
}
