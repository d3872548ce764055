#include "support/exhaustive.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

namespace reference {
namespace {

/// A relation of up to three arguments, one bit for each tuple.
using Relation = uint64_t;

Relation bit_of(const Tuple& tuple) {
  unsigned code = 0;
  for (size_t i = tuple.size(); i-- > 0;) code = code * constants + static_cast<unsigned>(tuple[i]);
  return Relation{1} << code;
}

template <class Tuples>
Relation relation_of(const Tuples& all) {
  Relation relation = 0;
  for (const Tuple& tuple : all) relation |= bit_of(tuple);
  return relation;
}

/// A rule as its ground instances whose background literals hold: the head's bit, then one for each call.
struct GroundRule {
  size_t head = 0;
  int size = 0;
  std::vector<size_t> calls;
  std::vector<Relation> instances;
};

GroundRule ground(const SmallTask& task, const Clause& clause) {
  GroundRule rule{clause.head, clause.size(), {}, {}};
  int variables = task.predicates[clause.head].arity;
  std::vector<Relation> facts;
  for (const Atom& atom : clause.body) {
    if (atom.predicate >= task.target) rule.calls.push_back(atom.predicate);
    variables = std::max(variables, 1 + *std::max_element(atom.vars.begin(), atom.vars.end()));
    facts.push_back(relation_of(task.predicates[atom.predicate].facts));
  }
  const unsigned head_values = 1U << (2U * static_cast<unsigned>(task.predicates[clause.head].arity));
  for (unsigned values = 0; values < 1U << (2U * static_cast<unsigned>(variables)); ++values) {
    const size_t start = rule.instances.size();
    rule.instances.push_back(Relation{1} << (values % head_values));
    for (size_t at = 0; at < clause.body.size(); ++at) {
      const Atom& atom = clause.body[at];
      unsigned code = 0;
      for (size_t i = atom.vars.size(); i-- > 0;)
        code = code * constants + (values >> (2 * atom.vars[i])) % constants;
      if (atom.predicate >= task.target) {
        rule.instances.push_back(Relation{1} << code);
      } else if ((facts[at] >> code) % 2 == 0) {
        rule.instances.resize(start);
        break;
      }
    }
  }
  return rule;
}

Relation fixpoint(const std::vector<const GroundRule*>& program, size_t target) {
  constexpr size_t most_predicates = 20;
  std::array<Relation, most_predicates> model{};
  for (bool grew = true; grew;) {
    grew = false;
    for (const GroundRule* rule : program) {
      const Relation before = model.at(rule->head);
      for (size_t at = 0; at < rule->instances.size(); at += 1 + rule->calls.size()) {
        bool holds = true;
        for (size_t call = 0; call < rule->calls.size(); ++call)
          holds = holds && (model[rule->calls[call]] & rule->instances[at + 1 + call]) != 0;
        model[rule->head] |= holds ? rule->instances[at] : 0;
      }
      grew = grew || model[rule->head] != before;
    }
  }
  return model[target];
}

Relation consequences(const SmallTask& task, const Clauses& program) {
  std::vector<GroundRule> rules;
  for (const Clause& clause : program) rules.push_back(ground(task, clause));
  std::vector<const GroundRule*> pointers(rules.size());
  std::transform(rules.begin(), rules.end(), pointers.begin(), [](const GroundRule& rule) { return &rule; });
  return fixpoint(pointers, task.target);
}

struct Scorer {
  explicit Scorer(const SmallTask& task)
      : positives(relation_of(task.positives)), negatives(relation_of(task.negatives)) {}
  Counts operator()(Relation model, int size) const {
    return {size, std::popcount(positives & ~model), std::popcount(negatives & model)};
  }

  Relation positives;
  Relation negatives;
};

/// For each set of examples, the least size of something that entails just those.
using Sizes = std::map<Relation, int>;

bool keep_least(Sizes& sizes, Relation examples, int size) {
  const auto [entry, added] = sizes.try_emplace(examples, size);
  return std::exchange(entry->second, std::min(entry->second, size)) > size || added;
}

int least_cost_of_unions(const SmallTask& task, bool noisy, Sizes rules = {}) {
  const Scorer score(task);
  for (const Clause& clause : all_rules(task, task.target, false, 0))
    keep_least(rules, consequences(task, {clause}) & (score.positives | score.negatives), clause.size());
  // A union covers a superset, which is a larger key, so one pass in order reaches them all.
  std::map<Relation, int> sizes{{0, 0}};
  int least = INT32_MAX;
  for (const auto& [covered, size] : sizes) {
    const Counts counts = score(covered, size);
    least = std::min(least, counts.cost(noisy));
    if (size + counts.fp >= least) continue;
    for (const auto& [more, extra] : rules) {
      if ((more & score.positives & ~covered) == 0 || size + extra + counts.fp >= least) continue;
      if (size + extra > task.max_literals || (!noisy && (more & score.negatives) != 0)) continue;
      int& known = sizes.try_emplace(covered | more, size + extra).first->second;
      known = std::min(known, size + extra);
    }
  }
  return least;
}

/// Tries every sequence of rules: for each predicate in turn its base rules, then its recursive ones.
class ProgramSearch {
 public:
  /// With `all`, it notes every program there and leaves `least` alone.
  ProgramSearch(const SmallTask& task, bool noisy, int& least, Sizes* all = nullptr)
      : task_(task), score_(task), noisy_(noisy), least_(least), all_(all) {}

