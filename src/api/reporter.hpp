#pragma once

#include "search/observer.hpp"

namespace musper {

/// Shows the searches for one problem to the callbacks and streams of LearnOptions.
class Reporter : public search::Observer {
 public:
  Reporter(const eval::Problem& problem, const LearnOptions& options)
      : problem_(problem), options_(options) {}

  void on_progress(int size, const Statistics& statistics, const combine::Candidate& best) override;
  void on_constraint(const prune::Constraint& constraint) override;
  void on_end(const combine::Combiner& combiner) override;
  /// If the options ask for it: the last combine problem, once no more searches follow.
  void write_wcnf() const;

 private:
  const eval::Problem& problem_;
  const LearnOptions& options_;
  Progress progress_;
  /// What the last search combined.
  std::vector<combine::Candidate> rules_;
};

}  // namespace musper
