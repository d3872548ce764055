#include "bias/admission.hpp"

#include <algorithm>

#include "bias/constraints.hpp"
#include "logic/canonical.hpp"
#include "logic/membership.hpp"
#include "logic/stop.hpp"

namespace musper::bias {
namespace {

/// Steps through the orders of the rules that could swap places. False after the last.
bool next_order(Program& program) {
  for (auto first = program.begin(); first != program.end();) {
    const auto end = std::find_if(first, program.end(), [&](const Rule& rule) {
      return rule.head != first->head || rule.recursive() != first->recursive();
    });
    if (std::next_permutation(first, end)) return true;
    first = end;
  }
  return false;
}

/// Whether the constraints admit it under some numbering of the variables in the rules from `at` on.
bool admits_some_numbering(const Constraints& constraints, const Space& space, Program& program, size_t at,
                           const std::stop_token& stop) {
  throw_if_stopped(stop);
  if (at == program.size() || constraints.symmetric || program.size() == 1)
    return constraints.admits(space, program);
  const Rule rule = program[at];
  Renaming renaming = identity_renaming;
  bool admitted = false;
  do {
    program[at] = rule.renamed(renaming);
    admitted = admits_some_numbering(constraints, space, program, at + 1, stop);
  } while (!admitted && std::next_permutation(renaming.begin() + rule.head.arity(),
                                              renaming.begin() + std::popcount(rule.vars())));
  program[at] = rule;
  return admitted;
}

/// The rule as the generator gives it, which is what constraints speak of.
Rule skeleton_of(const Space& space, Rule rule) {
  for (Literal& literal : rule.body) {
    const Opening* opening = space.opening_into(literal.predicate());
    if (opening == nullptr) continue;
    std::vector<Var> args;
    for (int at = 0; at < literal.arity(); ++at) {
      if (!has_bit(opening->places, at)) args.push_back(literal.arg(at));
    }
    literal = Literal(literal.predicate() + 1, args);
  }
  rule.constants.clear();
  return canonical(rule);
}

/// Whether the `part`, with some of the `others`, is a hypothesis that the bias admits. A hypothesis may hold
/// a rule twice.
bool is_in_a_part(const Bias& bias, const Space& space, Program part, std::span<const Rule> others,
                  const std::stop_token& stop) {
  throw_if_stopped(stop);
  if (!objection_to(space, canonical(part)) && !broken_constraint(bias, space, part, stop)) return true;
  for (; !others.empty() && std::ssize(part) < space.max_rules; others = others.subspan(1)) {
    part.push_back(others[0]);
    if (is_in_a_part(bias, space, part, others, stop)) return true;
    part.pop_back();
  }
  return false;
}

}  // namespace

std::optional<int> broken_constraint(const Bias& bias, const Space& space, const Program& program,
                                     const std::stop_token& stop) {
  if (bias.constraints.empty()) return std::nullopt;
  Program rules;
  for (const Rule& rule : program) rules.push_back(skeleton_of(space, rule));
  std::ranges::sort(
      rules, {}, [](const Rule& rule) { return std::tuple(rule.head.predicate(), rule.recursive(), rule); });
  Constraints constraints = ground_constraints(bias, space, shape_of(space, rules), stop);
  const auto is_admitted = [&, first = rules] {
    rules = first;
    do {
      if (admits_some_numbering(constraints, space, rules, 0, stop)) return true;
    } while (next_order(rules));
    return false;
  };
  if (is_admitted()) return std::nullopt;
  std::vector<Signal> so_far;
  for (const Constraints::Violation& violation : constraints.violations) {
    so_far.push_back(violation.signal);
    constraints.violated = constraints.circuit.any(so_far);
    if (!is_admitted()) return violation.line;
  }
  return constraints.violations.back().line;
}

bool is_union_of_admitted(const Bias& bias, const Space& space, const Program& program,
                          const std::stop_token& stop) {
  return bias.constraints.empty() || std::ranges::all_of(program, [&](const Rule& rule) {
           return is_in_a_part(bias, space, {rule}, program, stop);
         });
}

}  // namespace musper::bias
