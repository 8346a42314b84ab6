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
    writer.finish(Piece::before(String::new(), ENTRY), Surroundings::default())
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

/// What surrounds the code that is being written.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    /// Where control goes when it runs off the end.
    then: Option<BlockId>,
    depth: usize,
}

/// Code, and the block that is still to be written after it. A loop writes that, since recursion would overflow the
/// stack on a long rule.
struct Piece {
    code: String,
    rest: Option<BlockId>,
}

impl Surroundings {
    /// The context of a piece of code after which control goes to `then`.
    fn before(self, then: BlockId) -> Self {
        let then = Some(then);
        Self { then, ..self }
    }

    /// The context inside one more pair of braces.
    fn deeper(self) -> Self {
        let depth = self.depth + 1;
        Self { depth, ..self }
    }
}

impl Piece {
    fn last(code: String) -> Self {
        Self { code, rest: None }
    }

    fn before(code: String, rest: BlockId) -> Self {
        let rest = Some(rest);
        Self { code, rest }
    }
}

impl Writer<'_> {
    fn finish(&mut self, Piece { mut code, mut rest }: Piece, around: Surroundings) -> String {
        while let Some(block) = rest {
            let piece = match self.nesting.headers.contains(block) {
                true => self.as_loop(block, around),
                false => self.plain(block, around),
            };
            code += &piece.code;
            rest = piece.rest;
        }
        code
    }

    fn as_loop(&mut self, header: BlockId, around: Surroundings) -> Piece {
        let after = &self.nesting.after_loop[header];
        // A jump to the block right after the loop is a `break` of the loop, and needs no label of its own.
        for &first in after.iter().take(1) {
            self.loop_before.insert(first, header);
        }
        let inside = around.before(header).deeper();
        let body = self.plain(header, inside);
        let body = self.finish(body, inside);
        let code = format!("'loop_{}: loop {{ {body} }}", header.0);
        self.followed(Piece::last(code), after, around)
    }

    fn plain(&mut self, id: BlockId, around: Surroundings) -> Piece {
        let block = &self.graph[id];
        let mut followers = self.nesting.followers[id].clone();
        // The arm becomes the first follower, and the others reach their own targets by leaping over it.
        if let Some(outer) = self.arm_to_move_out(id, around) {
            self.in_place.remove(outer);
            followers.insert(0, outer);
        }
        let inner = followers.first().map_or(around, |&it| around.before(it));
        let exit = match &block.exit {
            Exit::Leave => Piece::last(String::new()),
            Exit::Goto(target) => self.jump(id, *target, inner),
            Exit::Match { subject, cases } => Piece::last(self.choice(id, subject, cases, inner)),
        };
        let mut piece = self.followed(exit, &followers, around);
        piece.code.insert_str(0, &block.code);
        piece
    }

    /// The arm to write after the `match` and not inside it: the only one that does not return at once, or if the code
    /// is nested deep, the largest.
    fn arm_to_move_out(&self, id: BlockId, around: Surroundings) -> Option<BlockId> {
        let (_, cases) = self.graph[id].choice();
        let targets = cases.iter().map(|case| case.target);
        let arms = targets.filter(|&target| !self.graph[target].is_copied());
        let movable = arms.clone().filter(|&target| self.is_in_place(id, target));
        let is_worth_it = arms.count() == 1 || around.depth > COMFORTABLE_DEPTH;
        movable
            .max_by_key(|&target| self.nesting.weight[target])
            .filter(|_| is_worth_it)
    }

    /// Continues a piece with each of its followers in turn.
    fn followed(&mut self, mut piece: Piece, followers: &[BlockId], around: Surroundings) -> Piece {
        for &follower in followers {
            let mut code = self.finish(piece, around.before(follower));
            // All jumps to the follower lie in the code before it, so it is known by now whether it needs a label.
            if self.labelled.contains(follower) {
                code = format!("'to_{}: {{ {code} }}", follower.0);
            }
            piece = Piece::before(code, follower);
        }
        piece
    }

    fn is_in_place(&self, from: BlockId, to: BlockId) -> bool {
        self.in_place.contains(to) && self.nesting.rank[to] > self.nesting.rank[from]
    }

    fn jump(&mut self, from: BlockId, to: BlockId, around: Surroundings) -> Piece {
        if self.is_in_place(from, to) {
            Piece::before(String::new(), to)
        } else if around.then == Some(to) {
            Piece::last(String::new())
        } else {
            Piece::last(self.leap(from, to))
        }
    }

    /// A jump by `continue` or `break`.
    fn leap(&mut self, from: BlockId, to: BlockId) -> String {
        // Only a jump to the header of a loop around this block goes backwards.
        if self.nesting.rank[to] <= self.nesting.rank[from] {
            format!("continue 'loop_{};", to.0)
        } else if let Some(header) = self.loop_before.get(&to) {
            format!("break 'loop_{};", header.0)
        } else {
            self.labelled.insert(to);
            format!("break 'to_{};", to.0)
        }
    }

    fn choice(
        &mut self,
        from: BlockId,
        subject: &str,
        cases: &[Case],
        around: Surroundings,
    ) -> String {
        let inside = around.deeper();
        let arm = |case: &Case| {
            let jump = self.jump(from, case.target, inside);
            case.code.clone() + &self.finish(jump, inside)
        };
        let mut arms: Vec<String> = cases.iter().map(arm).collect_vec();
        if let Some(code) = choice::as_if(subject, cases, &arms) {
            return code;
        }
        // An arm with no code says where it leads, as the others do.
        if let Some(then) = around.then {
            for arm in arms.iter_mut().filter(|arm| arm.is_empty()) {
                *arm = self.leap(from, then);
            }
        }
        choice::as_match(subject, cases, &arms)
    }
}
