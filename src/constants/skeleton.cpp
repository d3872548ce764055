#include "constants/skeleton.hpp"

#include <bit>

namespace musper::constants {
namespace {

std::vector<Skeleton> of_metarules(const Space& space, const Rule& generated) {
  std::vector<Skeleton> all;
  for (const Metarule& metarule : space.metarules) {
    if (metarule.matches(generated) && std::ranges::count(all, metarule.constants, &Skeleton::required) == 0)
      all.push_back({generated, metarule.constants, metarule.constants});
  }
  return all;
}

}  // namespace

std::vector<Skeleton> Skeleton::of(const Space& space, const Rule& generated) {
  if (!space.metarules.empty()) return of_metarules(space, generated);
  if (space.exceeds_limits(generated) || space.lacks_threshold(generated)) return {};
  Skeleton skeleton{generated, space.magic_vars(generated), space.underused(generated),
                    generated.body.empty()};
  if (generated.head == space.head()) skeleton.required |= space.constant_head;
  if (!is_subset(skeleton.required, skeleton.magic) || std::popcount(skeleton.required) > space.max_magic)
    return {};
  return {skeleton};
}

}  // namespace musper::constants
