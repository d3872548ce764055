#include "encode/slot_contents.hpp"

#include <algorithm>

#include "logic/bitset.hpp"

namespace musper::encode {
namespace {

/// Whether its body-only variables can stand in the order of their types.
bool respects_type_order(const Space& space, Literal literal, int head_arity) {
  const std::vector<TypeId>& types = space.predicates[literal.predicate()].types;
  for (int i = 0; i < literal.arity(); ++i) {
    for (int j = 0; j < literal.arity(); ++j) {
      if (literal.arg(i) >= head_arity && literal.arg(i) < literal.arg(j) && types[j] != any_type &&
          types[i] > types[j])
        return false;
    }
  }
  return true;
}

/// By type, whether some literal can bind a variable of it.
std::vector<bool> bindable_types(const Space& space, const Modes& modes, std::span<const Literal> literals) {
  std::vector<bool> bindable(space.type_names.size());
  for (const Literal literal : literals) {
    const Predicate& predicate = space.predicates[literal.predicate()];
    for (const ArgSet mode : modes[literal.predicate()]) {
      for_each_bit(first_bits(predicate.arity) & ~mode, [&](int at) {
        const TypeId type = predicate.types[at];
        type == any_type ? bindable.assign(bindable.size(), true) : void(bindable[type] = true);
      });
    }
  }
  return bindable;
}

}  // namespace

VarSet required_in_body(const Space& space, Literal head) {
  if (space.parts) return 0;
  return space.needed_in_body(head) & ~(space.skeletons ? space.magic_vars(head) : 0);
}

Modes modes_in(const Space& space, const Shape& shape) {
  Modes modes;
  for (const Predicate& predicate : space.predicates) modes.push_back(predicate.modes);
  for (const Slot& slot : shape) {
    if (slot.head.predicate() > space.last_target()) modes[slot.head.predicate()] = {slot.inputs};
  }
  return modes;
}

int variables_needed(const Space& space, const Shape& shape, size_t number, const Modes& modes) {
  if (!space.metarules.empty()) return space.max_vars;
  const Slot& slot = shape[number];
  const auto outputs_of = [&](PredicateId id) {
    int most = 0;
    for (const ArgSet mode : modes[id])
      most = std::max(most, space.predicates[id].arity - std::popcount(mode));
    return most;
  };
  int widest = 1;
  int most_outputs = 0;
  const auto allow = [&](PredicateId id) {
    widest = std::max(widest, space.predicates[id].arity);
    most_outputs = std::max(most_outputs, outputs_of(id));
  };
  for (PredicateId id = 0; id < space.target; ++id) {
    if (!space.predicates[id].traits.full) allow(id);
  }
  for (const Slot& other : shape) {
    if (other.head != slot.head || slot.recursive) allow(other.head.predicate());
  }
  const VarSet required = required_in_body(space, slot.head);
  // Each literal has an argument that connects it, and each required variable takes one.
  const int by_arguments = slot.body * widest - std::max(slot.body, std::popcount(required));
  const int last_outputs = slot.recursive ? outputs_of(slot.head.predicate()) : most_outputs;
  const int by_outputs =
      (slot.body - 1) * most_outputs + last_outputs - std::popcount(required & ~slot.inputs);
  return std::min(space.max_vars, slot.head.arity() + std::max(0, std::min(by_arguments, by_outputs)));
}

SlotContents::SlotContents(const Space& space, const Shape& shape, size_t slot, const Modes& modes,
                           const bias::Constraints& bias, const Cube& cube)
    : variables(variables_needed(space, shape, slot, modes)),
      sorts_types(bias.symmetric && space.type_names.size() > 1),
      types(static_cast<size_t>(variables), std::vector(space.type_names.size(), true)),
      literals(space.literals(shape, slot, variables)) {
  const int arity = shape[slot].head.arity();
  const auto count = static_cast<TypeId>(space.type_names.size());
  if (slot == 0)
    std::erase_if(literals,
                  [&](Literal literal) { return std::ranges::binary_search(bias.banned, literal); });
  if (count > 1 && space.metarules.empty()) {
    std::vector<bool> bindable = bindable_types(space, modes, literals);
    bindable.back() = true;
    std::fill(types.begin() + std::min(arity, variables), types.end(), bindable);
  }
  for (const auto& [question, answer] : cube) {
    if (question.slot != slot) continue;
    if (!answer) std::erase_if(literals, [&asked = question](Literal held) { return asked.asks_for(held); });
    for (int v = arity; question.kind == Question::Kind::type && v < variables; ++v) {
      const bool follows = answer ? v < question.variable : v > question.variable;
      if (v != question.variable && !(sorts_types && follows)) continue;
      for (TypeId type = 0; type < count; ++type)
        types[v][type] = allows(v, type) && (type <= question.type) == answer;
    }
  }
  std::erase_if(literals, [&](Literal literal) {
    for (int i = 0; i < literal.arity(); ++i) {
      const TypeId type = space.predicates[literal.predicate()].types[i];
      if (type != any_type && !allows(literal.arg(i), type)) return true;
    }
    return sorts_types && !respects_type_order(space, literal, arity);
  });
}

}  // namespace musper::encode
