#pragma once

#include <map>
#include <optional>

#include "logic/program.hpp"

namespace musper::encode {

/// A question about a hypothesis: does the body in this slot hold the literal?
struct Question {
  size_t slot = 0;
  Literal literal;
  /// Or any other literal of its predicate.
  bool any_arguments = false;

  auto operator<=>(const Question&) const = default;
};

/// The hypotheses that give these answers: say, those whose first rule calls `piece` and whose second does
/// not call `red`. A cube names no variable of a solver, so it means the same to any generator of the task.
using Cube = std::map<Question, bool>;

/// Watches hypotheses go by, to find a question that halves a cube.
class Splitter {
 public:
  void note(const Program& hypothesis);
  [[nodiscard]] size_t noted() const { return noted_; }
  /// One that the cube leaves open and to which the hypotheses gave both answers, if there is one.
  [[nodiscard]] std::optional<Question> question(const Cube& cube) const;

 private:
  std::map<Question, size_t> yeses_;
  size_t noted_ = 0;
};

}  // namespace musper::encode
