//! For each mode, the function that finds the next token from `p.at` on.
//!
//! It returns `true` if a skip has changed the mode, and no token has been found yet. It leaves
//! any failure to the tables, which know the shorter match.

use super::automaton::{Coder, Exits, when};
use super::bytes::{Bytes, Constants};
use super::looks::Looks;
use super::plan::{Plan, is_left_to_tables};
use crate::emit::control::{Block, BlockId, Case, Pattern};
use crate::grammar::ModeId;
use crate::lexer::{Accept, DfaState, Lexer};
use crate::util::Map;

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
    /// A skip has ended, and left the mode as it was.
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
        match self.mode {
            ModeId::MAIN => {
                let open = constants.reference(&self.plan.open);
                format!("__rt::ByteSet::has({open}, {byte})")
            }
            _ => format!("({{ {byte}; true }})"),
        }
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
        let skipped = match self.mode {
            ModeId::MAIN => {
                let done = coder.graph.push(Block::leave("return false;"));
                when(self.skip_to_open("at", coder.constants), entry, done)
            }
            _ => Block::goto(self.skip_blanks("at", coder.constants) + ";", entry),
        };
        let mut outcomes = Outcomes {
            scan: self,
            failed,
            rival: coder.graph.push(rival),
            skipped: coder.graph.push(skipped),
            matches: Map::default(),
            walk: None,
        };

        let mut locals = "";
        let mut next = start;
        let mut unmatched = failed;
        if self.is_contested() {
            locals = "let mut rival = '\\0'; let mut rival_end;";
            next = self.contest(&mut coder, start, careful);
            unmatched = (coder.graph).push(when("rival_end != 0", outcomes.rival, failed));
        }
        coder.graph[entry] = match self.is_contested() || !self.plan.shape.endless.is_empty() {
            true => when("p.at < p.careful_until", careful, next),
            false => Block::goto("", next),
        };
        let first = match self.mode {
            ModeId::MAIN => self.plan.open.clone(),
            _ => (0..=0xFF).collect::<Bytes>().without(&plan.blank),
        };
        let cases = coder.first_cases(plan.start, &first, Some(unmatched), &mut outcomes);
        coder.graph[start] = Block::choose("at = p.at;", "p.byte(at)", cases);
        let state = outcomes.walk.map_or("", |_| "let mut state;");
        format!("{locals}{state}{}", coder.finish(&mut outcomes))
    }

    /// Finds the longest of the contextual tokens that compete, and goes on at `start`.
    fn contest(&self, coder: &mut Coder<'_>, start: BlockId, careful: BlockId) -> BlockId {
        let found = Case {
            code: "rival = look; rival_end = end;".to_owned(),
            ..Case::new(variant("__rt::Some((look, end))"), start)
        };
        let subject = format!("Self::contest_{}(p, context)", self.mode.0);
        let cases = vec![found, Case::otherwise(careful)];
        let contest = coder.graph.push(Block::choose("", subject, cases));
        let contested = &self.plan.modes[self.mode].contested;
        let contested = coder.constants.reference(contested);
        let subject = format!("__rt::ByteSet::has({contested}, p.byte(p.at))");
        coder.graph.push(Block {
            code: "rival_end = 0;".to_owned(),
            ..when(subject, contest, start)
        })
    }
}

fn variant(code: impl Into<String>) -> Vec<Pattern> {
    vec![Pattern::Variant(code.into())]
}

impl Outcomes<'_> {
    fn matched(&self, coder: &mut Coder<'_>, accept: Accept) -> BlockId {
        let scan = self.scan;
        let mut switch = "p.pop_mode();".repeat(accept.switch.pops.into());
        if let Some(mode) = accept.switch.pushes {
            switch += &format!("p.push_mode({}, {});", mode.0, scan.lexer.opens(accept));
        }
        let mut block = match accept.token {
            None if switch.is_empty() => self.skipped,
            None => (coder.graph).push(Block::leave(format!("{switch} p.at = at; return true;"))),
            Some(token) => {
                let mut look = scan.looks.one(token);
                if accept.has_keywords {
                    look = format!(
                        "match p.keyword(&__GRAMMAR, {}, at) {{
                            __rt::Some(keyword) => Self::LOOKS[keyword.index()],
                            __rt::None => {look},
                        }}",
                        scan.mode.0
                    );
                }
                let code = format!("{switch} p.found({look}, at); return false;");
                coder.graph.push(Block::leave(code))
            }
        };
        if let Some(scanner) = accept.scanner {
            let ends = Case {
                code: "at = end;".to_owned(),
                ..Case::new(variant("__rt::Some(end)"), block)
            };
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
        let mut is_coded = "false".to_owned();
        let mut cases = Vec::new();
        for state in coded.filter(|&state| plan.shape.loops(state)) {
            is_coded += &format!(" | (state == {})", state.0);
            let pattern = variant(format!("__rt::Walk::Coded({})", state.0));
            cases.push(Case::new(pattern, coder.block(state)));
        }
        let done = coder.graph.push(Block::leave("return false;"));
        cases.push(Case {
            code: "p.found(Self::LOOKS[token.index()], at);".to_owned(),
            ..Case::new(variant("__rt::Walk::Token(token)"), done)
        });
        let skipped = match plan.skips_switch {
            true => coder.graph.push(Block::leave("p.at = at; return true;")),
            false => self.skipped,
        };
        cases.push(Case::new(variant("__rt::Walk::Skipped"), skipped));
        cases.push(Case::otherwise(self.failed));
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
