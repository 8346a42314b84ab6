//! Counts a forest's trees.

use super::{Family, Label, Packed};
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::fmt;

/// A number of trees. It displays in decimal, exact at any size, or as `infinite`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Count(Option<Digits>);

/// The digits of a number to the [`BASE`], lowest first, with no zero at the top.
type Digits = Vec<u32>;

const BASE: u64 = 1_000_000_000;

impl Count {
    /// Whether a cycle of rules gives endlessly many.
    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    /// The number, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        let append = |high: u64, &digit: &u32| high.checked_mul(BASE)?.checked_add(digit.into());
        self.0.as_ref()?.iter().rev().try_fold(0, append)
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(digits) = &self.0 else {
            return f.pad("infinite");
        };
        let (top, rest) = digits.split_last().unwrap_or((&0, &[]));
        let rest: String = rest.iter().rev().map(|it| format!("{it:09}")).collect();
        f.pad(&format!("{top}{rest}"))
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Adds `a` times `b` to `sum`.
fn add_product(sum: &mut Digits, a: &[u32], b: &[u32]) {
    sum.resize(sum.len().max(a.len() + b.len()) + 1, 0);
    for (shift, &factor) in a.iter().enumerate() {
        let mut carry = 0;
        let mut at = 0;
        while at < b.len() || carry > 0 {
            let total = u64::from(sum[shift + at])
                + u64::from(factor) * u64::from(*b.get(at).unwrap_or(&0))
                + carry;
            sum[shift + at] = (total % BASE) as u32;
            carry = total / BASE;
            at += 1;
        }
    }
    let top = sum.iter().rposition(|&digit| digit != 0);
    sum.truncate(top.map_or(0, |top| top + 1));
}

impl Packed {
    pub fn count(&self) -> Count {
        if self.is_cyclic {
            return Count(None);
        } else if !self.is_ambiguous {
            // A pattern that no sentence fits has a root with no family.
            let has_tree = !self.families.is_empty();
            return Count(Some(Digits::from_iter(has_tree.then_some(1))));
        }
        let mut counts = vec![Digits::new(); self.nodes.len()];
        let mut unread: Vec<usize> = vec![0; self.nodes.len()];
        for child in self.families.iter().flat_map(Family::children) {
            unread[child.index()] += 1;
        }
        for node in self.bottom_up().unwrap_or_default() {
            let is_token = matches!(self.node(node).label, Label::Token(_));
            let mut sum = Digits::from_iter(is_token.then_some(1));
            for family in self.families_of(node) {
                let [left, right] = family
                    .children
                    .map(|child| child.map_or(&[1][..], |child| &counts[child.index()]));
                add_product(&mut sum, left, right);
                // Counts can be as long as the input, so keeping all would take quadratic memory.
                for child in family.children() {
                    unread[child.index()] -= 1;
                    if unread[child.index()] == 0 {
                        counts[child.index()] = Vec::new();
                    }
                }
            }
            counts[node.index()] = sum;
        }
        Count(Some(counts.swap_remove(0)))
    }
}
