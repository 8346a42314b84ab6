//! Lowers the types that the author wrote.

use super::state::Lowering;
use crate::base::util::CollectVec;
use crate::input::syntax::{self, RuleDeclaration, RuleResult, TypeForm};
use crate::model::values::{Argument, Type, TypeId};

impl<'a> Lowering<'a> {
    pub(super) fn declare_types(&mut self) {
        // In the order of `TypeId`'s constants.
        for ty in [Type::Tuple(Vec::new()), Type::Text, Type::Unknown] {
            self.values.types.intern(ty);
        }
        self.declare_derived_types();
    }

    pub(super) fn rule_type(
        &mut self,
        declaration: &'a RuleDeclaration,
        arguments: &[Argument],
    ) -> TypeId {
        match &declaration.result {
            // The rule could not be read, and its type may have been lost with it.
            None if declaration.alternatives.is_empty() && !self.values.builds_tree => {
                TypeId::UNKNOWN
            }
            None => TypeId::UNIT,
            Some(RuleResult::Written(ty)) => self.written_type(ty, arguments),
            Some(RuleResult::Enum(name) | RuleResult::Struct(name)) => {
                self.find_derived(&name.text).map_or(TypeId::UNKNOWN, |id| {
                    self.values.types.intern(Type::Derived(id))
                })
            }
        }
    }

    /// Lowers a written type. It stays in the author's words, unless a derived type in it may need a box or a lifetime.
    pub(super) fn written_type(&mut self, ty: &'a syntax::Type, arguments: &[Argument]) -> TypeId {
        // Only the arguments that the type names are part of it, so that uses with other ones share it.
        let mut used = arguments.to_vec();
        used.retain(|each| ty.names.contains(&each.name));
        let holds_derived = ty.names.iter().any(|it| self.find_derived(it).is_some())
            || used.iter().any(|each| self.values.holds_derived(each.ty));
        let lowered = match &ty.form {
            TypeForm::Named(name) if used.iter().any(|each| each.name == *name) => {
                return used[0].ty;
            }
            TypeForm::Named(name) => self.find_derived(name).map(Type::Derived),
            TypeForm::Vec(item) if holds_derived => {
                Some(Type::Vec(self.written_type(item, arguments)))
            }
            TypeForm::Option(item) if holds_derived => {
                Some(Type::Option(self.written_type(item, arguments)))
            }
            TypeForm::Tuple(parts) if holds_derived || parts.is_empty() => {
                let parts = parts.iter().map(|part| self.written_type(part, arguments));
                Some(Type::Tuple(parts.collect_vec()))
            }
            // The type of a token's text is known by its spelling, so that it equals that of the tokens.
            _ => (ty.text.replace(' ', "") == "&'inputstr").then_some(Type::Text),
        };
        let lowered = lowered.unwrap_or_else(|| {
            let written = *self
                .written_types
                .get_or(&ty.text, |_| self.values.written.push(ty.clone()));
            Type::Written {
                written,
                arguments: used,
            }
        });
        self.values.types.intern(lowered)
    }
}
