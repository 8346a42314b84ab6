//! Moves the span of an empty `@` element into its alternative.
//!
//! It lies where the token before it ends, which is outside if only empty elements come before it. A helper cannot tell,
//! since alternatives share it. So the alternative moves the spans in a helper's value, before any action sees them.

use super::code::tuple;
use super::emitter::Emitter;
use crate::model::grammar::{ProductionId, Symbol};
use crate::model::values::{Operand, Type, TypeId};

impl Emitter<'_> {
    /// Whether the operand's value can hold a span that lies before this alternative.
    pub(super) fn may_lie_outside(&self, production: ProductionId, operand: &Operand) -> bool {
        let rule = self.grammar.productions[production].rule;
        self.grammar.rules[rule].helper.is_none() && self.leads_with_empty_span(production, operand)
    }

    fn leads_with_empty_span(&self, id: ProductionId, operand: &Operand) -> bool {
        let production = &self.grammar.productions[id];
        let Symbol::Rule(rule) = production.symbols[operand.position] else {
            return false;
        };
        if !self.can_be_empty(&production.symbols[..operand.position]) {
            return false;
        }
        let has_one = |&inner: &ProductionId| {
            let operands = self.values.recipes[inner].operands();
            operands
                .iter()
                .any(|each| self.leads_with_empty_span(inner, each))
        };
        let inner = &self.grammar.rules[rule];
        // A declared rule moves its own spans, and a list's earlier items have been looked at in its first production.
        let looks_inside = inner.helper.is_some() && !operand.is_text && rule != production.rule;
        operand.is_spanned && self.nullable.contains(rule)
            || looks_inside && inner.productions.iter().any(has_one)
    }

    /// The expression `value`, with each span in it that lies before the span `whole` moved to the start of that.
    pub(super) fn moved_inside(&self, value: &str, ty: TypeId, whole: &str) -> String {
        let moves = self.moves(ty, "__part");
        format!(
            "{{ let (mut __value, __whole) = ({value}, {whole}); let __part = &mut __value; {moves} __value }}"
        )
    }

    /// Statements that move the spans behind the reference `name`. They name no field, since rustc may not know the
    /// type yet.
    fn moves(&self, ty: TypeId, name: &str) -> String {
        let inside = |pattern: &str, subject: &str, inner: TypeId| match self.moves(inner, "__part")
        {
            moves if moves.is_empty() => moves,
            moves => format!("if let {pattern} = {subject} {{ {moves} }}"),
        };
        match &self.values.types[ty] {
            &Type::Spanned(inner) => {
                let moves = self.moves(inner, "__part");
                format!("{{ let __part = __rt::move_inside({name}, __whole); {moves} }}")
            }
            &Type::Option(inner) => inside("__rt::Some(__part)", name, inner),
            // A token comes before each later item.
            &Type::Vec(inner) => inside(
                "[__part, ..]",
                &format!("__rt::Vec::as_mut_slice({name})"),
                inner,
            ),
            Type::Tuple(parts) if !parts.is_empty() => {
                let part_name = |index: usize| format!("__part_{index}");
                let names = tuple((0..parts.len()).map(part_name));
                let parts = parts.iter().enumerate();
                let moves: String = parts
                    .map(|(index, &part)| self.moves(part, &part_name(index)))
                    .collect();
                format!("{{ let {names} = {name}; {moves} }}")
            }
            _ => String::new(),
        }
    }
}
