#pragma once

#include <span>

#include "eval/problem.hpp"
#include "musper/options.hpp"

namespace musper::search {

/// What a task or its options may ask for, as far as that bears on how it is searched.
enum class Feature : uint8_t {
  head_constants,
  metarules,
  programs,
  negated_inventions,
  targets_together,
  open_examples,
  layered_outputs,
  avoiding_errors,
  error_bounds,
  hooks,
  given_recursion,
  given_rules,
  noise,
  join,
  grow,
  all_optimal,
  functional_test,
  rule_limit,
};
/// As a user knows it.
std::string_view name_of(Feature feature);

/// What the caller of a search knows of the answer that it wants.
struct Aim {
  /// Only a program that covers every positive is of use.
  bool only_complete = false;
  /// No such program is smaller.
  int least_size = 0;
  /// By target, if they are known: the fewest literals in its rules and the inventions' together.
  std::vector<int> least_sizes = {};

  /// Whether a program of this shape could cover every positive, as far as those sizes tell.
  [[nodiscard]] bool has_room(const Space& space, const Shape& shape) const;
};

/// How one run of a search goes. It is plain data, worked out anew whenever the problem changes.
struct Strategy {
  /// All that the options ask for, less what `restrictions` takes away.
  static Strategy of(const eval::Problem& problem, const LearnOptions& options);

  // Pruning's members of these names.
  bool bk = false;
  bool reducible = false;
  bool batch = false;
  /// The anytime search runs if it can grow rules by beam search, or programs from proofs.
  bool beam = false;
  bool anytime = false;
  /// The short cuts to a proof.
  bool dual_bound = false;
  bool few_positives = false;
  bool rule_choice = false;
  /// Whole programs are searched ahead of the disjuncts of their size.
  bool staggered = false;
  bool join = false;
  /// It is for the caller to set.
  Aim aim = {};
  /// The caller has a good program, so the search ends once it cannot prove anything. The caller sets this
  /// too.
  bool only_for_proof = false;
};

/// With this feature, a technique is switched off.
struct Restriction {
  Feature feature;
  bool Strategy::*technique;
  std::string_view reason;
};
std::span<const Restriction> restrictions();

/// Features that are not supported together.
struct Refusal {
  std::vector<Feature> features;
  std::string_view reason;
};
/// docs/command-line.md repeats these.
std::vector<Refusal> refusals();

/// Throws InputError if the problem and the options ask for such features.
void refuse_unsupported(const eval::Problem& problem, const LearnOptions& options);

}  // namespace musper::search
