#include "search/start.hpp"

#include "logic/canonical.hpp"
#include "logic/stop.hpp"
#include "prune/bounds.hpp"

namespace musper::search {

using combine::Candidate;

std::vector<Candidate> disjuncts_of(const Space& space, const Program& program,
                                    const std::vector<JoinedRule>& joined) {
  std::vector<Candidate> disjuncts;
  if (space.interacts(program)) {
    disjuncts.emplace_back().program = program;
  } else {
    for (const Rule& rule : program) disjuncts.emplace_back().program = {rule};
  }
  for (const JoinedRule& rule : joined) disjuncts.emplace_back().joined = {rule};
  return disjuncts;
}

std::optional<Candidate> tested_disjunct(eval::Tester& tester, const Candidate& disjunct, int tolerance,
                                         bool functional_test) {
  const eval::Problem& problem = tester.problem();
  Bitset positives(problem.positives.size(), true);
  Bitset negatives(problem.negatives.size(), true);
  const bool joined = !disjunct.joined.empty();
  for (const Program& part : joined ? disjunct.joined[0] : JoinedRule{disjunct.program}) {
    tester.load(part);
    const eval::TestResult result = tester.test(joined ? INT32_MAX - 1 : tolerance, functional_test);
    if (!result.accepted) return std::nullopt;
    positives &= result.positives;
    negatives &= result.negatives;
  }
  if (negatives.count() > tolerance ||
      !problem.space.rule_bounds.admits(positives.count(), negatives.count()))
    return std::nullopt;
  return Candidate(disjunct.program, std::move(positives), std::move(negatives), disjunct.joined);
}

Start::Start(const eval::Problem& problem, const LearnOptions& options, const Program& program,
             const std::vector<JoinedRule>& joined)
    : whole({}, Bitset(problem.positives.size()), Bitset(problem.negatives.size())) {
  eval::Tester tester(problem, options.stop);
  const int tolerance = prune::objective_of(problem, options).tolerance();
  for (const Candidate& disjunct : disjuncts_of(problem.space, canonical(program), joined)) {
    throw_if_stopped(options.stop);
    std::optional<Candidate> tested = tested_disjunct(tester, disjunct, tolerance, options.functional_test);
    rejected += tested ? 0 : disjunct.rules();
    if (tested && tested->tp > 0) whole.add(disjuncts.emplace_back(std::move(*tested)));
  }
}

}  // namespace musper::search
