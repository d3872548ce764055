#include "api/starts.hpp"

#include <utility>

#include <fmt/format.h>

namespace musper {
namespace {

/// The limits that all the targets share.
void check_room(const Task::Parts& task, const LearnOptions& options, const Placement& placement) {
  int literals = 0;
  size_t rules = 0;
  for (const Given& given : task.files.given) {
    literals += given.size;
    rules += given.rules.size() + given.helpers.size();
  }
  for (const Hypothesis& hypothesis :
       placement.together ? std::vector{*placement.together} : placement.apart) {
    literals += size_of(hypothesis.program);
    for (const JoinedRule& rule : hypothesis.joined) literals += size_of(rule);
    rules += hypothesis.program.size() + hypothesis.joined.size();
  }
  const auto check = [&](size_t count, int most, std::string_view what, std::string_view flag) {
    if (std::cmp_greater(count, most))
      throw InputError(
          options.start->name, 0,
          fmt::format("the program to start from is outside the space: it has {} {}, and {} is {}", count,
                      what, flag, most));
  };
  check(static_cast<size_t>(literals), task.problems[0].space.max_literals, "literals", "--max-literals");
  check(rules, options.rule_limit.value_or(INT32_MAX), "rules", "--rule-limit");
  if (!task.files.bias.metarules.empty() && task.problems.size() == 1)
    check(rules, task.files.bias.max_clauses, "rules", "max_clauses");
}

}  // namespace

StartProgram::StartProgram(const Task::Parts& task, const LearnOptions& options) {
  if (!options.start) return;
  ProgramText text(task.files, *options.start);
  const auto place_it = [&] { return place(task, text, options.join, growth, options.stop); };
  for (placement = place_it(); options.grow && growth < limits::body && placement.misfit &&
                               placement.misfit->kind == Misfit::Kind::rule_too_large;
       placement = place_it())
    ++growth;
  if (const std::optional<Misfit> misfit = std::exchange(placement.misfit, {});
      misfit && misfit->kind != Misfit::Kind::too_many_rules)
    throw InputError(text.name, misfit->clause->place.line,
                     "the program to start from is outside the space: " + describe(text, *misfit));
  check_room(task, options, placement);
}

const Hypothesis* StartProgram::for_problem(const eval::Problem& problem, size_t target) const {
  if (problem.space.has_other_targets()) return placement.together ? &*placement.together : nullptr;
  return target < placement.apart.size() ? &placement.apart[target] : nullptr;
}

}  // namespace musper
