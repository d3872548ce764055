#include "support/richer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "support/exhaustive.hpp"

namespace reference {
namespace {

/// One bit for each tuple.
using Extension = uint64_t;
/// One for each predicate.
using Model = std::vector<Extension>;

Extension extension_of(const std::vector<Tuple>& all) {
  Extension extension = 0;
  for (const Tuple& tuple : all) {
    unsigned code = 0;
    for (size_t i = tuple.size(); i-- > 0;) code = code * constants + static_cast<unsigned>(tuple[i]);
    extension |= Extension{1} << code;
  }
  return extension;
}

Model model_of(const SmallTask& task) {
  Model model;
  for (const Predicate& predicate : task.predicates)
    model.push_back(extension_of({predicate.facts.begin(), predicate.facts.end()}));
  return model;
}

Extension derive(const SmallTask& task, const Narrowed& rule, const Model& model) {
  const unsigned heads = 1U << (2U * static_cast<unsigned>(task.predicates[rule.clause.head].arity));
  Extension derived = 0;
  for (unsigned values = 0; values < 1U << (2 * rule.values.size()); ++values) {
    const auto value = [&](size_t variable) { return (values >> (2 * variable)) % constants; };
    bool holds = true;
    for (size_t v = 0; v < rule.values.size(); ++v) holds = holds && (rule.values[v] >> value(v)) % 2 == 1;
    for (auto atom = rule.clause.body.begin(); holds && atom != rule.clause.body.end(); ++atom) {
      unsigned code = 0;
      for (size_t i = atom->vars.size(); i-- > 0;)
        code = code * constants + value(static_cast<size_t>(atom->vars[i]));
      holds = (model[atom->predicate] >> code) % 2 == 1;
    }
    derived |= holds ? Extension{1} << (values % heads) : 0;
  }
  return derived;
}

/// For each extension, the least size of something that has it.
using Shortest = std::map<Extension, int>;

void note(Shortest& shortest, Extension extension, int size) {
  int& known = shortest.try_emplace(extension, size).first->second;
  known = std::min(known, size);
}

/// Keeps the least cost of the programs that it is shown.
class Judge {
 public:
  Judge(const SmallTask& task, const Prices& prices) : task_(task), prices_(prices) { show(0, 0); }

  void show(Extension entailed, int size) {
    if (size > task_.max_literals) return;
    least_ = std::min(least_, prices_.cost(size, std::popcount(positives_ & ~entailed),
                                           std::popcount(negatives_ & entailed)));
  }

  void show_unions(const Shortest& all) {
    Shortest rules;
    for (const auto& [entailed, size] : all) note(rules, entailed & (positives_ | negatives_), size);
    Shortest known{{0, 0}};
    Shortest newest = known;
    for (int count = 0; count < prices_.most_rules && !newest.empty(); ++count) {
      Shortest next;
      for (const auto& [covered, size] : newest) {
        for (const auto& [more, extra] : rules) {
          const Extension both = covered | more;
          const auto before = known.find(both);
          if ((before != known.end() && before->second <= size + extra) ||
              prices_.cost(size + extra, 0, std::popcount(both & negatives_)) >= least_)
            continue;
          note(known, both, size + extra);
          note(next, both, size + extra);
          show(both, size + extra);
        }
      }
      newest = std::move(next);
    }
  }

  [[nodiscard]] int64_t least() const { return least_; }

 private:
  const SmallTask& task_;
  Prices prices_;
  Extension positives_ = extension_of(task_.positives);
  Extension negatives_ = extension_of(task_.negatives);
  int64_t least_ = INT64_MAX;
};

/// Lists the ways to give one rule constants and thresholds, a variable at a time.
class Narrower {
 public:
  Narrower(const SmallTask& task, const Openings& openings, const Clause& clause, std::vector<Narrowed>& out)
      : task_(task), openings_(openings), out_(out), rule_(narrowed(task, clause)) {
    narrow(0, 0, 0);
  }

