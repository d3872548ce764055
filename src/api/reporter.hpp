#pragma once

#include "api/best_so_far.hpp"
#include "search/observer.hpp"

namespace musper {

/// Shows the searches for one problem to the callbacks and streams of LearnOptions.
class Reporter : public search::Observer {
 public:
  /// `target` is the number of the problem's first.
  Reporter(const eval::Problem& problem, size_t target, const LearnOptions& options, BestSoFar& best)
      : problem_(problem), target_(target), options_(options), best_(best) {}

  void on_progress(int size, const Statistics& statistics, const combine::Candidate& best) override;
  void on_best(const combine::Candidate& best) override { best_.offer(target_, problem_, best); }
  void on_bound(double lower_bound) override { progress_.lower_bound = lower_bound; }
  void on_constraint(const prune::Constraint& constraint) override;
  std::vector<ExcludedPattern> on_step(const prune::Job& job, const prune::TracedStep& step) override;
  void on_end(const combine::Combiner& combiner) override;
  /// If the options ask for it: the last combine problem, once no more searches follow.
  void write_wcnf() const;

 private:
  const eval::Problem& problem_;
  size_t target_;
  const LearnOptions& options_;
  BestSoFar& best_;
  Progress progress_;
  /// What the last search combined.
  std::vector<combine::Candidate> rules_;
};

}  // namespace musper
