#include <algorithm>
#include <numeric>

#include "support/exhaustive.hpp"

namespace reference {
namespace {

/// The variables reached from `reached` by literals that `usable` accepts.
template <class Usable>
std::set<int> closure(const Clause& clause, std::set<int> reached, Usable usable) {
  for (size_t pass = 0; pass < clause.body.size(); ++pass) {
    for (const Atom& atom : clause.body) {
      if (usable(atom, reached)) reached.insert(atom.vars.begin(), atom.vars.end());
    }
  }
  return reached;
}

bool well_typed(const SmallTask& task, const Clause& clause) {
  std::vector<int> types = task.predicates[clause.head].types;
  types.resize(static_cast<size_t>(task.max_vars), untyped);
  for (const Atom& atom : clause.body) {
    for (size_t i = 0; i < atom.vars.size(); ++i) {
      const int wanted = task.predicates[atom.predicate].types[i];
      int& type = types[static_cast<size_t>(atom.vars[i])];
      if (wanted != untyped && type != untyped && type != wanted) return false;
      type = std::max(type, wanted);
    }
  }
  return true;
}

bool well_formed(const SmallTask& task, const Clause& clause) {
  const Predicate& head = task.predicates[clause.head];
  std::multiset<int> uses;
  for (const Atom& atom : clause.body) uses.insert(atom.vars.begin(), atom.vars.end());
  std::set<int> head_vars;
  std::set<int> inputs;
  for (int v = 0; v < head.arity; ++v) {
    head_vars.insert(v);
    if (!head.declares_direction || head.inputs[v]) inputs.insert(v);
    if ((task.datalog || !task.singletons) && !uses.contains(v)) return false;
  }
  const std::set<int> connected =
      closure(clause, head_vars, [](const Atom& atom, const std::set<int>& reached) {
        return std::any_of(atom.vars.begin(), atom.vars.end(), [&](int v) { return reached.contains(v); });
      });
  const std::set<int> bound = closure(clause, inputs, [&](const Atom& atom, const std::set<int>& reached) {
    for (size_t i = 0; i < atom.vars.size(); ++i) {
      if (task.predicates[atom.predicate].inputs[i] && !reached.contains(atom.vars[i])) return false;
    }
    return true;
  });
  return well_typed(task, clause) && std::all_of(uses.begin(), uses.end(), [&](int v) {
           const bool numbered_without_gap = v <= head.arity || uses.contains(v - 1);
           const bool repeated = task.singletons || v < head.arity || uses.count(v) > 1;
           return connected.contains(v) && bound.contains(v) && numbered_without_gap && repeated;
         });
}

void add_subsets(const std::vector<Atom>& atoms, size_t from, int room, Clause& clause,
                 const std::function<void()>& visit) {
  for (size_t at = from; room > 0 && at < atoms.size(); ++at) {
    clause.body.push_back(atoms[at]);
    visit();
    add_subsets(atoms, at + 1, room - 1, clause, visit);
    clause.body.pop_back();
  }
}

}  // namespace

Clauses all_rules(const SmallTask& task, size_t head, bool recursive, int number) {
  std::vector<Atom> atoms;
  for (size_t id = 0; id < task.predicates.size(); ++id) {
    if (id >= task.target && id <= head && !(id == head && recursive)) continue;
    for (const Tuple& vars : tuples(task.predicates[id].arity, task.max_vars)) {
      const bool is_head =
          id == head && std::is_sorted(vars.begin(), vars.end()) && vars.back() < std::ssize(vars);
      if (std::set(vars.begin(), vars.end()).size() == vars.size() && !is_head) atoms.push_back({id, vars});
    }
  }
  Clauses rules;
  Clause clause{head, {}};
  add_subsets(atoms, 0, task.max_body, clause, [&] {
    const auto violated = [&](const BiasConstraint& constraint) {
      return constraint.violated(clause, number);
    };
    const int calls = clause.calls(head);
    if ((calls > 0) != recursive || calls > task.max_recursive_calls || !well_formed(task, clause)) return;
    if (std::none_of(task.constraints.begin(), task.constraints.end(), violated)) rules.push_back(clause);
  });
  return rules;
}

Clause normal_form(const SmallTask& task, const Clause& clause) {
  std::vector<int> names(static_cast<size_t>(task.max_vars));
  std::iota(names.begin(), names.end(), 0);
  std::set<Clause> forms;
  do {
    Clause renamed = clause;
    for (Atom& atom : renamed.body) {
      for (int& v : atom.vars) v = names[static_cast<size_t>(v)];
    }
    std::sort(renamed.body.begin(), renamed.body.end());
    forms.insert(renamed);
  } while (std::next_permutation(names.begin() + task.predicates[clause.head].arity, names.end()));
  return *forms.begin();
}

}  // namespace reference
