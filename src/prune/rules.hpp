#pragma once

#include "prune/context.hpp"

namespace musper::prune {

// The stages at which a rule can run. A rule appends the constraints that follow, and returns whether they
// rule out the hypothesis, after which the stage's other rules are skipped.

/// Once, from the background knowledge alone.
struct BeforeSearch {
  using Rule = bool(musp::Checker& checker, const LearnOptions& options, Constraints& out);
};
/// On each hypothesis. One that is ruled out is still tested on the positives, for the MUSPs that it may
/// hold.
struct BeforePositives {
  using Rule = bool(const Context& context, const Program& hypothesis, Constraints& out);
};
/// On each hypothesis too. Its constraints take the place of the MUSPs.
struct BeforeMusps : BeforePositives {};

/// On a hypothesis that covers enough positives.
struct BeforeNegatives : BeforePositives {};
/// On a hypothesis that the thread's tester has just tested in full.
struct AfterTest {
  using Rule = bool(const Context& context, const Program& hypothesis, const eval::TestResult& result,
                    Constraints& out);
};

#define PRUNING_RULE(Stage, name) Stage::Rule name;
#include "prune/rules.def"
#undef PRUNING_RULE

/// Runs the rules of a stage.
template <class Stage, class... Arguments>
bool apply(Tally& tally, Constraints& out, Arguments&... arguments) {
#define PRUNING_RULE(Own, name)                                \
  if constexpr (std::is_same_v<Own, Stage>) {                  \
    const size_t known = out.size();                           \
    const bool rules_out = name(arguments..., out);            \
    tally.note(Pruner::name, rules_out || out.size() > known); \
    if (rules_out) return true;                                \
  }
#include "prune/rules.def"
#undef PRUNING_RULE
  return false;
}

/// Tests a hypothesis on the positives, as far as it takes to see whether it fails. If it does, this finds
/// the minimal subprograms to blame and appends their constraints. musps.cpp says why that is sound.
bool fails_on_positives(const Context& context, const Program& hypothesis, Statistics& statistics);
void constrain_by_musps(const Context& context, const Program& failed, Findings& findings);

}  // namespace musper::prune
