//! For each mode, the function that finds the next token from `p.at` on.
//!
//! It returns `true` after a skip, and its caller goes on. With a loop of its own, it would load the
//! constants of all tokens at each call. It leaves any failure to the tables, which know the shorter match.

use super::automaton::{Coder, Exits, when};
use super::bytes::{ASCII, Bytes, Constants};
use super::looks::{Looks, NO_TOKEN};
use super::plan::{Plan, is_left_to_tables};
use super::shortcuts::{Names, lone_token};
use crate::base::util::Map;
use crate::model::grammar::ModeId;
use crate::model::lexer::{Accept, DfaState, Lexer};
use crate::output::emit::control::{Block, BlockId, Case};

/// Fewer tokens of one byte than this are no gain over a jump.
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
    /// The contextual token wins.
    rival: BlockId,
    /// A skip has ended.
    skipped: BlockId,
    matches: Map<Accept, BlockId>,
    walk: Option<BlockId>,
}

impl ModeScan<'_> {
    fn is_contested(&self) -> bool {
        !self.plan.modes[self.mode].contested.is_empty()
    }

    /// Moves from `at` to the next byte that is not blank, and gives it.
    pub fn skip_blanks(&self, at: &str, constants: &mut Constants) -> String {
        match &self.plan.modes[self.mode].blank {
            blank if blank.is_empty() => format!("p.look_at({at})"),
            blank => format!("p.skip({at}, {})", constants.reference(blank)),
        }
    }

    /// The same, as a condition that holds if the function must run.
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
        let careful = coder.graph.push(Block::goto("at = p.at;", failed));
        let rival = Block::leave("p.found(rival, rival_end); return false;");
        let skipped = Block::leave("p.at = at; return true;");
        let mut outcomes = Outcomes {
            scan: self,
            failed,
            rival: coder.graph.push(rival),
            skipped: coder.graph.push(skipped),
            matches: Map::default(),
            walk: None,
        };

        let mut locals = String::new();
        let mut next = start;
        let mut unmatched = failed;
        if self.is_contested() {
            locals = format!("let mut rival = {NO_TOKEN}; let mut rival_end;");
            next = self.contest(&mut coder, start, careful);
            unmatched = (coder.graph).push(when("rival_end != 0", outcomes.rival, failed));
        }
        coder.graph[entry] = match self.is_contested() || !self.plan.shape.endless.is_empty() {
            true => when("p.at < p.careful_until", careful, next),
            false => Block::goto("", next),
        };
        let mut first = plan.open.clone();
        let mut rest = start;
        if let Some(names) = Names::find(&self.plan.shape, plan.start, &first) {
            rest = outcomes.take_names(&mut coder, rest, &names);
            if names.doubtful.is_empty() {
                first.subtract(&names.first);
            }
        }
        rest = self.take_lone_bytes(&mut coder, rest, &mut first);
        let cases = coder.first_cases(plan.start, &first, Some(unmatched), &mut outcomes);
        coder.graph[rest] = Block::choose("at = p.at;", "p.byte(at)", cases);
        let state = outcomes.walk.map_or("", |_| "let mut state;");
        let code = coder.finish(&mut outcomes);
        let at = match code.starts_with("at = ") {
            true => "let mut",
            false => "let mut at;",
        };
        format!("{locals}{state}{at} {code}")
    }

    /// Lets `entry` look up the tokens of one byte, which leave `first`. Gives the block for all others.
    fn take_lone_bytes(&self, coder: &mut Coder<'_>, entry: BlockId, first: &mut Bytes) -> BlockId {
        let plan = &self.plan.modes[self.mode];
        let token = |byte: usize| {
            lone_token(&self.plan.shape, plan.start, byte)
                .filter(|_| first.contains(byte) && !plan.contested.contains(byte))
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
        let contested = &self.plan.modes[self.mode].contested;
        let subject = coder.constants.has(contested, "p.byte(p.at)");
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
        let mut switch = "p.pop_mode();".repeat(accept.switch.pops.into());
        if let Some(mode) = accept.switch.pushes {
            switch += &format!("p.push_mode({}, {});", mode.0, scan.lexer.opens(accept));
        }
        let mut block = match accept.token {
            None => coder.graph.push(Block::goto(switch, self.skipped)),
            Some(token) => {
                let mut look = scan.looks.one(token);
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
        if scan.is_contested() {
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
        let done = coder.graph.push(Block::leave("return false;"));
        let found = "p.found(Self::LOOKS[token.index()], at);";
        cases.push(Case::variant("__rt::Walk::Token(token)", found, done));
        cases.push(Case::variant("__rt::Walk::Skipped", "", self.skipped));
        cases.push(Case::otherwise(self.failed));
        let is_coded = if tests.is_empty() {
            "false".to_owned()
        } else {
            tests.join(" | ")
        };
        let subject = format!("p.walk(&__GRAMMAR, state, &mut at, |state| {is_coded})");
        let walk = coder.graph.push(Block::choose("", subject, cases));
        match self.scan.is_contested() {
            true => coder.graph.push(when("rival_end != 0", self.failed, walk)),
            false => walk,
        }
    }
}

impl Exits for Outcomes<'_> {
    fn stop(&mut self, coder: &mut Coder<'_>, state: DfaState) -> BlockId {
        let accept = self.scan.lexer.dfa.accepts[state];
        let Some(accept) = accept.filter(|&accept| !is_left_to_tables(accept)) else {
            return self.failed;
        };
        if self.matches.get(&accept).is_none() {
            self.matches.insert(accept, self.matched(coder, accept));
        }
        self.matches[&accept]
    }

    fn leave_code(&mut self, coder: &mut Coder<'_>, state: DfaState) -> BlockId {
        let walk = self.walk.unwrap_or_else(|| self.walk(coder));
        self.walk = Some(walk);
        let code = format!("state = {};", state.0);
        coder.graph.push(Block::goto(code, walk))
    }
}
