// In `f(A):- piece(A,B),size(B,C).` every piece has a size, so unless something else uses C, `size(B,C)`
// excludes no negative example. Sound because, whatever is added to the rule, it stays as consistent without
// that literal, covers no fewer positives and is smaller. The smaller rule is in the space provided that the
// rest of the pattern binds, connects and repeats the literal's other variables, which is checked.
#include "prune/indiscriminate_literal.hpp"

#include "prune/rules.hpp"

namespace musper::prune {
namespace {

/// Whether the context alone keeps the shared variables legal, and can be evaluated exactly.
bool stands_alone(const eval::Tester& tester, const Rule& context, VarSet shared) {
  return !context.body.empty() && is_subset(shared, context.body_vars()) &&
         (tester.problem().space.lacking(context) & shared) == 0 &&
         tester.planner().plan(context).residue.empty();
}

/// Whether the literal has a solution wherever the context has one on a negative example.
bool always_holds(eval::Tester& tester, const Rule& context, Literal literal) {
  const eval::Problem& problem = tester.problem();
  const eval::Steps steps = tester.planner().plan(context).steps;
  eval::Step last(literal, context.vars());
  const eval::Mode& mode = problem.background.relations[literal.predicate()].mode(last.mode);
  if (mode.use != eval::Use::exact) return false;
  last.index = mode.index;
  eval::Join& join = tester.join();
  eval::Bindings bindings{};
  const VarSet used = context.head.vars() & context.body_vars();
  TupleSet seen(std::popcount(used));
  // One budget for all examples: a literal that is too dear to check just stays.
  constexpr uint64_t steps_per_example = 16;
  join.start(problem.background.budgets.example / 4 + steps_per_example * problem.negatives.size());
  bool holds = true;
  for (size_t example = 0; holds && example < problem.negatives.size(); ++example) {
    const Term* args = problem.negatives.args(example);
    eval::Tuple key{};
    eval::project(args, context.head.arity(), used, key.data());
    if (used != context.head.vars() && !seen.insert(key.data()).second) continue;
    std::copy_n(args, context.head.arity(), bindings.begin());
    join.run(steps.data(), steps.data() + steps.size(), bindings, [&] {
      holds = join.lookup(last, bindings).count > 0 && join.status() == eval::CallStatus::complete;
      return holds ? last.inputs : 0;
    });
    holds = holds && join.status() == eval::CallStatus::complete;
  }
  return holds;
}

/// Takes literals away for as long as `enough` accepts what is left.
template <class Enough>
Rule shrink(Rule context, Enough enough) {
  for (size_t at = context.body.size(); at-- > 0;) {
    if (Rule smaller = context.without(at); enough(smaller)) context = std::move(smaller);
  }
  return context;
}

bool is_indiscriminate(eval::Tester& tester, SharedCache<bool>& cache, const Rule& context, Literal literal) {
  // In the key, the literal stands out by a predicate number that is higher than any real one.
  constexpr PredicateId mark = 1U << 19U;
  Rule marked = context;
  marked.body.push_back(literal.with_predicate(literal.predicate() + mark));
  const Program key{canonical(marked)};
  if (const std::optional<bool> known = cache.find(key)) return *known;
  const bool holds = always_holds(tester, key[0].without(context.body.size()),
                                  key[0].body.back().with_predicate(literal.predicate()));
  cache.store(key, holds);
  return holds;
}

}  // namespace

std::optional<Constraint> find_indiscriminate(const Context& context, const Rule& rule, size_t literal) {
  eval::Tester& tester = context.checker.tester();
  const Literal suspect = rule.body[literal];
  const VarSet own = rule.own_variables(literal);
  const auto legal = [&](const Rule& part) { return stands_alone(tester, part, suspect.vars() & ~own); };
  const auto shows = [&](const Rule& part) {
    return is_indiscriminate(tester, context.caches.indiscriminate, part, suspect);
  };
  const Rule rest = rule.without(literal);
  if (context.problem.files.has_open_examples || !legal(rest)) return std::nullopt;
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
  if (!context.may_drop_literals(hypothesis) || hypothesis.size() > 1 || context.options.functional_test)
    return false;
  for (size_t at = 0; at < hypothesis[0].body.size(); ++at) {
    if (std::optional<Constraint> found = find_indiscriminate(context, hypothesis[0], at)) {
      out.push_back(std::move(*found));
      return true;
    }
  }
  return false;
}

}  // namespace musper::prune
