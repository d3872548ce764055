#pragma once

#include <map>

#include "learn/lane.hpp"
#include "learn/watchdog.hpp"

namespace musper::learning {

struct Outcome {
  Status status = Status::incomplete;
  /// The size that the search reached.
  int size = 0;
  Candidate best;
  std::vector<Program> ties;
  Statistics statistics;
  /// For each background predicate whose calls went wrong, one such call.
  std::map<PredicateId, prolog::Run> troubles;
};

/// The search for one target's best program: the paper's Algorithm 1, with a combine stage.
///
/// Work goes in rounds. Within a round, lanes and families run in parallel and read only what was known at
/// its start. Their findings are then merged in a fixed order. So no result depends on timing.
class Search {
 public:
  /// `options` must have a solver, and the watchdog's stop token.
  Search(const eval::Problem& problem, const LearnOptions& options, Watchdog& watchdog);

  Outcome run();

 private:
  /// The search of single rules with one aim, which goes on from size to size.
  struct RuleSearch {
    Job job;
    /// Still to be settled at this size, and at the next.
    std::deque<Family> due;
    std::deque<Family> later;
    /// Of the rows that the later ones keep.
    size_t kept_bytes = 0;
    bool stems_left = true;
  };

  [[nodiscard]] bool worth_searching() const;
  void scout();
  bool proved_by_prices();
  std::deque<Job> open_jobs();
  std::deque<Job> open_programs(Aim aim, int size, const Space& space);
  void open_rule_job(Aim aim, int size, std::deque<Job>& jobs);
  [[nodiscard]] int lag(int rules) const;
  [[nodiscard]] bool families_due() const;
  void exhaust(std::deque<Job> waiting);
  void run_round();
  void merge(Findings& findings, const Job& job, size_t lane);
  const Prospects& prospects(const Job& job);
  void combine(Combiner::Effort effort, const std::stop_token& stop);
  void report_progress();
  void tidy_memory();
  void salvage();
  Outcome conclude(Status status);

  const eval::Problem& problem_;
  const LearnOptions& options_;
  Watchdog& watchdog_;
  musp::Checker checker_;
  ShapeBiases biases_;
  CriticMemory memory_;
  Combiner combiner_;
  LessonLog log_;
  Statistics statistics_;
  /// Whole programs have jobs of their own, and the search for parts runs behind.
  bool staggered_;
  Space plain_space_ = problem_.plain_space();
  /// By the end of it, every program of this size has been accounted for.
  int size_ = 0;
  std::vector<Lane> lanes_;
  size_t lanes_opened_ = 0;
  std::map<Aim, RuleSearch> rule_searches_;
  /// Set during a search for bargains, which ends when the combiner has a new version.
  std::optional<Prices> prices_;
  uint64_t priced_version_ = 0;
  /// By aim, size, and whether they are for single rules.
  std::map<std::tuple<Aim, int, bool>, Prospects> prospects_;
  uint64_t prospects_version_ = 0;
  Progress progress_;
  Program reported_;
};

}  // namespace musper::learning
