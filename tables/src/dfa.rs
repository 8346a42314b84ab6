//! The lexer's automaton, over classes of characters.

use crate::keywords::{Keyword, KeywordHash};
use crate::record::{Run, ids, records};
use crate::rules::{Kind, TokenId};
use crate::section::{Number, Table, sections};

ids! {
    DfaState(u16);
    CharClass(u16);
    ScannerId(u32);
    ModeId(u16);
    CutId(u16);
}

impl DfaState {
    pub const DEAD: Self = Self(0);
}

impl ModeId {
    pub const MAIN: Self = Self(0);
}

records! {
    /// What has been matched in an accepting state.
    struct Accept {
        /// The token that is matched. `None` is skipped text.
        token: Option<TokenId>,
        kind: Kind,
        scanner: Option<ScannerId>,
        switch: Option<Switch>,
        /// Whether the text is the start of the next match.
        is_more: bool,
        /// Whether the line breaks in the text do not count.
        joins_lines: bool,
        /// Whether the text may be one of the mode's keywords, which then wins.
        has_keywords: bool,
        cut: Option<CutId>,
    }

    /// How a soft literal of several tokens is cut after its first part.
    struct Cut {
        len: u32,
        /// The hidden token for the first part, which says that the others follow with no gap.
        hidden: TokenId,
        /// The first part's own token, for where the last part is only the start of a word.
        in_word: Option<TokenId>,
    }

    /// What a match does to the stack of modes. It pops before it pushes.
    struct Switch {
        pops: u16,
        pushes: Option<ModeId>,
        /// Whether the input must not end before the pushed mode is left.
        opens: bool,
    }

    /// The switch of a token in one mode, for a token that is not being lexed.
    struct TokenSwitch {
        token: TokenId,
        kind: Kind,
        mode: ModeId,
        switch: Switch,
    }

    /// The automata of one lexer mode.
    struct Mode {
        /// The state in which each of the mode's tokens and skips starts that is not contextual.
        start: DfaState,
        /// The mode's contextual tokens, in the order in which they win ties.
        contextual: Run,
        keywords: KeywordHash,
    }

    /// How a state depends on the text around the token.
    struct Links {
        /// The state has no match of its own. From this one, the text after the token is read until a state leads to
        /// itself or the input ends, and that state's match counts.
        ahead: Option<DfaState>,
        /// For a start, a state that leads by the character before the token to the start that is used in its place.
        behind: Option<DfaState>,
        /// For a start, the one that is used in its place at the beginning of the input.
        first: Option<DfaState>,
    }

    /// A token or skip with `#[after]`, which has an automaton of its own.
    struct Sequel {
        /// `None` is a skip.
        token: Option<TokenId>,
        start: DfaState,
        /// The bit that stands for it in a context, if it is contextual too.
        bit: Option<u16>,
    }

    /// Characters from `first` up to the next range's.
    struct CharRange {
        first: u32,
        class: CharClass,
    }

    /// A `#[contextual]` token has an automaton of its own, which runs only where the parser can take it.
    struct Contextual {
        token: TokenId,
        start: DfaState,
        /// The bit that stands for the token in a context.
        bit: u16,
    }
}

impl Accept {
    /// Whether the match is one whole token or skip, with no more to do.
    #[inline(always)]
    pub fn is_simple(self) -> bool {
        self.scanner.is_none() && !self.is_more && self.cut.is_none()
    }
}

sections! {
    /// The automata of all modes, in one table.
    struct Dfa, written by DfaWriter {
        ascii: Table<CharClass>,
        ranges: Table<CharRange>,
        /// What each state accepts, if anything.
        accepts: Table<Option<Accept>>,
        /// For each state, a row with one for each class.
        transitions: Table<DfaState>,
        classes: Number,
        cuts: Table<Cut>,
        modes: Table<Mode>,
        contextual: Table<Contextual>,
        token_switches: Table<TokenSwitch>,
        /// For each byte, whether a skip that switches modes or joins lines can start with it. Empty if none does.
        switching_bytes: Table<bool>,
        /// The hash tables of all modes. Each slot holds the index of a keyword.
        keyword_slots: Table<u32>,
        keywords: Table<Keyword>,
        /// 1 if some skip has a name.
        names_skips: Number,
        /// One for each state. Empty if no match depends on the text around it.
        links: Table<Links>,
        /// For each state of `#[after]` and then each mode, the sequels that compete, in the order in which they win
        /// ties. Empty if there are none at all.
        competing: Table<Run>,
        sequels: Table<Sequel>,
        /// For each state of `#[after]` and then each token, the next state.
        after_steps: Table<u16>,
        /// 1 if some match pushes or pops a mode, even if `main` is the only one.
        switches_modes: Number,
    }
}

