//! Turns a top-down function into states of the automaton.

use super::network::{Choice, Node, NodeId, PhraseId};
use super::viable::{Functions, shared_tokens};
use crate::base::util::{CollectVec, Id, Interner, PushAll};
use crate::model::grammar::{Mark, TokenSet};
use crate::planning::automaton::{
    Arm, Automaton, Call, Fork, Function, FunctionId, Preference, Ranking, Reduction, State,
    StateId, Take,
};

/// An arm with more tokens than this had better be the default. Short lists keep the copies of an operator rule alike.
const MAX_LISTED_TOKENS: usize = 16;

/// What a state stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Origin {
    /// The function's entry, where that is to carry its rule's label.
    Labelled(NodeId),
    At(NodeId),
    Fork(NodeId),
    /// The fork for a choice's [`unsure`](Choice::unsure) tokens.
    Unsure(NodeId),
}

/// What the next token says of a choice.
struct Outlook {
    /// For each option, the tokens on which it may be the right one.
    viable: Vec<TokenSet>,
    /// The tokens on which a scan decides.
    shared_tokens: TokenSet,
}

struct Writer<'a> {
    functions: &'a Functions<'a>,
    function: FunctionId,
    id_of: &'a mut dyn FnMut(PhraseId) -> FunctionId,
    first_state: usize,
    origins: Interner<usize, Origin>,
}

impl Functions<'_> {
    /// Leaves as little to scans as it can. The functions then serve only to write the automaton, and to ask about its forks.
    pub fn reduce_forks(&mut self) {
        self.settle_for_the_innermost();
        self.share_prefixes();
    }

    /// The automaton with no factored function.
    pub fn automaton(&self) -> Automaton {
        let mut automaton = Automaton {
            starts: (0..self.grammar.starts.len())
                .map(FunctionId::new)
                .collect_vec(),
            ..Automaton::default()
        };
        for phrase in self.network.phrases.ids() {
            self.write(phrase, &mut automaton, &mut |callee| FunctionId(callee.0));
        }
        automaton
    }

    /// Adds the function for a phrase. `id_of` names the function for each phrase that it calls.
    pub fn write(
        &self,
        phrase: PhraseId,
        automaton: &mut Automaton,
        id_of: &mut dyn FnMut(PhraseId) -> FunctionId,
    ) {
        let entry = automaton.states.next_id();
        automaton.drops_trees |= self.network.drops_trees;
        let mut writer = Writer {
            functions: self,
            function: automaton.functions.next_id(),
            id_of,
            first_state: entry.index(),
            origins: Interner::default(),
        };
        let node = self.network.stand_in(self.network.bodies[phrase].entry);
        let phrase = self.network.phrases[phrase];
        let has_label = self.grammar.rules[phrase.rule].label.is_some();
        writer.origins.intern(if has_label {
            Origin::Labelled(node)
        } else {
            Origin::At(node)
        });
        while let Some(&origin) = writer.origins.get(automaton.states.len() - entry.index()) {
            automaton.states.push(writer.state(origin));
        }
        automaton.functions.push(Function {
            rule: phrase.rule,
            level: phrase.level,
            handed: Vec::new(),
            entry,
            loops_to_entry: false,
            is_factored: false,
        });
    }
}

