//! The states of the lexer's automaton as blocks of code, which move the variable `at`.

use super::bytes::{self, ASCII, Bytes, Constants, DIGITS, LEADING};
use super::shape::{DfaStates, Shape};
use crate::base::util::{CollectVec, Map};
use crate::model::lexer::DfaState;
use crate::output::emit::code::tidied;
use crate::output::emit::control::{Block, BlockId, Case, Graph, Pattern, structure};

/// One function of the lexer, while it is being built.
pub(super) struct Coder<'a> {
    shape: &'a Shape<'a>,
    coded: &'a DfaStates,
    pub graph: Graph,
    pub constants: &'a mut Constants,
    blocks: Map<DfaState, BlockId>,
    pending: Vec<DfaState>,
    /// The states after a token's first character.
    firsts: &'a [DfaState],
}

/// What a generated function does where the states that have code end.
pub(super) trait Exits {
    /// The block for a scan that cannot go on in that state.
    fn stop(&mut self, coder: &mut Coder<'_>, state: DfaState) -> BlockId;

    /// The block for a scan that has reached a state with no code.
    fn leave_code(&mut self, coder: &mut Coder<'_>, state: DfaState) -> BlockId {
        self.stop(coder, state)
    }

    /// Statements for a scan that goes on from a match to a state whose match depends on what follows.
    fn keep_match(&mut self, _: DfaState) -> String {
        String::new()
    }
}

/// Exits that end the function, with the code that the closure gives for the last state.
pub(super) struct Returns<F>(pub F);

impl<F: Fn(DfaState) -> String> Exits for Returns<F> {
    fn stop(&mut self, coder: &mut Coder<'_>, state: DfaState) -> BlockId {
        coder.graph.push(Block::leave((self.0)(state)))
    }
}

pub(super) fn when(subject: impl Into<String>, yes: BlockId, no: BlockId) -> Block {
    let cases = vec![Case::new(vec![Pattern::True], yes), Case::otherwise(no)];
    Block::choose("", subject, cases)
}

impl<'a> Coder<'a> {
    pub fn new(shape: &'a Shape<'a>, coded: &'a DfaStates, constants: &'a mut Constants) -> Self {
        Self {
            shape,
            coded,
            graph: Graph::default(),
            constants,
            blocks: Map::default(),
            pending: Vec::new(),
            firsts: &[],
        }
    }

    /// A block to be filled in later.
    pub fn reserve(&mut self) -> BlockId {
        self.graph.push(Block::leave(""))
    }

    /// The body of a function that only scans, from a byte that is known to be among `first`.
    pub fn function(mut self, start: DfaState, first: &Bytes, exits: &mut dyn Exits) -> String {
        let entry = self.reserve();
        let cases = self.first_cases(start, first, None, exits);
        self.graph[entry] = Block::choose("at = p.at;", "p.byte(at)", cases);
        self.finish("", exits)
    }

    /// The cases for a token's first byte, which is among `first`. A byte there that starts no match goes to `none`.
    pub fn first_cases(
        &mut self,
        start: DfaState,
        first: &Bytes,
        none: Option<BlockId>,
        exits: &mut dyn Exits,
    ) -> Vec<Case> {
        self.firsts = self.shape.successors(start);
        let cases = self.cases(start, first, none, exits);
        let is_complete = first.is_subset(&self.shape.live_bytes(start));
        self.with_rest(cases, is_complete, |coder| {
            none.unwrap_or_else(|| exits.stop(coder, start))
        })
    }

    /// Fills in the states that have been reached, and writes the function's body. `locals` declares its variables
    /// other than `at`.
    pub fn finish(mut self, locals: &str, exits: &mut dyn Exits) -> String {
        while let Some(state) = self.pending.pop() {
            let block = self.state(state, exits);
            self.graph[self.blocks[&state]] = block;
        }
        let code = structure(self.graph).code;
        tidied(&format!("let mut at;{locals}{code}"))
    }

    /// The block of a state that has code.
    pub fn block(&mut self, state: DfaState) -> BlockId {
        *self.blocks.get_or(state, |_| {
            self.pending.push(state);
            self.graph.push(Block::leave(""))
        })
    }

    /// Ends the cases with `_`. If they are complete, the last becomes that. Otherwise `rest` makes its block.
    fn with_rest(
        &mut self,
        mut cases: Vec<Case>,
        is_complete: bool,
        rest: impl FnOnce(&mut Self) -> BlockId,
    ) -> Vec<Case> {
        match cases.last_mut() {
            Some(last) if is_complete => last.patterns.clear(),
            _ => cases.push(Case::otherwise(rest(self))),
        }
        cases
    }

    fn step(&mut self, code: &str, from: DfaState, to: DfaState, exits: &mut dyn Exits) -> BlockId {
        let dfa = self.shape.dfa;
        let code = match dfa.accepts[from].is_some()
            && dfa.links[to].ahead.is_some()
            && self.coded.contains(to)
        {
            true => exits.keep_match(from) + code,
            false => code.to_owned(),
        };
        let block = match self.coded.contains(to) {
            true => self.block(to),
            false => exits.leave_code(self, to),
        };
        self.graph.push(Block::goto(code, block))
    }

