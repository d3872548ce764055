#include "constants/centre.hpp"

#include "eval/tester.hpp"
#include "eval/threshold.hpp"
#include "prolog/writer.hpp"

namespace musper::constants {
namespace {

using eval::Level;

/// The values that the literal compares on any example, lowest key first.
std::vector<Level> compared_values(eval::Tester& tester, Program program, size_t rule, size_t literal,
                                   const Opening& threshold) {
  const Var variable = program[rule].body[literal].arg(0);
  program[rule] = program[rule].without(literal);
  tester.load(program);
  std::vector<Level> levels;
  const auto note = [&](const eval::RulePlan& plan, VarSet bound, const eval::Bindings& bindings) {
    for (const eval::Step& step : plan.steps) bound |= step.outputs;
    if (plan.number != rule || !has_bit(bound, variable)) return;
    if (const auto level = eval::level_of(tester.oracle().terms(), threshold, bindings[variable]))
      levels.push_back(*level);
  };
  for (const eval::ExampleSet* examples : {&tester.problem().positives, &tester.problem().negatives}) {
    for (size_t i = 0; i < examples->size(); ++i) tester.observe(*examples, i, note);
  }
  std::stable_sort(levels.begin(), levels.end());
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  return levels;
}

/// Gives the new text of the threshold.
std::string centre(eval::Tester& tester, Program program, size_t rule, size_t literal,
                   const Opening& threshold) {
  TermStore& terms = tester.oracle().terms();
  const std::vector<Level> levels = compared_values(tester, program, rule, literal, threshold);
  std::string& text =
      std::ranges::find(program[rule].constants, program[rule].body[literal].arg(1), &Constant::variable)
          ->text;
  std::string original = text;
  const auto coverage_with = [&](Term number) {
    text = prolog::write_constant(terms, number);
    tester.load(program);
    eval::TestResult result = tester.test(INT32_MAX - 1, false);
    return std::tuple(result.accepted, std::move(result.positives), std::move(result.negatives));
  };
  const Term given = tester.oracle().constant(original);
  const auto wanted = coverage_with(given);
  const auto keeps = [&](const Level& level) { return coverage_with(level.number) == wanted; };
  const auto here = std::lower_bound(levels.begin(), levels.end(),
                                     eval::level_of(terms, threshold, given).value_or(Level()));
  const auto loosest = std::partition_point(levels.begin(), here, std::not_fn(keeps));
  const auto too_tight = std::partition_point(here, levels.end(), keeps);
  if (loosest == levels.begin() || loosest == too_tight) return original;
  const Term middle = middle_of(terms, threshold, loosest[-1], too_tight[-1]);
  return coverage_with(middle) == wanted ? text : original;
}

}  // namespace

Program with_centred_thresholds(const eval::Problem& problem, Program program, const std::stop_token& stop) {
  const auto has_threshold = [&](const Rule& rule) {
    return std::ranges::any_of(
        rule.body, [&](Literal literal) { return problem.space.threshold_of(literal) != nullptr; });
  };
  if (std::ranges::none_of(program, has_threshold) || stop.stop_requested()) return program;
  eval::Tester tester(problem, stop);
  const bool alone = !problem.space.interacts(program);
  try {
    for (size_t at = 0; at < program.size(); ++at) {
      Rule& rule = program[at];
      for (size_t literal = 0; literal < rule.body.size(); ++literal) {
        const Opening* threshold = problem.space.threshold_of(rule.body[literal]);
        if (threshold == nullptr) continue;
        std::ranges::find(rule.constants, rule.body[literal].arg(1), &Constant::variable)->text =
            centre(tester, alone ? Program{rule} : program, alone ? 0 : at, literal, *threshold);
      }
    }
  } catch (const Cancelled&) {
    return program;
  }
  return program;
}

}  // namespace musper::constants
