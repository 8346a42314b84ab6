//! What the generated views are made of. Nothing here allocates.

use super::node::Node;
use crate::tables::Kind;
use core::ops::Range;

/// The view of a node, if it has that kind.
#[inline]
pub fn cast<'tree, 'input, K: Copy + PartialEq, V>(
    node: Node<'tree, 'input, K>,
    kind: K,
    view: fn(Node<'tree, 'input, K>) -> V,
) -> Option<V> {
    (node.kind() == kind).then(|| view(node))
}

/// The views of those nodes that have one of the kinds.
#[inline]
pub fn each_of<'tree, 'input, K: Copy + 'static, V>(
    nodes: impl Iterator<Item = Node<'tree, 'input, K>> + Clone,
    kinds: &'static [u16],
    view: fn(Node<'tree, 'input, K>) -> V,
) -> impl Iterator<Item = V> + Clone {
    nodes
        .filter(|node| kinds.contains(&node.raw_kind().0))
        .map(view)
}

/// The view of the first node that has one of the kinds.
#[inline]
pub fn first_of<'tree, 'input, K: Copy + 'static, V>(
    mut nodes: impl Iterator<Item = Node<'tree, 'input, K>>,
    kinds: &[u16],
    view: fn(Node<'tree, 'input, K>) -> V,
) -> Option<V> {
    nodes
        .find(|node| kinds.contains(&node.raw_kind().0))
        .map(view)
}

/// The child of a rule that chooses among others. Recovery may have left text beside it.
#[inline]
pub fn only_rule<'tree, 'input, K: Copy>(
    node: Node<'tree, 'input, K>,
) -> Option<Node<'tree, 'input, K>> {
    node.children().find(|child| !child.is_token())
}

/// An instruction of a regular expression over the kinds of a rule's children.
#[derive(Clone, Copy)]
pub enum Instruction {
    /// Takes a child of this kind.
    Child(u16),
    /// Takes a child of this kind, which the binding with this number names.
    Bound(u16, u32),
    /// Goes on with the next instruction, or else with this one.
    Split(u32),
    Jump(u32),
    End,
}

/// The children from the first to the last that a binding names.
pub fn bound<'tree, 'input, K: Copy, const N: usize>(
    node: Node<'tree, 'input, K>,
    pattern: &[Instruction; N],
    binding: u32,
) -> impl Iterator<Item = Node<'tree, 'input, K>> + Clone + use<'tree, 'input, K, N> {
    let matcher = Matcher {
        pattern,
        binding,
        visits: &mut [0; N],
        pending: &mut [0; N],
        round: 1,
    };
    let range = matcher.run(
        &mut node.children().map(Node::raw_kind),
        &mut [Thread::default(); N],
        &mut [Thread::default(); N],
    );
    node.children().take(range.end).skip(range.start)
}

/// One way through the pattern.
#[derive(Clone, Copy, Default)]
struct Thread {
    step: u32,
    /// The positions of the first child that it has bound, and after the last.
    start: u32,
    end: u32,
}

/// Follows all ways at once, the preferred ones first, as Pike's machine does.
struct Matcher<'a> {
    pattern: &'a [Instruction],
    binding: u32,
    /// For each instruction, the last round that reached it.
    visits: &'a mut [u32],
    /// Room for the other sides of splits.
    pending: &'a mut [u32],
    round: u32,
}

impl Matcher<'_> {
    /// The positions of the children that the binding names, on the most preferred way that takes all.
    fn run<'b>(
        mut self,
        kinds: &mut dyn Iterator<Item = Kind>,
        mut threads: &'b mut [Thread],
        mut next: &'b mut [Thread],
    ) -> Range<usize> {
        let mut len = self.add(Thread::default(), threads, 0);
        for (position, kind) in (0..).zip(kinds) {
            self.round += 1;
            let mut next_len = 0;
            for &thread in &threads[..len] {
                if let Some(moved) = self.take(thread, kind, position) {
                    next_len = self.add(moved, next, next_len);
                }
                // Text that recovery passed over can stand anywhere.
                if kind == Kind::ERROR {
                    next_len = self.add(thread, next, next_len);
                }
            }
            core::mem::swap(&mut threads, &mut next);
            len = next_len;
        }
        let is_done =
            |thread: &&Thread| matches!(self.pattern[thread.step as usize], Instruction::End);
        let winner = threads[..len].iter().find(is_done);
        winner.map_or(0..0, |thread| thread.start as usize..thread.end as usize)
    }

    fn take(&self, mut thread: Thread, kind: Kind, position: u32) -> Option<Thread> {
        match self.pattern[thread.step as usize] {
            Instruction::Bound(wanted, binding) if wanted == kind.0 && binding == self.binding => {
                if thread.end == 0 {
                    thread.start = position;
                }
                thread.end = position + 1;
            }
            Instruction::Bound(wanted, _) | Instruction::Child(wanted) if wanted == kind.0 => {}
            _ => return None,
        }
        thread.step += 1;
        Some(thread)
    }

    /// Follows splits and jumps, puts what they lead to after the first `len` threads, and gives the new length.
    fn add(&mut self, thread: Thread, threads: &mut [Thread], mut len: usize) -> usize {
        self.pending[0] = thread.step;
        let mut waiting = 1;
        while waiting > 0 {
            waiting -= 1;
            let mut step = self.pending[waiting];
            while core::mem::replace(&mut self.visits[step as usize], self.round) != self.round {
                match self.pattern[step as usize] {
                    Instruction::Jump(to) => step = to,
                    Instruction::Split(other) => {
                        self.pending[waiting] = other;
                        waiting += 1;
                        step += 1;
                    }
                    Instruction::Child(_) | Instruction::Bound(..) | Instruction::End => {
                        threads[len] = Thread { step, ..thread };
                        len += 1;
                    }
                }
            }
        }
        len
    }
}
