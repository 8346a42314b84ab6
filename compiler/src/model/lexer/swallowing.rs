//! Finds texts on which a longer skip or token takes what a contextual token, or one with `#[after]`, would have matched.

use super::alphabet::ClassId;
use super::dfa::{Accept, DfaState};
use super::model::Lexer;
use crate::base::limits::MAX_SWALLOWING_PAIRS;
use crate::base::util::{BitSet, IndexVec, Set, close_over};
use crate::model::grammar::{ModeId, TokenId, TokenSet};

/// The search for such texts in one lexer.
pub struct Swallowing<'a> {
    lexer: &'a Lexer,
    /// All classes, those whose examples look best first.
    classes: Vec<ClassId>,
    /// The tokens that can still be matched from each state.
    reach: IndexVec<DfaState, TokenSet>,
}

/// A text on which a contextual token loses to a longer match.
pub struct Swallowed {
    /// What the contextual token matches.
    pub lost: String,
    /// The longer match that takes in `lost`.
    pub text: String,
    pub by: Accept,
}

/// The states of the mode's automaton and of the contextual token's.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Pair {
    plain: DfaState,
    own: DfaState,
}

/// A pair, with a shortest text that leads to it.
struct Reached {
    pair: Pair,
    text: String,
}

impl<'a> Swallowing<'a> {
    pub fn new(lexer: &'a Lexer) -> Self {
        let tokens = |state| {
            lexer
                .dfa
                .possible_accepts(state)
                .filter_map(|it| it.token)
                .collect()
        };
        let mut reach: IndexVec<DfaState, TokenSet> = lexer.dfa.rows.ids().map(tokens).collect();
        close_over(&lexer.dfa.edges(), &mut reach);
        Self {
            lexer,
            classes: lexer.alphabet.by_looks(),
            reach,
        }
    }

    /// Finds a text that swallows the match of the automaton that starts at `own`. `followers` are the tokens that can
    /// come after it.
    pub fn find(
        &self,
        own: DfaState,
        modes: &BitSet<ModeId>,
        followers: &TokenSet,
    ) -> Option<Swallowed> {
        let openers = self.first_classes(followers);
        modes.iter().find_map(|mode| {
            let plain = self.lexer.modes[mode].start;
            let start = Pair { plain, own };
            let reached = self.explore(start, &|_| true);
            self.by_earlier_skip(&reached)
                .or_else(|| self.by_longer_match(&reached, &openers))
        })
    }

    /// The classes with which one of the tokens can start, in any mode.
    fn first_classes(&self, tokens: &TokenSet) -> BitSet<ClassId> {
        let lexer = self.lexer;
        let mut classes = BitSet::default();
        let starts = lexer.modes.iter().map(|mode| mode.start);
        for start in starts.chain(lexer.contextual.iter().map(|each| each.start)) {
            for &class in &self.classes {
                if self.reach[lexer.dfa.step(start, class)].intersects(tokens) {
                    classes.insert(class);
                }
            }
        }
        // Keywords have no states, so the automaton does not know of them.
        for keyword in lexer.modes.iter().flat_map(|mode| &mode.keywords) {
            let first = keyword.word.text.chars().next();
            if let Some(first) = first.filter(|_| tokens.contains(keyword.token)) {
                classes.insert(lexer.alphabet.class(first));
            }
        }
        classes
    }

    fn step(&self, pair: Pair, class: ClassId) -> Pair {
        Pair {
            plain: self.lexer.dfa.step(pair.plain, class),
            own: self.lexer.dfa.step(pair.own, class),
        }
    }

    fn accept(&self, state: DfaState) -> Option<Accept> {
        self.lexer.dfa.accept_at_end(state)
    }

    fn skip(&self, state: DfaState) -> Option<Accept> {
        self.accept(state).filter(|accept| accept.token.is_none())
    }

    /// Gives `start` and, breadth first, the allowed pairs after it in which the mode's automaton can go on.
    fn explore(&self, start: Pair, is_allowed: &dyn Fn(Pair) -> bool) -> Vec<Reached> {
        let mut seen: Set<Pair> = [start].into_iter().collect();
        let mut reached = vec![Reached {
            pair: start,
            text: String::new(),
        }];
        let mut next = 0;
        while next < reached.len() && reached.len() < MAX_SWALLOWING_PAIRS {
            for &class in &self.classes {
                let pair = self.step(reached[next].pair, class);
                if pair.plain != DfaState::DEAD && is_allowed(pair) && seen.insert(pair) {
                    let c = self.lexer.alphabet.examples[class];
                    let text = format!("{}{c}", reached[next].text);
                    reached.push(Reached { pair, text });
                }
            }
            next += 1;
        }
        reached
    }

    /// Finds a match that starts with the token's text, and goes on with what could follow the token. A name that
    /// starts with a contextual keyword surprises nobody, and is left out.
    fn by_longer_match(&self, reached: &[Reached], openers: &BitSet<ClassId>) -> Option<Swallowed> {
        let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
        let has_failed = |pair: Pair| self.accept(pair.own).is_none();
        let mut tried = Set::default();
        for lost in reached.iter().filter(|each| !has_failed(each.pair)) {
            let rival: Option<TokenId> = self.accept(lost.pair.plain).and_then(|it| it.token);
            let is_skipped = self.skip(lost.pair.plain).is_some();
            for &class in &self.classes {
                let c = self.lexer.alphabet.examples[class];
                let pair = self.step(lost.pair, class);
                // The next character must be one that could stand after the token: the start of a follower, or more of
                // a skip.
                let can_follow =
                    openers.contains(class) || is_skipped && self.skip(pair.plain).is_some();
                if pair.plain == DfaState::DEAD
                    || !can_follow
                    || !has_failed(pair)
                    || is_wordy(c) && lost.text.ends_with(is_wordy)
                    || !tried.insert((pair, rival))
                {
                    continue;
                }
                for rest in self.explore(pair, &has_failed) {
                    if let Some(by) = self.accept(rest.pair.plain)
                        && (by.token.is_none() || by.token != rival)
                    {
                        return Some(Swallowed {
                            text: format!("{}{c}{}", lost.text, rest.text),
                            lost: lost.text.clone(),
                            by,
                        });
                    }
                }
            }
        }
        None
    }

    /// Finds a skip that starts before the token's text: a run of blanks, or a comment that takes its line break. A
    /// comment that merely holds such text surprises nobody, and is left out.
    fn by_earlier_skip(&self, reached: &[Reached]) -> Option<Swallowed> {
        let dfa = &self.lexer.dfa;
        let own = reached[0].pair.own;
        let is_last = |state| dfa.rows[state].iter().all(|&next| next == DfaState::DEAD);
        for before in reached.iter().filter(|it| it.pair.own == DfaState::DEAD) {
            let plain = before.pair.plain;
            let is_blank = before.text.chars().count() == 1 && self.skip(plain).is_some();
            let is_alive = |pair: Pair| pair.own != DfaState::DEAD;
            // The token's automaton starts afresh here, in the middle of the skip.
            for lost in self.explore(Pair { plain, own }, &is_alive) {
                if let Some(by) = self.skip(lost.pair.plain)
                    && self.accept(lost.pair.own).is_some()
                    && lost.text.trim().is_empty()
                    && (is_last(lost.pair.plain) || is_blank && before.text.trim().is_empty())
                {
                    return Some(Swallowed {
                        text: format!("{}{}", before.text, lost.text),
                        lost: lost.text,
                        by,
                    });
                }
            }
        }
        None
    }
}
