//! Recursive descent that tries every option in turn, one token at a time, and so finds an input's trees in their order.

use super::grammar::{Fixity, Mark, Symbol};
use super::guards::Unseen;
use super::plain::{Plain, Production};
use super::rivals::{Rivals, Use};
use super::tokens::{Gap, Seen, Token};
use super::trees::Tree;

use std::cell::Cell;

use std::rc::Rc;

#[derive(Clone, Copy, PartialEq)]
pub struct Choice {
    pub option: usize,
    pub is_ordered: bool,
}

/// A production that is being read.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Open {
    pub production: usize,
    pub dot: usize,
    /// What was called. Under left recursion, that can be another rule than the production's.
    pub called: Use,
    /// The lowest level among the operators that its phrase starts with.
    pub loosest: usize,
}

/// One way to read the input so far.
#[derive(Clone, Default)]
pub struct Reading {
    /// The innermost is last.
    pub open: Vec<Open>,
    /// What they have read.
    pub phrases: Vec<Rc<Tree>>,
    pub choices: Vec<Choice>,
    /// What the symbols of those phrases have been since the last token, at first and after each phrase that has ended.
    pub history: Vec<Rc<[Symbol]>>,
    /// The guards that wait for their second token, each with its first.
    pub waiting: Vec<(usize, Seen)>,
    /// It has gone round a loop to no effect. If it gets to the end, there is no end to the trees.
    pub has_idle_round: bool,
}

/// The next token.
#[derive(Clone, Copy)]
pub struct Next {
    pub token: Token,
    pub gap: Gap,
    pub position: usize,
    /// The most tokens that a reading may still need, this one included.
    pub room: usize,
    /// How often a production may be open inside itself with no token between.
    pub nesting: usize,
    /// Whether each tree is wanted, and not only whether there is one.
    pub seeks_trees: bool,
}

/// What a call of a rule chooses from: the productions of its left cycle, as a depth-first walk meets them.
struct Walk {
    productions: Vec<usize>,
    is_ordered: bool,
}

/// The work on one input is used up.
#[derive(Debug)]
pub struct TooMuch;

pub struct Descent<'a> {
    pub plain: &'a Plain,
    pub rivals: Rivals<'a>,
    pub has_commits: bool,
    /// For each rule, the rules that derive it and that it derives with no other text.
    pub loops: Vec<Vec<usize>>,
    walks: Vec<Walk>,
    pub steps_left: Cell<usize>,
}

/// Phrases that end between two tokens, for each of which the search recurses. Loops inside each other can make them very many.
const MOST_ENDINGS: usize = 120;

type Found = Result<(), TooMuch>;

impl Next {
    /// The token as a guard sees it. A written token stands for its text.
    fn seen(self, is_soft: bool) -> Seen {
        let token = match self.token {
            Token::A if is_soft => Token::SoftWord,
            Token::Shift => Token::SoftAngle,
            token => token,
        };
        Seen {
            token,
            gap: self.gap,
        }
    }
}

impl Reading {
    /// The innermost rule that has read a token and is still open. The next token starts a later child of it.
    pub fn filled_rule(&self, plain: &Plain) -> Option<usize> {
        let mut phrases = self.phrases.iter().rev();
        let is_filled = |open: &&Open| {
            phrases
                .by_ref()
                .take(open.dot)
                .filter(|it| it.start < it.end)
                .count()
                > 0
        };
        Some(plain.productions[self.open.iter().rev().find(is_filled)?.production].rule)
    }

    pub fn symbols(&self) -> Rc<[Symbol]> {
        self.phrases.iter().map(|phrase| phrase.symbol).collect()
    }
}

impl<'a> Descent<'a> {
    pub fn new(plain: &'a Plain) -> Self {
        let mut descent = Self {
            plain,
            rivals: Rivals::new(plain),

            has_commits: plain.productions.iter().any(|it| plain.commits(it)),
            loops: plain.loops(),
            walks: Vec::new(),
            steps_left: Cell::new(0),
        };
        descent.walks = (0..plain.rules.len()).map(|it| descent.walk(it)).collect();
        descent
    }

    /// Whether the earlier of two choices wins in a call of the rule.
    pub fn is_ordered(&self, rule: usize) -> bool {
        let cycle = self.rivals.left_cycles[rule].iter().chain([&rule]);
        let has = |mark| {
            cycle
                .clone()
                .any(|&it| self.plain.rules[it].mark == Some(mark))
        };
        has(Mark::Ordered) && !has(Mark::General)
    }

