#include <algorithm>
#include <bit>
#include <numeric>

#include "support/exhaustive.hpp"

namespace reference {
namespace {

/// One bit for each.
using Variables = unsigned;

Variables variables_of(const Atom& atom, const std::vector<bool>* only = nullptr) {
  Variables variables = 0;
  for (size_t i = 0; i < atom.vars.size(); ++i)
    variables |= only == nullptr || (*only)[i] ? 1U << static_cast<unsigned>(atom.vars[i]) : 0;
  return variables;
}

/// The variables reached from `reached` by literals that `usable` accepts.
template <class Usable>
Variables closure(const Clause& clause, Variables reached, Usable usable) {
  for (size_t pass = 0; pass < clause.body.size(); ++pass) {
    for (const Atom& atom : clause.body) reached |= usable(atom, reached) ? variables_of(atom) : 0;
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
  Variables used = 0;
  Variables repeated = 0;
  for (const Atom& atom : clause.body) {
    repeated |= used & variables_of(atom);
    used |= variables_of(atom);
  }
  const Variables in_head = (1U << static_cast<unsigned>(head.arity)) - 1;
  const bool numbered_without_gap = std::has_single_bit((used | in_head) + 1);
  if (!numbered_without_gap || ((task.datalog || !task.singletons) && (in_head & ~used) != 0) ||
      (!task.singletons && (used & ~in_head & ~repeated) != 0))
    return false;
  Variables inputs = 0;
  for (int v = 0; v < head.arity; ++v)
    inputs |= !head.declares_direction || head.inputs[v] ? 1U << static_cast<unsigned>(v) : 0;
  const Variables connected = closure(clause, in_head, [](const Atom& atom, Variables reached) {
    return (variables_of(atom) & reached) != 0;
  });
  const Variables bound = closure(clause, inputs, [&](const Atom& atom, Variables reached) {
    return (variables_of(atom, &task.predicates[atom.predicate].inputs) & ~reached) == 0;
  });
  return (used & ~(connected & bound)) == 0 && well_typed(task, clause);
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
