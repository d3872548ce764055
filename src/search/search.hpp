#pragma once

#include "search/anytime_runner.hpp"
#include "search/empty_slots.hpp"
#include "search/family_queue.hpp"
#include "search/roster.hpp"
#include "search/schedule.hpp"
#include "search/shape_bias.hpp"
#include "search/watchdog.hpp"

namespace musper::search {

using combine::Candidate;

/// How a search ended, and the best that it found.
struct Outcome {
  Status status = Status::incomplete;
  /// The size that the search reached.
  int size = 0;
  Candidate best;
  std::vector<Program> ties;
  Statistics statistics;
  /// For each background predicate whose calls went wrong, one such call.
  std::map<PredicateId, prolog::Run> troubles;
  /// The problem trusts its cuts, and one has hidden an answer. So the search broke off, and has proved
  /// nothing.
  bool refuted_trust = false;
};

/// The search for one target's best program. It opens a Loop for each job that the Schedule asks for, passes
/// their constraints between them, and has the Combiner build programs from their candidates.
///
/// Work goes in rounds. Within a round, loops and families run in parallel and read only what was known at
/// its start. Their findings are then merged in a fixed order. So no result depends on timing.
class Search {
 public:
  /// `options` must have a solver, and the watchdog's stop token.
  Search(const eval::Problem& problem, LearnOptions options, Watchdog& watchdog);

  /// `known` is a program of the space to start from, if there is one.
  Outcome run(const std::optional<Candidate>& known = {});

 private:
  [[nodiscard]] bool is_trust_refuted() const { return problem_.trusts_cuts && checker_.cuts_matter(); }
  [[nodiscard]] bool is_wanted(int size) const;
  void search_joined_rules();
  [[nodiscard]] prune::Context context_for(const prune::Job& job);
  void add_background_constraints();
  void take(const std::optional<AnytimeRunner::Find>& find);
  void open_programs(const Request& request);
  void open_rules(const Request& request);
  void exhaust(const Stage& stage);
  combine::Combiner::Effort effort_after_round();
  void restart(prune::Role role);
  void run_round();
  void merge(family::Findings& findings, const prune::Job& job, size_t loop);
  std::optional<Candidate> test_union(Program program);
  void combine(combine::Combiner::Effort effort, const std::stop_token& stop);
  void report_progress();
  void salvage();
  /// Of a search that has reached its end.
  Outcome conclude_search();
  Outcome conclude(Status status);

  // In short_cuts.cpp.
  bool is_proved_by_dual_bound(int size);
  bool is_proved_on_few_positives(int size);
  bool holds_from(int size);
  void forget_improvements();

  const eval::Problem& problem_;
  LearnOptions options_;
  Watchdog& watchdog_;
  Budget budget_;
  Schedule schedule_{problem_, options_};
  musp::Checker checker_{problem_, options_.stop};
  ShapeBiases biases_{problem_, options_.stop};
  Space generated_space_ = problem_.space.of_skeletons();
  Space plain_space_ = problem_.plain_space();
  prune::Caches caches_;
  combine::Combiner combiner_;
  ConstraintStore store_{budget_.constraints};
  Statistics statistics_;
  EmptySlots empty_slots_;
  Roster roster_;
  std::map<prune::Role, FamilyQueue> families_;
  /// Set while its violations are searched for, which ends when the combiner has a new version.
  std::optional<combine::DualBound> dual_bound_;
  uint64_t dual_bound_version_ = 0;
  /// Under noise: set while only these positives count. And the steps that such tries have taken in vain.
  std::optional<Bitset> counted_;
  uint64_t wasted_steps_ = 0;
  /// By role, size, and whether they are for single rules.
  std::map<std::tuple<prune::Role, int, bool>, prune::Bounds> bounds_;
  uint64_t bounds_version_ = 0;
  std::optional<AnytimeRunner> anytime_;
  uint64_t exact_steps_ = 0;
  /// Their number at the last thorough combining within a size.
  uint64_t thorough_at_ = 0;
  /// Under --join, once the ordinary space is exhausted: the parts, and the space of those that are one rule.
  std::optional<combine::PartPool> parts_;
  Space part_space_ = problem_.space.of_parts();
  bool parts_dropped_ = false;
  Progress progress_;
};

}  // namespace musper::search
