#pragma once

#include "search/anytime_runner.hpp"
#include "search/empty_slots.hpp"
#include "search/executor.hpp"
#include "search/family_queue.hpp"
#include "search/narrowing.hpp"
#include "search/phase.hpp"
#include "search/roster.hpp"
#include "search/run.hpp"
#include "search/schedule.hpp"

namespace musper::search {

using combine::Candidate;
using Effort = combine::Combiner::Effort;

/// The problem trusts its cuts, and one has hidden an answer. So what the search has pruned proves nothing.
struct TrustRefuted {};

/// Candidates had to be dropped, and the exact search has nothing else to offer.
struct ProofLost {};

/// Exhausts the passes that the phases ask for, and holds what they share: the open loops and families, the
/// constraints, and the best program.
///
/// It works in rounds. With several threads it plans each before the last few have ended, so that no thread
/// waits for a merge or for the longest turn. Rounds are planned and merged in a fixed order, and their work
/// reads only what was known when it was planned. So no result depends on timing.
class Explorer {
 public:
  Explorer(const eval::Problem& problem, const Strategy& strategy, const Run& run);

  /// Before the first pass. Throws Cancelled, as do all that follow.
  void start();
  /// False if the phase lost interest first. Throws TrustRefuted, ProofLost or SpaceNarrowed.
  bool exhaust(const Pass& pass, Phase& phase);
  /// The same in three parts, for a pass that takes turns with other work.
  void open(const Pass& pass);
  /// True if it has paused, with no round under way, soon after `last_step`. Otherwise the pass is to be
  /// closed.
  bool pauses_at(uint64_t last_step, const Pass& pass, Phase& phase);
  bool close(const Pass& pass);
  /// During a pause, once it is known that a better program has an invention or is a single rule. The jobs
  /// for the others are left out from then on.
  void rule_out_plain_programs();
  void combine(Effort effort);
  /// Keeps a program that is known to be complete and consistent, if it is better. False if an observer has
  /// excluded it.
  bool offer_complete(Program program);
  void report_progress();
  /// Valid until the next pass, or the next change to the combiner.
  prune::Context context_for(const prune::Job& job, const Phase& phase);

  /// Forgets what was learned in this role alone.
  void forget(prune::Role role);
  /// Forgets the families and what the threads remember, to make room.
  void release();
  /// Forgets all constraints too, and goes on without families.
  void start_without_families();
  /// For as long as something else finds good programs sooner.
  void defer_anytime(bool deferred) {
    if (anytime_) anytime_->set_deferred(deferred);
  }
  /// Leaves all the work to the anytime search, until that has long found nothing better.
  void go_on_without_proof();
  /// Ends the anytime search, and takes what it has.
  void take_last_find();
  /// After a stop: that, and one last try with the candidates.
  void salvage();
  void check_trust();
  /// Raises the lower bound, given that any better program below this size is a union of the pool's rules.
  void note_searched_below(int size);
  /// The same, given that no better program is below this size.
  void note_none_below(int size);

  [[nodiscard]] const eval::Problem& problem() const { return problem_; }
  [[nodiscard]] const Strategy& strategy() const { return strategy_; }
  [[nodiscard]] const Run& run() const { return run_; }
  [[nodiscard]] const std::stop_token& stop() const { return options_.stop; }
  [[nodiscard]] prune::Tally& tally() const { return run_.tally; }
  combine::Combiner& combiner() { return combiner_; }
  [[nodiscard]] const combine::Combiner& combiner() const { return combiner_; }
  /// From the next pass on, these positives are tested before the others, for failures that rest on them
  /// alone.
  void start_with(const Bitset& positives) { first_positives_ = positives; }
  /// Between passes.
  musp::Checker& checker();
  Narrowing& narrowing() { return narrowing_; }
  Statistics& statistics() { return statistics_; }
  /// Roughly how much work it has done, counted so that it is the same on every run.
  [[nodiscard]] uint64_t steps() const { return steps_; }
  /// Whether a family had more than it could hand over.
  [[nodiscard]] bool dropped_candidates() const { return dropped_candidates_; }
  /// As in Outcome.
  [[nodiscard]] double lower_bound() const;
  /// Of the last pass.
  [[nodiscard]] int size() const { return size_; }

 private:
  void add_background_constraints();
  void take(const std::optional<AnytimeRunner::Find>& find);
  [[nodiscard]] bool is_ruled_out(const prune::Job& job) const;
  void open_programs(const Request& request);
  void open_rules(const Request& request);
  Effort effort_after_round();
  void forget_families(prune::Role role);
  const std::shared_ptr<const prune::Bounds>& bounds_for(const prune::Job& job, const Phase& phase);
  [[nodiscard]] bool has_work() const;
  bool run_rounds(uint64_t last_step, const Pass& pass, Phase& phase);
  Round plan_round(const Phase& phase, size_t at_once);
  void merge_round(const Pass& pass, Phase& phase);
  void merge(Report& report);
  void show_steps(const prune::Findings& findings, const prune::Job& job);
  std::optional<Candidate> test_union(Program program);
  void raise_bound(double cost);
  [[nodiscard]] double cost_to_beat() const;

  const eval::Problem& problem_;
  Strategy strategy_;
  const Run& run_;
  /// The run's, with the strategy's pruning.
  LearnOptions options_;
  Worker worker_{problem_, options_, run_.tally, run_.watchdog};
  combine::Combiner combiner_;
  ConstraintStore store_{problem_.memory.constraints};
  Statistics statistics_;
  Narrowing narrowing_{problem_, strategy_};
  EmptySlots empty_slots_{worker_.regions()};
  std::unique_ptr<Executor> executor_;
  Roster roster_{problem_.memory, *executor_};
  std::map<prune::Role, FamilyQueue> families_;
  std::optional<Bitset> first_positives_;
  /// Those of the pass, and the combiner's version that they are for.
  std::map<BoundsKey, std::shared_ptr<const prune::Bounds>> bounds_;
  uint64_t bounds_version_ = 0;
  int size_ = 0;
  /// No better program costs less, in the objective's whole units and without the given rules.
  double least_cost_ = 0;
  bool dropped_candidates_ = false;
  bool wants_plain_programs_ = true;
  uint64_t steps_ = 0;
  /// Those that the anytime search keeps pace with.
  uint64_t pace_ = 0;
  /// Their number at the last thorough combining within a size.
  uint64_t thorough_at_ = 0;
  std::optional<AnytimeRunner> anytime_;
};

}  // namespace musper::search