  void extend(size_t head, bool recursive, int size) {
    if (std::ssize(program_) == task_.max_clauses) return;
    for (const GroundRule& rule : rules(head, recursive)) {
      const int total = size + rule.size;
      if (total > task_.max_literals || total >= least_) continue;
      program_.push_back(&rule);
      const bool last = head + 1 == task_.predicates.size();
      if (last && (recursive || head > task_.target)) note(fixpoint(program_, task_.target), total);
      extend(head, recursive, total);
      if (task_.recursion && !recursive) extend(head, true, total);
      if (!last) extend(head + 1, false, total);
      program_.pop_back();
    }
  }

 private:
  void note(Relation model, int size) {
    if (all_ != nullptr) keep_least(*all_, model & (score_.positives | score_.negatives), size);
    if (all_ == nullptr) least_ = std::min(least_, score_(model, size).cost(noisy_));
  }

  /// Of the rules with the same ground instances, only a shortest.
  const std::vector<GroundRule>& rules(size_t head, bool recursive) {
    const auto number = static_cast<int>(program_.size());
    const auto entry = rules_.try_emplace({head, recursive, number});
    if (!entry.second) return entry.first->second;
    Clauses clauses = all_rules(task_, head, recursive, number);
    std::stable_sort(clauses.begin(), clauses.end(),
                     [](const Clause& a, const Clause& b) { return a.size() < b.size(); });
    std::set<std::pair<std::vector<size_t>, std::set<std::vector<Relation>>>> seen;
    for (const Clause& clause : clauses) {
      GroundRule rule = ground(task_, clause);
      std::set<std::vector<Relation>> instances;
      for (auto at = rule.instances.begin(); at != rule.instances.end(); at += 1 + std::ssize(rule.calls))
        instances.emplace(at, at + 1 + std::ssize(rule.calls));
      if (seen.emplace(rule.calls, instances).second) entry.first->second.push_back(std::move(rule));
    }
    return entry.first->second;
  }