    fn state(&mut self, state: DfaState, exits: &mut dyn Exits) -> Block {
        let shape = self.shape;
        let stop = exits.stop(self, state);
        // A chain of states with one way on each, as in a literal, is one comparison of several bytes.
        let mut word = Vec::new();
        let mut after_word = state;
        while let Some(byte) = self.only_byte(after_word) {
            word.push(byte as u8);
            after_word = shape.by_byte(after_word, byte);
        }
        if word.len() > 1 {
            let matched = self.step(&format!("at += {};", word.len()), state, after_word, exits);
            let subject = format!("p.has(at, {})", bytes::as_string(&word));
            return when(subject, matched, stop);
        }
        let mut staying = shape.staying(state);
        if shape.by_any_wide(state) == Some(state) {
            // The input is valid UTF-8, so a run of such bytes ends between two characters.
            staying.add(&(0x80..=0xFF).collect());
        }
        let run = match self.closer(state, &staying) {
            Some(pair) => format!("at = p.run_to(at, {});", bytes::as_string(&pair)),
            None if staying.is_empty() => String::new(),
            // Most numbers are short, and the runtime has a loop for those.
            None if self.firsts.contains(&state) && staying.iter().eq(DIGITS) => {
                "at = p.run_digits(at);".to_owned()
            }
            None => format!("at = p.run(at, {});", self.constants.reference(&staying)),
        };
        // The run has passed the bytes that stay, so no case is needed for them.
        let leaving = ASCII.chain(LEADING).collect::<Bytes>().without(&staying);
        let mut cases = self.cases(state, &leaving, Some(stop), exits);
        cases.push(Case::otherwise(stop));
        Block::choose(run, "p.byte(at)", cases)
    }

    /// The two bytes that alone lead out of a loop, as `*/` does in a comment. The first of them
    /// has no lasting effect where the second does not follow it.
    fn closer(&self, state: DfaState, staying: &Bytes) -> Option<[u8; 2]> {
        let shape = self.shape;
        // Every byte but one must stay in the loop.
        if staying.len() != 0xFF {
            return None;
        }
        let first = ASCII.into_iter().find(|&byte| !staying.contains(byte))?;
        let after = shape.by_byte(state, first);
        // After the first byte, every byte but the second must do what it does in the loop itself.
        let differs = |&byte: &usize| shape.by_byte(after, byte) != shape.by_byte(state, byte);
        let [second] = ASCII.filter(differs).collect_vec()[..] else {
            return None;
        };
        let has_match = shape.dfa.may_accept(state) || shape.dfa.may_accept(after);
        (shape.by_any_wide(after) == Some(state) && !has_match)
            .then_some([first as u8, second as u8])
    }

    /// The one byte that must come next in a state, if there is only one. A chain of such states always ends, since it
    /// leads to a match.
    fn only_byte(&self, state: DfaState) -> Option<usize> {
        let shape = self.shape;
        if shape.dfa.may_accept(state) || shape.successors(state).len() != 1 {
            return None;
        }
        let live = shape.live_bytes(state);
        live.first().filter(|_| live.len() == 1)
    }

    fn cases(
        &mut self,
        state: DfaState,
        among: &Bytes,
        stop: Option<BlockId>,
        exits: &mut dyn Exits,
    ) -> Vec<Case> {
        let mut targets = Map::<DfaState, Bytes>::default();
        for byte in ASCII {
            let target = self.shape.by_byte(state, byte);
            if target != DfaState::DEAD && among.contains(byte) {
                targets.get_or_default(target).insert(byte);
            }
        }
        let mut cases = Vec::new();
        for (&target, bytes) in targets.iter() {
            let step = self.step("at += 1;", state, target, exits);
            cases.push(Case::new(bytes::patterns(bytes, bytes::as_byte), step));
        }
        // All characters beyond ASCII share one case, in which their class decides.
        if among.contains(*LEADING.start()) && self.shape.by_any_wide(state) != Some(DfaState::DEAD)
        {
            let patterns = bytes::patterns(&LEADING.collect(), bytes::as_byte);
            cases.push(Case::new(patterns, self.wide(state, stop, exits)));
        }
        cases
    }

    /// The block that chooses by the class of a character beyond ASCII.
    fn wide(&mut self, state: DfaState, stop: Option<BlockId>, exits: &mut dyn Exits) -> BlockId {
        let mut targets = Map::<DfaState, Vec<Pattern>>::default();
        for &class in &self.shape.wide_classes {
            let classes = targets.get_or_default(self.shape.dfa.step(state, class));
            classes.push(Pattern::Value(class.0.to_string()));
        }
        let mut cases = Vec::new();
        for (&target, classes) in targets.iter() {
            if target != DfaState::DEAD {
                let step = self.step("at = p.after_char(at);", state, target, exits);
                cases.push(Case::new(classes.clone(), step));
            }
        }
        let is_complete = targets.get(&DfaState::DEAD).is_none();
        let cases = self.with_rest(cases, is_complete, |coder| {
            stop.unwrap_or_else(|| exits.stop(coder, state))
        });
        let block = Block::choose("", "p.class(&__GRAMMAR, at)", cases);
        self.graph.push(block)
    }
}
