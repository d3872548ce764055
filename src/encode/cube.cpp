#include "encode/cube.hpp"

#include <algorithm>

namespace musper::encode {

void Splitter::note(const Space& space, const Program& hypothesis) {
  ++noted_;
  for (size_t slot = 0; slot < hypothesis.size(); ++slot) {
    const Body& body = hypothesis[slot].body;
    for (auto at = body.begin(); at != body.end(); ++at) {
      if (std::find(body.begin(), at, *at) == at) ++yeses_[{slot, Question::Kind::literal, *at}];
      if (std::ranges::find(body, at->predicate(), &Literal::predicate) == at)
        ++yeses_[{slot, Question::Kind::predicate, Literal::head(at->predicate(), 0)}];
    }
    const VarTypes types = space.types_of(hypothesis[slot]);
    for (int v = hypothesis[slot].head.arity(); v < space.max_vars; ++v) {
      for (TypeId type = types[v]; type != any_type && type + 1 < std::ssize(space.type_names); ++type)
        ++yeses_[{slot, Question::Kind::type, {}, v, type}];
    }
  }
}

std::optional<Question> Splitter::question(const Cube& cube) const {
  // Asking for a predicate keeps a rule and its renamings together, and asking for a type a whole family.
  const auto preference = [](Question::Kind kind) {
    return kind == Question::Kind::type ? 8U : kind == Question::Kind::predicate ? 4U : 1U;
  };
  std::optional<Question> best;
  size_t best_merit = 0;
  for (const auto& [asked, yeses] : yeses_) {
    const size_t merit = std::min(yeses, noted_ - yeses) * preference(asked.kind);
    if (merit <= best_merit || cube.contains(asked)) continue;
    best = asked;
    best_merit = merit;
  }
  return best;
}

}  // namespace musper::encode
