//! For each mode, the function that finds the next token from `p.at` on.
//!
//! It returns `true` after a skip, and its caller goes on. With a loop of its own, it would load the
//! constants of all tokens at each call. It leaves any failure to the tables, which know the shorter match.

use super::automaton::{Coder, Exits, when};
use super::bytes::{ASCII, Bytes, Constants};
use super::looks::{Looks, NO_TOKEN};
use super::plan::{Plan, is_left_to_tables};
use super::shortcuts::{Names, lone_token};
use crate::base::util::{CollectVec, Map};
use crate::model::grammar::ModeId;
use crate::model::lexer::{Accept, DfaState, Lexer};
use crate::output::emit::control::{Block, BlockId, Case, Pattern};

/// The fewest tokens of one byte that are looked up in a table. Fewer are no gain over a jump.
const MIN_LONE_BYTES: usize = 4;

pub(super) struct ModeScan<'a> {
    pub lexer: &'a Lexer,
    pub plan: &'a Plan<'a>,
    pub looks: &'a Looks,
    pub mode: ModeId,
}

/// The blocks that many states share.
struct Outcomes<'a> {
    scan: &'a ModeScan<'a>,
    failed: BlockId,
    /// The block for when the contextual token wins.
    rival: BlockId,
    /// The block for when a skip has ended.
    skipped: BlockId,
    matches: Map<Accept, BlockId>,
    /// The block for each state from which the text after a token is read.
    lookaheads: Map<DfaState, BlockId>,
    walk: Option<BlockId>,
    /// The block for when that text allows no match.
    retreat: Option<BlockId>,
}

impl ModeScan<'_> {
    fn has_contextual_tokens(&self) -> bool {
        !self.plan.modes[self.mode].contextual_starts.is_empty()
    }

    /// An expression that moves from `at` to the next byte that is not blank, and gives that byte.
    pub fn skip_blanks(&self, at: &str, constants: &mut Constants) -> String {
        match &self.plan.modes[self.mode].blank {
            blank if blank.is_empty() => format!("p.look_at({at})"),
            blank => format!("p.skip({at}, {})", constants.reference(blank)),
        }
    }

    /// A condition that moves past the blanks from `at` on, and holds if the mode's function must then run.
    pub fn skip_to_open(&self, at: &str, constants: &mut Constants) -> String {
        let byte = self.skip_blanks(at, constants);
        constants.has(&self.plan.modes[self.mode].open, &byte)
    }

    pub fn body(&self, constants: &mut Constants) -> String {
        let plan = &self.plan.modes[self.mode];
        let mut coder = Coder::new(&self.plan.shape, &plan.coded, constants);
        let entry = coder.reserve();
        let start = coder.reserve();
        let context = match self.lexer.contextual.is_empty() {
            true => "0",
            false => "context",
        };
        let failed = coder.graph.push(Block::leave(format!(
            "p.look = Self::LOOKS[p.lex_by_tables(&__GRAMMAR, at, {context}).index()]; \
             return false;"
        )));
        // `failed` passes on how far the scan came, and on this way none has been made.
        let careful = coder.graph.push(Block::goto("at = p.at;", failed));
        let rival = Block::leave("p.found(rival, rival_end); return false;");
        let skipped = Block::leave("p.at = at; return true;");
        let mut outcomes = Outcomes {
            scan: self,
            failed,
            rival: coder.graph.push(rival),
            skipped: coder.graph.push(skipped),
            matches: Map::default(),
            lookaheads: Map::default(),
            walk: None,
            retreat: None,
        };

        let mut locals = String::new();
        let mut next = start;
        let mut unmatched = failed;
        if self.has_contextual_tokens() {
            locals = format!("let mut rival = {NO_TOKEN}; let mut rival_end;");
            next = self.contest(&mut coder, start, careful);
            unmatched = (coder.graph).push(when("rival_end != 0", outcomes.rival, failed));
        }
        next = self.check_what_came_before(&mut coder, careful, next);
        // After a long scan has failed, the tables lex that stretch. They remember the failure, which keeps lexing
        // linear.
        coder.graph[entry] =
            match self.has_contextual_tokens() || !self.plan.shape.endless.is_empty() {
                true => when("p.at < p.careful_until", careful, next),
                false => Block::goto("", next),
            };
        let mut first = plan.open.clone();
        let mut rest = start;
        if let Some(names) = Names::find(&self.plan.shape, plan.start, &first) {
            rest = outcomes.take_names(&mut coder, rest, &names);
            // No such byte gets past the shortcut, so the states behind it need no code.
            if names.doubtful.is_empty() {
                first.subtract(&names.first);
            }
        }
        rest = self.take_lone_bytes(&mut coder, rest, &mut first);
        let cases = coder.first_cases(plan.start, &first, Some(unmatched), &mut outcomes);
        coder.graph[rest] = Block::choose("at = p.at;", "p.byte(at)", cases);
        if plan
            .coded
            .iter()
            .any(|it| self.lexer.dfa.links[it].ahead.is_some())
        {
            locals += "let mut kept = __rt::KeptMatch::NONE;";
        }
        let state = outcomes.walk.map_or("", |_| "let mut state;");
        coder.finish(&(locals + state), &mut outcomes)
    }

    /// Leaves the token to the tables, by `careful`, where an anchor or `#[after]` may change it. The code knows only the
    /// usual start.
    fn check_what_came_before(
        &self,
        coder: &mut Coder<'_>,
        careful: BlockId,
        mut next: BlockId,
    ) -> BlockId {
        let plan = &self.plan.modes[self.mode];
        let differs = |start: &DfaState| format!("p.starts_otherwise(&__GRAMMAR, {})", start.0);
        let checks = [
            (
                &plan.behind_starts,
                plan.looking_behind.iter().map(differs).joined(" || "),
            ),
            (&plan.sequel_starts, "p.has_sequels()".to_owned()),
        ];
        for (bytes, check) in checks.iter().filter(|(bytes, _)| !bytes.is_empty()) {
            let checked = coder.graph.push(when(check, careful, next));
            let subject = coder.constants.has(bytes, "p.byte(p.at)");
            next = coder.graph.push(when(subject, checked, next));
        }
        next
    }

    /// Lets `entry` look up the tokens of one byte, which leave `first`. Gives the block for all others.
    fn take_lone_bytes(&self, coder: &mut Coder<'_>, entry: BlockId, first: &mut Bytes) -> BlockId {
        let plan = &self.plan.modes[self.mode];
        let token = |byte: usize| {
            lone_token(&self.plan.shape, plan.start, byte)
                .filter(|_| first.contains(byte) && !plan.contextual_starts.contains(byte))
        };
        let lone: Bytes = ASCII.filter(|&byte| token(byte).is_some()).collect();
        if lone.len() < MIN_LONE_BYTES {
            return entry;
        }
        let looks =
            ASCII.map(|byte| token(byte).map_or(NO_TOKEN.to_owned(), |it| self.looks.one(it)));
        let table = coder.constants.table("char", looks);
        let found = coder.graph.push(Block::leave(format!(
            "p.found({table}[p.byte(p.at) as usize & 0x7F], p.at + 1); return false;"
        )));
        let others = coder.reserve();
        coder.graph[entry] = when(coder.constants.has(&lone, "p.byte(p.at)"), found, others);
        first.subtract(&lone);
        others
    }

    /// Finds the longest of the contextual tokens that compete, and goes on at `start`.
    fn contest(&self, coder: &mut Coder<'_>, start: BlockId, careful: BlockId) -> BlockId {
        let code = "rival = look; rival_end = end;";
        let found = Case::variant("__rt::Some((look, end))", code, start);
        let subject = format!("Self::contest_{}(p, context)", self.mode.0);
        let cases = vec![found, Case::otherwise(careful)];
        let contest = coder.graph.push(Block::choose("", subject, cases));
        let contextual_starts = &self.plan.modes[self.mode].contextual_starts;
        let subject = coder.constants.has(contextual_starts, "p.byte(p.at)");
        coder.graph.push(Block {
            code: "rival_end = 0;".to_owned(),
            ..when(subject, contest, start)
        })
    }
}

