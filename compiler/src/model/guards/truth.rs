//! Works out whether a guard holds, for each token that can come next and each gap before it.
//!
//! The guard's rules are run on one token, and only where they ask for it on each second token too.

use crate::base::limits::MAX_GUARD_DEPTH;
use crate::base::util::{CollectVec, IndexVec, Map};
use crate::model::grammar::{
    Gap, Grammar, Guard, Helper, RuleId, Subject, Symbol, TokenId, TokenSet,
};
use crate::model::soft::Spellings;

/// A token, as a guard sees it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Seen {
    pub token: TokenId,
    pub gap: Gap,
}

impl Seen {
    /// All that a guard can see, in the order of [`Truth::BySecond`].
    pub fn all(tokens: usize) -> impl Iterator<Item = Self> {
        let tokens = (0..tokens as u32).map(TokenId);
        tokens.flat_map(|token| Gap::ALL.map(|gap| Self { token, gap }))
    }

    pub fn index(self) -> usize {
        self.token.0 as usize * Gap::ALL.len() + self.gap as usize
    }
}

/// What a guard says at one token and gap.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Truth {
    Always(bool),
    /// Whether it holds for each token and gap that can come second.
    BySecond(Vec<bool>),
}

impl Truth {
    pub fn before(&self, second: Seen) -> bool {
        match self {
            Self::Always(holds) => *holds,
            Self::BySecond(holds) => holds[second.index()],
        }
    }
}

/// Why a guard has no answer.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fault {
    /// It asks for a token that it has not been shown.
    TooFar,
    ContainsItself,
    TooDeep,
}

/// The numbers of tokens after which a phrase can end, as bits.
type Ends = u8;

pub(super) struct Evaluation<'a> {
    grammar: &'a Grammar,
    spellings: &'a Spellings,
    seen: Vec<Seen>,
    /// The ends of each rule from each token on. They are `None` while the rule is being run.
    ends: Map<(RuleId, usize), Option<Ends>>,
    depth: usize,
    /// The tokens that the last guard has looked for first, and those that it has looked for second.
    pub named: [TokenSet; 2],
}

impl<'a> Evaluation<'a> {
    pub fn new(grammar: &'a Grammar, spellings: &'a Spellings) -> Self {
        Self {
            grammar,
            spellings,
            seen: Vec::new(),
            ends: Map::default(),
            depth: 0,
            named: Default::default(),
        }
    }

    /// The truth of a guard's helper for each of [`Seen::all`].
    pub fn truths(&mut self, guard: RuleId) -> Result<IndexVec<usize, Truth>, Fault> {
        let tokens = self.grammar.tokens.len();
        self.named = Default::default();
        let truth = |first: Seen| match self.holds(guard, vec![first]) {
            Err(Fault::TooFar) => {
                let holds = Seen::all(tokens).map(|second| self.holds(guard, vec![first, second]));
                let holds: Vec<bool> = holds.collect::<Result<_, _>>()?;
                Ok(match holds.iter().all(|&it| it == holds[0]) {
                    true => Truth::Always(holds[0]),
                    false => Truth::BySecond(holds),
                })
            }
            outcome => outcome.map(Truth::Always),
        };
        Seen::all(tokens)
            .map(truth)
            .collect_vec()
            .into_iter()
            .collect()
    }

    fn holds(&mut self, guard: RuleId, written: Vec<Seen>) -> Result<bool, Fault> {
        // Errors and repairs ask about a compound as one token, but in a text a guard sees its parts.
        let mut seen = Vec::new();
        for Seen { token, gap } in written {
            match self.spellings.parts.get(&token) {
                Some(&[first, second]) => seen.extend([
                    Seen { token: first, gap },
                    Seen {
                        token: second,
                        gap: Gap::None,
                    },
                ]),
                None => seen.push(Seen { token, gap }),
            }
        }
        seen.truncate(2);
        (self.seen, self.ends, self.depth) = (seen, Map::default(), 0);
        Ok(self.ends_of(Symbol::Rule(guard), 0)? != 0)
    }

    fn at(&self, position: usize) -> Result<Seen, Fault> {
        self.seen.get(position).copied().ok_or(Fault::TooFar)
    }

    fn ends_of(&mut self, symbol: Symbol, from: usize) -> Result<Ends, Fault> {
        let rule = match symbol {
            Symbol::Token(token) => return self.ends_of_token(token, from),
            Symbol::Rule(rule) => rule,
        };
        let helper = self.grammar.rules[rule].helper;
        match self.ends.get(&(rule, from)) {
            Some(&Some(ends)) => return Ok(ends),
            // A left recursion reads any number of tokens.
            Some(None) if !self.is_in_a_guard_of(rule, from) => return Err(Fault::TooFar),
            Some(None) => return Err(Fault::ContainsItself),
            None if self.depth == MAX_GUARD_DEPTH => return Err(Fault::TooDeep),
            None => self.ends.insert((rule, from), None),
        }
        self.depth += 1;
        let mut ends = 0;
        if let Some(Helper::Guard(guard)) = helper {
            ends = Ends::from(self.test(guard, from)?) << from;
        } else {
            for production in self.grammar.productions_of(rule) {
                ends |= self.ends_of_all(&production.symbols, from)?;
            }
        }
        self.depth -= 1;
        self.ends.insert((rule, from), Some(ends));
        Ok(ends)
    }

    /// Whether a guard has been entered, and not left, since the rule was.
    fn is_in_a_guard_of(&self, rule: RuleId, from: usize) -> bool {
        let mut since = self
            .ends
            .iter()
            .skip_while(|(key, _)| **key != (rule, from));
        since.any(|(&(rule, _), ends)| ends.is_none() && self.grammar.is_guard(Symbol::Rule(rule)))
    }

    fn ends_of_all(&mut self, symbols: &[Symbol], from: usize) -> Result<Ends, Fault> {
        let mut ends: Ends = 1 << from;
        for &symbol in symbols {
            let starts = std::mem::take(&mut ends);
            for start in (0..=2).filter(|start| starts >> start & 1 == 1) {
                ends |= self.ends_of(symbol, start)?;
            }
        }
        Ok(ends)
    }

    fn ends_of_token(&mut self, token: TokenId, from: usize) -> Result<Ends, Fault> {
        let seen = self.at(from)?.token;
        self.named[from].insert(token);
        // Errors and repairs ask about written tokens, which a guard must see as it sees their text.
        let lexed = self.spellings.lexed[seen];
        let mut spellings = self.spellings.of[token].iter();
        Ok(match spellings.find(|spelling| spelling.hidden == lexed) {
            // The first part of a compound says that the others follow, but those leave no room for another token.
            Some(spelling) if !spelling.rest.is_empty() => 1 << 2,
            Some(_) => 2 << from,
            None => Ends::from(seen == token && token != TokenId::INVALID) << (from + 1),
        })
    }

    fn test(&mut self, guard: Guard, at: usize) -> Result<bool, Fault> {
        let is_there = match guard.subject {
            Subject::Phrase(symbol) => self.ends_of(symbol, at)? != 0,
            Subject::End => self.at(at)?.token == TokenId::END,
            Subject::Gap => self.at(at)?.gap != Gap::None,
            Subject::LineBreak => self.at(at)?.gap == Gap::LineBreak,
        };
        Ok(is_there == guard.is_wanted)
    }
}
