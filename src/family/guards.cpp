#include "family/guards.hpp"

#include "family/program_walk.hpp"
#include "logic/tuning.hpp"

namespace musper::family {
namespace {

/// The calls that give the rule one new variable, but for those that it makes already.
std::vector<Literal> binders_for(const Space& space, const Rule& rule) {
  const int fresh = std::bit_width(rule.vars());
  const auto is_new = [&](Literal binder) {
    const auto is_alike = [&](Literal other) {
      bool alike = other.predicate() == binder.predicate();
      for_each_bit(binder.mode(rule.vars()),
                   [&](int at) { alike = alike && other.arg(at) == binder.arg(at); });
      return alike;
    };
    return has_bit(binder.vars(), fresh) && space.can_call(binder, rule.vars()) &&
           std::ranges::none_of(rule.body, is_alike);
  };
  std::vector<Literal> binders;
  for (PredicateId id = 0; id < space.target && fresh < space.max_vars; ++id) {
    if (space.offers(id) && space.predicates[id].arity > 1)
      std::ranges::copy_if(space.literals_of(id, space.types_of(rule), fresh + 1),
                           std::back_inserter(binders), is_new);
  }
  std::ranges::stable_sort(binders, {}, [](Literal binder) { return binder.vars(); });
  return binders;
}

/// Those on the earliest variables, for as long as that leaves room for a test.
void add_binders(const prune::Context& context, Program& program, Rule& rule, uint64_t& steps) {
  const Space& space = context.problem.space;
  const int first_fresh = std::bit_width(rule.vars());
  std::vector<Literal> binders = binders_for(space, rule);
  binders.resize(std::min(binders.size(), tuning::guard_binders));
  Renaming renaming = identity_renaming;
  for (const Literal binder : binders) {
    const int fresh = std::bit_width(rule.vars());
    if (fresh >= space.max_vars || std::ssize(rule.body) + 1 >= space.max_body) return;
    renaming[first_fresh] = static_cast<Var>(fresh);
    rule.body.push_back(binder.renamed(renaming));
    steps += 1000;
    if (context.checker.fails(program, context.failure_on_first(tuning::first_look))) rule.body.pop_back();
  }
}

}  // namespace

std::optional<Program> with_guards(const prune::Context& context, const Program& too_general,
                                   uint64_t& steps) {
  Program stems = too_general;
  for (Rule& rule : stems) add_binders(context, stems, rule, steps);
  eval::Tester& tester = context.checker.tester();
  if (stems == too_general || !ProgramWalk::suits(tester, stems)) return std::nullopt;
  ProgramWalk walk(tester, stems, tuning::guard_steps);
  std::optional<Program> solution = walk.run(size_of(stems) + 1, ProgramWalk::any_size).solution;
  steps += walk.steps();
  for (size_t number = 0; solution && number < solution->size(); ++number) {
    // The binders that no test has used go again.
    Rule& rule = (*solution)[number];
    for (size_t at = stems[number].body.size(); at-- > too_general[number].body.size();) {
      if (rule.own_variables(at) != 0) rule = rule.without(at);
    }
  }
  return solution;
}

}  // namespace musper::family
