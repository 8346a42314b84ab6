//! Drops each production that `#[greedy]` leaves in no sentence, so that a parser never starts what it cannot finish.
//!
//! In `s ::= "p" run "a" | "q" run "b"; run ::= #[greedy] "a"+` no `run` ends before `"a"`, so the first alternative goes.
//! Whether a production can end depends on the tokens that can follow it, so a rule is copied for each such set.

use super::model::Copies;
use super::prefixes::ByFollowers;
use super::siblings::Siblings;
use super::starts::Starts;
use crate::base::util::{BitSet, CollectVec, Components, IndexVec, Interner, Map, Set, Sort};
use crate::input::syntax::Operator;
use crate::model::cycles::left_cycles;
use crate::model::grammar::{Grammar, Production, ProductionId, RuleId, Symbol, TokenId, TokenSet};

/// Tokens that can come after a phrase of a written rule.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Follower {
    rule: RuleId,
    /// The operator that they start, which cannot follow every phrase.
    operator: Option<Operator>,
    tokens: TokenSet,
}

/// The followers of all rules of one left cycle. The rules share them, so that the cycle stays a loop.
type Follows = Vec<Follower>;

/// Works out which tokens can come at each place of a sentence. Tokens that the same productions may not end before behave
/// alike, so in all its sets the first of them stands in for the others.
struct Liveness<'a> {
    grammar: &'a Grammar,
    copies: &'a Copies,
    cycles: Components<RuleId>,
    stand_ins: IndexVec<TokenId, TokenId>,
    starts: IndexVec<RuleId, Starts>,
}

/// How a sentence can go on from each place of a production, under some followers.
struct Outlook<'a> {
    production: &'a Production,
    /// Those of the followers that can come after the production.
    followers: Follows,
    ahead: Vec<TokenSet>,
}

impl Outlook<'_> {
    fn is_live(&self) -> bool {
        !self.ahead[0].is_empty()
    }
}

/// The copies without their dead ends.
pub struct Live {
    pub copies: Copies,
    /// Whether the dead ends would let some error be found too late. If not, they had better stay: fewer copies factor better.
    pub is_needed: bool,
}

impl Copies {
    /// Drops the productions that are in no sentence. `None` if there are none.
    pub fn without_dead_ends(&self, grammar: &Grammar) -> Option<Live> {
        if !self.has_restrictions() {
            return None;
        }
        let all = Liveness::new(grammar, self).copy_by_followers();
        (!all.dead.is_empty()).then(|| Live {
            copies: all.copies.without(&all.dead).merged(),
            // Guards leave few dead ends to drop, and under a mark at the top nothing hangs on the factoring.
            is_needed: grammar.has_guards() && grammar.mark.is_some() || all.can_mislead(),
        })
    }
}

fn all_tokens(followers: &[Follower]) -> TokenSet {
    TokenSet::union_of(followers.iter().map(|follower| &follower.tokens))
}

fn stand_ins(grammar: &Grammar, copies: &Copies) -> IndexVec<TokenId, TokenId> {
    let mut sets = Interner::<usize, &TokenSet>::default();
    sets.extend(copies.productions.iter().map(|each| &each.not_before));
    let mut firsts = Map::default();
    let stand_in = |token: TokenId| {
        let membership = sets.iter().map(|set| set.contains(token)).collect_vec();
        *firsts.get_or(membership, |_| token)
    };
    grammar.tokens.ids().map(stand_in).collect()
}