    fn walk(&self, called: usize) -> Walk {
        let mut productions = Vec::new();
        self.enter(called, &mut productions);
        Walk {
            productions,
            is_ordered: self.is_ordered(called),
        }
    }

    fn enter(&self, rule: usize, met: &mut Vec<usize>) {
        for &id in &self.plain.rules[rule].productions {
            met.push(id);
            let production = &self.plain.productions[id];
            if let Some(first) = production
                .first_rule()
                .filter(|_| self.rivals.recurs(production))
                && met
                    .iter()
                    .all(|&it| self.plain.productions[it].rule != first)
            {
                self.enter(first, met);
            }
        }
    }

    /// The fewest tokens that finish the open productions.
    pub fn shortest(&self, open: &[Open]) -> usize {
        let rest = |(depth, it): (usize, &Open)| {
            let symbols = &self.plain.productions[it.production].symbols;
            self.plain
                .shortest(&symbols[it.dot + usize::from(depth + 1 < open.len())..])
        };
        open.iter().enumerate().map(rest).sum()
    }

    /// Adds each way in which the reading can take the token. Before the first token, the reading is the default one.
    pub fn take(&self, reading: &Reading, next: Next, found: &mut Vec<Reading>) -> Found {
        let mut reading = reading.clone();
        reading.history = vec![reading.symbols()];
        for (rule, first) in std::mem::take(&mut reading.waiting) {
            let guard = self.plain.rules[rule].guard.as_ref().unwrap();
            if !guard
                .holds(&[first, next.seen(self.plain.is_soft)])
                .is_ok_and(|holds| holds)
            {
                return Ok(());
            }
        }
        match next.position {
            0 => self.call(&reading, Use { rule: 0, lowest: 0 }, next, found),
            _ => self.go_on(reading, next, found),
        }
    }

    fn with_choice(&self, reading: &Reading, called: Use, option: usize) -> Reading {
        let mut chosen = reading.clone();
        let is_ordered = self.walks[called.rule].is_ordered;
        chosen.choices.push(Choice { option, is_ordered });
        chosen
    }

    fn call(&self, reading: &Reading, called: Use, next: Next, found: &mut Vec<Reading>) -> Found {
        for (option, &production) in self.walks[called.rule].productions.iter().enumerate() {
            let own = &self.plain.productions[production];
            let can_start = self.plain.shortest(&own.symbols) == 0
                || self.rivals.rest(own, 0, 0).any.has(next.token);
            if can_start
                && !self.rivals.recurs(own)
                && self.nesting(reading, production, next) < next.nesting
            {
                let mut chosen = self.with_choice(reading, called, option);
                chosen.open.push(Open {
                    production,
                    dot: 0,
                    called,
                    loosest: usize::MAX,
                });
                self.go_on(chosen, next, found)?;
            }
        }
        Ok(())
    }

    /// How often the production has been opened since the last token, and is still open.
    fn nesting(&self, reading: &Reading, production: usize, next: Next) -> usize {
        let mut phrases = reading.phrases.iter().rev();
        let is_new = |open: &&Open| {
            phrases
                .by_ref()
                .take(open.dot)
                .all(|it| it.start == next.position)
        };
        let new = reading.open.iter().rev().take_while(is_new);
        new.filter(|open| open.production == production).count()
    }

