#include "encode/inventions.hpp"

#include <algorithm>
#include <utility>

#include "logic/bitset.hpp"

namespace musper::encode {
namespace {

bool is_ordered(Literal call, ArgSet inputs, int head_variables) {
  for (int at = 1; at < call.arity(); ++at) {
    const bool may_swap = has_bit(inputs, at - 1) == has_bit(inputs, at);
    if (may_swap && call.arg(at) < head_variables && call.arg(at) < call.arg(at - 1)) return false;
  }
  return true;
}

void forbid_alias(const Space& space, const SlotEncoding& invention, sat::Formula& formula) {
  for (const Literal literal : invention.literals()) {
    // In a cycle, the caller could come to call itself, which the bias need not allow.
    const bool may_replace = space.background(literal.predicate()) ||
                             (!space.mutual_recursion && !space.is_target(literal.predicate()));
    if (may_replace && literal.vars() == invention.slot().head.vars()) formula.add({-invention.has(literal)});
  }
}

/// A new variable, which is true only if the two rules as one would have more than max_vars variables.
Lit exceeds_variables(const Space& space, const SlotEncoding& caller, const SlotEncoding& invention,
                      sat::Formula& formula) {
  const Lit exceeds = formula.new_variable();
  for (int v = 0; v <= space.max_vars; ++v)
    formula.add(
        {-exceeds, caller.in_body(v), invention.in_body(space.max_vars + invention.slot().head.arity() - v)});
  return exceeds;
}

/// The invention needs a second call, or a caller that has no room for its body.
void forbid_lone_call(const ShapeEncoding& encoding, const SlotEncoding& invention, sat::Formula& formula) {
  const Space& space = encoding.space();
  sat::Clause reasons;
  // True only if one of the calls so far is made.
  Lit earlier = sat::falsity;
  for (const SlotEncoding& caller : encoding.slots()) {
    const bool is_short =
        caller.slot().head.arity() > 0 && caller.slot().body + invention.slot().body - 1 <= space.max_body;
    sat::Clause lacks_room;
    for (const Literal literal : caller.literals()) {
      if (literal.predicate() != invention.slot().head.predicate()) continue;
      const Lit call = lacks_room.emplace_back(caller.has(literal));
      const Lit is_second = reasons.emplace_back(formula.new_variable());
      const Lit so_far = formula.new_variable();
      formula.add({-is_second, call});
      formula.add({-is_second, earlier});
      formula.add({-so_far, std::exchange(earlier, so_far), call});
    }
    if (lacks_room.empty()) continue;
    lacks_room.push_back(-reasons.emplace_back(is_short ? exceeds_variables(space, caller, invention, formula)
                                                        : formula.new_variable()));
    formula.add(lacks_room);
  }
  formula.add(reasons);
}

}  // namespace

void forbid_unfoldable_inventions(const ShapeEncoding& encoding, sat::Formula& formula) {
  const Space& space = encoding.space();
  // Otherwise the longer rule may leave a variable unbound, be too deep, or call itself where no rule may.
  const bool may_lengthen = space.datalog && !space.parts && space.max_layers == INT32_MAX &&
                            (space.recursion || !space.mutual_recursion);
  for (const SlotEncoding& slot : encoding.slots()) {
    const Literal head = slot.slot().head;
    const auto defines_it = [&](const SlotEncoding& other) { return other.slot().head == head; };
    if (space.is_target(head.predicate()) || std::ranges::count_if(encoding.slots(), defines_it) > 1)
      continue;
    if (slot.slot().body == 1) forbid_alias(space, slot, formula);
    if (may_lengthen) forbid_lone_call(encoding, slot, formula);
  }
}

void forbid_unordered_inventions(const ShapeEncoding& encoding, sat::Formula& formula) {
  for (const SlotEncoding& own : encoding.slots()) {
    const Slot& invention = own.slot();
    if (encoding.space().is_target(invention.head.predicate())) continue;
    sat::Clause calls;
    for (const SlotEncoding& caller : encoding.slots()) {
      const Literal head = caller.slot().head;
      if (head == invention.head) break;
      for (const Literal literal : caller.literals()) {
        if (literal.predicate() == invention.head.predicate() &&
            is_ordered(literal, invention.inputs, head.arity()))
          calls.push_back(caller.has(literal));
      }
    }
    formula.add(calls);
  }
}

}  // namespace musper::encode
