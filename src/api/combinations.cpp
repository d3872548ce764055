#include "api/combinations.hpp"

#include <fmt/format.h>

#include <cmath>

namespace musper {

void check_options(const Task::Parts& task, const LearnOptions& options) {
  if (std::isnan(options.timeout_seconds) || options.threads < 0)
    throw InputError("the timeout must be a number, and the threads not negative");
  if (options.rule_limit.value_or(1) < 1) throw InputError("the limit on rules must be at least 1");
  const auto refuse = [](bool both, std::string_view one, std::string_view other) {
    if (both) throw InputError(fmt::format("{} is not supported together with {}", one, other));
  };
  refuse(options.join && (options.all_optimal || options.functional_test), "--join",
         "--all-opt or --functional-test");
  refuse(options.rule_limit && task.problems.size() > 1, "--rule-limit", "several head_preds");
  refuse(task.together && (options.join || options.grow || options.all_optimal || options.functional_test),
         "a head_pred that others call", "--join, --grow, --all-opt or --functional-test");
  for (const eval::Problem& problem : task.problems) {
    const Space& space = problem.space;
    refuse(options.rule_limit && options.join && space.has_programs(), "--rule-limit",
           "--join under recursion or invention");
    refuse(options.join && space.negates_inventions, "--join", "enable_nepi");
    refuse(options.join && space.max_layers < (options.grow ? limits::body : space.max_body), "--join",
           "Aleph's setting i below the body's length");
    refuse(!space.metarules.empty() && (options.join || options.grow), "--join or --grow", "metarules");
    constexpr std::string_view constants = "constants or thresholds";
    refuse(options.join && space.has_open_places(), "--join", constants);
    refuse(options.all_optimal && space.has_open_places(), "--all-opt", constants);
    refuse(options.functional_test && space.has_open_places(), "--functional-test", constants);
  }
}

}  // namespace musper
