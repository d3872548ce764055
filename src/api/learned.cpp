#include "api/learned.hpp"
#include <cmath>

namespace musper {

Status weaker(Status a, Status b) {
  const auto rank = [](Status status) {
    return status == Status::unproved ? 2 * static_cast<int>(Status::incomplete) + 1
                                      : 2 * static_cast<int>(status);
  };
  return rank(a) < rank(b) ? b : a;
}

void Learned::take_account_of(const Learned& other) {
  status = weaker(status, other.status);
  for (const Note& note : other.notes) {
    if (std::ranges::count(notes, note) == 0) notes.push_back(note);
  }
  prune::accumulate(statistics, other.statistics);
  max_vars = std::max(max_vars, other.max_vars);
  max_body = std::max(max_body, other.max_body);
}

Result Learned::result() const {
  Result result{status,
                programs[0].rules,
                score,
                {},
                {},
                {},
                statistics,
                max_vars,
                max_body,
                cost,
                status == Status::optimal ? cost : lower_bound};
  if (status == Status::incomplete || std::isinf(*result.lower_bound)) result.lower_bound.reset();
  for (const Variant& tie : std::span(programs).subspan(1)) result.alternatives.push_back(tie.rules);
  for (const Note& note : notes) result.notes.push_back(note.text);
  return result;
}

}  // namespace musper
