//! How the definitions of a grammar use each other.

use super::expression::{Definition, Kind};
use super::regular::Languages;
use crate::names::Names;
use crate::sources::Sources;
use crate::start::{self, Uses};
use leftmost_compiler::base::util::{BitSet, IndexVec, ids, reachable};
use std::collections::HashMap;

ids! {
    DefinitionId;
}

pub struct Rules {
    pub definitions: IndexVec<DefinitionId, Definition>,
    pub uses: IndexVec<DefinitionId, Vec<DefinitionId>>,
    pub languages: Languages,
}

impl Rules {
    pub fn new(definitions: Vec<Definition>) -> Self {
        let definitions: IndexVec<DefinitionId, _> = definitions.into_iter().collect();
        let ids: HashMap<_, _> = definitions
            .entries()
            .map(|(id, each)| (each.name.clone(), id))
            .collect();
        let uses = definitions.map(|each| {
            each.body
                .names()
                .filter_map(|name| ids.get(name).copied())
                .collect()
        });
        let order = without_recursion(&uses);
        Self {
            languages: Languages::new(order.into_iter().map(|id| &definitions[id])),
            definitions,
            uses,
        }
    }

    /// The rule that is `named`, or else the `likely` one, with a warning if that leads to few others.
    pub fn start(
        &self,
        named: Option<&str>,
        likely: DefinitionId,
        sources: &mut Sources,
    ) -> DefinitionId {
        if let Some(named) = named {
            let names = Names::new(self.definitions.iter().map(|each| &*each.name));
            let mut ids = self.definitions.ids();
            return ids
                .find(|&id| names.is_called(&self.definitions[id].name, named))
                .unwrap_or(likely);
        }
        let uses = self.definitions.iter().map(|each| Uses {
            name: &each.name,
            names: each.body.names().collect(),
            place: each.place,
        });
        start::warn_if_small(
            &Vec::from_iter(uses),
            &self.definitions[likely].name,
            sources,
        );
        likely
    }

    pub fn is_regular(&self, id: DefinitionId) -> bool {
        self.languages.of_name(&self.definitions[id].name).is_some()
    }

    /// The roots, and all definitions that they lead to.
    pub fn reached(&self, roots: impl IntoIterator<Item = DefinitionId>) -> BitSet<DefinitionId> {
        reachable(roots.into_iter().collect(), &self.uses)
    }

    /// Writes each `A - B` as what it leaves.
    pub fn remove_exceptions(&mut self, sources: &mut Sources) {
        let languages = &mut self.languages;
        for definition in self.definitions.iter_mut() {
            definition.body.change(&mut |part| {
                let Kind::Except(both) = &part.kind else {
                    return;
                };
                let left = languages
                    .of(part)
                    .and_then(|left| languages.written(left, part.place));
                let common = languages.of(&both[0]).zip(languages.of(&both[1]));
                let common = common.and_then(|(kept, excluded)| languages.common(kept, excluded));
                let could_be_operand = matches!(both[1].kind, Kind::Name(_));
                if could_be_operand && common.and_then(|common| languages.is_empty(common)) == Some(true) {
                    let message = "this `-` is read as an exception, but excludes nothing: quote it if it is a token";
                    sources.warn_once(part.place, message);
                }
                let is_recursive = both[0]
                    .names()
                    .chain(both[1].names())
                    .any(|name| languages.of_name(name).is_none());
                *part = left.unwrap_or_else(|| {
                    let cause = match is_recursive {
                        true => "a rule in it is recursive",
                        false => "it leaves nothing, or too much to write out",
                    };
                    let message = format!(
                        "this exception does not carry over, since {cause}: it excludes nothing now"
                    );
                    sources.warn(both[1].place, message);
                    both[0].clone()
                });
            });
        }
    }
}

/// The definitions that lead to no recursion, each after those that it uses.
fn without_recursion(uses: &IndexVec<DefinitionId, Vec<DefinitionId>>) -> Vec<DefinitionId> {
    let mut users = uses.map(|_| Vec::new());
    for (user, used) in uses.entries() {
        used.iter().for_each(|&id| users[id].push(user));
    }
    let mut waiting = uses.map(Vec::len);
    let mut ready: Vec<_> = uses.ids().filter(|&id| waiting[id] == 0).collect();
    let mut order = Vec::new();
    while let Some(id) = ready.pop() {
        order.push(id);
        for &user in &users[id] {
            waiting[user] -= 1;
            ready.extend((waiting[user] == 0).then_some(user));
        }
    }
    order
}
