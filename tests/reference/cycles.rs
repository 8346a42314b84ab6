//! Which rules of a plain grammar lead back to themselves.

use super::plain::{Plain, Production};

impl Plain {
    /// The rules that `rule` leads to by one or more `edges`.
    pub fn reach(&self, rule: usize, edges: impl Fn(&Production) -> Vec<usize>) -> Vec<usize> {
        let mut found = Vec::new();
        let mut pending = vec![rule];
        while let Some(rule) = pending.pop() {
            for next in self.of(rule).flat_map(&edges) {
                if !found.contains(&next) {
                    found.push(next);
                    pending.push(next);
                }
            }
        }
        found
    }

    /// For each rule, those that it leads to by `edges` and that lead back to it.
    pub fn cycles(&self, edges: impl Fn(&Production) -> Vec<usize>) -> Vec<Vec<usize>> {
        let rules = 0..self.rules.len();
        let reached: Vec<_> = rules.clone().map(|it| self.reach(it, &edges)).collect();
        let cycle = |rule: usize| {
            let is_mutual =
                |other: &usize| reached[rule].contains(other) && reached[*other].contains(&rule);
            rules.clone().filter(is_mutual).collect()
        };
        rules.clone().map(cycle).collect()
    }

    /// For each rule, those that it derives and that derive it without reading anything.
    pub fn loops(&self) -> Vec<Vec<usize>> {
        self.cycles(|production| self.sole_rules(production))
    }

    /// The rules whose text can be all of the production's.
    pub fn sole_rules(&self, production: &Production) -> Vec<usize> {
        let all = self.shortest(&production.symbols);
        let rules = production.symbols.iter().filter_map(|symbol| symbol.rule());
        rules
            .filter(|&rule| self.rules[rule].shortest == all)
            .collect()
    }

    /// Whether some rule derives itself, or has its left recursion behind an empty phrase.
    pub fn loops_unread(&self) -> bool {
        let leading = |production: &Production| -> Vec<usize> {
            let symbols = &production.symbols;
            let positions = (0..symbols.len()).filter(|&it| self.shortest(&symbols[..it]) == 0);
            positions.filter_map(|it| symbols[it].rule()).collect()
        };
        let cycles = self.cycles(leading);
        let is_hidden = |it: &Production| {
            leading(it)
                .iter()
                .skip(1)
                .any(|rule| cycles[it.rule].contains(rule))
        };
        self.productions.iter().any(is_hidden) || self.loops().iter().any(|it| !it.is_empty())
    }
}
