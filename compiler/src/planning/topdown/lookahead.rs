//! Proves that a few tokens settle a choice: LL(k), for one choice at a time.
//!
//! It follows all options side by side over each series of tokens that two of them share.

use super::network::{Branch, Node, NodeId, PhraseId};
use super::viable::Functions;
use crate::base::limits::{
    MAX_ASSUMED_CALLERS, MAX_FOLLOW_LAST_WORK, MAX_LOOKAHEAD, MAX_LOOKAHEAD_WORK,
};
use crate::base::util::{CollectVec, Id, Interner, Map, PushAll, Set, ids};
use crate::model::grammar::{TokenId, TokenSet};

ids! {
    StackId;
}

/// Where one option has got to.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration {
    option: usize,
    node: NodeId,
    /// The calls that it has opened since the choice.
    stack: Option<StackId>,
    /// Where it has returned to from the choice's function on, innermost first. Rivals must agree on these.
    callers: Vec<NodeId>,
    /// An operand has just ended that would have taken the operators from this level on.
    ceiling: Option<u64>,
    /// The tokens that the phrases which have just ended may not end before.
    not_before: TokenSet,
}

impl Configuration {
    fn new(option: usize, node: NodeId) -> Self {
        Self {
            option,
            node,
            stack: None,
            callers: Vec::new(),
            ceiling: None,
            not_before: TokenSet::default(),
        }
    }
}

struct Proof<'a> {
    functions: &'a Functions<'a>,
    /// The node that the top call returns to, and the rest.
    stacks: Interner<StackId, (NodeId, Option<StackId>)>,
    work: usize,
    max_work: usize,
    /// The end of the first function counts as the end of the input.
    stays_inside: bool,
}

impl Functions<'_> {
    /// How many tokens always settle the choice at `node`, if that is at most [`MAX_LOOKAHEAD`].
    pub fn lookahead(&self, node: NodeId) -> Option<usize> {
        let choice = self.network.choice(node)?;
        let start = |(option, branch): (usize, &Branch)| Configuration::new(option, branch.next);
        let mut proof = Proof::new(self, MAX_LOOKAHEAD_WORK);
        let mut by_token =
            proof.successors(choice.options.iter().enumerate().map(start).collect_vec())?;
        // Stopping is the last option.
        for (token, configurations) in &mut by_token {
            if choice.kept.contains(*token) {
                configurations.retain(|each| each.option + 1 < choice.options.len());
            }
        }
        proof.tokens_needed(by_token, 1)
    }

    /// Tokens by which a whole phrase can grow into a longer one, as far as short phrases show.
    pub fn follow_last(&self, phrase: PhraseId) -> TokenSet {
        let mut proof = Proof::new(self, MAX_FOLLOW_LAST_WORK);
        proof.stays_inside = true;
        let mut tokens = TokenSet::default();
        let mut sets = Set::default();
        sets.insert(vec![Configuration::new(
            0,
            self.network.bodies[phrase].entry,
        )]);
        let mut done = 0;
        while let Some(by_token) = sets.get(done).and_then(|set| proof.successors(set.clone())) {
            let ends = by_token.iter().find(|(token, _)| *token == TokenId::END);
            let ends = ends.map(|(_, ends)| ends.clone()).unwrap_or_default();
            for (token, configurations) in by_token
                .into_iter()
                .filter(|(token, _)| *token != TokenId::END)
            {
                if ends.iter().any(|end| !end.not_before.contains(token)) {
                    tokens.insert(token);
                }
                sets.insert(configurations);
            }
            done += 1;
        }
        tokens
    }
}

type ByToken = Vec<(TokenId, Vec<Configuration>)>;

impl<'a> Proof<'a> {
    fn new(functions: &'a Functions<'a>, max_work: usize) -> Self {
        Self {
            functions,
            stacks: Interner::default(),
            work: 0,
            max_work,
            stays_inside: false,
        }
    }

