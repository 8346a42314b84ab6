//! The grammar that the parsers work on.

use crate::base::util::{BitSet, CollectVec, IndexVec, Interner, Sort, equivalence_classes};
use crate::model::analyse::Sets;
use crate::model::grammar::{Production, ProductionId, RuleId, Symbol, TokenSet};

/// The copies of all rules. They and their productions have ids of their own, and each names the written one that it copies.
#[derive(Clone, Default)]
pub struct Copies {
    pub rules: IndexVec<RuleId, RuleCopy>,
    /// A rule's productions follow each other.
    pub productions: IndexVec<ProductionId, Production>,
    pub written: IndexVec<ProductionId, ProductionId>,
    pub starts: Vec<RuleId>,
}

#[derive(Clone)]
pub struct RuleCopy {
    pub written: RuleId,
    /// The copy takes only the operators from this one of its rule's levels on, counted from 0.
    pub level: usize,
    pub productions: Vec<ProductionId>,
}

impl RuleCopy {
    pub(super) fn without_productions(&self) -> Self {
        Self {
            productions: Vec::new(),
            ..*self
        }
    }
}

impl Copies {
    pub fn sets(&self) -> Sets {
        Sets::new(self.rules.len(), &self.productions)
    }

    /// Whether some production may not end before some token.
    pub fn has_restrictions(&self) -> bool {
        let mut productions = self.productions.iter();
        productions.any(|production| !production.not_before.is_empty())
    }

    /// The symbol of the written grammar that one of the copies' stands for.
    pub fn written_symbol(&self, symbol: Symbol) -> Symbol {
        match symbol {
            Symbol::Token(_) => symbol,
            Symbol::Rule(copy) => Symbol::Rule(self.rules[copy].written),
        }
    }

    /// Adds a production that is like `model`, which is a copy of `written`, to the rule `rule`.
    pub(super) fn add(
        &mut self,
        rule: RuleId,
        written: ProductionId,
        model: &Production,
        symbols: Vec<Symbol>,
        not_before: TokenSet,
    ) {
        let id = self.productions.push(Production {
            operator: model.operator,
            is_guard: model.is_guard,
            not_before,
            ..Production::plain(rule, symbols, model.site)
        });
        self.written.push(written);
        self.rules[rule].productions.push(id);
    }

    /// For each rule, the rules that its productions name.
    pub(super) fn uses(&self) -> IndexVec<RuleId, Vec<RuleId>> {
        self.rules.map(|rule| {
            let productions = rule.productions.iter().map(|&id| &self.productions[id]);
            productions.flat_map(Production::rules).collect_vec()
        })
    }

    /// The copies without the `dropped` productions, and without the rules that only those lead to.
    pub(super) fn without(&self, dropped: &BitSet<ProductionId>) -> Self {
        self.renumbered(Interner::default(), &|rule| rule, dropped)
    }

    /// Copies the rules in `order`, and then all that they and the start rules lead to. Each use of a rule becomes one of its
    /// `stand_in`.
    fn renumbered(
        &self,
        mut order: Interner<RuleId, RuleId>,
        stand_in: &dyn Fn(RuleId) -> RuleId,
        dropped: &BitSet<ProductionId>,
    ) -> Self {
        let mut new = Self::default();
        for &start in &self.starts {
            new.starts.push(order.intern(stand_in(start)));
        }
        while let Some(&old) = order.get(new.rules.len()) {
            let rule = new.rules.push(self.rules[old].without_productions());
            for &id in self.rules[old]
                .productions
                .iter()
                .filter(|&&id| !dropped.contains(id))
            {
                let model = &self.productions[id];
                let symbols = model.symbols.iter().map(|symbol| match *symbol {
                    Symbol::Token(_) => *symbol,
                    Symbol::Rule(old) => Symbol::Rule(order.intern(stand_in(old))),
                });
                new.add(
                    rule,
                    self.written[id],
                    model,
                    symbols.collect_vec(),
                    model.not_before.clone(),
                );
            }
        }
        new
    }

    /// Merges into one rule all copies that take the same phrases in the same way.
    pub(super) fn merged(&self) -> Self {
        let labels = self.rules.iter().map(|rule| {
            let label = |&id: &ProductionId| (self.written[id], &self.productions[id].not_before);
            let productions = rule.productions.iter().map(label).collect_vec();
            (rule.written, rule.level, productions)
        });
        let same = equivalence_classes(labels, &self.uses());

        // The order of the written rules settles ties in later passes, and so is kept.
        let mut distinct = same.ids().filter(|&id| same[id] == id).collect_vec();
        distinct.order_by(|&id| (self.rules[id].level > 0, self.rules[id].written, id));
        self.renumbered(
            distinct.into_iter().collect(),
            &|rule| same[rule],
            &BitSet::default(),
        )
    }
}