impl<'a> Liveness<'a> {
    fn new(grammar: &'a Grammar, copies: &'a Copies) -> Self {
        let mut liveness = Self {
            grammar,
            copies,
            cycles: left_cycles(grammar),
            stand_ins: stand_ins(grammar, copies),
            starts: copies.rules.map(|_| Starts::default()),
        };
        let followers: TokenSet = liveness.stand_ins.iter().copied().collect();
        let uses = copies.uses();
        // Callees come first, so only a recursion needs another round, and only for the rules whose callees have grown.
        for members in Components::new(&uses).members {
            let mut pending = members.clone();
            while !pending.is_empty() {
                let grown: BitSet<RuleId> = pending
                    .into_iter()
                    .filter(|&rule| liveness.add_starts(rule, &followers))
                    .collect();
                pending = members.clone();
                pending.retain(|&rule| uses[rule].iter().any(|&it| grown.contains(it)));
            }
        }
        liveness
    }

    fn copy_by_followers(&self) -> ByFollowers {
        let whole = self.copies;
        let at_the_end = (self.grammar.ends().iter().map(|end| self.stand_ins[end])).collect();
        let mut uses = Interner::<RuleId, (RuleId, Follows)>::default();
        let mut all = ByFollowers::default();
        let siblings = Siblings::new(self.grammar, whole);
        let any_token: TokenSet = self.stand_ins.iter().copied().collect();
        for &start in &whole.starts {
            let follows = self.follows(start, self.plain(start, &at_the_end));
            all.copies.starts.push(uses.intern((start, follows)));
        }
        while let Some((copy, follows)) = uses.get(all.origins.len()).cloned() {
            let rule = all
                .copies
                .rules
                .push(whole.rules[copy].without_productions());
            all.origins.push(copy);
            let outlook = |&id: &ProductionId| self.outlook(&whole.productions[id], &follows);
            let outlooks = whole.rules[copy]
                .productions
                .iter()
                .map(outlook)
                .collect_vec();
            for (&id, own) in whole.rules[copy].productions.iter().zip(&outlooks) {
                let model = own.production;
                let mut live = outlooks.iter().filter(|it| it.is_live());
                // A production that stays for a sibling's sake reads the same copies as that.
                let (guide, read) = match own.is_live() {
                    true => (Some(own), model.symbols.len()),
                    false => (
                        live.find(|it| siblings.covers(it.production, model)),
                        siblings.read_by(model),
                    ),
                };
                if guide.is_none() {
                    all.dead.insert(all.copies.productions.next_id());
                }
                let mut symbols = model.symbols.clone();
                for (position, symbol) in symbols.iter_mut().enumerate() {
                    let Symbol::Rule(child) = symbol else {
                        continue;
                    };
                    let follows = match guide {
                        None => Follows::new(),
                        Some(_) if position >= read => self.plain(*child, &any_token),
                        Some(guide) => self.follows_at(guide, position, *child, &follows),
                    };
                    *child = uses.intern((*child, follows));
                }
                let not_before = model.not_before.clone();
                all.copies
                    .add(rule, whole.written[id], model, symbols, not_before);
            }
        }
        all
    }