 private:
  void narrow(size_t v, int magic, int thresholds) {
    const Clause& clause = rule_.clause;
    const Predicate& head = task_.predicates[clause.head];
    if (thresholds > (clause.calls(clause.head) > 0 ? 0 : openings_.max_numeric) ||
        magic > openings_.max_magic || std::ssize(rule_.values) + thresholds > task_.max_vars ||
        clause.size() + thresholds > 1 + task_.max_body)
      return;
    if (v == rule_.values.size()) {
      if (!clause.body.empty() || magic + thresholds > 0)
        out_.push_back({clause, rule_.values, clause.size() + thresholds});
      return;
    }
    const bool in_head = std::cmp_less(v, head.arity);
    bool eligible = in_head && openings_.magic.contains({clause.head, v});
    int uses = 0;
    for (const Atom& atom : clause.body) {
      for (size_t i = 0; i < atom.vars.size(); ++i) {
        uses += std::cmp_equal(atom.vars[i], v) ? 1 : 0;
        eligible =
            eligible || (std::cmp_equal(atom.vars[i], v) && openings_.magic.contains({atom.predicate, i}));
      }
    }
    const auto with = [&](unsigned values, int more_magic, int more_thresholds) {
      rule_.values[v] = values;
      narrow(v + 1, magic + more_magic, thresholds + more_thresholds);
    };
    if (in_head ? uses > 0 || (!task_.datalog && task_.singletons) : uses > 1 || task_.singletons)
      with(15, 0, 0);
    for (unsigned value = 0; eligible && value < constants; ++value) with(1U << value, 1, 0);
    if (uses == 0 && head.declares_direction && !head.inputs[v]) return;
    for (unsigned most = 0; most < constants; ++most) with((2U << most) - 1, 0, 1);
    for (int least = openings_.lowest; least <= openings_.highest; ++least) {
      const unsigned above = 15U << static_cast<unsigned>(least) & 15U;
      with(above, 0, 1);
      for (unsigned most = 0; most < constants; ++most) with(above & ((2U << most) - 1), 0, 2);
    }
  }

  const SmallTask& task_;
  const Openings& openings_;
  std::vector<Narrowed>& out_;
  Narrowed rule_;
};

std::vector<Narrowed> rules_with_values(const SmallTask& task, const Openings& openings, bool recursive) {
  SmallTask relaxed = task;
  relaxed.datalog = false;
  relaxed.singletons = true;
  Clauses clauses = all_rules(relaxed, task.target, recursive, 0);
  const Clause fact{task.target, {}};
  const auto forbids_fact = [&](const BiasConstraint& constraint) { return constraint.violated(fact, 0); };
  if (!recursive && std::ranges::none_of(task.constraints, forbids_fact)) clauses.push_back(fact);
  std::vector<Narrowed> rules;
  std::set<Clause> seen;
  for (const Clause& clause : clauses) {
    if (seen.insert(normal_form(task, clause)).second)
      std::ranges::move(narrowings(task, openings, clause), std::back_inserter(rules));
  }
  return rules;
}

/// Notes what each base rule derives together with each recursive rule, which has one recursive call.
void derive_recursions(const SmallTask& task, const Shortest& bases, const std::vector<Narrowed>& recursions,
                       Model model, Shortest& out) {
  for (const Narrowed& recursion : recursions) {
    std::vector<Extension> from(size_t{1} << (2 * task.predicates[task.target].arity));
    for (size_t tuple = 0; tuple < from.size(); ++tuple) {
      model[task.target] = Extension{1} << tuple;
      from[tuple] = derive(task, recursion, model);
    }
    for (const auto& [base, size] : bases) {
      Extension all = base;
      for (Extension before = 0; std::exchange(before, all) != all;) {
        for (size_t tuple = 0; tuple < from.size(); ++tuple) all |= (all >> tuple) % 2 == 1 ? from[tuple] : 0;
      }
      note(out, all, size + recursion.size);
    }
  }
}

Shortest single_rules(const SmallTask& task, const Openings& openings) {
  const Model model = model_of(task);
  Shortest rules;
  for (const Narrowed& rule : rules_with_values(task, openings, false))
    note(rules, derive(task, rule, model), rule.size);
  return rules;
}

/// The rules for a head of one arity that call, negated, each of some inventions.
class NegatingRules {
 public:
  NegatingRules(SmallTask task, const Openings& openings, int arity, const std::vector<int>& callees)
      : task_(std::move(task)), head_(task_.target) {
    task_.predicates.resize(head_);
    add("head", arity);
    for (const int callee : callees) add("callee", callee);
    model_ = model_of(task_);
    for (const Narrowed& rule : rules_with_values(task_, openings, false)) {
      if ((callees.empty() || rule.clause.calls(head_ + 1) > 0) &&
          (callees.size() < 2 || rule.clause.calls(head_ + 2) > 0))
        rules_.push_back(rule);
    }
    if (task_.recursion) recursions_ = rules_with_values(task_, openings, true);
  }

  /// Adds their extensions, given those of the inventions and their sizes together.
  void derive_into(Shortest& out, const std::vector<Extension>& callees = {}, int size = 0) {
    for (size_t at = 0; at < callees.size(); ++at) model_[head_ + 1 + at] = ~callees[at];
    for (const Narrowed& rule : rules_) note(out, derive(task_, rule, model_), size + rule.size);
  }

  /// Adds those of each base with a recursive rule, for the inventions that were given last.
  void recur_into(Shortest& out, const Shortest& bases, int size = 0) const {
    Shortest programs;
    derive_recursions(task_, bases, recursions_, model_, programs);
    for (const auto& [entailed, own] : programs) note(out, entailed, own + size);
  }

