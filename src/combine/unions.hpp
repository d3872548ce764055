#pragma once

#include <functional>
#include <optional>
#include <stop_token>

#include "combine/objective.hpp"
#include "logic/space.hpp"

namespace musper::combine {

/// What the combine stage must ask of a canonical program, since it knows neither the evaluator nor the bias.
struct UnionJudge {
  /// On the examples. Gives nothing if the objective or a budget rejects it.
  std::function<std::optional<Candidate>(Program)> test = [](const Program&) { return std::nullopt; };
  /// Whether it is still a union of programs that the bias admits, once it has lost a rule.
  std::function<bool(const Program&)> admits = [](const Program&) { return false; };
};

/// Unites a recursive or inventing program with other candidates, counting a shared rule once. Such a union
/// can entail more than its parts, so it is grown greedily and tested again. No optimality claim rests on it.
class UnionBuilder {
 public:
  UnionBuilder(const Space& space, Objective objective, const UnionJudge& judge,
               std::vector<const Candidate*> parts)
      : space_(space), objective_(objective), judge_(judge), parts_(std::move(parts)) {}

  /// A tested union that holds `seed`, if one that beats `incumbent` is in sight.
  std::optional<Candidate> grow(const Candidate& seed, const Candidate& incumbent,
                                const std::stop_token& stop);

 private:
  [[nodiscard]] std::vector<const Candidate*> best_additions(const Candidate& base, size_t count) const;
  [[nodiscard]] Candidate estimate(Candidate base, const std::stop_token& stop) const;
  bool adopt(Candidate& current, Program program);

  const Space& space_;
  Objective objective_;
  const UnionJudge& judge_;
  std::vector<const Candidate*> parts_;
};

}  // namespace musper::combine