impl Dfa {
    #[inline(always)]
    pub fn class(&self, c: char) -> CharClass {
        if c.is_ascii() {
            self.ascii.get(c as usize)
        } else {
            self.search_class(c)
        }
    }

    /// The class and the length of the character at `at`, which starts with `byte`.
    #[inline(always)]
    pub fn class_at(&self, byte: u8, input: &str, at: usize) -> (CharClass, usize) {
        match byte.is_ascii() {
            true => (
                CharClass(u16::from_le_bytes(self.ascii.pairs()[usize::from(byte)])),
                1,
            ),
            false if self.ranges.len() == 1 => {
                (self.ranges.get(0).class, byte.leading_ones() as usize)
            }
            false => (
                self.search_class(input[at..].chars().next().unwrap_or_default()),
                byte.leading_ones() as usize,
            ),
        }
    }

    /// The end of the ASCII from `at` on that leaves `state` as it is. No step waits for the one before.
    #[inline(always)]
    pub fn stay(&self, state: DfaState, bytes: &[u8], mut at: usize) -> usize {
        let row = &self.transitions.pairs()[state.index() * self.classes.0..][..self.classes.0];
        let ascii = &self.ascii.pairs()[..128];
        let own = state.0.to_le_bytes();
        while let Some(&class) = bytes.get(at).and_then(|&byte| ascii.get(usize::from(byte)))
            && row.get(usize::from(u16::from_le_bytes(class))) == Some(&own)
        {
            at += 1;
        }
        at
    }

    /// The class of a character beyond ASCII.
    fn search_class(&self, c: char) -> CharClass {
        let mut low = 0;
        let mut high = self.ranges.len();
        while high - low > 1 {
            let middle = low.midpoint(high);
            if self.ranges.get(middle).first <= u32::from(c) {
                low = middle
            } else {
                high = middle
            }
        }
        self.ranges.get(low).class
    }

    /// Some characters beyond ASCII, at least one of each class.
    pub fn wide_examples(&self) -> impl Iterator<Item = char> + use<> {
        self.ranges
            .iter()
            .filter_map(|range| char::from_u32(range.first))
    }

    #[inline(always)]
    pub fn step(&self, state: DfaState, class: CharClass) -> DfaState {
        DfaState(u16::from_le_bytes(
            self.transitions.pairs()[state.index() * self.classes.0 + class.index()],
        ))
    }

    /// Where each class leads from the state.
    pub fn row(&self, state: DfaState) -> impl Iterator<Item = DfaState> {
        (0..self.classes.0).map(move |class| self.step(state, CharClass(class as u16)))
    }

    #[inline(always)]
    pub fn accept(&self, state: DfaState) -> Option<Accept> {
        self.accepts.get(state.index())
    }

    #[inline(always)]
    pub fn is_accepting(&self, state: DfaState) -> bool {
        self.accepts.is_some(state.index())
    }

    /// Whether a match can depend on the text around it, or on the last token.
    #[inline(always)]
    pub fn heeds_surroundings(&self) -> bool {
        !self.links.is_empty() || self.has_sequels()
    }

    #[inline(always)]
    pub fn has_sequels(&self) -> bool {
        !self.sequels.is_empty()
    }

    #[inline(always)]
    pub fn links(&self, state: DfaState) -> Links {
        match self.links.is_empty() {
            true => Links {
                ahead: None,
                behind: None,
                first: None,
            },
            false => self.links.get(state.index()),
        }
    }

    #[inline(always)]
    pub fn mode(&self, mode: ModeId) -> Mode {
        self.modes.get(mode.index())
    }
}