    /// `by_token` has the configurations after the `read`th token.
    fn tokens_needed(&mut self, by_token: ByToken, read: usize) -> Option<usize> {
        let mut needed = read;
        let mut tried = Set::default();
        for (token, configurations) in by_token {
            let rivals = self.rivals(&configurations);
            if rivals.is_empty() {
                continue;
            } else if read == MAX_LOOKAHEAD || token == TokenId::END {
                return None;
            } else if tried.insert(rivals.clone()) {
                let next = self.successors(rivals)?;
                needed = needed.max(self.tokens_needed(next, read + 1)?);
            }
        }
        Some(needed)
    }

    /// Those for which another option is possible under the same callers.
    fn rivals(&mut self, configurations: &[Configuration]) -> Vec<Configuration> {
        let mut contexts = Set::default();
        contexts.extend(
            configurations
                .iter()
                .map(|each| (each.option, &each.callers)),
        );
        self.work += configurations.len() * contexts.len() / 16;
        let has_rival = |one: &&Configuration| {
            contexts.iter().any(|&(option, callers)| {
                option != one.option && callers.iter().zip(&one.callers).all(|(a, b)| a == b)
            })
        };
        configurations
            .iter()
            .filter(has_rival)
            .cloned()
            .collect_vec()
    }

    /// The configurations after one more token. `None` once the work is used up.
    fn successors(&mut self, mut pending: Vec<Configuration>) -> Option<ByToken> {
        let network = &self.functions.network;
        let productions = &self.functions.grammar.productions;
        let mut seen = Set::default();
        let mut by_token = Map::<TokenId, Vec<Configuration>>::default();
        while let Some(mut at) = pending.pop() {
            self.work += 1;
            if self.work > self.max_work {
                return None;
            } else if !seen.insert(at.clone()) {
                continue;
            }
            match network.nodes[at.node] {
                Node::Token(token, _) if at.not_before.contains(token) => {}
                Node::Token(token, node) => {
                    let after = Configuration {
                        node,
                        ceiling: None,
                        not_before: TokenSet::default(),
                        ..at
                    };
                    by_token.get_or_default(token).push(after);
                }
                Node::Reduce(production, node) => {
                    let own = productions[production].operand_level();
                    at.not_before.add(&network.restrictions[at.node]);
                    let ceiling = own.map(|own| own.min(at.ceiling.unwrap_or(own)));
                    pending.push(Configuration {
                        node,
                        ceiling,
                        ..at
                    });
                }
                Node::Call(callee, next) => {
                    at.stack = Some(self.stacks.intern((next, at.stack)));
                    at.node = network.bodies[callee].entry;
                    pending.push(at);
                }
                Node::Choice(ref choice) => {
                    let is_open = |option: &&Branch| {
                        let level = option
                            .production
                            .and_then(|id| productions[id].loop_level());
                        level
                            .zip(at.ceiling)
                            .is_none_or(|(level, ceiling)| u64::from(level) < ceiling)
                    };
                    let options = choice.options.iter().filter(is_open);
                    pending.push_all(options.map(|option| Configuration {
                        node: option.next,
                        ..at.clone()
                    }));
                }
                Node::Return if self.stays_inside && at.stack.is_none() => {
                    by_token.get_or_default(TokenId::END).push(at)
                }
                Node::Return => {
                    if at.stack.is_none()
                        && network.owners[at.node].index() < self.functions.grammar.starts.len()
                    {
                        by_token.get_or_default(TokenId::END).push(at.clone());
                    }
                    self.leave(at, &mut pending);
                }
            }
        }
        Some(
            by_token
                .iter()
                .map(|(&token, configurations)| (token, configurations.clone()))
                .collect_vec(),
        )
    }

    /// Returns from a call that the option has opened, or else to every caller.
    fn leave(&self, mut at: Configuration, pending: &mut Vec<Configuration>) {
        if let Some(stack) = at.stack {
            (at.node, at.stack) = self.stacks[stack];
            return pending.push(at);
        }
        for &node in &self.functions.returns[self.functions.network.owners[at.node]] {
            let mut after = Configuration { node, ..at.clone() };
            if after.callers.len() < MAX_ASSUMED_CALLERS {
                after.callers.push(node);
            }
            pending.push(after);
        }
    }
}
