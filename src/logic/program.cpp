#include "logic/program.hpp"

#include <algorithm>

#include "logic/id_table.hpp"

namespace musper {

VarSet Rule::body_vars() const {
  VarSet set = 0;
  for (const Literal literal : body) set |= literal.vars();
  return set;
}

VarSet Rule::constant_vars() const {
  VarSet set = 0;
  for (const Constant& constant : constants) set |= bit(constant.variable);
  return set;
}

bool Rule::calls(PredicateId predicate) const {
  return std::any_of(body.begin(), body.end(),
                     [&](Literal literal) { return literal.predicate() == predicate; });
}

VarSet Rule::reach(VarSet start) const {
  for (VarSet before = 0; before != start;) {
    before = start;
    for (const Literal literal : body) {
      if (const VarSet set = literal.vars(); (set & start) != 0) start |= set;
    }
  }
  return start;
}

bool Rule::connected() const {
  if (body.empty()) return true;
  return is_subset(body_vars(), reach(headless() ? body.front().vars() : head.vars()));
}

Rule Rule::without(size_t literal) const {
  Rule rule = *this;
  rule.body.erase(rule.body.begin() + static_cast<ptrdiff_t>(literal));
  std::erase_if(rule.constants,
                [&](const Constant& constant) { return !has_bit(rule.vars(), constant.variable); });
  return rule;
}

Rule Rule::renamed(const Renaming& renaming) const {
  Rule rule = *this;
  for (Literal& literal : rule.body) literal = literal.renamed(renaming);
  std::sort(rule.body.begin(), rule.body.end());
  for (Constant& constant : rule.constants) constant.variable = renaming[constant.variable];
  std::sort(rule.constants.begin(), rule.constants.end());
  return rule;
}

int size_of(const Program& program) {
  int size = 0;
  for (const Rule& rule : program) size += rule.size();
  return size;
}

bool has_inner_calls(const Program& program) {
  // An answer may have thousands of rules, but few heads.
  boost::container::small_vector<PredicateId, 8> heads;
  for (const Rule& rule : program) {
    if (std::ranges::count(heads, rule.head.predicate()) == 0) heads.push_back(rule.head.predicate());
  }
  for (const Rule& caller : program) {
    if (std::ranges::any_of(heads, [&](PredicateId head) { return caller.calls(head); })) return true;
  }
  return false;
}

size_t ProgramHash::operator()(const Rule& rule) const {
  uint64_t hash = mix(1, rule.head.code());
  for (const Literal literal : rule.body) hash = mix(hash, literal.code());
  for (const Constant& constant : rule.constants)
    hash = mix(mix(hash, constant.variable), std::hash<std::string>{}(constant.text));
  return mix(hash, 0);
}

size_t ProgramHash::operator()(const Program& program) const {
  uint64_t hash = 1;
  for (const Rule& rule : program) hash = mix(hash, (*this)(rule));
  return hash;
}

}  // namespace musper
