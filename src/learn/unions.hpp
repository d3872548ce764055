#pragma once

#include "eval/tester.hpp"
#include "learn/candidate.hpp"

namespace musper::learning {

/// Unites a recursive or inventing program with other candidates, counting a shared rule once. Such a union
/// can entail more than its parts, so it is grown greedily and tested again. No optimality claim rests on it.
class UnionBuilder {
 public:
  UnionBuilder(eval::Tester& tester, Objective objective, bool functional_test,
               std::vector<const Candidate*> parts)
      : tester_(tester), objective_(objective), functional_test_(functional_test), parts_(std::move(parts)) {}

  /// A tested union that holds `seed`, if one that beats `incumbent` is in sight.
  std::optional<Candidate> grow(const Candidate& seed, const Candidate& incumbent);

 private:
  [[nodiscard]] std::vector<const Candidate*> best_additions(const Candidate& base, size_t count) const;
  [[nodiscard]] Candidate estimate(Candidate base) const;
  std::optional<Candidate> test(Program program);
  bool adopt(Candidate& current, Program program);

  eval::Tester& tester_;
  Objective objective_;
  bool functional_test_;
  std::vector<const Candidate*> parts_;
};

}  // namespace musper::learning
