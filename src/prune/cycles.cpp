// `even(A):- before(A,B),odd(B).` is a recursive rule only if `odd` leads back to `even`, which the encoding
// of one rule does not see. This rules out the programs with a cycle or a number of recursive calls that the
// bias does not allow. Sound because they are not in the space.
#include "prune/rules.hpp"

namespace musper::prune {
namespace {

bool leads_to(const Program& program, PredicateId from, PredicateId goal) {
  std::vector<PredicateId> reached{from};
  for (size_t at = 0; at < reached.size(); ++at) {
    for (const Rule& rule : program) {
      for (const Literal literal : rule.body) {
        if (rule.head.predicate() == reached[at] && std::ranges::count(reached, literal.predicate()) == 0)
          reached.push_back(literal.predicate());
      }
    }
  }
  return std::ranges::count(reached, goal) > 0;
}

}  // namespace

bool cycles(const Context& context, const Program& hypothesis, Constraints&) {
  const Space& space = context.problem.space;
  if (!space.mutual_recursion && !space.has_other_targets()) return false;
  return std::ranges::any_of(hypothesis, [&](const Rule& rule) {
    const PredicateId own = rule.head.predicate();
    int calls = 0;
    for (const Literal literal : rule.body) {
      if (space.background(literal.predicate()) || !leads_to(hypothesis, literal.predicate(), own)) continue;
      if (++calls > space.max_recursive_calls || (literal.predicate() != own && !space.mutual_recursion))
        return true;
    }
    return false;
  });
}

}  // namespace musper::prune
