#include "search/narrowing.hpp"

#include <algorithm>

namespace musper::search {

bool Narrowing::add(ExcludedPattern exclusion) {
  if (std::ranges::count(all_, exclusion) > 0) return false;
  const std::span added(&all_.emplace_back(std::move(exclusion)), 1);
  must_restart_ = must_restart_ || !can_go_on_ || std::ranges::any_of(candidates_, [&](const Program& known) {
                    return is_excluded(space_, added, known);
                  });
  return true;
}

void Narrowing::note(const Program& candidate) {
  if (!can_go_on_) return;
  must_restart_ = must_restart_ || is_excluded(space_, std::span(all_).subspan(inherited_), candidate);
  candidates_.push_back(candidate);
}

prune::Constraint constraint_for(const ExcludedPattern& exclusion) {
  return {{exclusion.with_extensions ? prune::Kind::excluded_rule : prune::Kind::generalisation,
           exclusion.pattern}};
}

}  // namespace musper::search
