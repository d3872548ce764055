// In `f(A):- piece(A,B),size(B,C).` every piece has a size, so unless something else uses C, `size(B,C)`
// excludes no negative example. Sound because, whatever is added to the rule, it stays as consistent without
// that literal, covers no fewer positives and is smaller. The smaller rule is in the space provided that the
// rest of the pattern binds, connects and repeats the literal's other variables, which is checked.
#include "prune/indiscriminate_literal.hpp"

#include "logic/tuning.hpp"
#include "prune/rules.hpp"

namespace musper::prune {
namespace {

/// Whether the context alone keeps the shared variables legal, and can be evaluated exactly.
bool stands_alone(const eval::Tester& tester, const Rule& context, VarSet shared) {
  return !context.body.empty() && is_subset(shared, context.body_vars()) &&
         (tester.problem().space.lacking(context) & shared) == 0 &&
         tester.planner().plan(context).residue.empty();
}

/// In a marked rule the last literal stands out by a predicate number that is higher than any real one.
constexpr PredicateId mark = 1U << 19U;

template <class Goals>
bool holds_on(eval::Tester& tester, const Rule& marked, size_t count, Goals goal) {
  const eval::Problem& problem = tester.problem();
  const Rule context = marked.without(marked.body.size() - 1);
  const Literal literal = marked.body.back().with_predicate(marked.body.back().predicate() - mark);
  const eval::RulePlan plan = tester.planner().plan(context);
  const eval::Steps& steps = plan.steps;
  eval::Step last(literal, context.vars());
  const eval::Mode& mode = problem.background.relations[literal.predicate()].mode(last.mode);
  if (mode.use != eval::Use::exact || !plan.residue.empty()) return false;
  last.index = mode.index;
  eval::Join& join = tester.join();
  eval::Bindings bindings{};
  const VarSet used = context.head.vars() & marked.body_vars();
  TupleSet seen(std::popcount(used));
  // One budget for all goals: a literal that is too slow to check just stays.
  join.start(problem.background.budgets.example / 4 + tuning::check_steps_per_goal * count);
  const uint64_t procedure_steps = join.procedure_steps();
  bool holds = true;
  for (size_t at = 0; holds && at < count; ++at) {
    const Term* args = goal(at);
    eval::Tuple key{};
    eval::project(args, context.head.arity(), used, key.data());
    if (used != context.head.vars() && !seen.insert(key.data()).second) continue;
    std::copy_n(args, context.head.arity(), bindings.begin());
    join.run(steps.data(), steps.data() + steps.size(), bindings, [&] {
      holds = join.lookup(last, bindings).count > 0 && join.status() == eval::CallStatus::complete;
      return holds ? last.inputs : 0;
    });
    holds = holds && join.status() == eval::CallStatus::complete &&
            join.procedure_steps() - procedure_steps <=
                tuning::check_steps_per_goal * (tuning::check_grace_goals + at);
  }
  return holds;
}

bool is_indiscriminate(eval::Tester& tester, SharedCache<bool>& cache, const Rule& context, Literal literal) {
  const Program key{marked_form(context, literal)};
  if (const std::optional<bool> known = cache.find(key)) return *known;
  const eval::ExampleSet& negatives = tester.problem().negatives;
  const std::vector<uint32_t>* some = negatives.representatives(context.head.vars() & key[0].body_vars());
  const bool holds = holds_on(tester, key[0], some != nullptr ? some->size() : negatives.size(),
                              [&](size_t at) { return negatives.args(some != nullptr ? (*some)[at] : at); });
  cache.store(key, holds);
  return holds;
}

}  // namespace

Rule marked_form(Rule context, Literal literal) {
  context.body.push_back(literal.with_predicate(literal.predicate() + mark));
  return canonical(context);
}

bool always_holds(eval::Tester& tester, const Rule& marked, const TupleSet& goals) {
  return holds_on(tester, marked, goals.size(), [&](size_t at) { return goals[at]; });
}

std::optional<Constraint> find_indiscriminate(const Context& context, const Rule& rule, size_t literal) {
  eval::Tester& tester = context.checker.tester();
  const Literal suspect = rule.body[literal];
  const VarSet own = rule.own_variables(literal);
  const auto legal = [&](const Rule& part) { return stands_alone(tester, part, suspect.vars() & ~own); };
  const auto shows = [&](const Rule& part) {
    return is_indiscriminate(tester, context.caches.indiscriminate, part, suspect);
  };
  const Rule rest = rule.without(literal);
  if (context.problem.files.has_open_examples || !context.may_drop(suspect, own) || !legal(rest))
    return std::nullopt;
  // The bare path to the literal is cheap to test and most often known.
  Rule pattern = shrink(rest, legal);
  if (!shows(pattern)) {
    if (pattern == rest || !shows(rest)) return std::nullopt;
    pattern = shrink(rest, [&](const Rule& part) { return legal(part) && shows(part); });
  }
  pattern.body.push_back(suspect);
  return Constraint{{Kind::redundant_literal, {std::move(pattern)}, own}, Scope::single_rules};
}

bool indiscriminate_literal(const Context& context, const Program& hypothesis, Constraints& out) {
  if (!context.may_drop_literals(hypothesis) || !context.job.single_rule() || context.options.functional_test)
    return false;
  for (size_t at = 0; at < hypothesis[0].body.size(); ++at) {
    if (context.space.magic_vars(hypothesis[0].body[at]) != 0) continue;
    if (std::optional<Constraint> found = find_indiscriminate(context, hypothesis[0], at)) {
      out.push_back(std::move(*found));
      return true;
    }
  }
  return false;
}

}  // namespace musper::prune
