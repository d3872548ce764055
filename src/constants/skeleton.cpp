#include "constants/skeleton.hpp"

#include <bit>

namespace musper::constants {
namespace {

/// NumSynth's limits on `geq`, `leq` and `add`.
bool admits_numerical_literals(const Space& space, const Rule& rule) {
  int thresholds = 0;
  Body sums;
  for (const Literal literal : rule.body) {
    const Traits& traits = space.predicates[literal.predicate()].traits;
    if (traits.numerical) traits.opening ? void(++thresholds) : sums.push_back(literal);
  }
  if (thresholds == 0) return sums.empty();
  const auto feeds_a_sum = [&](Literal sum) {
    return std::ranges::any_of(sums, [&](Literal other) { return other.arg(0) == sum.arg(2); });
  };
  return !rule.recursive() && thresholds + std::ssize(sums) <= space.max_numeric &&
         std::popcount(rule.vars()) + thresholds <= space.max_vars && std::ranges::none_of(sums, feeds_a_sum);
}

std::vector<Skeleton> of_metarules(const Space& space, const Rule& generated) {
  std::vector<Skeleton> all;
  for (const Metarule& metarule : space.metarules) {
    if (metarule.matches(generated) && std::ranges::count(all, metarule.constants, &Skeleton::required) == 0)
      all.push_back({generated, generated, metarule.constants, metarule.constants});
  }
  return all;
}

}  // namespace

std::vector<Skeleton> Skeleton::of(const Space& space, const Rule& generated) {
  if (!space.metarules.empty()) return of_metarules(space, generated);
  if (space.has_too_many_layers(generated) || !admits_numerical_literals(space, generated)) return {};
  Skeleton skeleton{generated, generated, space.magic_vars(generated.head), space.underused(generated),
                    generated.body.empty()};
  if (generated.head == space.head()) skeleton.required |= space.constant_head;
  VarSet numbers = 0;
  int next = static_cast<int>(std::bit_width(generated.vars()));
  for (Literal& literal : skeleton.full.body) {
    skeleton.magic |= space.magic_vars(literal);
    numbers |= space.predicates[literal.predicate()].traits.numerical ? literal.vars() : 0;
    const std::optional<Opening>& opening = opening_of(space, literal);
    if (!opening) continue;
    if (next + std::popcount(opening->places) > limits::variables) return {};
    std::vector<Var> args;
    for (int at = 0, visible = 0; at < space.predicates[opening->full].arity; ++at)
      args.push_back(has_bit(opening->places, at) ? static_cast<Var>(next++) : literal.arg(visible++));
    literal = Literal(opening->full, args);
  }
  skeleton.magic &= ~numbers;
  if (!is_subset(skeleton.required, skeleton.magic) || std::popcount(skeleton.required) > space.max_magic)
    return {};
  return {skeleton};
}

}  // namespace musper::constants
