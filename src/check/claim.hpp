#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <stdexcept>
#include <string>

// docs/proofs.md says what a proof holds, and why it is one.
namespace musper::check {

/// Names the step of a proof that fails.
struct Rejected : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// What a literal, a missed positive and a covered negative cost.
struct Prices {
  [[nodiscard]] int64_t of(int size, int fn, int fp) const {
    return size * literal + fn * miss + fp * mistake;
  }

  int64_t literal = 1;
  int64_t miss = 1;
  int64_t mistake = 1;
};

/// That the program beside it has this score, and that nothing in the space is better.
struct Claim {
  /// Throws Rejected.
  static Claim read(const std::filesystem::path& file);
  [[nodiscard]] std::string to_json() const;

  int size = 0;
  int fn = 0;
  int fp = 0;
  /// Without them no negative may be covered, and the most positives come before the least size.
  std::optional<Prices> prices = {};
  // The flags that shaped the space.
  std::optional<int> max_vars = {};
  std::optional<int> max_body = {};
  std::optional<int> max_rules = {};
  std::optional<int> max_literals = {};
  bool no_singletons = false;
};

inline constexpr const char* claim_file = "claim.json";
inline constexpr const char* program_file = "program.pl";
inline constexpr const char* counted_file = "counted.pl";

}  // namespace musper::check
