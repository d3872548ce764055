#include "learn/family_search.hpp"

#include "learn/consistent_walk.hpp"
#include "learn/noisy_walk.hpp"

namespace musper::learning {
namespace {

class FamilySearch {
 public:
  FamilySearch(const Context& context, Findings& findings) : context_(context), findings_(findings) {}

  /// Returns whether longer rules remain. A family that is too large for a table is split by its tests,
  /// each of which makes the table smaller, down to single rules if need be.
  template <class Walk>
  bool settle(Family& family, Body excluded) {
    if (family.stem.size() == context_.job.size) return settle_alone(family);
    Body tests;
    {
      Walk walk(context_, family, excluded, findings_);
      if (walk.run()) return walk.unfinished();
      tests = walk.open_tests();
    }
    const Space& space = context_.problem.space;
    for (const Literal test : tests) {
      Family part{family.stem, family.needs};
      part.stem.body.push_back(test);
      std::erase_if(part.needs, [&](VarSet need) { return (need & test.vars()) != 0; });
      if (space.fits(test, space.types_of(family.stem)) && !context_.hopeless({part.stem}))
        settle<Walk>(part, excluded);
      excluded.push_back(test);
    }
    return true;
  }

 private:
  bool settle_alone(const Family& family) {
    const eval::Problem& problem = context_.problem;
    const Rule& rule = family.stem;
    if (!family.needs.empty() || problem.space.lacking(rule) != 0 ||
        !context_.job.bias->constraints.admits(problem.space, rule))
      return true;
    eval::Tester& tester = context_.checker.tester();
    tester.load({rule});
    eval::Coverage negatives = tester.cover(problem.negatives, context_.prospects.tolerance() + 1);
    if (negatives.covered.count() > context_.prospects.tolerance()) return true;
    eval::Coverage positives = negatives.cut_off ? negatives : tester.cover(problem.positives);
    findings_.statistics.cut_off += positives.cut_off ? 1 : 0;
    if (positives.cut_off) return true;
    const bool improvable = !negatives.covered.none() || !tester.logical();
    if (!context_.prospects.outdone(positives.covered, negatives.covered)) {
      findings_.candidates.emplace_back(Program{canonical(rule)}, std::move(positives.covered),
                                        std::move(negatives.covered));
    }
    return improvable;
  }

  const Context& context_;
  Findings& findings_;
};

}  // namespace

void search_family(const Context& context, Family family, Findings& findings) {
  const Stopwatch timing(findings.statistics.seconds.test);
  if (!family.stem.body.empty() && context.hopeless({family.stem})) return;
  FamilySearch search(context, findings);
  const bool unfinished = context.options.noisy ? search.settle<NoisyWalk>(family, {})
                                                : search.settle<ConsistentWalk>(family, {});
  if (unfinished) findings.unfinished.push_back(std::move(family));
}

}  // namespace musper::learning