    fn go_on(&self, mut reading: Reading, next: Next, found: &mut Vec<Reading>) -> Found {
        let steps = 1 + self.rivals.work.take() / 4;
        self.steps_left
            .set(self.steps_left.get().checked_sub(steps).ok_or(TooMuch)?);
        let Some(&open) = reading.open.last() else {
            found.extend((next.token == Token::End).then_some(reading));
            return Ok(());
        };
        if self.shortest(&reading.open) > next.room
            || self.has_commits && self.greedy_forbids(&reading, next)
        {
            return Ok(());
        }
        let production = &self.plain.productions[open.production];
        let seen = next.seen(self.plain.is_soft);
        match self.plain.rules[production.rule]
            .guard
            .as_ref()
            .map(|guard| guard.holds(&[seen]))
        {
            Some(Ok(false)) => return Ok(()),
            Some(Err(Unseen)) => reading.waiting.push((production.rule, seen)),
            _ => {}
        }
        let must_touch = |rule: usize| self.plain.rules[rule].is_tight;
        match production.symbols.get(open.dot) {
            Some(Symbol::Token(_))
                if next.gap != Gap::None
                    && reading.filled_rule(self.plain).is_some_and(must_touch) =>
            {
                Ok(())
            }
            Some(&Symbol::Token(token)) if token == next.token => {
                reading.phrases.push(Tree::leaf(token, next.position));
                reading.open.last_mut().unwrap().dot += 1;
                found.push(reading);
                Ok(())
            }
            Some(Symbol::Token(_)) => Ok(()),
            Some(&Symbol::Rule(rule)) => {
                let lowest = production.level_at(open.dot, 0);
                self.call(&reading, Use { rule, lowest }, next, found)
            }
            None => self.end(reading, next, found),
        }
    }

    /// Ends the innermost production. Its phrase then becomes the first symbol of another, or the call returns.
    fn end(&self, mut reading: Reading, next: Next, found: &mut Vec<Reading>) -> Found {
        let open = reading.open.pop().unwrap();
        let rule = self.plain.productions[open.production].rule;
        let children = reading.phrases.split_off(reading.phrases.len() - open.dot);
        let mut phrase = Tree::phrase(
            rule,
            open.production,
            children,
            next.position,
            reading.history.len(),
        );
        phrase.outside = self.outside(&phrase, open, &reading);
        // One idle round in a tree shows that there is no end to them. Each rule of the loop ends that round once.
        let is_same_round = || phrase.sole_children().any(|it| it.idle_rounds() > 0);
        match phrase.idle_rounds() {
            0 => {}
            1 if next.seeks_trees && (!reading.has_idle_round || is_same_round()) => {
                reading.has_idle_round = true
            }
            _ => return Ok(()),
        }
        let phrase = Rc::new(phrase);
        reading.phrases.push(phrase.clone());
        reading.history.push(reading.symbols());
        if reading.history.len() > MOST_ENDINGS {
            return Err(TooMuch);
        }
        let called = open.called;
        for (option, &production) in self.walks[called.rule].productions.iter().enumerate() {
            let step = &self.plain.productions[production];
            if !self.rivals.recurs(step)
                || step.first_rule() != Some(rule)
                || !self.may_follow(&phrase, step)
            {
                continue;
            }
            // Only a rule's own left recursion hands a level on to its first symbol.
            let so_far = if step.rule == rule {
                open.loosest
            } else {
                usize::MAX
            };
            let loosest = so_far.min(step.following_level().unwrap_or(usize::MAX));
            if loosest >= called.lowest || self.rivals.left_cycles[rule].len() > 1 {
                let mut chosen = self.with_choice(&reading, called, option);
                chosen.open.push(Open {
                    production,
                    dot: 1,
                    called,
                    loosest,
                });
                self.go_on(chosen, next, found)?;
            }
        }
        if rule == called.rule && open.loosest >= called.lowest {
            let mut stopped = self.with_choice(&reading, called, usize::MAX);
            stopped
                .open
                .last_mut()
                .into_iter()
                .for_each(|caller| caller.dot += 1);
            self.go_on(stopped, next, found)?;
        }
        Ok(())
    }

    /// For each production, whether it may go on from the phrase.
    pub fn followers(&self, phrase: &Tree) -> Vec<bool> {
        let steps = self.plain.productions.iter();
        steps.map(|step| self.may_follow(phrase, step)).collect()
    }

    /// No operator follows an operand that would have taken it, and none follows its like if they do not associate.
    fn may_follow(&self, operand: &Tree, step: &Production) -> bool {
        let Some(level) = step.following_level() else {
            return true;
        };
        let is_nonassoc = |it: &Production| {
            it.operator
                .is_some_and(|own| own.fixity == Fixity::Nonassoc)
        };
        let mut last = operand;
        loop {
            let before = &self.plain.productions[last.production.unwrap()];
            if is_nonassoc(before) && is_nonassoc(step) && before.operator == step.operator {
                return false;
            }
            match before.operand_level() {
                Some(lowest) if lowest <= level => return false,
                Some(_) => last = last.children.last().unwrap(),
                None => return true,
            }
        }
    }
}