 private:
  void add(const std::string& name, int arity) {
    task_.predicates.push_back({name,
                                arity,
                                Tuple(static_cast<size_t>(arity), untyped),
                                std::vector<bool>(static_cast<size_t>(arity), true),
                                true,
                                {},
                                {}});
  }

  SmallTask task_;
  size_t head_;
  Model model_;
  std::vector<Narrowed> rules_;
  std::vector<Narrowed> recursions_;
};

int64_t least_cost_with_idle_invention(const SmallTask& task, const Openings& openings,
                                       const Prices& prices) {
  Shortest programs;
  for (const int callee : {1, 2})
    NegatingRules(task, openings, task.predicates[task.target].arity, {callee}).derive_into(programs, {0}, 2);
  Judge judge(task, prices);
  for (const auto& [entailed, size] : programs) judge.show(entailed, size);
  return judge.least();
}

Shortest pairs_of(const Shortest& first, const Shortest& second) {
  Shortest both;
  for (const auto& [one, size] : first) {
    for (const auto& [other, more] : second) note(both, one | other, size + more);
  }
  return both;
}

}  // namespace

std::string Openings::bias_text(const SmallTask& task) const {
  std::string text = fmt::format("max_magic({}).\n", max_magic);
  for (const auto& [predicate, at] : magic)
    text += fmt::format("magic_value({},{}).\n", task.predicates[predicate].name, at);
  if (max_numeric == 0) return text;
  return text + fmt::format(
                    "numerical_pred(geq,2). numerical_pred(leq,2). max_numeric({}). bounds(geq,1,({},{})).\n",
                    max_numeric, lowest, highest);
}

Openings random_openings(const SmallTask& task, std::mt19937& random, bool thresholds) {
  Openings openings;
  openings.max_magic = static_cast<int>(random() % 3) + (thresholds ? 0 : 1);
  for (size_t predicate = 0; predicate < task.predicates.size(); ++predicate) {
    for (size_t at = 0; at < task.predicates[predicate].types.size(); ++at) {
      if (random() % 3 == 0) openings.magic.emplace(predicate, at);
    }
  }
  if (!thresholds) return openings;
  openings.max_numeric = 1 + static_cast<int>(random() % 3);
  if (random() % 3 == 0) std::tie(openings.lowest, openings.highest) = std::pair(1, 2);
  return openings;
}

Narrowed narrowed(const SmallTask& task, const Clause& clause, const std::map<size_t, int>& values) {
  int variables = task.predicates[clause.head].arity;
  for (const Atom& atom : clause.body) variables = std::max(variables, 1 + std::ranges::max(atom.vars));
  Narrowed rule{clause, std::vector<unsigned>(static_cast<size_t>(variables), 15), clause.size()};
  for (const auto& [variable, value] : values) rule.values[variable] = 1U << static_cast<unsigned>(value);
  return rule;
}

std::vector<Narrowed> narrowings(const SmallTask& task, const Openings& openings, const Clause& clause) {
  std::vector<Narrowed> rules;
  const Narrower narrower(task, openings, clause, rules);
  return rules;
}

int64_t least_cost_with_values(const SmallTask& task, const Openings& openings, const Prices& prices) {
  const Shortest bases = single_rules(task, openings);
  Judge judge(task, prices);
  judge.show_unions(bases);
  if (!task.recursion || prices.most_rules < 2) return judge.least();
  Shortest programs;
  derive_recursions(task, bases, rules_with_values(task, openings, true), model_of(task), programs);
  for (const auto& [entailed, size] : programs) judge.show(entailed, size);
  return judge.least();
}

int64_t least_functional_cost(const SmallTask& task, const Openings& openings, const Prices& prices) {
  Extension other_outputs = 0;
  for (const Tuple& example : task.positives) {
    for (int output = 0; output < constants; ++output)
      other_outputs |= output == example[1] ? 0 : extension_of({{example[0], output}});
  }
  Shortest rules = single_rules(task, openings);
  std::erase_if(rules, [&](const auto& rule) { return (rule.first & other_outputs) != 0; });
  Judge judge(task, prices);
  judge.show_unions(rules);
  return judge.least();
}

int64_t least_joined_cost_with_values(const SmallTask& task, const Openings& openings, const Prices& prices) {
  const Extension examples = extension_of(task.positives) | extension_of(task.negatives);
  Shortest parts;
  for (const auto& [entailed, size] : single_rules(task, openings)) note(parts, entailed & examples, size);
  Shortest joined = parts;
  for (Shortest before; before != joined;) {
    before = joined;
    for (const auto& [entailed, size] : before) {
      for (const auto& [own, more] : parts) note(joined, entailed & own, size + more - 1);
    }
  }
  Judge judge(task, prices);
  judge.show_unions(joined);
  return judge.least();
}

std::set<Outline> outlines_of_cost(const SmallTask& task, const Openings& openings, int64_t cost) {
  const Extension positives = extension_of(task.positives);
  Shortest rules;
  for (const auto& [entailed, size] : single_rules(task, openings)) {
    if ((entailed & extension_of(task.negatives)) == 0) note(rules, entailed & positives, size);
  }
  const Prices prices;
  std::set<Outline> found;
  const std::function<void(Shortest::iterator, Extension, int, const Outline&)> extend =
      [&](auto next, Extension covered, int size, const Outline& outline) {
        if (prices.cost(size, std::popcount(positives & ~covered), 0) == cost) found.insert(outline);
        for (; next != rules.end(); ++next) {
          if ((next->first & ~covered) == 0 || size + next->second > cost % prices.miss) continue;
          std::vector<bool> entails;
          for (const Tuple& example : task.positives)
            entails.push_back((next->first & extension_of({example})) != 0);
          Outline longer = outline;
          longer.emplace(next->second, entails);
          extend(std::next(next), covered | next->first, size + next->second, longer);
        }
      };
  extend(rules.begin(), 0, 0, {});
  return found;
}

int64_t least_cost_of_choices(const SmallTask& task, const std::vector<std::vector<Tuple>>& positives,
                              const std::vector<std::vector<Tuple>>& negatives,
                              const std::vector<Narrowed>& options, const Prices& prices,
                              const std::function<bool(const Clauses&)>& admits) {
  int64_t least = INT64_MAX;
  Clauses program;
  std::vector<Narrowed> rules;
  // More rules only add to the model, so each choice goes on from the one before.
  const std::function<void(size_t, int, Model)> extend = [&](size_t next, int size, Model model) {
    for (Model before; std::exchange(before, model) != model;) {
      for (const Narrowed& rule : rules) model[rule.clause.head] |= derive(task, rule, model);
    }
    int fn = 0;
    int fp = 0;
    for (size_t at = 0; at < positives.size(); ++at) {
      fn += std::popcount(extension_of(positives[at]) & ~model[task.target + at]);
      fp += std::popcount(extension_of(negatives[at]) & model[task.target + at]);
    }
    if (admits(program)) least = std::min(least, prices.cost(size, fn, fp));
    for (; next < options.size() && std::ssize(program) < prices.most_rules; ++next) {
      const Narrowed& rule = options[next];
      if (prices.cost(size + rule.size, 0, fp) >= least) continue;
      program.push_back(rule.clause);
      rules.push_back(rule);
      extend(next + 1, size + rule.size, model);
      program.pop_back();
      rules.pop_back();
    }
  };
  extend(0, 0, model_of(task));
  return least;
}

std::optional<int64_t> least_cost_with_negated_inventions(const SmallTask& task, const Openings& openings,
                                                          const Prices& prices) {
  const int arity = task.predicates[task.target].arity;
  const bool three = task.max_clauses > 2;
  std::map<int, Shortest> single;
  std::map<int, Shortest> recursive;
  for (const int own : {1, 2}) {
    NegatingRules plain(task, openings, own, {});
    plain.derive_into(single[own]);
    plain.recur_into(recursive[own], single[own]);
  }
  Judge judge(task, prices);
  judge.show_unions(single[arity]);
  Shortest programs = recursive[arity];
  for (const int first : {1, 2}) {
    NegatingRules callers(task, openings, arity, {first});
    Shortest inventions = three ? pairs_of(single[first], single[first]) : Shortest();
    for (const auto& [invention, size] : recursive[first]) note(inventions, invention, size);
    for (const auto& [invention, size] : single[first]) {
      Shortest calling;
      callers.derive_into(calling, {invention});
      for (const auto& [entailed, own] : calling) note(programs, entailed, own + size);
      for (const Shortest* others : {&calling, &single[arity]}) {
        if (!three) continue;
        for (const auto& [entailed, own] : pairs_of(calling, *others)) note(programs, entailed, own + size);
        callers.recur_into(programs, *others, size);
      }
    }
    for (int second = 1; three && second <= 2; ++second) {
      NegatingRules middle(task, openings, first, {second});
      NegatingRules forks(task, openings, arity, {first, second});
      for (const auto& [inner, size] : single[second]) {
        middle.derive_into(inventions, {inner}, size);
        for (const auto& [other, more] : single[first])
          forks.derive_into(programs, {other, inner}, size + more);
      }
    }
    for (const auto& [invention, size] : inventions) callers.derive_into(programs, {invention}, size);
  }
  for (const auto& [entailed, size] : programs) judge.show(entailed, size);
  if (openings.max_magic + openings.max_numeric == 0) return judge.least();
  return judge.least() < least_cost_with_idle_invention(task, openings, prices) ? std::optional(judge.least())
                                                                                : std::nullopt;
}

}  // namespace reference
