//! The compiler's limits, each with its reason. All are counts, so a grammar gives the same result on any machine.

/// Brackets and suffixes inside each other. The passes recurse on these, on rustc's stack.
pub const MAX_NESTING: usize = 64;

/// The size of an included file. The largest real grammars have a twentieth of it.
pub const MAX_INCLUDED_BYTES: u64 = 16 << 20;

/// Rule calls open at once, unless `#![max_depth]` says otherwise. 500 nested brackets of a grammar with four
/// rules on the way from one bracket to the next fit.
pub const DEFAULT_MAX_DEPTH: u32 = 2048;

/// Calls that descent opens before it goes on on the heap, whatever the stack's address says. In
/// wasm most of a frame lies on a second stack, which has no address.
pub const MAX_DESCENT_DEPTH: u32 = 2048;

/// Generated functions that may call each other in a row before one of them looks at the stack.
pub const MAX_UNGUARDED_CALLS: usize = 16;

/// Rules with parameters inside each other's arguments. A deeper expansion is taken to have no end.
pub const MAX_ARGUMENT_DEPTH: usize = 32;

/// Uses of rules with parameters that differ in their arguments. It stops expansions that grow in width.
pub const MAX_INSTANCES: usize = 2000;

/// The largest number in a counted repeat, which is written out.
pub const MAX_COUNT: u32 = 1000;

/// The items of a counted repeat that one function reads. It calls another for the rest, to bound the nesting.
pub const COUNTED_ITEMS_PER_FUNCTION: u32 = 8;

/// Rules inside each other that one guard leads through. Its evaluation recurses on these, on rustc's stack.
pub const MAX_GUARD_DEPTH: usize = 200;

/// Different guards before one rule's own name. The rule is copied for each way in which they can turn out.
pub const MAX_RECURSION_GUARDS: usize = 4;

/// Rules and named tokens. A tree stores a kind in 16 bits.
pub const MAX_KINDS: usize = u16::MAX as usize;

/// Steps in the pattern of one view. `#[inline]` rules inside each other can make it exponentially long.
pub const MAX_VIEW_STEPS: usize = 2000;

/// Contextual tokens. The parser hands the lexer those that compete as the bits of one `u128`.
pub const MAX_CONTEXTUAL_TOKENS: usize = 128;

/// Characters past its end at which a token may look. The lexer looks that far again at each place where the token could
/// end, so only a bound keeps lexing linear.
pub const MAX_TOKEN_LOOKAHEAD: usize = 64;

/// Ways through lookaheads that are open at one place in a token. Work on a condition recurses over them.
pub const MAX_OPEN_LOOKAHEADS: usize = 1000;

/// Cases that the lexer tells apart by the last token, for `#[after]`. A cursor has one byte to spare for them.
pub const MAX_AFTER_STATES: usize = 256;

/// Nodes in the automaton of one regex, after counted repeats are written out.
pub const MAX_REGEX_NODES: usize = 20_000;

/// Nodes in the automata of all tokens together.
pub const MAX_LEXER_NODES: usize = 500_000;

/// Fragments, groups and suffixes inside each other in one token. The passes recurse on these.
pub const MAX_PIECE_DEPTH: usize = 128;

/// Pairs of states that one search for a text that swallows a contextual token looks at.
pub const MAX_SWALLOWING_PAIRS: usize = 500;

/// States of the lexer's automaton, which are stored in 16 bits.
pub const MAX_LEXER_STATES: usize = 30_000;

/// Steps spent on building the lexer's automaton: about a second in an unoptimised macro.
pub const MAX_LEXER_WORK: usize = 3_000_000;

/// States of one lexer mode that become code, since rustc would take too long over more. The lexer
/// steps through the others by its tables.
pub const MAX_CODED_MODE_STATES: usize = 400;

/// States of all lexer modes together that become code.
pub const MAX_CODED_LEXER_STATES: usize = 800;

/// A contextual token with more states than this is matched by the tables.
pub const MAX_CODED_CONTEXTUAL_STATES: usize = 64;

/// LR items that the lowering of `#[greedy]` may look at: a few seconds in an unoptimised macro. C11 takes about 60,000.
pub const MAX_GREEDY_WORK: usize = 5_000_000;

/// LR items that may be looked at to show that dead ends are harmless. Past it they are dropped, which may cost scans.
pub const MAX_DEAD_END_ITEMS: usize = 500_000;