impl Outcomes<'_> {
    /// Lets `entry` take the names, and gives the block for all that it leaves.
    fn take_names(&mut self, coder: &mut Coder<'_>, entry: BlockId, names: &Names) -> BlockId {
        let others = coder.reserve();
        let matched = self.stop(coder, names.state);
        let mut ending = Block::goto("", matched);
        if !names.doubtful.is_empty() {
            let may_go_on = coder.constants.has(&names.doubtful, "p.byte(at)");
            ending = when(may_go_on, others, matched);
        }
        let rest = coder.constants.reference(&names.rest);
        ending.code = format!("at = p.run(p.at + 1, {rest});");
        let run = coder.graph.push(ending);
        let starts_name = coder.constants.has(&names.first, "p.byte(p.at)");
        coder.graph[entry] = when(starts_name, run, others);
        others
    }

    fn matched(&self, coder: &mut Coder<'_>, accept: Accept) -> BlockId {
        let scan = self.scan;
        // The blocks are made last to first: the match itself, then the `with` function before it, then the test
        // against a contextual token.
        let mut switch = "p.pop_mode();".repeat(accept.switch.pops.into());
        if let Some(mode) = accept.switch.pushes {
            switch += &format!("p.push_mode({}, {});", mode.0, scan.lexer.opens(accept));
        }
        let mut block = match accept.token {
            None => coder.graph.push(Block::goto(switch, self.skipped)),
            Some(token) => {
                let mut look = scan.looks.one(token);
                // The text may be a keyword, which has no states and is looked up now.
                if accept.has_keywords {
                    look = format!(
                        "Self::LOOKS[p.keyword_or({}, &__GRAMMAR, {}, at).index()]",
                        token.0, scan.mode.0
                    );
                }
                let code = format!("{switch} p.found({look}, at); return false;");
                coder.graph.push(Block::leave(code))
            }
        };
        if let Some(scanner) = accept.scanner {
            let ends = Case::variant("__rt::Some(end)", "at = end;", block);
            let subject = format!("p.scanned_end(Self::SCANNER_{}, at)", scanner.0);
            let cases = vec![ends, Case::otherwise(self.failed)];
            block = coder.graph.push(Block::choose("", subject, cases));
        }
        if scan.has_contextual_tokens() {
            block = (coder.graph).push(when("at <= rival_end", self.rival, block));
        }
        block
    }

    /// Steps through the tables from `state` on, up to a loop that has code or to the match's end.
    fn walk(&self, coder: &mut Coder<'_>) -> BlockId {
        let plan = self.scan.plan;
        let coded = plan.modes[self.scan.mode].coded.iter();
        let mut tests = Vec::new();
        let mut cases = Vec::new();
        for state in coded.filter(|&state| plan.shape.loops(state)) {
            tests.push(format!("(state == {})", state.0));
            let pattern = format!("__rt::Walk::Coded({})", state.0);
            cases.push(Case::variant(&pattern, "", coder.block(state)));
        }
        let is_coded = if tests.is_empty() {
            "false".to_owned()
        } else {
            tests.join(" | ")
        };
        let subject = format!("p.walk(&__GRAMMAR, state, &mut at, |state| {is_coded})");
        self.by_tables(coder, subject, cases)
    }

    /// The block that chooses a state's match by the text after it, which the tables read from `ahead` on.
    fn look_ahead(&mut self, coder: &mut Coder<'_>, state: DfaState, ahead: DfaState) -> BlockId {
        let mut verdicts = Map::<BlockId, Vec<Pattern>>::default();
        let dfa = &self.scan.lexer.dfa;
        for verdict in dfa
            .verdicts(state)
            .into_iter()
            .filter(|&it| dfa.accepts[it].is_some())
        {
            let patterns = verdicts.get_or_default(self.stop(coder, verdict));
            patterns.push(Pattern::Value(verdict.0.to_string()));
        }
        let cases = verdicts
            .iter()
            .map(|(&block, patterns)| Case::new(patterns.clone(), block));
        let mut cases = cases.collect_vec();
        let subject = || "p.retreat(&__GRAMMAR, kept, &mut at)".to_owned();
        let retreat = self
            .retreat
            .unwrap_or_else(|| self.by_tables(coder, subject(), Vec::new()));
        self.retreat = Some(retreat);
        cases.push(Case::otherwise(retreat));
        let subject = format!("p.verdict(&__GRAMMAR, {}, at)", ahead.0);
        coder.graph.push(Block::choose("", subject, cases))
    }

    /// The block that lets the tables end a match, by a call that gives a `Walk`.
    fn by_tables(&self, coder: &mut Coder<'_>, call: String, mut cases: Vec<Case>) -> BlockId {
        let done = coder.graph.push(Block::leave("return false;"));
        let found = "p.found(Self::LOOKS[token.index()], at);";
        cases.push(Case::variant("__rt::Walk::Token(token)", found, done));
        cases.push(Case::variant("__rt::Walk::Skipped", "", self.skipped));
        cases.push(Case::otherwise(self.failed));
        let walk = coder.graph.push(Block::choose("", call, cases));
        // The walk does not compare its match with a contextual token's, so the tables take over if there is one.
        match self.scan.has_contextual_tokens() {
            true => coder.graph.push(when("rival_end != 0", self.failed, walk)),
            false => walk,
        }
    }
}

impl Exits for Outcomes<'_> {
    fn stop(&mut self, coder: &mut Coder<'_>, state: DfaState) -> BlockId {
        if let Some(ahead) = self.scan.lexer.dfa.links[state].ahead {
            if self.lookaheads.get(&ahead).is_none() {
                let block = self.look_ahead(coder, state, ahead);
                self.lookaheads.insert(ahead, block);
            }
            return self.lookaheads[&ahead];
        }
        let accept = self.scan.lexer.dfa.accepts[state];
        let Some(accept) = accept.filter(|&accept| !is_left_to_tables(accept)) else {
            return self.failed;
        };
        if self.matches.get(&accept).is_none() {
            self.matches.insert(accept, self.matched(coder, accept));
        }
        self.matches[&accept]
    }

    fn keep_match(&mut self, state: DfaState) -> String {
        format!("kept = __rt::KeptMatch::new({}, at);", state.0)
    }

    fn leave_code(&mut self, coder: &mut Coder<'_>, state: DfaState) -> BlockId {
        let walk = self.walk.unwrap_or_else(|| self.walk(coder));
        self.walk = Some(walk);
        let code = format!("state = {};", state.0);
        coder.graph.push(Block::goto(code, walk))
    }
}
