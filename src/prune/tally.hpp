#pragma once

#include <atomic>
#include <cstdint>

namespace musper::prune {

/// Everything that lets the search skip hypotheses.
enum class Pruner : uint8_t {
#define PRUNING_RULE(Stage, name) name,
#include "prune/rules.def"
#undef PRUNING_RULE
  musps,
  inconsistent_part,
  // bounds.hpp
  payoff,
  completeness,
  tolerance,
  partners,
  dual_bound,
  guess,
  support,
  dominance,
  // src/family
  needed_tests,
  failed_tests,
  shared_tests,
  mirror_images,
  program_families,
  // src/search
  empty_slots,
  proof_by_dual_bound,
  proof_on_few_positives,
  proof_by_closed_world,
  proof_by_rule_choice,
  sizes_alone,
  anytime,
  trimming,
};

/// Which of them have fired. A test against exhaustive search shows nothing of one that has not.
class Tally {
 public:
  /// Returns `fires`. Any thread may call it, and only the first note of a pruner costs a write.
  bool note(Pruner pruner, bool fires = true) {
    if (fires && !has(pruner)) fired_ |= uint64_t{1} << static_cast<unsigned>(pruner);
    return fires;
  }
  [[nodiscard]] bool has(Pruner pruner) const {
    return (fired_.load(std::memory_order_relaxed) >> static_cast<unsigned>(pruner) & 1U) != 0;
  }

  /// For taking over what has fired in another process.
  [[nodiscard]] uint64_t bits() const { return fired_; }
  void add(uint64_t bits) { fired_ |= bits; }

 private:
  std::atomic<uint64_t> fired_ = 0;
};

}  // namespace musper::prune
