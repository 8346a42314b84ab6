//! Results beside their targets.

use super::table::Table;

#[derive(Clone, Copy)]
pub enum Target {
    AtLeast(f64),
    Above(f64),
    AtMost(f64),
}

pub struct Targets(Table);

impl Targets {
    pub fn new() -> Self {
        Self(Table::new(["measure", "result", "target", "met"]))
    }

    pub fn add(&mut self, measure: impl Into<String>, result: f64, target: Target) {
        let (wording, met) = match target {
            Target::AtLeast(bound) => (format!("at least {bound}"), result >= bound),
            Target::Above(bound) => (format!("above {bound}"), result > bound),
            Target::AtMost(bound) => (format!("at most {bound}"), result <= bound),
        };
        self.0.row([
            measure.into(),
            format!("{result:.2}"),
            wording,
            if met { "yes" } else { "**no**" }.into(),
        ]);
    }

    pub fn print(&self) {
        self.0.print();
    }
}
