#pragma once

#include <map>
#include <optional>

#include "logic/space.hpp"

namespace musper::encode {

/// A question about the rule in one slot of a hypothesis.
struct Question {
  enum class Kind : uint8_t {
    /// Does its body hold the literal?
    literal,
    /// Or any literal of that predicate?
    predicate,
    /// Is the variable's type numbered `type` or lower? An unused variable has the last.
    type
  };

  size_t slot = 0;
  Kind kind = Kind::literal;
  Literal literal = {};
  int variable = 0;
  TypeId type = 0;

  /// Whether a body with this literal answers yes.
  [[nodiscard]] bool asks_for(Literal held) const {
    return kind == Kind::literal ? held == literal
                                 : kind == Kind::predicate && held.predicate() == literal.predicate();
  }
  auto operator<=>(const Question&) const = default;
};

/// The hypotheses that give these answers: say, those whose first rule calls `piece` and whose second does
/// not call `red`. A cube names no variable of a solver, so it means the same to any generator of the task.
using Cube = std::map<Question, bool>;

/// Watches hypotheses go by, to find a question that halves a cube.
class Splitter {
 public:
  void note(const Space& space, const Program& hypothesis);
  [[nodiscard]] size_t noted() const { return noted_; }
  /// One that the cube leaves open and to which the hypotheses gave both answers, if there is one.
  [[nodiscard]] std::optional<Question> question(const Cube& cube) const;

 private:
  std::map<Question, size_t> yeses_;
  size_t noted_ = 0;
};

}  // namespace musper::encode
