//! What `#![views]` offers for each rule: which children its nodes can have, and which of them each binding names.

mod children;
mod pattern;

pub use pattern::Instruction;

use crate::base::diagnostic::Diagnostics;
use crate::base::limits::MAX_KINDS;
use crate::base::util::{BitSet, CollectVec, Map, Sort};
use crate::input::syntax::{Alternative, DeclarationId, Source};
use crate::model::grammar::{Grammar, Kind, KindId, RuleId, TokenId};
use children::{Count, Items, bodies_of};
use pattern::{Part, Tag};

/// The view of one declared rule. All uses of a rule with parameters share it.
pub struct View {
    pub kind: KindId,
    pub declaration: DeclarationId,
    pub bindings: Vec<Binding>,
    /// A selection for each rule and named token that can be a child.
    pub children: Vec<Selection>,
    /// The rules that it chooses among, if each alternative is one rule.
    pub variants: Option<Vec<KindId>>,
    /// The node's children as a regular expression. It is empty unless a binding goes by place.
    pub pattern: Vec<Instruction>,
}

/// The children that have one of some kinds.
#[derive(Default)]
pub struct Selection {
    pub kinds: Vec<KindId>,
    pub is_many: bool,
}

pub struct Binding {
    pub name: String,
    pub selection: Selection,
    /// Whether other children can have the same kinds, so that only the pattern tells which are meant.
    pub goes_by_place: bool,
}

/// The view of each rule, or none without `#![views]`. It may give the grammar further kinds.
pub fn build(source: &Source, grammar: &mut Grammar, diagnostics: &mut Diagnostics) -> Vec<View> {
    let Some(site) = source.views else {
        return Vec::new();
    };
    let alternatives = source.rules.iter().flat_map(|rule| &rule.alternatives);
    let mut elements = alternatives.flat_map(|each| &each.elements);
    if elements.any(|element| element.binding.is_some()) {
        tell_tokens_apart(grammar);
    }
    if grammar.kinds.len() > MAX_KINDS {
        let message = format!("a grammar with views has at most {MAX_KINDS} rules and tokens");
        diagnostics.error(site, message);
    }
    let mut instances = Map::<KindId, Vec<RuleId>>::default();
    for (id, rule) in grammar.rules.entries() {
        if let Some(kind) = rule.kind {
            instances.get_or_default(kind).push(id);
        }
    }
    let view_of = |(&kind, rules): (_, &Vec<_>)| view(source, grammar, kind, rules);
    let mut views = instances.iter().map(view_of).collect_vec();
    views.order_by(|view| view.kind);
    views
}

/// Gives each unnamed token a kind of its own, which users see as `_Token`. A binding's place can depend on the unnamed
/// tokens around it.
fn tell_tokens_apart(grammar: &mut Grammar) {
    let text = grammar.kinds[KindId::TOKEN].text.clone();
    for id in grammar.tokens.ids().filter(|&id| id > TokenId::INVALID) {
        if grammar.tokens[id].kind == KindId::TOKEN {
            grammar.tokens[id].kind = grammar.kinds.push(Kind {
                text: text.clone(),
                name: None,
            });
        }
    }
}

fn view(source: &Source, grammar: &Grammar, kind: KindId, rules: &[RuleId]) -> View {
    let declaration = grammar.rules[rules[0]].declaration;
    let bodies = rules.iter().flat_map(|&rule| bodies_of(grammar, rule));
    let bodies = bodies.collect_vec();

    let mut children: Vec<Selection> = children::count(grammar, &bodies, &Some)
        .iter()
        .filter(|(kind, _)| grammar.kinds[**kind].name.is_some())
        .map(|(&kind, &count)| Selection {
            kinds: vec![kind],
            is_many: count == Count::Many,
        })
        .collect_vec();
    children.order_by(|child| child.kinds[0]);

    let mut bindings = Vec::new();
    let mut alternatives = Vec::new();
    let written = &source.rules[declaration].alternatives;
    for production in rules.iter().flat_map(|&rule| grammar.productions_of(rule)) {
        // Each use of a rule with parameters has those of the alternatives that its flags leave.
        let alternative = written.iter().filter(|it| it.site == production.site);
        let elements = alternative.flat_map(Alternative::solid_elements);
        let parts = elements.zip(&production.symbols).map(|(element, &symbol)| {
            let name = element.binding.as_ref().map(|binding| &binding.name.text);
            Part {
                symbol,
                tag: name.map(|name| bind(&mut bindings, name, children::items(grammar, symbol))),
            }
        });
        alternatives.push(parts.collect_vec());
    }
    let mut pattern = Vec::new();
    if !bindings.is_empty() {
        pattern = pattern::build(grammar, &alternatives);
        for (number, binding) in bindings.iter_mut().enumerate() {
            binding.goes_by_place = pattern.iter().any(|step| {
                matches!(*step, Instruction::Child { kind, binding: own } if own != Some(number) && binding.selection.kinds.contains(&kind))
            });
        }
    }
    if !bindings.iter().any(|binding| binding.goes_by_place) {
        pattern.clear();
    }
    View {
        kind,
        declaration,
        bindings,
        children,
        variants: children::variants(grammar, &bodies),
        pattern,
    }
}

/// Notes one more element that has the name.
fn bind(bindings: &mut Vec<Binding>, name: &str, items: Items) -> Tag {
    let known = bindings.iter().position(|binding| binding.name == name);
    let binding = known.unwrap_or_else(|| {
        bindings.push(Binding {
            name: name.to_owned(),
            selection: Selection::default(),
            goes_by_place: false,
        });
        bindings.len() - 1
    });
    let selection = &mut bindings[binding].selection;
    let mut kinds: BitSet<KindId> = selection.kinds.iter().copied().collect();
    kinds.add(&items.kinds);
    selection.kinds = kinds.iter().collect_vec();
    selection.is_many |= items.is_many;
    Tag {
        binding,
        kinds: items.kinds,
    }
}