/// Symbols that may be read while the choice between two readings is still open.
pub const MAX_DELAY: usize = 16;

/// How often a rule may be open inside itself within one function. More means that no call can be found for it.
pub const MAX_REPEATED_ITEM_SETS: usize = 4;

/// Steps spent on rewriting any grammar: about a second in an unoptimised macro.
pub const BASE_REWRITE_WORK: usize = 60_000;

/// Further steps for each symbol of the grammar, so that a large grammar is not refused for its size.
pub const REWRITE_WORK_PER_SYMBOL: usize = 40;

/// Conflicts after which the search leaves a function. Later ones mostly have the same cause.
pub const MAX_CONFLICTS_PER_FUNCTION: usize = 8;

/// Rules that each get an error for their conflicts. Where more need a mark, one error offers it for the grammar.
pub const MAX_REPORTED_RULES: usize = 3;

/// Rules that are named in the one error which offers a mark for the grammar.
pub const MAX_LISTED_RULES: usize = 12;

/// Steps of rewriting after which no further fix is tried: about three seconds in an unoptimised macro.
pub const MAX_TRIAL_WORK: usize = 200_000;

/// Changed copies of one grammar that are compiled, however small it is.
pub const MAX_TRIALS: usize = 24;

/// Alternatives that one fix makes `#[greedy]`. A mark on the rule is simpler than more.
pub const MAX_GREEDY_ALTERNATIVES: usize = 3;

/// Pairs of readings that are followed from one rule's choices: about a tenth of a second in an unoptimised macro.
pub const MAX_PAIRS_PER_RULE: usize = 6000;

/// Pairs of readings that are followed for all rules together, in a first look at a grammar with many conflicts.
pub const MAX_SURVEYED_PAIRS: usize = 40_000;

/// Pairs of readings that are followed in a grammar that has a plan, where a choice with no mark stays open across a
/// scan. Each build pays for it.
pub const MAX_UNPROVED_PAIRS: usize = 15_000;

/// Callers of a rule that are tried for an example, among those that fit. Each operator of a rule is one of its callers.
pub const MAX_EXAMPLE_CALLERS: usize = 12;

/// Pairs of readings whose sentences are tried on a parser with a new `#[greedy]`, to find one that it loses.
pub const MAX_LOSS_PAIRS: usize = 3000;

/// Steps spent on trying all the shortest sentences on a parser with a new `#[greedy]`: about a tenth of a second in an
/// unoptimised macro.
pub const MAX_LOSS_WORK: usize = 60_000;

/// Readings that are followed over one token, while a sentence is tried on a parser with a new `#[greedy]`.
pub const MAX_LOSS_READINGS: usize = 5000;

/// Tokens in an example. A rule's shortest text can be exponentially long.
pub const MAX_EXAMPLE_TOKENS: usize = 200;

/// Steps of rewriting that each build may spend on finding a needless `#[greedy]`. Those in a large grammar go unchecked.
pub const MAX_GREEDY_TRIAL_WORK: usize = 3000;

/// Each repeat spells its item twice, first and later. Repeats nested this deep get a function, to bound the copies.
pub const NESTED_REPEATS_PER_FUNCTION: usize = 3;

/// A choice that this many tokens always settle needs no mark.
pub const MAX_LOOKAHEAD: usize = 4;

/// Steps spent on proving that [`MAX_LOOKAHEAD`] tokens settle one choice: a few hundredths of a second in an
/// unoptimised macro.
pub const MAX_LOOKAHEAD_WORK: usize = 30_000;

/// Callers that the proof of a bounded lookahead tells apart. Beyond these it takes any caller to be possible.
pub const MAX_ASSUMED_CALLERS: usize = 2;

/// Steps spent on finding the tokens by which a whole phrase of a top-down function can grow.
pub const MAX_FOLLOW_LAST_WORK: usize = 2000;

/// Steps spent on factoring a function that may also scan ahead.
pub const MAX_OPTIONAL_REWRITE_WORK: usize = 5000;

/// Rewritings of one grammar, each with more top-down rules than the last and a second's work at most. After these, every
/// rule is top-down.
pub const MAX_REWRITE_ROUNDS: usize = 12;

/// The round from which every rule that may scan does so. Earlier ones spare the rules that are in no conflict.
pub const MAX_SPARING_ROUNDS: usize = 4;

/// Rules that lack a mark, after which the rewriting looks for no more. The advice is then a mark on the grammar.
pub const MAX_SOUGHT_MARKS: usize = 16;
