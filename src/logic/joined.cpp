#include "logic/joined.hpp"

#include "logic/bitset.hpp"

namespace musper {
namespace {

/// The head's variables that are bound after the part, given those before it; nothing if it cannot be called.
std::optional<VarSet> bound_after(const Space& space, const Program& part, VarSet before) {
  const VarSet head = space.head().vars();
  if (part.size() > 1) return is_subset(space.target_inputs, before) ? std::optional(head) : std::nullopt;
  const VarSet bound = space.bound_by(part[0], before | space.places_in(part[0]));
  return is_subset(part[0].body_vars(), bound) ? std::optional(bound & head) : std::nullopt;
}

VarSet head_vars_in(const Space& space, const Program& part) {
  return space.head().vars() & (part.size() > 1 ? ~0U : part[0].body_vars() | part[0].constant_vars());
}

}  // namespace

int size_of(const JoinedRule& rule) {
  int size = 1;
  for (const Program& part : rule) size += cost_as_part(part);
  return size;
}

std::optional<JoinedRule> ordered_parts(const Space& space, JoinedRule parts) {
  VarTypes types = space.types_of({space.head(), {}});
  VarSet bound = space.target_inputs;
  VarSet used = 0;
  for (auto next = parts.begin(); next != parts.end(); ++next) {
    const auto ready =
        std::find_if(next, parts.end(), [&](const Program& part) { return bound_after(space, part, bound); });
    if (ready == parts.end()) return std::nullopt;
    std::rotate(next, ready, ready + 1);
    bound = bound_after(space, *next, bound).value_or(bound);
    used |= head_vars_in(space, *next);
    const VarTypes own = space.types_of(next->front());
    for (int v = 0; v < space.head().arity() && next->size() == 1; ++v) {
      if (own[v] != any_type && types[v] != any_type && own[v] != types[v]) return std::nullopt;
      types[v] = std::max(types[v], own[v]);
    }
  }
  if (parts.empty() || !is_subset(space.needed_in_body(space.head()), used)) return std::nullopt;
  return parts;
}

uint64_t part_signature(const Space& space, const Program& part) {
  uint64_t hash = mix(1, head_vars_in(space, part));
  const VarSet outputs = space.head().vars() & ~space.target_inputs;
  for (VarSet more = outputs; more != 0;) {
    more = (more - 1) & outputs;
    hash = mix(hash, bound_after(space, part, space.target_inputs | more).value_or(~0U));
  }
  const VarTypes types = space.types_of(part.size() == 1 ? part[0] : Rule{space.head(), {}});
  for (int v = 0; v < space.head().arity(); ++v) hash = mix(hash, static_cast<uint64_t>(types[v]));
  return hash;
}

std::optional<Rule> flattened(const Space& space, const JoinedRule& parts) {
  Rule rule{space.head(), {}};
  int variables = rule.head.arity();
  for (const Program& part : parts) {
    const VarSet own = part[0].body_vars() & ~rule.head.vars();
    if (part.size() > 1 || variables + std::popcount(own) > limits::variables) return std::nullopt;
    Renaming renaming = identity_renaming;
    for_each_bit(own, [&](int v) { renaming[v] = static_cast<Var>(variables++); });
    const Rule apart = part[0].renamed(renaming);
    for (const Literal literal : apart.body) {
      if (std::ranges::count(rule.body, literal) == 0) rule.body.push_back(literal);
    }
    for (const Constant& constant : apart.constants) {
      if (std::ranges::count(rule.constants, constant) == 0) rule.constants.push_back(constant);
    }
  }
  return std::ssize(rule.body) <= space.max_body && !space.exceeds_limits(rule) ? std::optional(rule)
                                                                                : std::nullopt;
}

}  // namespace musper
