#include "encode/shape.hpp"

#include "sat/cardinality.hpp"

namespace musper::encode {

ShapeEncoding::ShapeEncoding(sat::Formula& formula, const Space& space, const Shape& shape,
                             const bias::Constraints& constraints, const Cube& cube)
    : formula_(formula), space_(space), shape_(shape) {
  slots_.reserve(shape.size());
  for (size_t slot = 0; slot < shape.size(); ++slot)
    slots_.emplace_back(formula, space, shape, slot, constraints, cube);
  for (size_t slot = 1; slot < shape.size(); ++slot) {
    if (shape[slot].head != shape[slot - 1].head && !space.is_target(shape[slot].head.predicate()))
      add_invention(slots_[slot]);
  }
  add_bias(constraints);
}

/// An invented predicate is called, and its arguments have the types of its first rule's head everywhere.
void ShapeEncoding::add_invention(const SlotEncoding& definition) {
  const Literal head = definition.slot().head;
  const auto agree = [&](Lit condition, const SlotEncoding& user, Literal literal) {
    for (int i = 0; i < head.arity(); ++i) {
      for (TypeId type = 0; type < std::ssize(space_.type_names); ++type) {
        formula_.add({-condition, -user.has_type(literal.arg(i), type), definition.has_type(i, type)});
      }
    }
  };
  sat::Clause calls;
  for (const SlotEncoding& user : slots_) {
    const bool own = user.slot().head == head;
    if (own && &user != &definition) agree(sat::truth, user, head);
    for (const Literal literal : user.literals()) {
      if (!own &&
          std::ranges::count(space_.predicates[literal.predicate()].traits.passes, head.predicate()) > 0)
        calls.push_back(user.has(literal));
      if (literal.predicate() != head.predicate()) continue;
      agree(user.has(literal), user, literal);
      if (!own) calls.push_back(user.has(literal));
    }
  }
  formula_.add(calls);
}

Lit ShapeEncoding::feature(const bias::Feature& feature) {
  const SlotEncoding& slot = slots_[feature.slot];
  switch (feature.kind) {
    case bias::Feature::Kind::literal: return slot.has(feature.literal);
    case bias::Feature::Kind::in_body: return slot.in_body(feature.variable);
    case bias::Feature::Kind::body_size: return slot.slot().body == feature.value ? sat::truth : sat::falsity;
    case bias::Feature::Kind::has_type: break;
  }
  sat::Clause declaring;
  for (const Literal literal : slot.literals()) {
    for (int i = 0; i < literal.arity(); ++i) {
      const bool declares = space_.predicates[literal.predicate()].types[i] == feature.value;
      if (declares && literal.arg(i) == feature.variable) declaring.push_back(slot.has(literal));
    }
  }
  return formula_.any_of(declaring);
}

/// The Tseitin translation of the gates that the verdict depends on.
void ShapeEncoding::add_bias(const bias::Constraints& constraints) {
  const bias::Circuit& circuit = constraints.circuit;
  const std::vector<bool> needed = circuit.support(constraints.violated);
  std::vector<Lit> gates(circuit.size(), sat::falsity);
  const auto literal_of = [&](bias::Signal signal) {
    return signal % 2 == 0 ? gates[signal / 2] : -gates[signal / 2];
  };
  for (size_t number = 1; number < circuit.size(); ++number) {
    if (!needed[2 * number] && !needed[2 * number + 1]) continue;
    const bias::Circuit::Gate& gate = circuit.gate(number);
    const auto threshold = static_cast<size_t>(gate.threshold);
    sat::Clause operands;
    for (const bias::Signal operand : gate.operands) {
      if (literal_of(operand) != sat::falsity) operands.push_back(literal_of(operand));
    }
    gates[number] = gate.operands.empty() ? feature(constraints.features[threshold])
                                          : sat::at_least(formula_, operands, threshold);
  }
  formula_.add({-literal_of(constraints.violated)});
}

Program ShapeEncoding::decode(const Model& model) const {
  Program program;
  for (const SlotEncoding& slot : slots_) program.push_back(slot.decode(model));
  return program;
}

}  // namespace musper::encode
