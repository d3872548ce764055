#pragma once

#include "prune/context.hpp"

namespace musper::search {

/// All that a search shows of itself as it runs. Unless it says otherwise, each call comes on the thread that
/// started the search, and what it throws ends the search and is passed on.
class Observer {
 public:
  Observer() = default;
  Observer(const Observer&) = delete;
  virtual ~Observer() = default;

  /// After each round, and now and then within a long one.
  virtual void on_progress(int /*size*/, const Statistics& /*statistics*/,
                           const combine::Candidate& /*best*/) {}
  /// A program that may be better than all before. It comes on whichever thread found it.
  virtual void on_best(const combine::Candidate& /*best*/) {}
  /// As Outcome::lower_bound, each time that it rises.
  virtual void on_bound(double /*lower_bound*/) {}
  /// One that is new to the store.
  virtual void on_constraint(const prune::Constraint& /*constraint*/) {}
  /// Only if the options have an observer. It may answer with programs to take out of the space.
  virtual std::vector<ExcludedPattern> on_step(const prune::Job& /*job*/, const prune::TracedStep& /*step*/) {
    return {};
  }
  /// With the rules that the answer was chosen from.
  virtual void on_end(const combine::Combiner& /*combiner*/) {}
};

}  // namespace musper::search
