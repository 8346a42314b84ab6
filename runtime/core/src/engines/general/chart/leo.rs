//! Leo's optimisation, and the way from a chart to its forest.
//!
//! In a right recursion each phrase completes exactly one other, and so on up. The chart jumps to the top of that chain,
//! which keeps it linear. The chain is only written out if the forest needs it.

use super::{Chart, ChartFamily, ChartNode, ChartNodeId, Content, Item, PredictionId};
use crate::engines::general::forest::{self, Label, Packed, Source};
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

    /// The top of the prediction's chain, unless that is no further than the next step.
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
        self.table.clear();
        for (prediction, phrase) in [(own, top)].into_iter().chain(children) {
            self.table.get_or_insert(key(prediction), phrase.index());
        }
        self.nodes[top.index()].families = None;
        for family in families.iter().rev() {
            let mut step = family.right.filter(|_| family.slot.is_none());
            if step.is_none() {
                self.link(top, *family);
            }
            while let Some((prediction, child)) = step
                .take()
                .and_then(|child| with_prediction(&self.nodes, child))
            {
                let Some(Item {
                    slot,
                    prediction: above,
                    left,
                }) = self.sole_waiter(prediction)
                else {
                    break;
                };
                let parent = self
                    .table
                    .get(key(above))
                    .map(ChartNodeId::new)
                    .unwrap_or_else(|| {
                        let new = ChartNodeId::new(self.nodes.len());
                        self.nodes.push(ChartNode {
                            content: Content::Phrase(above, None),
                            end,
                            families: None,
                        });
                        if may_meet {
                            self.table.get_or_insert(key(above), new.index());
                        }
                        *step.insert(new)
                    });
                self.link(
                    parent,
                    ChartFamily {
                        slot: Some(slot.next()),
                        left,
                        right: Some(child),
                        next: None,
                    },
                );
            }
        }
    }

    /// The forest of the root's phrases, without the dead ends.
    pub(super) fn forest(&mut self, roots: &[ChartNodeId]) -> Packed {
        let root = ChartNodeId::new(self.nodes.len());
        self.nodes.push(ChartNode {
            content: Content::Phrase(PredictionId::new(0), None),
            end: 0,
            families: None,
        });
        for &phrase in roots.iter().rev() {
            self.write_out_chains(phrase, PredictionId::new(0));
            self.families_of(phrase)
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|family| self.link(root, family));
        }
        Packed::collect(self, root.index())
    }
}

impl Source for Chart {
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
                if self.families_of(node).any(|family| family.slot.is_none()) {
                    self.write_out_chains(node, prediction);
                }
                let prediction = self.predictions[prediction.index()];
                (
                    Label::Phrase(self.bnf.nonterminals[prediction.rule.index()].written),
                    prediction.position,
                )
            }
        };
        for ChartFamily {
            slot, left, right, ..
        } in self.families_of(node)
        {
            let own =
                |child: Option<ChartNodeId>| child.map(|child| forest::NodeId::new(child.index()));
            if let Some(slot) = slot {
                families.push(forest::Family {
                    production: self.bnf.slot(slot).written,
                    children: [own(left), own(right)],
                });
            }
        }
        forest::Extent { label, start, end }
    }
}
