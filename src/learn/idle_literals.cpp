#include "learn/idle_literals.hpp"

#include "logic/canonical.hpp"

namespace musper::learning {
namespace {

using Kind = encode::Constraint::Kind;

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

}  // namespace

VarSet own_variables(const Rule& rule, size_t literal) {
  return rule.body[literal].vars() & ~rule.without(literal).vars();
}

bool IdleLiterals::idle(eval::Tester& tester, const Rule& context, Literal literal) {
  // In the key, the literal stands out by a predicate number that is higher than any real one.
  constexpr PredicateId mark = 1U << 19U;
  const auto with_predicate = [](Literal old, PredicateId id) {
    std::array<Var, limits::arity> args{};
    for (int i = 0; i < old.arity(); ++i) args[i] = old.arg(i);
    return Literal(id, std::span(args).first(static_cast<size_t>(old.arity())));
  };
  Rule marked = context;
  marked.body.push_back(with_predicate(literal, literal.predicate() + mark));
  const Program key{canonical(marked)};
  if (const std::optional<bool> known = known_.find(key)) return *known;
  const bool holds = always_holds(tester, key[0].without(context.body.size()),
                                  with_predicate(key[0].body.back(), literal.predicate()));
  known_.store(key, holds);
  return holds;
}

std::optional<encode::Constraint> IdleLiterals::find(eval::Tester& tester, const Rule& rule, size_t literal) {
  if (tester.problem().files.has_open_examples) return std::nullopt;
  const Literal suspect = rule.body[literal];
  const VarSet own = own_variables(rule, literal);
  const auto legal = [&](const Rule& context) {
    return stands_alone(tester, context, suspect.vars() & ~own);
  };
  const auto suffices = [&](const Rule& context) { return legal(context) && idle(tester, context, suspect); };
  const Rule rest = rule.without(literal);
  if (!legal(rest)) return std::nullopt;
  // The bare path to the literal is cheap to test and most often known.
  Rule pattern = shrink(rest, legal);
  if (!idle(tester, pattern, suspect)) {
    if (pattern == rest || !idle(tester, rest, suspect)) return std::nullopt;
    pattern = shrink(rest, suffices);
  }
  pattern.body.push_back(suspect);
  return encode::Constraint{Kind::idle_literal, {std::move(pattern)}, own};
}

std::optional<encode::Constraint> find_subsumed_literal(const Rule& rule) {
  for (size_t at = 0; at < rule.body.size(); ++at) {
    const Literal suspect = rule.body[at];
    for (const Literal other : rule.body) {
      if (other.predicate() != suspect.predicate() || other == suspect) continue;
      const VarSet own = own_variables(rule, at);
      bool agrees = true;
      for (int i = 0; i < suspect.arity(); ++i)
        agrees = agrees && (has_bit(own, suspect.arg(i)) || suspect.arg(i) == other.arg(i));
      if (!agrees) continue;
      Rule pattern;
      pattern.body = {other, suspect};
      return encode::Constraint{Kind::idle_literal, {std::move(pattern)}, own};
    }
  }
  return std::nullopt;
}

}  // namespace musper::learning
