#include "musp/subprograms.hpp"

#include <algorithm>

namespace musper::musp {

void drop_uncalled(Program& program, PredicateId last_target) {
  std::vector<PredicateId> reached{program[0].head.predicate()};
  for (const Rule& rule : program) {
    if (rule.head.predicate() <= last_target) reached.push_back(rule.head.predicate());
  }
  const auto is_reached = [&](PredicateId id) { return std::count(reached.begin(), reached.end(), id) > 0; };
  for (size_t at = 0; at < reached.size(); ++at) {
    for (const Rule& caller : program) {
      if (caller.head.predicate() != reached[at]) continue;
      for (const Rule& callee : program) {
        const PredicateId id = callee.head.predicate();
        if (!is_reached(id) && caller.calls(id)) reached.push_back(id);
      }
    }
  }
  std::erase_if(program, [&](const Rule& rule) { return !is_reached(rule.head.predicate()); });
}

std::vector<Program> subprograms(const Space& space, const Program& program) {
  const bool has_helpers = program.front().head != program.back().head;
  std::vector<Program> found;
  for (size_t at = 0; at < program.size(); ++at) {
    const Rule& rule = program[at];
    const bool connected = rule.connected();
    const size_t shortest = space.has_other_targets() && !rule.headless() ? 0 : 1;
    for (size_t literal = 0; rule.body.size() > shortest && literal < rule.body.size(); ++literal) {
      Rule shorter = rule.without(literal);
      if (connected && !shorter.connected()) continue;
      found.push_back(program);
      found.back()[at] = std::move(shorter);
      if (has_helpers) drop_uncalled(found.back(), space.last_target());
    }
  }
  return found;
}

std::vector<Program> headless_parts(const Space& space, const Program& program) {
  std::vector<Program> parts;
  for (const Rule& rule : program) {
    Rule rest;
    std::copy_if(rule.body.begin(), rule.body.end(), std::back_inserter(rest.body),
                 [&](Literal literal) { return space.background(literal.predicate()); });
    while (!rest.body.empty()) {
      const Literal seed = rest.body.front();
      const VarSet group = rest.reach(seed.vars());
      Rule part;
      Rule others;
      for (const Literal literal : rest.body)
        (literal == seed || (literal.vars() & group) != 0 ? part : others).body.push_back(literal);
      parts.push_back({std::move(part)});
      rest = std::move(others);
    }
  }
  return parts;
}

}  // namespace musper::musp