  const SmallTask& task_;
  Scorer score_;
  bool noisy_;
  int& least_;
  Sizes* all_;
  std::vector<const GroundRule*> program_;
  std::map<std::tuple<size_t, bool, int>, std::vector<GroundRule>> rules_;
};

/// Tries the task as it is, and with each further invented predicate of any arity, types and direction.
void search_programs(const SmallTask& task, bool noisy, int& least) {
  ProgramSearch(task, noisy, least).extend(task.target, false, 0);
  const auto invented = static_cast<int>(task.predicates.size() - task.target - 1);
  if (!task.invention || invented + 2 > task.max_clauses) return;
  const auto any = [&](auto test) {
    return std::any_of(task.predicates.begin(), task.predicates.end(), test);
  };
  const bool typed = any([](const Predicate& p) { return p.types[0] != untyped; });
  const bool directed = any([](const Predicate& p) { return p.declares_direction; });
  for (int arity = 1; any([&](const Predicate& p) { return p.arity >= arity; }); ++arity) {
    for (const Tuple& types : typed ? tuples(arity, 2) : std::vector<Tuple>(1, Tuple(arity, untyped))) {
      for (const Tuple& inputs : tuples(arity, directed ? 2 : 1)) {
        SmallTask wider = task;
        wider.predicates.push_back({"inv", arity, types, {inputs.begin(), inputs.end()}, true, {}, {}});
        search_programs(wider, noisy, least);
      }
    }
  }
}

}  // namespace

std::set<Tuple> least_model(const SmallTask& task, const Clauses& program) {
  const Relation model = consequences(task, program);
  std::set<Tuple> holding;
  for (const Tuple& tuple : tuples(task.predicates[task.target].arity)) {
    if ((model & bit_of(tuple)) != 0) holding.insert(tuple);
  }
  return holding;
}

Counts count(const SmallTask& task, const Clauses& program) {
  int size = 0;
  for (const Clause& clause : program) size += clause.size();
  return Scorer(task)(consequences(task, program), size);
}

int least_cost(const SmallTask& task, bool noisy) {
  int least = least_cost_of_unions(task, noisy);
  if (task.recursion || task.invention) search_programs(task, noisy, least);
  return least;
}

int least_joined_cost(const SmallTask& task, bool noisy) {
  const Scorer score(task);
  const Relation examples = score.positives | score.negatives;
  const unsigned head = (1U << static_cast<unsigned>(task.predicates[task.target].arity)) - 1;
  int least = least_cost(task, noisy);
  // By the head variables that they use, and with the sizes that they add.
  std::vector<Sizes> parts(head + 1);
  SmallTask relaxed = task;
  relaxed.datalog = false;
  for (const Clause& clause : all_rules(relaxed, task.target, false, 0)) {
    unsigned used = 0;
    for (const Atom& atom : clause.body) {
      for (const int variable : atom.vars) used |= 1U << static_cast<unsigned>(variable) & head;
    }
    keep_least(parts[used], consequences(task, {clause}) & examples, clause.size() - 1);
  }
  Sizes programs;
  if (task.recursion) ProgramSearch(task, noisy, least, &programs).extend(task.target, false, 0);
  for (const auto& [entailed, size] : programs) keep_least(parts[head], entailed, size + 1);
  std::vector<Sizes> joined(head + 1);
  std::vector<std::tuple<unsigned, Relation, int>> todo{{0, examples, 1}};
  for (size_t at = 0; at < todo.size(); ++at) {
    const auto [used, entailed, size] = todo[at];
    for (unsigned more = 0; more <= head; ++more) {
      for (const auto& [own, cost] : parts[more]) {
        if ((entailed & own & score.positives) != 0 &&
            keep_least(joined[used | more], entailed & own, size + cost))
          todo.emplace_back(used | more, entailed & own, size + cost);
      }
    }
  }
  Sizes rules;
  for (unsigned used = task.datalog ? head : 0; used <= head; ++used) {
    for (const auto& [entailed, size] : joined[used]) keep_least(rules, entailed, size);
  }
  return std::min(least, least_cost_of_unions(task, noisy, rules));
}

std::set<Clauses> unions_of_cost(const SmallTask& task, bool noisy, int cost) {
  std::map<Clause, Relation> rules;
  for (const Clause& clause : all_rules(task, task.target, false, 0))
    rules.emplace(normal_form(task, clause), consequences(task, {clause}));
  const Scorer score(task);
  const auto affordable = [&](const Counts& counts) {
    return counts.size <= task.max_literals &&
           Counts{counts.size, 0, counts.fp}.cost(noisy) <= (noisy ? cost : cost % 1000);
  };
  std::erase_if(rules, [&](const auto& rule) { return !affordable(score(rule.second, rule.first.size())); });
  std::set<Clauses> found;
  Clauses chosen;
  const std::function<void(decltype(rules)::iterator, Relation, int)> extend =
      [&](auto next, Relation covered, int size) {
        const Counts counts = score(covered, size);

        if (counts.cost(noisy) == cost) found.insert(chosen);
        for (; next != rules.end(); ++next) {
          const Counts with = score(covered | next->second, size + next->first.size());
          if (with.fn == counts.fn || !affordable(with)) continue;
          chosen.push_back(next->first);
          extend(std::next(next), covered | next->second, size + next->first.size());
          chosen.pop_back();
        }
      };
  extend(rules.begin(), 0, 0);
  return found;
}

bool make_functional(SmallTask& task) {
  const Predicate& target = task.predicates[task.target];
  const auto is_procedure = [](const Predicate& predicate) { return !predicate.procedure.empty(); };
  if (target.arity != 2 || target.inputs[1] || std::ranges::any_of(task.predicates, is_procedure))
    return false;
  std::set<int> inputs;
  std::erase_if(task.positives, [&](const Tuple& example) { return !inputs.insert(example[0]).second; });
  task.negatives.resize(task.negatives.size() / 3);
  const auto gives_another_output = [plain = task](const Clause& clause, int) {
    return std::ranges::any_of(least_model(plain, {clause}), [&](const Tuple& derived) {
      return std::ranges::any_of(plain.positives, [&](const Tuple& example) {
        return example[0] == derived[0] && example != derived;
      });
    });
  };
  task.constraints.push_back({"", gives_another_output});
  return true;
}

}  // namespace reference
