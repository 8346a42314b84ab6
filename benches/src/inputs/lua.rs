//! Seeded Lua modules, laid out like library code: commented functions of short, indented statements.

use super::File;
use super::random::Random;

const NAMES: &str = "i k v n s t self name value list path key index result options item file error_text format \
                     install function_name node count lines table string dir version";
const PROSE: &str =
    "the a of to is if and returns given table string value list file when not found for each name";
const OPERATORS: &str = "== == ~= and and or or .. .. + + - * / < > <= >= % // ^ & | << >>";
const MAX_BLOCK_DEPTH: usize = 4;
const EXPRESSION_DEPTH: usize = 2;

struct Generator {
    random: Random,
    out: String,
    depth: usize,
}

/// `files` modules of about `bytes` each.
pub fn generate(seed: u64, files: usize, bytes: usize) -> Vec<File> {
    let mut generator = Generator {
        random: Random::new(seed),
        out: String::new(),
        depth: 0,
    };
    (0..files)
        .map(|index| File {
            name: format!("module {index}"),
            text: generator.module(bytes),
        })
        .collect()
}

impl Generator {
    fn module(&mut self, bytes: usize) -> String {
        self.out = format!("--[[\n{}\n]]\nlocal M = {{}}\n", self.prose(40));
        while self.out.len() < bytes {
            self.out.push('\n');
            for _ in 0..self.random.below(6) {
                self.comment();
            }
            let head = format!(
                "function M{}{}({})",
                self.random.word(". . :"),
                self.name(),
                self.names()
            );
            self.block(&head);
            self.line("end");
        }
        self.line("return M");
        std::mem::take(&mut self.out)
    }

    fn line(&mut self, text: &str) {
        self.out += &format!("{}{text}\n", "    ".repeat(self.depth));
    }

    fn comment(&mut self) {
        let text = format!("-- {}", self.prose(16));
        self.line(&text);
    }

    /// The line `head` and the statements under it. The caller closes the block.
    fn block(&mut self, head: &str) {
        self.line(head);
        self.depth += 1;
        for _ in 0..self.random.between(1, (6 / self.depth).max(1)) {
            if self.depth < MAX_BLOCK_DEPTH && self.random.one_in(3) {
                self.compound()
            } else {
                self.simple()
            }
        }
        if self.random.one_in(3) {
            let text = format!("return {}", self.expression(EXPRESSION_DEPTH));
            self.line(&text);
        }
        self.depth -= 1;
    }

    fn simple(&mut self) {
        let text = match self.random.below(8) {
            0 => return self.comment(),
            1..4 => format!(
                "local {} = {}",
                self.names(),
                self.expression(EXPRESSION_DEPTH)
            ),
            4 | 5 => format!(
                "{} = {}",
                self.variable(),
                self.expression(EXPRESSION_DEPTH)
            ),
            _ => self.call(EXPRESSION_DEPTH),
        };
        self.line(&text);
    }

    fn compound(&mut self) {
        let head = match self.random.below(12) {
            0 | 1 => format!("for {} in {} do", self.names(), self.call(1)),
            2 => format!("for i = 1, #{} do", self.variable()),
            3 => format!("while {} do", self.expression(EXPRESSION_DEPTH)),
            4 => format!("local {} = function({}, ...)", self.name(), self.names()),
            _ => return self.conditional(),
        };
        self.block(&head);
        self.line("end");
    }

    fn conditional(&mut self) {
        let mut keyword = "if";
        while keyword == "if" || self.random.one_in(6) {
            let head = format!("{keyword} {} then", self.expression(EXPRESSION_DEPTH));
            self.block(&head);
            keyword = "elseif";
        }
        if self.random.one_in(4) {
            self.block("else");
        }
        self.line("end");
    }

    fn expression(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.atom();
        }
        let inner = depth - 1;
        match self.random.below(16) {
            0..4 => format!(
                "{} {} {}",
                self.expression(inner),
                self.random.word(OPERATORS),
                self.expression(inner)
            ),
            4..8 => self.call(depth),
            8 => format!(
                "{}{}",
                self.random.pick(&["not ", "not ", "#", "-"]),
                self.variable()
            ),
            9 => format!("({})", self.expression(inner)),
            10 => format!(
                "{{ {} }}",
                self.list(4, |this| format!(
                    "{} = {}",
                    this.name(),
                    this.expression(inner)
                ))
            ),
            _ => self.atom(),
        }
    }

    fn atom(&mut self) -> String {
        match self.random.below(12) {
            0 => self.random.word("nil true false"),
            1 => self.random.word("0 1 1 2 10 255 0.5 1e3 0xff"),
            2 => format!(
                "\"{}{}\"",
                self.prose(7),
                self.random.pick(&["", "", ": ", "\\n"])
            ),
            3 => format!("'{}'", self.name()),
            _ => self.variable(),
        }
    }

    fn call(&mut self, depth: usize) -> String {
        let callee = if self.random.one_in(4) {
            format!("{}:{}", self.name(), self.name())
        } else {
            self.variable()
        };
        format!(
            "{callee}({})",
            self.list(3, |this| this.expression(depth - 1))
        )
    }

    fn variable(&mut self) -> String {
        match self.random.below(10) {
            0 => format!("{}[{}]", self.name(), self.name()),
            1..4 => self.random.words(NAMES, 2, 2, "."),
            _ => self.name(),
        }
    }

    fn list(&mut self, most: usize, item: impl Fn(&mut Self) -> String) -> String {
        (0..self.random.between(0, most))
            .map(|_| item(self))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn name(&mut self) -> String {
        self.random.word(NAMES)
    }

    fn names(&mut self) -> String {
        self.random.words(NAMES, 1, 2, ", ")
    }

    fn prose(&mut self, most: usize) -> String {
        self.random.words(PROSE, most / 3, most, " ")
    }
}
