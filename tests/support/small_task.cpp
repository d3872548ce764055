#include "support/small_task.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace reference {
namespace {

std::string call(const std::string& name, const std::vector<int>& args, std::string_view prefix) {
  return fmt::format("{}({}{})", name, prefix, fmt::join(args, fmt::format(",{}", prefix)));
}

}  // namespace

int Clause::calls(size_t predicate) const {
  return static_cast<int>(
      std::count_if(body.begin(), body.end(), [&](const Atom& atom) { return atom.predicate == predicate; }));
}

std::vector<Tuple> tuples(int arity, int values) {
  if (arity == 0) return {{}};
  std::vector<Tuple> all;
  for (int last = 0; last < values; ++last) {
    for (Tuple tuple : tuples(arity - 1, values)) {
      tuple.push_back(last);
      all.push_back(tuple);
    }
  }
  return all;
}

std::string SmallTask::background_text() const {
  std::string out;
  for (size_t id = 0; id < target; ++id) {
    const Predicate& predicate = predicates[id];
    out += predicate.procedure;
    if (!predicate.procedure.empty()) continue;
    for (const Tuple& fact : predicate.facts) out += call(predicate.name, fact, "") + ". ";
    out += '\n';
  }
  return out;
}

std::string SmallTask::examples_text() const {
  std::string out;
  for (const Tuple& example : positives) out += fmt::format("pos({}). ", call("f", example, ""));
  for (const Tuple& example : negatives) out += fmt::format("neg({}). ", call("f", example, ""));
  return out + '\n';
}

std::string SmallTask::bias_text() const {
  std::string out = fmt::format("max_vars({}). max_body({}). max_clauses({}). {}{}{}\n", max_vars, max_body,
                                max_clauses, recursion ? "enable_recursion. " : "",
                                invention ? "enable_pi. " : "", datalog ? "" : "non_datalog.");
  for (size_t id = 0; id <= target; ++id) {
    const Predicate& predicate = predicates[id];
    out += fmt::format("{}_pred({},{}). ", id == target ? "head" : "body", predicate.name, predicate.arity);
    if (predicate.types[0] != untyped)
      out += fmt::format("type({},(t{},)). ", predicate.name, fmt::join(predicate.types, ",t"));
    std::vector<std::string> directions;
    for (const bool input : predicate.inputs) directions.emplace_back(input ? "in" : "out");
    if (predicate.declares_direction)
      out += fmt::format("direction({},({},)).", predicate.name, fmt::join(directions, ","));
    out += '\n';
  }
  for (const BiasConstraint& constraint : constraints) out += constraint.text + '\n';
  return out;
}

std::string SmallTask::text(const Clauses& program) const {
  std::string out;
  for (const Clause& clause : program) {
    Tuple head;
    for (int v = 0; v < predicates[clause.head].arity; ++v) head.push_back(v);
    std::vector<std::string> body;
    for (const Atom& atom : clause.body)
      body.push_back(call(predicates[atom.predicate].name, atom.vars, "V"));
    out += fmt::format("{}:- {}.\n", call(predicates[clause.head].name, head, "V"), fmt::join(body, ","));
  }
  return out;
}

Clauses SmallTask::read(const std::vector<std::string>& rules) {
  Clauses program;
  for (const std::string& rule : rules) {
    std::vector<Atom> atoms;
    for (size_t at = 0; (at = rule.find_first_not_of(":-, .", at)) != std::string::npos; ++at) {
      const std::string name = rule.substr(at, rule.find('(', at) - at);
      Atom& atom = atoms.emplace_back();
      for (at += name.size(); rule[at] != ')'; at += 3) atom.vars.push_back(rule[at + 2] - '0');
      while (atom.predicate < predicates.size() && predicates[atom.predicate].name != name) ++atom.predicate;
      if (atom.predicate == predicates.size())
        predicates.push_back({name, static_cast<int>(atom.vars.size()), {}, {}, false, {}, {}});
    }
    program.push_back({atoms[0].predicate, {atoms.begin() + 1, atoms.end()}});
  }
  return program;
}

}  // namespace reference
