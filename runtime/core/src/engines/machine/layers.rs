//! Readings, and the layers that hold them. Equal layers have one id, so that a step over one is worked out once.

use super::spot::Spot;
use super::stacks::{StackId, Stacks};
use crate::tables::{ArmId, TokenId};
use crate::util::{KeyMap, mix, pair};
use alloc::vec::Vec;

/// A layer in the cache. The lowest bit says that it has several readings, which is all that a scan asks at each token.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct LayerId(pub u32);

impl LayerId {
    /// The layer below the start rule, where only the end of the input can come.
    pub const BOTTOM: Self = Self(0);
    /// The layer of a parser that has taken the last token of its function.
    pub const FINISHED: Self = Self(2);

    /// The layer of the only reading when a call has just returned, and the reductions of its arm are still to be made. A
    /// grammar with no forks has no other use for the lowest bit.
    pub fn returning_from(call: ArmId) -> Self {
        Self(call.0 << 1 | 1)
    }

    /// The reverse of [`returning_from`](Self::returning_from).
    pub fn returning_call(self) -> Option<ArmId> {
        (self.0 & 1 == 1).then_some(ArmId(self.0 >> 1))
    }

    /// 1 if the layer has several readings, else 0.
    #[inline(always)]
    pub fn is_undecided(self) -> usize {
        (self.0 & 1) as usize
    }

    fn index(self) -> usize {
        (self.0 >> 1) as usize
    }
}

/// One way through the part of the parser's stack that a layer holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Reading {
    /// The call that the reading lies in, among those that the layer below has open.
    pub call: u32,
    /// Where the reading's own open calls return to.
    pub stack: StackId,
    pub progress: Progress,
    pub standing: Standing,
    /// While a token is taken: how many of the reading's calls began at that token. Tail calls after the first do not
    /// count.
    pub new_calls: u32,
    /// How many [open calls](super::sharing) the reading is in together with the one before it. Equal stacks do not tell,
    /// since their calls may have begun at different tokens.
    pub common_calls: u32,
}

/// What decides between a reading and an earlier one that it meets.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Standing {
    /// How many of the first readings of its call the order alone does not put before this one. Since it parted from them,
    /// it has taken a later option of a choice that has no order, or has met a `#[greedy]`.
    pub rivals: u32,
    /// Whether the reading has met a `#[greedy]` in its call, which counts against the readings outside that.
    pub has_greedy: bool,
    /// Whether the reading has met one of its rivals. Only the forest can tell which of the two is right.
    pub is_tied: bool,
}

/// How far a reading has got in its call.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Progress {
    At(Spot),
    /// The reading goes on in this call of the layer above.
    Inside(u32),
    /// The reading has taken the last token of its call.
    Finished,
    /// While a token is taken: the reading has left its call, and the token is for the layer below.
    Returning,
}

impl Progress {
    pub fn spot(self) -> Option<Spot> {
        match self {
            Self::At(spot) => Some(spot),
            _ => None,
        }
    }

    /// A number that tells all values apart, for keys.
    pub fn code(self) -> u32 {
        match self {
            Self::Finished => 0,
            Self::Returning => 1,
            Self::At(spot) => 2 + 2 * spot.code(),
            Self::Inside(call) => 3 + 2 * call,
        }
    }
}

impl Reading {
    pub fn new(call: u32, stack: StackId, progress: Progress) -> Self {
        Self {
            call,
            stack,
            progress,
            standing: Standing::default(),
            new_calls: 0,
            common_calls: 0,
        }
    }

    fn hash(&self, seed: u64) -> u64 {
        let standing = self.standing;
        let counts = self.new_calls ^ self.common_calls << 6 ^ standing.rivals << 12;
        let flags = counts << 2 | u32::from(standing.has_greedy) << 1 | u32::from(standing.is_tied);
        let position = pair(self.stack.0, self.progress.code());
        mix(mix(seed, position), pair(self.call, flags))
    }
}

/// Where a layer's readings lie among all.
#[derive(Clone, Copy)]
struct Layer {
    first: u32,
    len: u32,
    /// The token that the layer's `Returning` readings bring along.
    token: Option<TokenId>,
}

impl Layer {
    fn of(self, all: &[Reading]) -> &[Reading] {
        &all[self.first as usize..][..self.len as usize]
    }
}

/// All layers of a cache. A layer's readings are sorted by their calls, and within a call by the grammar's order.
pub(super) struct Layers {
    layers: Vec<Layer>,
    readings: Vec<Reading>,
    known: KeyMap,
    pub stacks: Stacks,
}

impl Default for Layers {
    fn default() -> Self {
        let mut layers = Self {
            layers: Vec::new(),
            readings: Vec::new(),
            known: KeyMap::default(),
            stacks: Stacks::default(),
        };
        let bottom = Reading::new(0, StackId::EMPTY, Progress::Inside(0));
        // The token keeps it apart from an ordinary layer with that reading.
        layers.intern(&[bottom], Some(TokenId::INVALID));
        layers.intern(&[Reading::new(0, StackId::EMPTY, Progress::Finished)], None);
        layers
    }
}

impl Layers {
    pub fn readings(&self, id: LayerId) -> &[Reading] {
        self.layers[id.index()].of(&self.readings)
    }

    pub fn token(&self, id: LayerId) -> Option<TokenId> {
        self.layers[id.index()].token
    }

    /// The positions of the readings that lie in one call.
    pub fn in_call(&self, id: LayerId, call: u32) -> core::ops::Range<usize> {
        let readings = self.readings(id);
        let first = readings.partition_point(|reading| reading.call < call);
        first..readings.partition_point(|reading| reading.call <= call)
    }

    /// The id of the layer with these readings, which is added if it is new.
    pub fn intern(&mut self, readings: &[Reading], token: Option<TokenId>) -> LayerId {
        let seed = token.map_or(0, |token| u64::from(token.0) + 1);
        let hash = readings.iter().fold(seed, |hash, each| each.hash(hash));
        let index = self.known.find_or_add(hash, self.layers.len(), |index| {
            let layer = self.layers[index];
            layer.token == token && layer.of(&self.readings) == readings
        });
        if index == self.layers.len() {
            self.layers.push(Layer {
                first: self.readings.len() as u32,
                len: readings.len() as u32,
                token,
            });
            self.readings.extend_from_slice(readings);
        }
        LayerId((index as u32) << 1 | u32::from(readings.len() > 1))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.readings[..])
            + size_of_val(&self.layers[..])
            + self.known.bytes()
            + self.stacks.bytes()
    }
}