    fn outlook(&self, production: &'a Production, follows: &[Follower]) -> Outlook<'a> {
        let followers = self.followers_of(production, follows);
        Outlook {
            production,
            ahead: self.ahead(production, &all_tokens(&followers)),
            followers,
        }
    }

    /// The followers of the rule at a position of a live production, whose own left cycle has `follows`.
    fn follows_at(
        &self,
        outlook: &Outlook<'_>,
        position: usize,
        child: RuleId,
        follows: &[Follower],
    ) -> Follows {
        let Outlook {
            production,
            followers,
            ahead,
        } = outlook;
        let is_last = position + 1 == production.symbols.len();
        if position == 0 && self.recurs(production) {
            follows.to_vec()
        } else if is_last && production.operand_level().is_some() {
            self.follows(child, followers.clone())
        } else {
            self.follows(child, self.plain(child, &ahead[position + 1]))
        }
    }

    /// Works the rule's starts out again, and says whether they have grown.
    fn add_starts(&mut self, rule: RuleId, followers: &TokenSet) -> bool {
        let mut grew = false;
        for &id in &self.copies.rules[rule].productions {
            let production = &self.copies.productions[id];
            let mut starts = Starts::empty_before(followers.without(&production.not_before));
            for &symbol in production.symbols.iter().rev() {
                starts = match symbol {
                    Symbol::Token(token) => starts.behind_token(self.stand_ins[token]),
                    Symbol::Rule(rule) => starts.behind(&self.starts[rule]),
                };
            }
            grew |= self.starts[rule].add(starts);
        }
        grew
    }

    /// For each position in the production and for its end, the next tokens with which a sentence can go on from there.
    fn ahead(&self, production: &Production, follow: &TokenSet) -> Vec<TokenSet> {
        let mut ahead = vec![follow.without(&production.not_before)];
        for &symbol in production.symbols.iter().rev() {
            let after = &ahead[ahead.len() - 1];
            ahead.push(match symbol {
                _ if after.is_empty() => TokenSet::default(),
                Symbol::Token(token) => TokenSet::single(self.stand_ins[token]),
                Symbol::Rule(rule) => self.starts[rule].before(after),
            });
        }
        ahead.reverse();
        ahead
    }

    /// Whether the production starts with a rule of its own left cycle.
    fn recurs(&self, production: &Production) -> bool {
        let written = |copy: RuleId| self.copies.rules[copy].written;
        let head = production.symbols.first().and_then(|first| first.rule());
        head.is_some_and(|head| (self.cycles).together(written(head), written(production.rule)))
    }

    /// The followers of a phrase of the copy that is no operand, and that the `tokens` can follow.
    fn plain(&self, copy: RuleId, tokens: &TokenSet) -> Follows {
        vec![Follower {
            rule: self.copies.rules[copy].written,
            operator: None,
            tokens: tokens.clone(),
        }]
    }

    /// The followers of the production's left cycle that can come after the production itself.
    fn followers_of(&self, production: &Production, follows: &[Follower]) -> Follows {
        let rule = self.copies.rules[production.rule].written;
        let fits = |it: &&Follower| {
            it.rule == rule && it.operator.is_none_or(|next| !production.bars(next))
        };
        let allowed = |it: &Follower| Follower {
            tokens: it.tokens.without(&production.not_before),
            ..*it
        };
        follows.iter().filter(fits).map(allowed).collect_vec()
    }

    /// Adds to the followers of a call of `entry` what can go on with the phrase so far, in a left recursion.
    fn follows(&self, entry: RuleId, mut follows: Follows) -> Follows {
        let written = |copy: RuleId| self.copies.rules[copy].written;
        let mut members = Set::default();
        members.insert(entry);
        let mut grew = self.cycles.on_cycle(written(entry));
        while std::mem::take(&mut grew) {
            for position in 0..members.len() {
                for &id in &self.copies.rules[members[position]].productions {
                    let step = &self.copies.productions[id];
                    let Some(&Symbol::Rule(head)) =
                        step.symbols.first().filter(|_| self.recurs(step))
                    else {
                        continue;
                    };
                    let follow = all_tokens(&self.followers_of(step, &follows));
                    let new = Follower {
                        rule: written(head),
                        operator: step.operator,
                        tokens: self.ahead(step, &follow).swap_remove(1),
                    };
                    grew |= members.insert(head) | add(&mut follows, new);
                }
            }
        }
        follows.retain(|follower| !follower.tokens.is_empty());
        follows.order_by(|it| {
            (
                it.rule,
                it.operator.map(|own| (own.level, own.fixity as u8)),
            )
        });
        follows
    }
}

/// Adds a follower to the list, and says whether any of its tokens is new.
fn add(follows: &mut Follows, new: Follower) -> bool {
    let is_alike = |old: &&mut Follower| old.rule == new.rule && old.operator == new.operator;
    match follows.iter_mut().find(is_alike) {
        Some(old) => old.tokens.add(&new.tokens),
        None => {
            follows.push(new);
            true
        }
    }
}
