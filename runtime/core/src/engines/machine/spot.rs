//! Where a reading stands in the automaton, and for which of the options that share a prefix.

use crate::tables::{ArmId, Automaton, StateId};

/// The one sharer of a prefix that a reading stands for, unless it stands for all.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Binding(Option<u8>);

impl Binding {
    pub fn to(sharer: u8) -> Self {
        Self(Some(sharer))
    }

    /// The binding after the arm. `None` if the arm is for other sharers.
    pub fn past(self, automaton: &Automaton, arm: ArmId) -> Option<Self> {
        let Some(own) = self.0 else { return Some(self) };
        match automaton.arm_sharers.get(arm.index()) {
            Some(sharers) if !sharers.contains(own) => None,
            Some(sharers) if sharers.is_single() => Some(Self::default()),
            _ => Some(self),
        }
    }
}

/// Where a reading stands in a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Spot {
    pub state: StateId,
    pub binding: Binding,
}

impl Spot {
    pub fn unbound(state: StateId) -> Self {
        Self {
            state,
            binding: Binding::default(),
        }
    }

    /// Whether a call that returns here is [open](super::sharing).
    pub fn is_open(self, automaton: &Automaton) -> bool {
        self.binding.0.is_none()
            && automaton
                .scan_states
                .get(self.state.index())
                .sharing
                .is_some()
    }

    /// A number that tells all values apart, for keys.
    pub fn code(self) -> u32 {
        self.state.0 << 6 | self.binding.0.map_or(0, |sharer| u32::from(sharer) + 1)
    }
}
