//! The speeds of several parsers on several inputs.

use super::table::Table;

pub struct Speed {
    pub parser: &'static str,
    pub input: String,
    pub mb_per_second: f64,
}

pub struct Speeds(pub Vec<Speed>);

impl Speeds {
    pub fn parsers(&self) -> Vec<&str> {
        distinct(self.0.iter().map(|speed| speed.parser))
    }

    pub fn inputs(&self) -> Vec<&str> {
        distinct(self.0.iter().map(|speed| speed.input.as_str()))
    }

    pub fn get(&self, parser: &str, input: &str) -> Option<f64> {
        self.0
            .iter()
            .find(|speed| speed.parser == parser && speed.input == input)
            .map(|speed| speed.mb_per_second)
    }

    /// How many times as fast as `base` the parser is, if both ran.
    pub fn ratio(&self, parser: &str, base: &str, input: &str) -> Option<f64> {
        Some(self.get(parser, input)? / self.get(base, input)?)
    }

    pub fn print(&self, base: &str) {
        let inputs = self.inputs();
        let corner = if self.parsers().contains(&base) {
            format!("MB/s (ratio to {base})")
        } else {
            "MB/s".into()
        };
        let mut table = Table::new([corner.as_str()].into_iter().chain(inputs.iter().copied()));
        for parser in self.parsers() {
            let cell =
                |input: &&str| match (self.get(parser, input), self.ratio(parser, base, input)) {
                    (Some(speed), Some(ratio)) => format!("{speed:.1} ({ratio:.2})"),
                    (Some(speed), None) => format!("{speed:.1}"),
                    (None, _) => String::new(),
                };
            table.row([parser.into()].into_iter().chain(inputs.iter().map(cell)));
        }
        table.print();
    }
}

/// In the order of first appearance.
fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}
