//! The choices at which a parser scans ahead, in the author's words.

use leftmost_compiler::model::grammar::{
    Grammar, Helper, ProductionId, RuleId, TokenSet, TokenSource,
};
use leftmost_compiler::planning::automaton::{Fork, Stage, StateId};
use leftmost_compiler::planning::topdown::{Functions, NodeId};
use leftmost_compiler::{Compilation, report::check, with_plain_operators};
use std::collections::HashMap;

/// How far a scan can go. The order is from near to far.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Tokens(usize),
    /// No bound is proved.
    Any,
}

/// One choice of the grammar. The parser may have a fork for it in several places.
pub struct Choice {
    /// The rule that it is written in.
    pub rule: String,
    /// The alternatives that one token does not tell apart, or the option or repeat that may go on.
    pub between: Vec<String>,
    /// The tokens at which a scan starts.
    pub tokens: TokenSet,
    nodes: Vec<NodeId>,
}

/// One fork of the parser, as the choice that it makes and the spelling of its options.
pub struct ForkChoice {
    /// The position of its choice in [`Choices::all`].
    pub choice: usize,
    pub options: Vec<String>,
}

/// The choices that scan ahead, in the order of their rules.
#[derive(Default)]
pub struct Choices {
    pub all: Vec<Choice>,
    pub places: HashMap<StateId, ForkChoice>,
}

/// Why the compilation has no descent, if it is sound and has none.
pub fn why_earley(compilation: &Compilation) -> Option<String> {
    compilation
        .parser
        .as_ref()
        .filter(|it| it.predictive.is_none())?;
    let mut unmarked = with_plain_operators(&compilation.grammar).into_owned();
    unmarked.mark = None;
    unmarked.rules.iter_mut().for_each(|rule| rule.mark = None);
    let obstacles = check::obstacles(&unmarked);
    let cause = obstacles
        .first()
        .and_then(|first| first.message.lines().next());
    let cause = cause.unwrap_or("a rule can come back to itself without reading a token");
    Some(format!(
        "Earley's parser reads the whole input, which is far slower than descent: {cause}"
    ))
}

fn is_repeat(grammar: &Grammar, rule: RuleId) -> bool {
    use Helper::{OneOrMore, Optional, ZeroOrMore};
    matches!(
        grammar.rules[rule].helper,
        Some(Optional | ZeroOrMore | OneOrMore)
    )
}

/// The alternatives that one of a fork's options reads.
fn spell_option(grammar: &Grammar, fork: &Fork, productions: &[ProductionId]) -> Vec<String> {
    match productions {
        [] => vec![format!("the end of {}", grammar.rules[fork.rule].name)],
        _ => productions
            .iter()
            .map(|&id| spell_production(grammar, fork, id))
            .collect(),
    }
}

fn spell_production(grammar: &Grammar, fork: &Fork, id: ProductionId) -> String {
    let production = &grammar.productions[id];
    let rule = &grammar.rules[production.rule];
    match rule.helper {
        Some(Helper::Optional | Helper::ZeroOrMore) if production.symbols.is_empty() => {
            format!("no {}", rule.name)
        }
        Some(Helper::Optional | Helper::ZeroOrMore) => rule.name.clone(),
        Some(Helper::OneOrMore) if fork.stage == Stage::Continuation => {
            format!("more of {}", rule.name)
        }
        None if production.rule != fork.rule => {
            format!(
                "{} ::= {}",
                rule.name,
                grammar.spell_all(&production.symbols)
            )
        }
        _ => grammar.spell_all(&production.symbols),
    }
}

impl Choices {
    pub fn new(compilation: &Compilation) -> Self {
        let mut choices = Self::default();
        let Some(predictive) = compilation
            .parser
            .as_ref()
            .and_then(|it| it.predictive.as_ref())
        else {
            return choices;
        };
        let grammar = &*with_plain_operators(&compilation.grammar);
        let automaton = &predictive.automaton;
        let owner = |state: StateId| automaton.functions[automaton.states[state].function].rule;
        let mut states: Vec<StateId> = automaton.states.ids().collect();
        states.sort_by_key(|&state| grammar.rules[owner(state)].declaration);
        let mut positions = HashMap::new();
        for state in states {
            let Some(fork) = &automaton.states[state].fork else {
                continue;
            };
            let options = fork.productions.iter();
            let options: Vec<_> = options.map(|it| spell_option(grammar, fork, it)).collect();
            let between = match is_repeat(grammar, fork.rule) {
                true => vec![grammar.rules[fork.rule].name.clone()],
                false => options.concat(),
            };
            // A left recursion is one loop for all its rules, so a fork can lie in another's function.
            let rule = match grammar.rules[fork.rule].helper {
                None => &grammar.rules[fork.rule],
                Some(_) => &grammar.rules[owner(state)],
            };
            let rule = compilation.source.rules[rule.declaration].name.text.clone();
            let choice = *positions
                .entry((rule.clone(), between.clone()))
                .or_insert_with(|| {
                    choices.all.push(Choice {
                        rule,
                        between,
                        tokens: TokenSet::default(),
                        nodes: Vec::new(),
                    });
                    choices.all.len() - 1
                });
            let own = &mut choices.all[choice];
            own.nodes.push(NodeId(fork.choice as u32));
            let tokens = automaton.states[state]
                .arms
                .iter()
                .flat_map(|arm| arm.tokens.iter());
            for token in
                tokens.filter(|&it| !matches!(grammar.tokens[it].source, TokenSource::Hidden))
            {
                own.tokens.insert(token);
            }
            let options = options.iter().map(|it| it.join(" or ")).collect();
            choices.places.insert(state, ForkChoice { choice, options });
        }
        choices
    }

    /// How far the scan of each choice can go.
    pub fn reaches(&self, compilation: &Compilation) -> Vec<Reach> {
        let grammar = with_plain_operators(&compilation.grammar);
        let parser = compilation.parser.as_ref();
        let mut functions = parser.map(|parser| Functions::new(&grammar, &parser.copies));
        functions.iter_mut().for_each(Functions::reduce_forks);
        let of_choice = |choice: &Choice| {
            let mut needed = choice
                .nodes
                .iter()
                .map(|&node| functions.as_ref()?.lookahead(node));
            let most = needed.try_fold(1, |most: usize, each| Some(most.max(each?)));
            most.map_or(Reach::Any, Reach::Tokens)
        };
        self.all.iter().map(of_choice).collect()
    }
}
