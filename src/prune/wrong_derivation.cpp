// Say that
//
//     f(A):- head(A,B),red(B).        f(A):- tail(A,B),f(B).
//
// derives the negative `f([3,4])`, and that 4 is not only red but big and even. Then no choice among
// `red(B)`, `big(B)` and `even(B)` keeps that negative out. One clause asks for a literal that is false
// somewhere in the derivation, where the solver would otherwise try each choice.
//
// Sound because the same derivation goes through in any program whose rules have only literals that hold all
// along it, whatever its other rules are. Under noise it would take a derivation for each negative that is
// tolerated, and few literals hold along them all.
#include "prune/wrong_derivation.hpp"

#include <cassert>

#include "eval/proof_graph.hpp"
#include "prune/rules.hpp"

namespace musper::prune {

bool has_proof_graphs(const Context& context) {
  return context.options.pruning.batch && !context.options.join && context.problem.is_logical();
}

bool learns_from_derivations(const Context& context) {
  return has_proof_graphs(context) && !context.options.noisy;
}

void constrain_by_derivation(const Context& context, const Program& inconsistent, const Bitset& negatives,
                             Constraints& out) {
  assert(learns_from_derivations(context) && context.bounds.tolerance() == 0 && "one negative is too many");
  eval::Tester& tester = context.checker.tester();
  if (negatives.none() || !eval::ProgramTests::exist_for(tester, inconsistent)) return;
  size_t first = 0;
  while (!negatives.test(first)) ++first;
  tester.load(inconsistent);
  eval::ProgramTests tests(tester, inconsistent);
  const auto proof = tester.logical()
                         ? eval::ProofGraph::of_first(tester, tests, context.problem.negatives, first)
                         : std::nullopt;
  if (!proof) return;

  Program widest = inconsistent;
  (proof->passed_by_a_proof({}) & tests.open()).for_each([&](size_t test) {
    if (test > 0) widest[tests.rule_of(test)].body.push_back(tests.literal_of(test));
  });
  Program used;
  bool is_wider = false;
  for (size_t rule = 0; rule < widest.size(); ++rule) {
    if (!proof->uses(rule)) continue;
    is_wider = is_wider || widest[rule].size() > inconsistent[rule].size();
    std::ranges::sort(used.emplace_back(std::move(widest[rule])).body);
  }
  if (context.tally.note(Pruner::wrong_derivation, is_wider))
    out.push_back({{Kind::within, std::move(used)}, Scope::programs});
}

bool wrong_derivation(const Context& context, const Program& hypothesis, const eval::TestResult& result,
                      Constraints& out) {
  if (result.inconsistent && !context.job.single_rule() && learns_from_derivations(context))
    constrain_by_derivation(context, hypothesis, result.negatives, out);
  return false;
}

}  // namespace musper::prune
