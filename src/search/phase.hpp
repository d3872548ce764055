#pragma once

#include "combine/candidate.hpp"
#include "prune/role.hpp"

namespace musper::search {

/// A stretch of the search with one aim. It has the Explorer exhaust its passes, and tells it these things.
class Phase {
 public:
  Phase() = default;
  Phase(const Phase&) = delete;
  virtual ~Phase() = default;

  /// Whether hypotheses of this size are still of use to it.
  [[nodiscard]] virtual bool wants(int size) const = 0;
  /// What the bounds may rest on. It stays the same during a pass.
  [[nodiscard]] virtual const prune::Knowledge& known() const = 0;
  /// Takes what a piece of work has found.
  virtual void keep(std::vector<combine::Candidate> found) = 0;
};

}  // namespace musper::search
