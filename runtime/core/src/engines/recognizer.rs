//! A parser without its reductions: it only knows what can come next.

use crate::Error;
use crate::engines::derivation::{Derivation, Leaf};
use crate::source::BufferedToken;
use crate::tables::{Goal, Grammar, Role, Text, TokenId};
use crate::tree::TreeBuilder;
use alloc::vec::Vec;

/// Why a token was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    Unexpected,
    TooDeep,
    TooLarge,
}

/// The generated functions, which build the tree of an input. Those that scan ahead can take its tokens from recovery.
pub(crate) type Descent = fn(&str, Option<Vec<BufferedToken>>) -> Result<TreeBuilder, Unbuilt>;

/// Why the generated functions built no tree.
pub enum Unbuilt {
    /// There is a syntax error at or after this byte.
    RefusedAt(usize),
    OutOfStack,
    Failed(Error),
}

impl From<Error> for Unbuilt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Tokens that a recognizer has taken, up to the end of the input.
pub(crate) struct Sentence<'input, R: Recognizer> {
    /// The state after the end of the input.
    pub end: R::State,
    pub tokens: Taken<'input>,
}

/// The tokens of a sentence.
#[derive(Clone)]
pub(crate) struct Taken<'input> {
    pub leaves: Vec<Leaf>,
    /// The variant of the end that came after them.
    pub end: TokenId,
    pub input: &'input str,
}

impl Taken<'_> {
    pub fn end_token(&self) -> BufferedToken {
        BufferedToken {
            id: self.end,
            ..BufferedToken::end(self.input, u32::MAX)
        }
    }

    /// The leaves and the end, for a stream.
    pub fn buffered(&self) -> Vec<BufferedToken> {
        let leaves = self.leaves.iter().map(|leaf| leaf.lexeme.into());
        leaves.chain([self.end_token()]).collect()
    }
}

/// What was made of a [`Sentence`]. An error says that the sentence has other trees too, or that this one is past a limit.
pub(crate) type Built<T> = (T, Option<Error>);

/// The table machine, or Earley's. A state is a parser between two tokens. It stays valid when later ones are
/// made from it, so that a search can try several tokens, and go back.
pub(crate) trait Recognizer: Sized {
    type State: Copy;
    /// How much the recognizer had stored at some time.
    type Mark: Copy;

    fn new(goal: Goal) -> Self;
    fn start(&mut self) -> Self::State;
    /// The state after the token.
    fn take(&mut self, state: Self::State, token: TokenId) -> Result<Self::State, Refusal>;

    /// Takes the token where no state but the result will be used again, which lets the recognizer reuse their room.
    fn take_for_good(&mut self, from: Self::State, token: TokenId) -> Result<Self::State, Refusal> {
        self.take(from, token)
    }

    /// Takes some of the tokens that fit, but not the end of the input, and says how many. It adds the state after each
    /// to `trail`. With no trail, it takes them for good.
    fn take_some(
        &mut self,
        state: &mut Self::State,
        tokens: &[BufferedToken],
        trail: Option<&mut Vec<Self::State>>,
    ) -> usize {
        take_each(self, state, tokens, trail)
    }

    /// Asks whether the token can come next. If so, the result holds the label of any rule that it would start.
    fn probe(&mut self, state: Self::State, token: TokenId) -> Option<Option<Text>>;

    /// Whether the token can come next, or is too much to follow. A contextual token competes in both cases, so that a limit
    /// never looks like text that is no token.
    fn may_take(&mut self, state: Self::State, token: TokenId) -> bool {
        let mark = self.mark();
        let refusal = self.take(state, token).err();
        self.release(mark);
        refusal != Some(Refusal::Unexpected)
    }

    /// Whether the recognizer has refused some token although it could not tell.
    fn has_guessed(&self) -> bool {
        false
    }

    /// Makes the recognizer go as far as its limits allow, where it would have left a costly input to a cheaper way.
    fn be_patient(&mut self) {}

    fn mark(&self) -> Self::Mark;
    /// Frees every state that was made since `mark`.
    fn release(&mut self, mark: Self::Mark);

    /// A hash of the state. States with the same future mostly have the same, and others hardly ever.
    fn fingerprint(&self, state: Self::State) -> u64;

    /// What the cheapest tokens that finish the input [`cost`], leaving `#[greedy]` aside.
    fn distance(&mut self, state: Self::State) -> u32;

    /// For each phrase that is open in `state`, outermost first, how many tokens come before it. The state has taken `tokens`.
    fn open_phrases(&mut self, tokens: Vec<BufferedToken>, state: Self::State) -> Vec<usize>;

    /// The first derivation of a sentence that this recognizer has taken.
    fn derivation(self, sentence: Sentence<'_, Self>) -> Built<Derivation>;

    /// The tree of that [derivation](Self::derivation), which the generated functions may help to build.
    fn nodes(self, sentence: Sentence<'_, Self>, _: Option<Descent>) -> Built<TreeBuilder> {
        let (derivation, fault) = self.derivation(sentence);
        (derivation.nodes(), fault)
    }

    /// Whether the tokens that the recognizer has read may have several trees.
    fn may_be_ambiguous(&self) -> bool;
}

/// Does what [`Recognizer::take_some`] asks for, one token at a time.
pub(crate) fn take_each<R: Recognizer>(
    recognizer: &mut R,
    state: &mut R::State,
    tokens: &[BufferedToken],
    mut trail: Option<&mut Vec<R::State>>,
) -> usize {
    let take = |token: &BufferedToken| {
        let after = match trail {
            _ if token.id.is_end() => return None,
            Some(_) => recognizer.take(*state, token.id),
            None => recognizer.take_for_good(*state, token.id),
        };
        *state = after.ok()?;
        trail.iter_mut().for_each(|trail| trail.push(*state));
        Some(())
    };
    tokens.iter().map_while(take).count()
}

/// What it costs to make a token up. The element `error` is only made up where nothing else finishes a rule.
pub(crate) fn cost(grammar: &Grammar, token: TokenId) -> u32 {
    if grammar.rules.token(token).role == Role::Error {
        1000
    } else {
        1
    }
}
