#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "bias/syntax.hpp"

namespace musper::bias {

/// A predicate's name and arity.
using Signature = std::pair<Term, uint32_t>;

/// Which statements define each predicate of a bias, and which predicates each statement reads.
class Dependencies {
 public:
  struct Use {
    Signature signature;
    /// Under `not` or within an aggregate, so it must be complete beforehand.
    bool strict = false;
  };

  explicit Dependencies(const Text& text);

  [[nodiscard]] const std::map<Signature, std::vector<size_t>>& definitions() const { return definitions_; }
  [[nodiscard]] const std::vector<size_t>& defining(Signature signature) const;
  [[nodiscard]] const std::vector<Use>& uses(size_t statement) const { return uses_[statement]; }
  /// What a predicate's rules read, directly or not.
  [[nodiscard]] std::set<Signature> reachable(Signature from) const;

 private:
  std::map<Signature, std::vector<size_t>> definitions_;
  std::vector<std::vector<Use>> uses_;
  std::vector<size_t> none_;
};

std::string write_signature(const TermStore& terms, Signature signature);

}  // namespace musper::bias
