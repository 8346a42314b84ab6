//! A linear congruential generator: the same inputs on every machine, with no dependency.

pub struct Random {
    state: u64,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { state: seed }
    }

    pub fn below(&mut self, n: usize) -> usize {
        self.state = self
            .state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % n
    }

    /// Both ends included.
    pub fn between(&mut self, low: usize, high: usize) -> usize {
        low + self.below(high - low + 1)
    }

    pub fn one_in(&mut self, n: usize) -> bool {
        self.below(n) == 0
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// From `low` to `high` of the space-separated words of `vocabulary`, with `separator` between them.
    pub fn words(&mut self, vocabulary: &str, low: usize, high: usize, separator: &str) -> String {
        let words: Vec<_> = vocabulary.split(' ').collect();
        (0..self.between(low, high))
            .map(|_| self.pick(&words))
            .collect::<Vec<_>>()
            .join(separator)
    }

    pub fn word(&mut self, vocabulary: &str) -> String {
        self.words(vocabulary, 1, 1, "")
    }

    /// With no leading zero.
    pub fn digits(&mut self, count: usize) -> String {
        (0..count)
            .map(|place| char::from(b'0' + self.between(usize::from(place == 0), 9) as u8))
            .collect()
    }
}
