//! Collects the `enum`s and `struct`s that rules declare, and finds where they need boxes and lifetimes.

use super::state::{Lowering, Scope};
use crate::base::diagnostic::Diagnostic;
use crate::base::util::{BitSet, CollectVec, Components, IndexVec, Interner, close_over};
use crate::input::syntax::{Alternative, Name, RuleResult};
use crate::model::values::{
    Bound, Derived, DerivedId, Field, Recipe, Type, TypeId, Values, Variant,
};

impl Lowering<'_> {
    pub(super) fn find_derived(&self, name: &str) -> Option<DerivedId> {
        let derived = &self.values.derived;
        derived.ids().find(|&id| derived[id].name.text == name)
    }

    pub(super) fn declare_derived_types(&mut self) {
        for (id, rule) in self.source.rules.entries() {
            let Some(result @ (RuleResult::Enum(name) | RuleResult::Struct(name))) = &rule.result
            else {
                continue;
            };
            let is_enum = matches!(result, RuleResult::Enum(_));
            if name.text == "SyntaxKind" {
                let message = "the macro declares `SyntaxKind` itself: choose another name";
                self.diagnostics.error(name.site, message);
                continue;
            }
            // Several rules may declare one type, and each adds its variants.
            let derived = self.find_derived(&name.text).unwrap_or_else(|| {
                self.values.derived.push(Derived {
                    name: name.clone(),
                    is_enum,
                    declarations: Vec::new(),
                    variants: Vec::new(),
                    lifetimes: Vec::new(),
                    unlinks: false,
                })
            });
            let derived = &mut self.values.derived[derived];
            derived.declarations.push(id);
            if derived.is_enum != is_enum {
                let message = format!("`{name}` cannot be both an enum and a struct");
                let error = Diagnostic::error(name.site, message);
                self.diagnostics
                    .push(error.with_related(derived.name.site, "it is first declared here"));
            }
        }
    }

    /// The recipe that builds the variant `name` of the rule's enum, or its struct if there is no name.
    pub(super) fn variant(
        &mut self,
        name: Option<&Name>,
        alternative: &Alternative,
        bound: Vec<Bound>,
        scope: Scope<'_>,
    ) -> Recipe {
        let is_enum = matches!(scope.declaration.result, Some(RuleResult::Enum(_)));
        if let Some(name) = name.filter(|_| !is_enum) {
            let message = format!(
                "`=> {name}` builds a variant, so its rule needs a type like `-> enum Expr`"
            );
            self.diagnostics.error(name.site, message);
            return Recipe::Unit;
        }
        // Here and in the next test, the mistake was reported when the type was declared.
        let Type::Derived(id) = self.values.types[self.values.rules[scope.rule]] else {
            return Recipe::Unit;
        };
        let derived = &mut self.values.derived[id];
        if derived.is_enum != is_enum {
            return Recipe::Unit;
        }
        // A struct is kept as an enum with one variant of its own name.
        let name = name.cloned().unwrap_or_else(|| Name {
            site: alternative.site,
            ..derived.name.clone()
        });
        let mut variants = derived.variants.iter();
        let known = variants.position(|variant| variant.name.text == name.text);
        let index = known.unwrap_or_else(|| {
            let fields = bound.iter().map(|each| Field {
                name: each.binding.name.clone(),
                ty: each.operand.ty,
                nests: false,
            });
            derived.variants.push(Variant {
                name: name.clone(),
                attributes: Vec::new(),
                fields: fields.collect_vec(),
            });
            derived.variants.len() - 1
        });
        let variant = &mut derived.variants[index];
        for attribute in alternative.attributes.for_rustc() {
            // Each use of a rule with parameters comes here again with the same attributes.
            let mut known = variant.attributes.iter();
            if !known.any(|known| known.site == attribute.site) {
                variant.attributes.push(attribute.clone());
            }
        }
        // The first alternative fixes the fields. A later one may bind them in any order.
        let bound_to = |field: &Field| {
            bound
                .iter()
                .find(|it| it.binding.name.text == field.name.text)
        };
        let fields = variant.fields.iter().filter_map(bound_to);
        let fields = fields.map(|each| each.operand).collect_vec();
        let is_alike = fields.len() == bound.len() && fields.len() == variant.fields.len();
        let types = variant.fields.iter().map(|field| field.ty).collect_vec();
        let first = variant.name.site;
        let differs = |(operand, &ty): (&crate::model::values::Operand, &TypeId)| {
            operand.ty != ty && !self.values.is_unknown(ty) && !self.values.is_unknown(operand.ty)
        };
        // rustc would find this too, but in generated code that the author cannot see.
        if !is_alike || fields.iter().zip(&types).any(differs) {
            let message =
                format!("each alternative that builds `{name}` must bind the same names and types");
            // Two uses of one rule with parameters can disagree, and then there is no other place to show.
            let error = Diagnostic::error(name.site, message);
            self.diagnostics.push(if first == name.site {
                error
            } else {
                error.with_related(first, "the first is here")
            });
            return Recipe::Unit;
        }
        Recipe::Construct {
            derived: id,
            variant: index,
            fields,
        }
    }

    pub(super) fn finish_derived_types(&mut self) {
        for derived in self.values.derived.iter() {
            if !derived.is_enum && derived.variants.is_empty() && !self.source.is_broken {
                let message = format!(
                    "no alternative gives `{}` its fields: bind them, and leave out the action",
                    derived.name.text
                );
                self.diagnostics.error(derived.name.site, message);
            }
        }
        self.values.add_boxes();
        self.values.add_lifetimes();
    }
}

