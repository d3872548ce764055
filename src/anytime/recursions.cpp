#include "anytime/recursions.hpp"

#include <set>

#include "logic/canonical.hpp"
#include "logic/tuning.hpp"

namespace musper::anytime {

std::vector<Literal> binders(const eval::Problem& problem, const Rule& rule, VarSet anchors) {
  const Space& space = problem.space;
  const VarTypes types = space.types_of(rule);
  const int known = std::popcount(rule.vars());
  std::vector<Literal> found;
  for (PredicateId id = 0; id < space.target; ++id) {
    const musper::Predicate& predicate = space.predicates[id];
    if (predicate.arity < 2 || !space.offers(id)) continue;
    for (const Literal literal :
         space.literals_of(id, types, std::min(space.max_vars, known + predicate.arity - 1))) {
      int next = known;
      bool in_order = true;
      for (int i = 0; i < literal.arity(); ++i)
        in_order = in_order && (literal.arg(i) < known || literal.arg(i) == next++);
      const ArgSet mode = literal.mode(rule.vars());
      const auto follows = [&](ArgSet inputs) { return is_subset(inputs, mode); };
      if (in_order && next > known && (literal.vars() & anchors) != 0 &&
          std::ranges::any_of(predicate.modes, follows) &&
          problem.background.relations[id].mode(mode).use == eval::Use::exact)
        found.push_back(literal);
    }
  }
  return found;
}

std::vector<Rule> short_recursions(const eval::Problem& problem) {
  const Space& space = problem.space;
  std::vector<Rule> found;
  // A constraint of the bias may speak of the whole program.
  if (!space.recursion || space.max_rules < 2 || !problem.files.bias.constraints.empty()) return found;
  std::set<Rule> seen;
  std::vector<Rule> stems{{space.head(), {}}};
  for (size_t at = 0;
       at < std::min(stems.size(), tuning::recursion_stems) && found.size() < tuning::anytime_recursions;
       ++at) {
    const Rule stem = stems[at];
    for (const Literal call :
         space.literals_of(space.target, space.types_of(stem), std::popcount(stem.vars()))) {
      Rule rule = stem;
      rule.body.push_back(call);
      const bool uses_all = !stem.body.empty() && is_subset(stem.vars() & ~stem.head.vars(), call.vars());
      if (uses_all && space.lacking(rule) == 0 && found.size() < tuning::anytime_recursions &&
          seen.insert(canonical(rule)).second)
        found.push_back(rule);
    }
    if (std::ssize(stem.body) >= std::min(stem.head.arity(), space.max_body - 1)) continue;
    for (const Literal literal : binders(problem, stem, stem.head.vars()))
      stems.emplace_back(stem).body.push_back(literal);
  }
  return found;
}

std::vector<Term> subgoals(eval::Tester& tester, const Rule& recursion, const Term* example) {
  const Literal call = recursion.body.back();
  const eval::Steps steps = tester.planner().plan(recursion.without(recursion.body.size() - 1)).steps;
  TupleSet goals(static_cast<size_t>(call.arity()));
  goals.insert(example);
  tester.join().start(tester.problem().background.budgets.example);
  for (size_t at = 0; at < goals.size() && goals.size() < tuning::recursion_goals; ++at) {
    eval::Bindings bindings{};
    std::copy_n(goals[at], call.arity(), bindings.begin());
    tester.join().run(steps.data(), steps.data() + steps.size(), bindings, [&] {
      eval::Tuple goal{};
      for (int i = 0; i < call.arity(); ++i) goal[i] = bindings[call.arg(i)];
      goals.insert(goal.data());
      return goals.size() < tuning::recursion_goals ? call.vars() : 0;
    });
  }
  return {goals[0], goals[0] + goals.size() * goals.width()};
}

}  // namespace musper::anytime
