//! Leo's optimisation, and the way from a chart to its forest.
//!
//! In a right recursion each phrase completes exactly one other, and so on up. The chart jumps to the top of that chain,
//! which keeps it linear. The chain is only written out if the forest needs it.

use super::{Chart, ChartFamily, ChartNode, ChartNodeId, Content, Item, PredictionId};
use crate::engines::general::forest::{self, Graph, Label, Packed};
use alloc::vec::Vec;

impl Chart {
    /// The only item that waits for the prediction, if a phrase would complete it whatever comes next.
    #[inline(always)]
    fn sole_waiter(&self, prediction: PredictionId) -> Option<Item> {
        let waiter = self.waiters[self.predictions[prediction.index()].waiters?.index()];
        let after = self.bnf.slot(waiter.item.slot.next());
        (waiter.next.is_none() && after.next.is_none() && !after.is_restricted)
            .then_some(waiter.item)
    }

    /// The top of the chain that starts at `bottom`, unless that is no further than the next step.
    #[inline(always)]
    pub(super) fn far_top(&mut self, bottom: PredictionId) -> Option<PredictionId> {
        self.sole_waiter(self.sole_waiter(bottom)?.prediction)?;
        let mut top = bottom;
        while let Some(above) = self.predictions[top.index()]
            .top
            .or_else(|| Some(self.sole_waiter(top)?.prediction))
        {
            top = above;
        }
        // Noting the top all along the chain makes the next climb take one jump.
        let mut step = bottom;
        while step != top && self.predictions[step.index()].top.replace(top).is_none() {
            step = self.sole_waiter(step)?.prediction;
        }
        Some(top)
    }

    /// Replaces the jumps to a phrase by the chains that they stand for. Chains that meet share the rest.
    fn write_out_chains(&mut self, top: ChartNodeId, own: PredictionId) {
        let families: Vec<ChartFamily> = self.families_of(top).collect();
        let end = self.nodes[top.index()].end;
        let with_prediction =
            |nodes: &[ChartNode], node: ChartNodeId| match nodes[node.index()].content {
                Content::Phrase(prediction, _) => Some((prediction, node)),
                _ => None,
            };
        let children = families
            .iter()
            .filter_map(|family| with_prediction(&self.nodes, family.right?));
        let may_meet = families.len() > 1;
        let key = |prediction: PredictionId| [prediction.index() as u32, 0, 0];
        // The table says which phrases on the chains exist already.
        self.table.clear();
        for (prediction, phrase) in [(own, top)].into_iter().chain(children) {
            self.table.get_or_insert(key(prediction), phrase.index());
        }
        self.nodes[top.index()].families = None;
        for family in families.iter().rev() {
            // A family with no slot is a jump. Any other stays as it is.
            let mut step = family.right.filter(|_| family.slot.is_none());
            if step.is_none() {
                self.link(top, *family);
            }
            // It climbs until it meets a phrase that exists, and whose way up is written already.
            while let Some(child) = step.take()
                && let Some((prediction, _)) = with_prediction(&self.nodes, child)
                && let Some(item) = self.sole_waiter(prediction)
            {
                let above = item.prediction;
                let known = self.table.get(key(above)).map(ChartNodeId::new);
                let parent = known.unwrap_or_else(|| {
                    let new = self.add_node(Content::Phrase(above, None), end);
                    if may_meet {
                        self.table.get_or_insert(key(above), new.index());
                    }
                    *step.insert(new)
                });
                let family = ChartFamily::new(Some(item.slot.next()), item.left, Some(child));
                self.link(parent, family);
            }
        }
    }

    /// The forest of the root's phrases, without the dead ends.
    pub(super) fn forest(&mut self, roots: &[ChartNodeId]) -> Packed {
        let root = self.add_node(Content::Phrase(PredictionId::new(0), None), 0);
        for &phrase in roots.iter().rev() {
            self.write_out_chains(phrase, PredictionId::new(0));
            for family in self.families_of(phrase).collect::<Vec<_>>() {
                self.link(root, family);
            }
        }
        Packed::collect(self, root.index())
    }
}

impl Graph for Chart {
    #[inline]
    fn describe(&mut self, index: usize, families: &mut Vec<forest::Family>) -> forest::Extent {
        let node = ChartNodeId::new(index);
        let ChartNode { content, end, .. } = self.nodes[index];
        let (label, start) = match content {
            Content::Token(token, start) => (Label::Token(token), start),
            Content::Prefix(prediction) => {
                (Label::Prefix, self.predictions[prediction.index()].position)
            }
            Content::Phrase(prediction, _) if prediction.index() == 0 => (Label::Root, 0),
            Content::Phrase(prediction, _) => {
                // Only the chains that the forest reaches are written out.
                if self.families_of(node).any(|family| family.slot.is_none()) {
                    self.write_out_chains(node, prediction);
                }
                let prediction = self.predictions[prediction.index()];
                let rule = self.bnf.nonterminals[prediction.rule.index()].written;
                (Label::Phrase(rule), prediction.position)
            }
        };
        let own = |child: Option<ChartNodeId>| child.map(|it| forest::NodeId::new(it.index()));
        for family in self.families_of(node) {
            if let Some(slot) = family.slot {
                families.push(forest::Family {
                    production: self.bnf.slot(slot).written,
                    children: [own(family.left), own(family.right)],
                });
            }
        }
        forest::Extent { label, start, end }
    }
}
