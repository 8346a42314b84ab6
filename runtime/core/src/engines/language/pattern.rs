//! Reads a pattern of tokens, and makes a deterministic automaton of it.

use crate::engines::general::chart::{Edge, TokenAutomaton};
use crate::limits::{MAX_PATTERN_NESTING, MAX_PATTERN_STATES};
use crate::tables::{Grammar, TokenId};
use crate::{Error, ErrorKind, Span};
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

/// A state of the pattern's nondeterministic automaton.
#[derive(Default)]
struct NfaState {
    /// The tokens that lead to the next state in the list.
    tokens: Vec<TokenId>,
    /// The states that it leads to with no token.
    jumps: Vec<usize>,
}

/// The states at which a part of the pattern starts and ends.
#[derive(Clone, Copy)]
struct Fragment {
    start: usize,
    end: usize,
}

/// Reads a pattern, and builds its automaton by Thompson's construction.
struct PatternParser<'a> {
    grammar: &'a Grammar,
    pattern: &'a str,
    rest: &'a str,
    nodes: Vec<NfaState>,
}

/// The deterministic automaton of a pattern.
pub(super) fn automaton(grammar: &Grammar, pattern: &str) -> Result<TokenAutomaton, Error> {
    let mut parser = PatternParser {
        grammar,
        pattern,
        rest: pattern.trim_start(),
        nodes: Vec::new(),
    };
    let whole = parser.alternatives(0)?;
    if !parser.rest.is_empty() {
        return Err(parser.error("this `)` closes nothing", 1));
    }
    let too_large = || Error::too_large("the pattern's automaton is too large", pattern, 0);
    deterministic(grammar, &parser.nodes, whole).ok_or_else(too_large)
}

impl PatternParser<'_> {
    fn error(&self, message: &str, len: usize) -> Error {
        let start = self.pattern.len() - self.rest.len();
        let span = Span::from(start..start + len);
        Error::other(ErrorKind::Pattern, message, self.pattern, span)
    }

    fn eat(&mut self, mark: &str) -> bool {
        let rest = self.rest.strip_prefix(mark);
        self.rest = rest.map_or(self.rest, str::trim_start);
        rest.is_some()
    }

    fn fragment(&mut self, tokens: Vec<TokenId>) -> Fragment {
        let start = self.nodes.len();
        self.nodes.resize_with(start + 2, NfaState::default);
        self.nodes[start].tokens = tokens;
        let end = start + 1;
        Fragment { start, end }
    }

    fn jump(&mut self, from: usize, to: usize) {
        self.nodes[from].jumps.push(to);
    }

    fn alternatives(&mut self, depth: usize) -> Result<Fragment, Error> {
        let whole = self.fragment(Vec::new());
        self.eat("|");
        loop {
            let mut end = whole.start;
            while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                let element = self.element(depth)?;
                self.jump(core::mem::replace(&mut end, element.end), element.start);
            }
            self.jump(end, whole.end);
            if !self.eat("|") {
                return Ok(whole);
            }
        }
    }

    fn element(&mut self, depth: usize) -> Result<Fragment, Error> {
        let item = self.atom(depth)?;
        let whole = self.fragment(Vec::new());
        self.jump(whole.start, item.start);
        self.jump(item.end, whole.end);
        if self.rest.starts_with(['*', '?']) {
            self.jump(whole.start, whole.end);
        }
        if self.eat("**") || self.eat("++") {
            let separator = self.atom(depth)?;
            self.jump(item.end, separator.start);
            self.jump(separator.end, item.start);
        } else if !self.eat("?") && (self.eat("*") || self.eat("+")) {
            self.jump(item.end, item.start);
        }
        Ok(whole)
    }

    fn atom(&mut self, depth: usize) -> Result<Fragment, Error> {
        if depth == MAX_PATTERN_NESTING {
            let message = format!("brackets are nested more than {MAX_PATTERN_NESTING} deep");
            return Err(self.error(&message, 0));
        } else if self.eat("(") {
            let inner = self.alternatives(depth + 1)?;
            return (self.eat(")").then_some(inner)).ok_or_else(|| self.error("expected `)`", 0));
        }
        let is_negated = self.eat("!");
        let named = self.token()?;
        let fits = |&token: &TokenId| named.is_none_or(|named| named == token) != is_negated;
        Ok(self.fragment(self.grammar.rules.real_tokens().filter(fits).collect()))
    }

    /// Reads the longest spelling of a token. `None` stands for `_`.
    fn token(&mut self) -> Result<Option<TokenId>, Error> {
        let grammar = self.grammar;
        let rest = self.rest;
        let is_name = |c: char| c.is_alphanumeric() || c == '_';
        let spellings = grammar.rules.real_tokens().flat_map(|id| {
            let token = grammar.rules.token(id);
            let literal = (token.literal).map(|text| format!("{:?}", grammar.text(text)));
            let names = [token.display].into_iter().chain(token.name);
            let names = names.map(|text| String::from(grammar.text(text)));
            names.chain(literal).map(move |it| (it, Some(id)))
        });
        let is_whole = |spelling: &str| {
            rest.strip_prefix(spelling)
                .is_some_and(|after| !(spelling.ends_with(is_name) && after.starts_with(is_name)))
        };
        let found = spellings
            .chain([("_".into(), None)])
            .filter(|(spelling, _)| is_whole(spelling));
        let Some((spelling, token)) = found.max_by_key(|(spelling, _)| spelling.len()) else {
            let word = rest.split_whitespace().next().unwrap_or_default();
            let found = match word {
                "" => "the end".into(),
                _ => format!("`{word}`"),
            };
            let message = format!("expected a token of the grammar, `_` or `(`, found {found}");
            return Err(self.error(&message, word.len()));
        };
        self.eat(&spelling);
        Ok(token)
    }
}

/// The subset construction. `None` if it makes too many states.
fn deterministic(grammar: &Grammar, nodes: &[NfaState], whole: Fragment) -> Option<TokenAutomaton> {
    let closure = |mut pending: Vec<usize>| {
        let mut is_reached = vec![false; nodes.len()];
        while let Some(node) = pending.pop() {
            if !core::mem::replace(&mut is_reached[node], true) {
                pending.extend(&nodes[node].jumps);
            }
        }
        // Nodes that only jump would keep equal states apart.
        let matters = |&node: &usize| {
            is_reached[node] && (node == whole.end || !nodes[node].tokens.is_empty())
        };
        (0..nodes.len()).filter(matters).collect::<Vec<usize>>()
    };
    let mut automaton = TokenAutomaton::default();
    let mut states = vec![closure(vec![whole.start])];
    while let Some(state) = states.get(automaton.edges.len()).cloned() {
        let mut edges = Vec::new();
        for token in grammar.rules.real_tokens() {
            let taking = state
                .iter()
                .filter(|&&it| nodes[it].tokens.contains(&token));
            let next = closure(taking.map(|node| node + 1).collect());
            if !next.is_empty() {
                let known = states.iter().position(|known| *known == next);
                let target = known.unwrap_or(states.len()) as u32;
                states.extend(known.is_none().then_some(next));
                edges.push(Edge { token, target });
            }
        }
        if states.len() > MAX_PATTERN_STATES {
            return None;
        }
        automaton.edges.push(edges);
        automaton.accepts.push(state.contains(&whole.end));
    }
    Some(automaton)
}
