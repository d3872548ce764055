#include "encode/cube.hpp"

#include <algorithm>

namespace musper::encode {

void Splitter::note(const Program& hypothesis) {
  ++noted_;
  for (size_t slot = 0; slot < hypothesis.size(); ++slot) {
    const Body& body = hypothesis[slot].body;
    for (auto at = body.begin(); at != body.end(); ++at) {
      if (std::find(body.begin(), at, *at) == at) ++yeses_[{slot, *at, false}];
      if (std::ranges::find(body, at->predicate(), &Literal::predicate) == at)
        ++yeses_[{slot, Literal::head(at->predicate(), 0), true}];
    }
  }
}

std::optional<Question> Splitter::question(const Cube& cube) const {
  // Asking for a predicate keeps a rule and its renamings together.
  constexpr size_t preference = 4;
  std::optional<Question> best;
  size_t best_merit = 0;
  for (const auto& [asked, yeses] : yeses_) {
    const size_t merit = std::min(yeses, noted_ - yeses) * (asked.any_arguments ? preference : 1);
    if (merit <= best_merit || cube.contains(asked)) continue;
    best = asked;
    best_merit = merit;
  }
  return best;
}

}  // namespace musper::encode
