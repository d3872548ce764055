#include "search/shape_bias.hpp"

#include <algorithm>

namespace musper::search {

/// Whether the kept rules of any admitted program are admitted too, as one program or as a union of rules.
bool ShapeBiases::admits_rest(const bias::Constraints& whole, const Shape& shape,
                              const std::vector<size_t>& kept) {
  Shape rest;
  for (const size_t slot : kept) rest.push_back(shape[slot]);
  // Without a base rule nothing is entailed, and the empty program does as well.
  const Space& space = problem_.space;
  if (rest.empty() || (rest.front().recursive && !space.has_given_base())) return true;
  if (rest.back().recursive || space.has_given_recursion()) return whole.imply(of(rest).constraints, kept);
  return std::all_of(kept.begin(), kept.end(),
                     [&](size_t slot) { return whole.imply(of({shape[slot]}).constraints, {slot}); });
}

const ShapeBias& ShapeBiases::of(Shape shape) {
  const bool unconstrained = problem_.files.bias.constraints.empty();
  if (unconstrained) shape.clear();
  for (Slot& slot : shape) slot = {slot.head, slot.inputs, slot.recursive};
  if (const auto found = known_.find(shape); found != known_.end()) return found->second;
  ShapeBias result{bias::ground_constraints(problem_.files.bias, problem_.space, shape, stop_), {}};
  if (!unconstrained) result.droppable = {0, false};
  // Dropping a rule of an inventing program may take others with it, so there the answer is no.
  if (!unconstrained && shape.front().head == shape.back().head) {
    std::vector<size_t> bases;
    for (size_t slot = 0; slot < shape.size(); ++slot) {
      std::vector<size_t> others;
      for (size_t other = 0; other < shape.size(); ++other) {
        if (other != slot) others.push_back(other);
      }
      if (admits_rest(result.constraints, shape, others)) result.droppable.rules |= uint64_t{1} << slot;
      if (!shape[slot].recursive) bases.push_back(slot);
    }
    result.droppable.recursion =
        bases.size() == shape.size() || admits_rest(result.constraints, shape, bases);
  }
  return known_.emplace(std::move(shape), std::move(result)).first->second;
}

void fold_constants(eval::Problem& problem, const std::stop_token& stop) {
  Space& space = problem.space;
  std::map<PredicateId, std::map<ArgSet, Folding>> by_source;
  for (const Predicate& predicate : space.predicates) {
    if (const std::optional<Folding>& folding = predicate.traits.folding)
      by_source[folding->source][folding->places] = *folding;
  }
  if (by_source.empty() || space.has_other_targets()) return;
  const bias::Constraints constraints =
      bias::ground_constraints(problem.files.bias, space, space.rule_shape(1), stop);
  for (const auto& [source, foldings] : by_source) {
    const auto is_ignored = [&](const auto& entry) { return constraints.ignore(space, entry.second); };
    if (std::ranges::all_of(foldings, is_ignored)) space.fold(source);
  }
}

std::vector<Shape> shapes_of_size(const eval::Problem& problem, int size) {
  const Space& space = problem.space;
  // A constraint can name rules by number, so then their order matters.
  std::vector<Shape> shapes = space.program_shapes(size, !problem.files.bias.constraints.empty());
  std::stable_sort(shapes.begin(), shapes.end(),
                   [](const Shape& a, const Shape& b) { return a.size() < b.size(); });
  if (space.has_rules_of(size)) shapes.insert(shapes.begin(), space.rule_shape(size - 1));
  return shapes;
}

}  // namespace musper::search
