#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

/// The constants that trade one kind of work for another. No proof rests on any of them. Amounts of memory
/// are in budget.hpp, and the limits on a task in limits.hpp.
namespace musper::tuning {

/// A constant's type, name and value, and the range in which it makes sense.
#define TUNE(Type, name, value, least, most) \
  inline constexpr Type name = (value);      \
  static_assert(std::clamp<Type>(name, least, most) == (name));

// Constants
/// An argument with more values stays a column.
TUNE(size_t, folded_values, 64, 0, 1024)
/// No further predicate is folded after so many.
TUNE(size_t, folded_predicates, 4000, 0, 50'000)
/// The most values times keys that are tried on a procedure.
TUNE(size_t, column_comparisons, 8'000'000, 0, 1'000'000'000)
/// The rules kept of a family that has more than it can keep.
TUNE(size_t, kept_of_a_flood, 64, 1, 4096)
/// The rules with values that a walk compares its next ones with.
TUNE(size_t, value_rivals, 256, 0, 4096)

// Encoding
/// An at-most-one constraint over more inputs gets a counter.
TUNE(size_t, pairwise_inputs, 12, 2, 64)
/// With more variables, the clauses that bind them are added on demand.
TUNE(int, eager_variables, 8, 0, 16)
/// How much of a comparison for symmetry breaking is encoded.
TUNE(size_t, symmetry_literals, 96, 1, 4096)
/// A constraint is posted for at most so many ways to put its rules in slots.
TUNE(size_t, slot_assignments, 64, 1, 4096)

// The search
/// The loops that are open at once, on few threads.
TUNE(size_t, open_loops, 8, 1, 256)
/// The rounds that are under way at once on several threads.
TUNE(size_t, rounds_at_once, 6, 1, 64)
/// On several threads, the most steps of a turn that no other has to keep up with.
TUNE(uint64_t, longest_turn, 4'000'000, 1, 1'000'000'000)
/// Long loops are split until there are so many for each thread, once each has done so many times the work
/// that a split costs.
TUNE(size_t, loops_per_thread, 3, 1, 64)
TUNE(uint64_t, spare_split_price, 4, 1, 1024)
/// From so many threads on, the explorer's own does no pieces.
TUNE(size_t, threads_for_a_leader, 16, 2, 4096)
/// How much longer than its job's rules a shared formula allows.
TUNE(int, further_sizes, 8, 0, 64)
/// The examples of each sign on which a recursive program is tried first.
TUNE(size_t, first_look, 4, 1, 64)
/// The hypotheses that show where to split a cube, and the most questions that split it at once.
TUNE(size_t, hypotheses_before_split, 10, 1, 1024)
TUNE(size_t, questions_at_once, 3, 1, 8)
/// The steps of a turn while most threads wait for a loop to be split.
TUNE(uint64_t, hurried_turn, 2'000'000, 1, 1'000'000'000)
/// The families of a round, whatever they may keep.
TUNE(size_t, families_at_least, 4, 1, 128)
/// The families of a round, where memory allows.
TUNE(size_t, families_at_most, 128, 4, 4096)
/// A longer slot is not checked for being empty.
TUNE(int, probed_slot_body, 2, 0, 8)
/// The searches under a dual bound after one size.
TUNE(int, dual_attempts, 4, 0, 64)
/// Under noise, the steps between thorough local searches.
TUNE(uint64_t, steps_between_restarts, 100'000'000, 0, 10'000'000'000)
/// Under noise, programs as parts of unions get one part in so many of the proof's steps.
TUNE(uint64_t, union_share, 4, 1, 1024)
/// In a closed world, the steps for choosing among single rules, for each of the search by size: as a rule,
/// and where it is likely to be first.
TUNE(uint64_t, choice_share, 3, 1, 1024)
TUNE(uint64_t, ample_choice_share, 10, 1, 1024)
/// Where the world is not closed: the most tuples with which it is taken to be, the part of the exact
/// search's head start that comes first, and the steps after which that is given up.
TUNE(size_t, assumed_negatives, 100'000, 0, 100'000'000)
TUNE(uint64_t, open_choice_wait, 12, 1, 1024)
TUNE(uint64_t, open_choice_steps, 500'000'000, 0, 10'000'000'000)
/// The failing subprograms of one size that are followed.
TUNE(size_t, musp_frontier, 256, 1, 65'536)
/// A subprogram whose calls lack inputs gets one part in so many of an example's budget.
TUNE(uint64_t, undirected_share, 256, 1, 65'536)
/// After this long, subprograms are checked in parallel.
TUNE(double, musp_serial_seconds, 200e-6, 0, 1)

// Time
/// After a stop, for a union of the candidates found.
TUNE(double, salvage_seconds, 0.15, 0, 0.5)
/// After a stop, for putting the answer in order.
TUNE(double, ordering_seconds, 0.2, 0, 0.5)
/// After a stop, for deleting what the answer can do without.
TUNE(double, trimming_seconds, 0.1, 0, 0.5)
/// How long after a stop the answer may still be tested as Prolog, and the least time that this gets.
TUNE(double, late_seconds, 0.4, 0, 0.8)
TUNE(double, least_retest_seconds, 0.1, 0, 0.3)
/// For a first program in which several targets do not call each other, where their least size is known.
TUNE(double, apart_seconds, 0.5, 0, 3600)
/// Between reports of progress within a round.
TUNE(double, report_seconds, 0.05, 0, 10)
/// Between looks at the clock and the memory in use.
TUNE(double, watch_seconds, 0.02, 0.001, 0.5)

// Several ranks
/// Between looks for messages: while one is on its way, as a rule, and after a long silence.
TUNE(double, least_poll_seconds, 100e-6, 1e-6, 0.01)
TUNE(double, poll_seconds, 500e-6, 1e-6, 0.001)
TUNE(double, most_poll_seconds, 2e-3, 0.001, 0.1)
/// After a stop, for the reports of other ranks.
TUNE(double, late_report_seconds, 0.08, 0, 0.3)
/// At the end, for the other ranks to answer.
TUNE(double, farewell_seconds, 10, 1, 600)

// Pruning
/// The strongest rules, which a hypothesis must not be dominated by.
TUNE(size_t, dominance_rivals, 256, 1, 65'536)
/// The pairs of literals that are tried on the background.
TUNE(size_t, refuted_pairs, 200'000, 0, 10'000'000)
/// The negatives that a rule is tried on, with the positives as facts.
TUNE(size_t, negatives_from_positives, 2000, 1, 10'000'000)
/// The further negatives that each part of an inconsistent program is tried on.
TUNE(size_t, blamed_negatives, 16, 1, 65'536)
/// Over tables, the positives of which the solver learns which rules can end their proofs.
TUNE(size_t, concluded_positives, 32, 1, 32)
/// The most facts among which a homomorphism is looked for, the positives that it may start from, and the
/// steps of the search for all predicates together.
TUNE(size_t, mapped_facts, 1000, 1, 10'000)
TUNE(size_t, mapped_positives, 64, 1, 65'536)
TUNE(int64_t, mapping_steps, 4'000'000, 0, 100'000'000)
/// A wider literal is in no refuted pair.
TUNE(int, refuted_pair_arity, 4, 1, 10)
/// A wider relation has too many modes to look for keys.
TUNE(int, key_arity, 4, 1, 10)
/// The positives that a quick test of a bound takes.
TUNE(size_t, bound_sample, 8, 1, 256)
/// A guess must entail half of so many first positives.
TUNE(size_t, guessed_positives, 24, 2, 1024)
/// For checking whether a literal is indiscriminate.
TUNE(uint64_t, check_steps_per_goal, 16, 1, 1024)
/// Its procedures may be ahead by the steps of so many goals.
TUNE(uint64_t, check_grace_goals, 200, 0, 65'536)

// Families
/// The solutions that a table may visit, besides the allowance.
TUNE(int64_t, table_visits, 4'000'000, 1, 1'000'000'000)
/// The words that a table may hold, besides the allowance.
TUNE(int64_t, table_words, 2'000'000, 1, 1'000'000'000)
/// What each example adds to both.
TUNE(int64_t, table_allowance, 256, 0, 65'536)
/// So many answers of the last literal become rows all at once.
TUNE(uint32_t, rows_in_bulk, 4, 1, 1024)
/// The earlier rows that a new one is compared with.
TUNE(size_t, rows_compared, 128, 1, 65'536)
/// The fixed cost of a noisy table, counted in examples.
TUNE(int64_t, table_overhead, 1000, 0, 1'000'000)
/// The shorter stems that a stem learns from.
TUNE(size_t, stem_parts, 16, 1, 1024)
/// A large family waits while over one test in so many is left.
TUNE(int, large_family_share, 8, 1, 1024)
/// The negatives that a walk starts with.
TUNE(size_t, first_negatives, 4, 0, 1024)
/// The rows of positives that it starts with.
TUNE(int64_t, first_rows, 128, 0, 65'536)
/// The negatives that are tried in order before any is skipped.
TUNE(size_t, next_negatives, 4, 0, 1024)
/// The positives on which a family's rule is tried first.
TUNE(int, quick_look, 16, 1, 1024)
/// The consistent rules that a walk compares its next ones with.
TUNE(size_t, walk_rivals, 256, 0, 4096)
/// The symmetries of a stem that are used.
TUNE(size_t, stem_automorphisms, 120, 1, 5040)
/// The most ground instances of rules in the proofs of one example.
TUNE(size_t, proof_instances, 2000, 1, 10'000)
/// Where a walk among those has more branches than this, it first evaluates positives until so many in a row
/// leave all the tests, and then up to so many negatives.
TUNE(int, narrow_branches, 2, 0, 1024)
TUNE(size_t, idle_positives, 6, 1, 1024)
TUNE(size_t, narrowing_negatives, 4, 1, 1024)
/// For guards on an inconsistent program: the binders that are tried in a rule, the steps of the walk, and
/// the part of a loop's steps that all this may take.
TUNE(size_t, guard_binders, 8, 0, 1024)
TUNE(uint64_t, guard_steps, 100'000, 0, 1'000'000'000)
TUNE(uint64_t, guard_share, 4, 1, 1024)

// Evaluation
/// What an inference of the Prolog engine counts for, in the steps of a join.
TUNE(uint64_t, steps_per_inference, 3, 0, 1024)
/// With more waiting calls, the tables are dropped between examples.
TUNE(size_t, fixpoint_kept, 1U << 18U, 0, 100'000'000)
/// With more, an evaluation is cut off.
TUNE(uint64_t, fixpoint_waiting, 1U << 22U, 1000, 100'000'000)
/// The steps in procedures for each goal that a table may grow by.
TUNE(uint64_t, steps_per_growth, 8, 1, 1024)
/// The subgoals that are remembered, of all rules.
TUNE(size_t, subgoals_kept, 1U << 19U, 0, 100'000'000)
/// The subgoals that are followed for one rule.
TUNE(size_t, subgoals_per_rule, 1U << 15U, 1, 100'000'000)
/// The steps in procedures for each of those.
TUNE(uint64_t, steps_per_subgoal, 4, 1, 1024)
/// The instances in the proofs of negatives that are remembered, of all programs and of one.
TUNE(size_t, instances_kept, 1U << 19U, 0, 100'000'000)
TUNE(size_t, instances_per_program, 1U << 17U, 1, 100'000'000)
/// For resolution that can only sharpen a bound, and may well not end.
TUNE(uint64_t, side_inferences, 2000, 0, 1'000'000)
/// For resolution of a program, by the room of its example.
TUNE(uint64_t, inferences_per_goal, 12, 1, 1024)
/// The keys whose tests are worked out in advance.
TUNE(size_t, memo_keys, 1U << 19U, 0, 100'000'000)
/// The address bits of a grid of remembered tests.
TUNE(unsigned, grid_bits, 20, 1, 28)
/// The cells of a grid that cost as much as a lookup.
TUNE(uint64_t, cells_per_lookup, 16, 1, 1024)
/// The examples of each kind that give values to probe modes with.
TUNE(size_t, mode_samples, 6, 1, 256)
/// The calls with which one mode is probed.
TUNE(size_t, mode_probe_calls, 24, 1, 1024)
/// The values of one type that are kept for that.
TUNE(size_t, mode_values_per_type, 48, 1, 1024)

// Combining
/// A larger pool is indexed.
TUNE(size_t, small_pool, 1000, 0, 1'000'000)
/// The bounds get a new copy of its index once one member in so many is new.
TUNE(size_t, unindexed_share, 16, 1, 1024)
/// The candidates that are checked for dominance in parallel.
TUNE(size_t, pool_block, 512, 1, 65'536)
/// The unions of rules that are listed for a bound.
TUNE(size_t, pool_unions, 1000, 1, 1'000'000)
/// Of a thorough local search.
TUNE(int, local_restarts, 40, 0, 10'000)
/// The branches of set cover between sizes.
TUNE(uint64_t, cover_nodes, 300, 1, 1'000'000)
/// The unfounded sets that are learned from one cover.
TUNE(size_t, unfounded_sets, 16, 1, 65'536)
/// The strongest rules, which are tried beside a program.
TUNE(size_t, union_rules, 1000, 1, 1'000'000)
/// The strongest programs, which such unions start from.
TUNE(size_t, union_programs, 200, 1, 1'000'000)
/// The additions to such a union that are evaluated.
TUNE(size_t, union_additions, 6, 1, 1024)
/// The fruitless restarts after which local search begins anew.
TUNE(int, local_patience, 25, 1, 10'000)
/// A rule with this share of the best saving is taken at once.
TUNE(double, greedy_slack, 0.85, 0, 1)
/// Of the subgradient method.
TUNE(int, dual_steps, 1000, 1, 1'000'000)
/// The positives over which a dual bound's values are spread.
TUNE(size_t, dual_sample, 128, 1, 65'536)
/// And at least so many of each class of them.
TUNE(size_t, dual_sample_per_class, 8, 1, 1024)
/// The positives of the cores for each spare one.
TUNE(size_t, cores_per_spare, 8, 1, 1024)
/// The best conjunctions, which are shrunk by set cover.
TUNE(size_t, joins_shrunk, 4, 0, 1024)
/// The parts that such a cover may use.
TUNE(size_t, shrink_parts, 500, 1, 65'536)
/// And its branches.
TUNE(uint64_t, shrink_nodes, 100, 1, 1'000'000)

// The anytime search
/// The steps that it takes at full pace before it finds anything.
TUNE(uint64_t, anytime_patience, 200'000'000, 0, 10'000'000'000)
/// Under --join, the exact search's steps before it starts.
TUNE(uint64_t, join_head_start, 6'250'000, 0, 10'000'000'000)
/// The rules that one attempt adds.
TUNE(size_t, anytime_rules, 12, 1, 1024)
/// What an attempt counts for, besides its evaluation.
TUNE(uint64_t, attempt_steps, 100'000, 0, 100'000'000)
/// The examples of each sign that a beam is scored on.
TUNE(size_t, anytime_sample, 200, 1, 65'536)
/// The conjunctions of parts that are tried as rules.
TUNE(size_t, anytime_conjunctions, 40, 1, 1024)
/// How often each threshold of a rule is moved.
TUNE(int, threshold_sweeps, 4, 1, 64)
/// What a word of remembered calls counts for.
TUNE(uint64_t, beam_steps_per_word, 12, 0, 1024)
/// The recursive rules that are tried.
TUNE(size_t, anytime_recursions, 6, 1, 1024)
/// The stems that they are looked for among.
TUNE(size_t, recursion_stems, 200, 1, 65'536)
/// The subgoals that one of them is followed to.
TUNE(size_t, recursion_goals, 128, 1, 65'536)

// Growing programs from proofs
/// The steps of one attempt.
TUNE(uint64_t, program_steps, 4'000'000, 1, 1'000'000'000)
/// It starts after one part in so many of the exact search's head start, and takes so many steps unless it
/// finds something.
TUNE(uint64_t, early_head_start, 24, 1, 1024)
TUNE(uint64_t, early_patience, 120'000'000, 0, 10'000'000'000)
/// It pauses for an exact search that has a complete program, and at most so many sizes to go.
TUNE(int, sizes_to_proof, 2, 0, 64)
/// The fruitless steps after which it first starts afresh.
TUNE(uint64_t, program_episode, 16'000'000, 1, 10'000'000'000)
/// The calls for a goal's bottom clause, and the most for a deep one.
TUNE(uint64_t, bottom_calls, 500, 1, 1'000'000)
TUNE(uint64_t, deep_calls, 300'000, 4000, 100'000'000)
/// The programs that are drawn from a deep one.
TUNE(int, deep_draws, 300, 1, 1'000'000)
/// The answers that are taken of one call.
TUNE(size_t, bottom_answers, 16, 1, 65'536)
/// The constants that are taken besides those in the goal.
TUNE(size_t, bottom_constants, 4, 0, 65'536)
/// The facts that are tried in matching a rule with it.
TUNE(uint64_t, match_steps, 2000, 0, 1'000'000)
/// Under metarules, the literals of the proofs in hand.
TUNE(int, meta_proof_literals, 200, 1, 1000)
/// The goals of one proof.
TUNE(size_t, proof_goals, 120, 1, 65'536)
/// The examples of each sign that a derivation may look up.
TUNE(size_t, known_atoms, 100'000, 0, 100'000'000)
/// The examples that programs are screened on, and the negatives that are tried first.
TUNE(size_t, screened_positives, 48, 1, 65'536)
TUNE(size_t, screened_negatives, 64, 1, 65'536)
TUNE(size_t, refuters, 16, 1, 65'536)
/// Under resolution, the examples that stand for the larger ones too.
TUNE(size_t, slow_examples, 2, 1, 65'536)
/// The programs whose fate is remembered.
TUNE(size_t, screened_programs, 500'000, 0, 100'000'000)
/// The steps of a walk for a program's tests, and the part of all steps that such walks may take.
TUNE(uint64_t, anytime_walk_steps, 300'000, 0, 1'000'000'000)
TUNE(uint64_t, anytime_walk_share, 4, 1, 1024)
/// The programs that are kept of one kind.
TUNE(size_t, niche_elites, 3, 1, 1024)

// Going through recursive functions
/// The values of one type that an invention's table is made from.
TUNE(int, function_samples, 6, 2, 64)
/// The calls for one of those, and for a few nodes of an example; and the most for an example.
TUNE(uint64_t, function_calls, 200, 1, 10'000)
TUNE(uint64_t, most_function_calls, 5000, 1, 10'000)
/// The steps of a first look, beside the exact search's first rounds, and the exact search's until it needs
/// that.
TUNE(uint64_t, function_look, 200'000, 0, 1'000'000'000)
TUNE(uint64_t, function_look_lag, 300'000, 0, 1'000'000'000)
/// The rules that are kept of one form, and the programs of one batch.
TUNE(size_t, structural_rules, 20'000, 1, 100'000)
TUNE(uint64_t, function_batch, 16'000'000, 16, 1'000'000'000)
/// How many literals a target of one rule is put off by.
TUNE(int, one_rule_handicap, 3, 0, 16)
/// The ways to guard one program's rules that are tested.
TUNE(size_t, guarded_programs, 32, 1, 4096)

// Composing calls
/// Its steps for each that goes to growing rules from proofs.
TUNE(uint64_t, composed_share, 3, 1, 1024)
/// The examples on which values are told apart.
TUNE(size_t, composed_examples, 6, 1, 64)
/// The constants that are taken besides those that each output holds.
TUNE(size_t, composed_constants, 12, 0, 1024)
/// The rules that are tried for each number of those examples whose outputs they give, short of all.
TUNE(size_t, composed_ties, 8, 1, 1024)
/// The most rules in a union of them.
TUNE(size_t, composed_rules, 4, 1, 8)

// Tables
/// The links between a row and a column that a rule may test.
TUNE(size_t, table_hops, 3, 1, 8)
/// The linked rows of one rule that have tests of their own.
TUNE(int, linked_rows, 3, 1, 15)
/// The tests on one of those that the beam grows.
TUNE(size_t, linked_row_tests, 3, 1, 16)
/// The kinds of such rows, and the chains of parents from one table.
TUNE(size_t, table_scopes, 12, 0, 1024)
TUNE(size_t, table_ancestors, 32, 0, 1024)
/// The pairs of an example and a linked row, for one kind.
TUNE(size_t, linked_pairs, 300'000, 0, 100'000'000)
/// The summaries of children for one kind of row, and their values in all.
TUNE(size_t, table_summaries, 500, 0, 65'536)
TUNE(size_t, summary_cells, 50'000'000, 0, 10'000'000'000)
/// The categories of a column whose children are counted, and those that are tested.
TUNE(size_t, counted_categories, 32, 0, 1024)
TUNE(size_t, tested_categories, 256, 1, 65'536)
/// The thresholds on one column that a search starts from.
TUNE(size_t, table_thresholds, 32, 4, 1024)
/// The tests on one kind of row.
TUNE(size_t, table_tests, 4000, 16, 65'536)
/// The rows of 20 columns that one class is searched on, for each second that it has.
TUNE(double, rows_per_second, 6000, 1, 1e9)
/// The share of a test's bits that its price covers. docs/performance.md says how this and the next were
/// chosen.
TUNE(double, bits_charged, 0.75, 0, 2)
/// The share of the errors' spread that a literal must earn.
TUNE(double, spread_charged, 0.25, 0, 2)
/// How often the price may change.
TUNE(int, repricings, 12, 0, 1024)
/// The fruitless attempts after which a class's rules are taken.
TUNE(int, table_patience, 12, 1, 65'536)
/// The words of coverage that the first steps of all the starts of one GainJoin read.
TUNE(size_t, gain_join_words, 1'000'000, 1, 1'000'000'000)

#undef TUNE

}  // namespace musper::tuning
