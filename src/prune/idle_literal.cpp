// Beside the recursive rule `f(A):- tail(A,B),f(B).`, or one that contains it, the only goals are the
// examples' tails. Whenever one of those has a tail it has a head, so `head(A,C)` does nothing in
//
//     f(A):- tail(A,B),head(A,C),empty(B).
//
// nor in any other rule of such a program that has `tail(A,B)` and no other use for C. Sound because, step by
// step, the program without that literal meets the same goals and derives the same of them, and it is
// smaller. It is in the space on the conditions of indiscriminate_literal.cpp. The literal must not be what
// binds an argument before the recursive call: without that binding the call might run away.
#include "prune/indiscriminate_literal.hpp"
#include "prune/rules.hpp"

namespace musper::prune {
namespace {

class IdleSearch {
 public:
  IdleSearch(const Context& context, Rule recursion) : context_(context), recursion_(std::move(recursion)) {}

  std::optional<Constraint> find(const Rule& rule, size_t literal) {
    const Space& space = context_.problem.space;
    const Literal suspect = rule.body[literal];
    const VarSet own = rule.own_variables(literal);
    const VarSet shared = suspect.vars() & ~own;
    const auto shows = [&](const Rule& rest) {
      return !rest.body.empty() && is_subset(shared, rest.body_vars()) &&
             (space.lacking(rest) & shared) == 0 && !binds_before_call(rest, suspect, shared) &&
             is_idle(rest, suspect, shared);
    };
    if (!space.background(suspect.predicate()) || !context_.may_always_drop(suspect, own) ||
        !shows(rule.without(literal)))
      return std::nullopt;
    Rule pattern = shrink(rule.without(literal), shows);
    pattern.body.push_back(suspect);
    return Constraint{{Kind::idle_literal, {std::move(pattern), recursion_}, own}, Scope::programs};
  }

 private:
  [[nodiscard]] Rule without_call(Rule rule) const {
    const auto is_call = [&](Literal literal) {
      return !context_.problem.space.background(literal.predicate());
    };
    rule.body.erase(std::remove_if(rule.body.begin(), rule.body.end(), is_call), rule.body.end());
    return rule;
  }

  [[nodiscard]] bool binds_before_call(const Rule& rest, Literal suspect, VarSet shared) const {
    const Space& space = context_.problem.space;
    const VarSet early = space.bound_by(without_call(rest), rest.head.vars(space.target_inputs));
    return std::ranges::any_of(space.predicates[suspect.predicate()].modes, [&](ArgSet inputs) {
      return !is_subset(suspect.vars(~inputs) & shared, early);
    });
  }

  /// The rest's recursive call is left out, which can only give it more solutions.
  bool is_idle(Rule rest, Literal suspect, VarSet shared) {
    rest = without_call(std::move(rest));
    if (!is_subset(shared, rest.vars())) return false;
    const Program key{marked_form(rest, suspect), recursion_};
    if (const std::optional<bool> known = context_.caches.indiscriminate.find(key)) return *known;
    eval::Tester& tester = context_.checker.tester();
    const bool idle = always_holds(tester, key[0], *tester.subgoals().of(recursion_));
    context_.caches.indiscriminate.store(key, idle);
    return idle;
  }

  const Context& context_;
  Rule recursion_;
};

}  // namespace

bool idle_literal(const Context& context, const Program& hypothesis, Constraints& out) {
  const eval::Problem& problem = context.problem;
  if (!problem.space.is_linear(context.job.shape) || !context.may_drop_literals(hypothesis) ||
      context.options.functional_test || problem.files.has_open_examples || context.space.parts)
    return false;
  // The fewer literals it has, the more programs contain it.
  const auto is_bounded = [&](const Rule& rule) {
    return rule.recursive() && context.checker.tester().subgoals().of(canonical(rule)) != nullptr;
  };
  if (!is_bounded(hypothesis.back())) return false;
  for (const Rule& recursion :
       {canonical(shrink(hypothesis.back(), is_bounded)), canonical(hypothesis.back())}) {
    IdleSearch search(context, recursion);
    for (size_t number = hypothesis.size(); number-- > 0;) {
      const Rule& rule = hypothesis[number];
      for (size_t at = 0; at < rule.body.size(); ++at) {
        std::optional<Constraint> found = search.find(rule, at);
        if (!found) continue;
        out.push_back(std::move(*found));
        return true;
      }
    }
  }
  return false;
}

}  // namespace musper::prune
