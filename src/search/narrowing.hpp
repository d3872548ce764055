#pragma once

#include "prune/context.hpp"
#include "search/strategy.hpp"

namespace musper::search {

/// Something has been pruned in favour of a program that is now excluded, so the search must start again.
struct SpaceNarrowed {};

/// Follows an observer's constraints during one search.
///
/// A hypothesis is given up only for its own faults, or because a candidate does as well. So the search can
/// go on in a smaller space for as long as no candidate of it is excluded. That is not so of the techniques
/// that point to a rule without testing it, which Feature::hooks switches off.
class Narrowing {
 public:
  Narrowing(const eval::Problem& problem, const Strategy& strategy)
      : space_(problem.space),
        all_(problem.exclusions),
        inherited_(all_.size()),
        can_go_on_(!strategy.bk && !strategy.reducible && !strategy.batch && !strategy.anytime) {}

  /// False if it is known. It may leave `check` to throw.
  bool add(ExcludedPattern exclusion);
  /// For each program that the search accepts.
  void note(const Program& candidate);
  /// Throws SpaceNarrowed.
  void check() const {
    if (must_restart_) throw SpaceNarrowed();
  }

  [[nodiscard]] const std::vector<ExcludedPattern>& all() const { return all_; }

 private:
  const Space& space_;
  std::vector<ExcludedPattern> all_;
  /// So many are the problem's, which its testers heed.
  size_t inherited_;
  bool can_go_on_;
  std::vector<Program> candidates_;
  bool must_restart_ = false;
};

/// For the generators. They may still give some of what is excluded.
prune::Constraint constraint_for(const ExcludedPattern& exclusion);

}  // namespace musper::search