impl Writer<'_> {
    fn id(&mut self, origin: Origin) -> StateId {
        StateId::new(self.first_state + self.origins.intern(origin))
    }

    fn state(&mut self, origin: Origin) -> State {
        let network = &self.functions.network;
        let mut state = State::new(self.function);
        let (Origin::Labelled(node) | Origin::At(node) | Origin::Fork(node) | Origin::Unsure(node)) =
            origin;
        if network.greedy.contains(node) {
            state.preference = Preference::Inside;
        }
        state.sharing = network.sharing.get(&node).copied();
        match (origin, network.choice(node)) {
            (Origin::Labelled(_), _) => self.label(&mut state, node),
            (Origin::Fork(_), Some(choice)) => {
                let tokens = self.outlook(choice).shared_tokens;
                self.fork(&mut state, node, choice, &tokens);
            }
            (Origin::Unsure(_), Some(choice)) => {
                state.ranking = Ranking::Unsure;
                self.fork(&mut state, node, choice, &choice.unsure);
            }
            (_, Some(choice)) => self.choose(&mut state, node, choice),
            (_, None) => {
                let refused = &network.restrictions[node];
                state.arms.push_all(
                    (!refused.is_empty()).then(|| Arm::new(refused.clone(), Take::Fail, None)),
                );
                let arm = self.arm(node);
                state.default = (arm.take != Take::Token).then_some(state.arms.len());
                state.arms.push(arm);
            }
        }
        state
    }

    /// An arm that only leads to `node`.
    fn jump(&mut self, node: NodeId) -> Arm {
        let node = self.functions.network.stand_in(node);
        let is_end = matches!(self.functions.network.nodes[node], Node::Return);
        Arm {
            tokens: self.functions.first[node].clone(),
            ends: self.functions.nullable.contains(node),
            take: Take::Nothing,
            reductions: Vec::new(),
            next: (!is_end).then(|| self.id(Origin::At(node))),
            labelled: None,
            sharers: None,
        }
    }

    /// An arm that does what `node` does, and the reductions after it.
    fn arm(&mut self, node: NodeId) -> Arm {
        let network = &self.functions.network;
        let (take, mut next) = match network.nodes[node] {
            Node::Token(_, next) => (Take::Token, next),
            Node::Call(callee, next) => {
                let may_be_empty = self
                    .functions
                    .nullable
                    .contains(network.bodies[callee].entry);
                let call = Call {
                    settled: self.functions.not_before[next].without(&self.functions.first[next]),
                    ..Call::new((self.id_of)(callee), may_be_empty)
                };
                (Take::Call(call), next)
            }
            _ => (Take::Nothing, node),
        };
        let mut reductions = Vec::new();
        loop {
            match &network.nodes[next] {
                // A restriction is tested in a state of its own.
                &Node::Reduce(production, after)
                    if next == node || network.restrictions[next].is_empty() =>
                {
                    reductions.push(Reduction {
                        production,
                        behind: 0,
                    });
                    next = after;
                }
                Node::Choice(Choice {
                    options,
                    owned,
                    unsure,
                    ..
                }) if options.len() == 1 && owned.is_empty() && unsure.is_empty() => {
                    next = options[0].next;
                }
                _ => break,
            }
        }
        Arm {
            tokens: self.functions.first[node].clone(),
            ends: self.functions.nullable.contains(node),
            take,
            reductions,
            ..self.jump(next)
        }
    }

    /// The label is only for the tokens that start the phrase, and not for those after an empty one.
    fn label(&mut self, state: &mut State, node: NodeId) {
        let network = &self.functions.network;
        let arm = self.jump(node);
        state.arms.push(Arm {
            labelled: Some(network.phrases[network.owners[node]].rule),
            ends: false,
            ..arm.clone()
        });
        if arm.ends {
            state.default = Some(1);
            state.arms.push(Arm {
                tokens: TokenSet::default(),
                ..arm
            });
        }
    }

    fn outlook(&self, choice: &Choice) -> Outlook {
        let mut viable = self.functions.viable(choice);
        if let Some(last) = viable.last_mut() {
            last.subtract(&choice.settled);
        }
        let mut shared_tokens = shared_tokens(&viable);
        // Only one option can be the default, so any other that ends the function goes through the fork.
        let ending = choice.options.iter().zip(&viable);
        for (option, viable) in ending
            .filter(|(it, _)| self.functions.nullable.contains(it.next))
            .skip(1)
        {
            shared_tokens.add(&viable.without(&self.functions.first[option.next]));
        }
        Outlook {
            viable,
            shared_tokens: shared_tokens.without(&choice.unsure),
        }
    }

    /// An arm for each option that some token selects, and one to a fork for the other tokens.
    fn choose(&mut self, state: &mut State, node: NodeId, choice: &Choice) {
        let network = &self.functions.network;
        let Outlook {
            viable,
            shared_tokens,
        } = self.outlook(choice);
        let all_viable = TokenSet::union_of(&viable);
        let unsure = choice.unsure.intersection(&all_viable);
        let mut refused = choice.owned.clone();
        let mut delegating = Vec::new();
        for (option, viable) in choice.options.iter().zip(&viable) {
            let tokens = self.functions.first[option.next]
                .intersection(viable)
                .without(&shared_tokens)
                .without(&unsure);
            let ends = state.default.is_none() && self.functions.nullable.contains(option.next);
            if ends {
                state.default = Some(state.arms.len());
                refused.add(&network.restrictions[option.next]);
            } else if tokens.is_empty() {
                continue;
            }
            let has_own_state = network.greedy.contains(option.next);
            let arm = if has_own_state {
                self.jump(option.next)
            } else {
                self.arm(option.next)
            };
            if arm.call().is_some_and(|call| !call.may_be_empty) {
                delegating.push(state.arms.len());
            }
            state.arms.push(Arm {
                tokens,
                ends,
                sharers: option.sharers,
                ..arm
            });
        }
        refused.subtract(&all_viable);
        if !refused.is_empty() {
            state.arms.push(Arm::new(refused, Take::Fail, None));
        }
        for (tokens, origin) in [
            (shared_tokens, Origin::Fork(node)),
            (unsure, Origin::Unsure(node)),
        ] {
            if !tokens.is_empty() {
                let fork = self.id(origin);
                delegating.push(state.arms.len());
                state.arms.push(Arm::new(tokens, Take::Nothing, Some(fork)));
            }
        }
        // A callee or a scan refuses a wrong token by itself, which saves the longest list of tokens.
        let tokens = |&arm: &usize| state.arms[arm].tokens.len();
        let longest = delegating.into_iter().max_by_key(tokens);
        let is_worth_it = |arm: &usize| state.arms.len() == 1 || tokens(arm) > MAX_LISTED_TOKENS;
        state.default = state.default.or(longest.filter(is_worth_it));
    }

    /// The fork for some of a choice's tokens.
    fn fork(&mut self, state: &mut State, node: NodeId, choice: &Choice, tokens: &TokenSet) {
        let mut productions = Vec::new();
        for (option, viable) in choice.options.iter().zip(self.outlook(choice).viable) {
            if viable.intersects(tokens) {
                state.arms.push(Arm {
                    tokens: viable.intersection(tokens),
                    sharers: option.sharers,
                    ..self.jump(option.next)
                });
                productions.push([option.production.as_slice(), &option.others].concat());
            }
        }
        state.fork = Some(Fork {
            rule: choice.rule,
            stage: choice.stage,
            is_ordered: choice.mark == Some(Mark::Ordered),
            productions,
            choice: node.index(),
        });
    }
}