impl Values {
    fn field_types(&self, derived: DerivedId) -> impl Iterator<Item = TypeId> {
        self.derived[derived].fields().map(|field| field.ty)
    }

    /// For each derived type, those that its fields hold: anywhere, or only where no `Vec` stands between.
    fn holdings(&self, through_lists: bool) -> IndexVec<DerivedId, Vec<DerivedId>> {
        let held_by = |derived| {
            let mut held = Vec::new();
            let mut pending = self.field_types(derived).collect_vec();
            while let Some(ty) = pending.pop() {
                match &self.types[ty] {
                    Type::Derived(inner) => held.push(*inner),
                    Type::Vec(_) | Type::Written { .. } if !through_lists => {}
                    other => pending.extend(other.parts()),
                }
            }
            held
        };
        self.derived.ids().map(held_by).collect()
    }

    fn add_boxes(&mut self) {
        // A cycle with no `Vec` on it would have no size, and needs a box. A cycle through a `Vec` has a size, but
        // still recurses when it is dropped.
        let cycles = Components::new(&self.holdings(false));
        let all_cycles = Components::new(&self.holdings(true));
        for owner in self.derived.ids() {
            let mut variants = std::mem::take(&mut self.derived[owner].variants);
            for field in variants.iter_mut().flat_map(|variant| &mut variant.fields) {
                field.ty = self.boxed(field.ty, &|inner| cycles.together(owner, inner));
                field.nests =
                    self.has_list_of(field.ty, &|inner| all_cycles.together(owner, inner));
            }
            self.derived[owner].variants = variants;
            let mut members = all_cycles.around(owner).iter();
            self.derived[owner].unlinks = members.any(|&member| cycles.on_cycle(member));
        }
    }

    fn has_list_of(&self, ty: TypeId, is_recursive: &dyn Fn(DerivedId) -> bool) -> bool {
        let mut recurs = |part: &Type| matches!(part, Type::Derived(inner) if is_recursive(*inner));
        let mut nests =
            |it: &Type| matches!(it, Type::Vec(item) if self.any_part(*item, &mut recurs));
        self.any_part(ty, &mut nests)
    }

    fn boxed(&mut self, ty: TypeId, is_recursive: &dyn Fn(DerivedId) -> bool) -> TypeId {
        let boxed = match self.types[ty].clone() {
            Type::Derived(inner) if is_recursive(inner) => Type::Child(ty),
            Type::Option(part) => Type::Option(self.boxed(part, is_recursive)),
            Type::Spanned(part) => Type::Spanned(self.boxed(part, is_recursive)),
            Type::Tuple(parts) => {
                let parts = parts.iter().map(|&part| self.boxed(part, is_recursive));
                Type::Tuple(parts.collect_vec())
            }
            other => other,
        };
        self.types.intern(boxed)
    }

    fn add_lifetimes(&mut self) {
        let mut names = Interner::<usize, String>::default();
        // `'input` gets the first number, and so comes first in every type that has it.
        let input = names.intern("input".to_owned());
        let mut own = |derived| {
            let mut found = BitSet::default();
            for ty in self.field_types(derived) {
                self.any_part(ty, &mut |part| {
                    match part {
                        Type::Text => _ = found.insert(input),
                        Type::Written { written, .. } => {
                            let lifetimes = self.written[*written].lifetimes.iter();
                            found.add(&lifetimes.map(|name| names.intern(name.clone())).collect());
                        }
                        _ => {}
                    }
                    false
                });
            }
            found
        };
        let mut lifetimes: IndexVec<DerivedId, _> = self.derived.ids().map(&mut own).collect();
        // A type needs the lifetimes of all the derived types inside it too.
        close_over(&self.holdings(true), &mut lifetimes);
        for (derived, found) in self.derived.iter_mut().zip(lifetimes) {
            derived.lifetimes = found.iter().map(|name| names[name].clone()).collect_vec();
        }
    }
}
