//! The seeded arithmetic input.

use super::random::Random;

const MAX_DEPTH: u32 = 20;

struct Generator {
    random: Random,
    out: String,
}

/// About `bytes` of integers, `+ - *` and parentheses.
pub fn generate(seed: u64, bytes: usize) -> String {
    let mut generator = Generator {
        random: Random::new(seed),
        out: String::new(),
    };
    generator.operand(0);
    while generator.out.len() < bytes {
        generator.operator();
        generator.operand(0);
    }
    generator.out
}

impl Generator {
    fn operator(&mut self) {
        self.out += self.random.pick(&["+", "-", "*", " + ", " - ", " * "]);
    }

    fn operand(&mut self, depth: u32) {
        if depth < MAX_DEPTH && self.random.one_in(4) {
            self.out.push('(');
            self.operand(depth + 1);
            for _ in 0..self.random.between(1, 3) {
                self.operator();
                self.operand(depth + 1);
            }
            self.out.push(')');
        } else {
            let digits = self.random.between(1, 6) as u32;
            self.out += &self.random.below(10usize.pow(digits)).to_string();
        }
    }
}
