#include <algorithm>
#include <set>

#include "api/program_text.hpp"
#include "api/task_parts.hpp"
#include "logic/canonical.hpp"
#include "musp/search.hpp"
#include "musper/stages.hpp"
#include "search/describe.hpp"

namespace musper {
namespace {

/// The subprograms of one rule: the target's rules without their calls of the program, and every body alone.
std::vector<Program> single_rules(const Space& space, const Program& program) {
  std::vector<Program> rules;
  for (const Rule& rule : program) {
    Rule part{rule.head == space.head() ? rule.head : Rule().head, {}};
    std::copy_if(rule.body.begin(), rule.body.end(), std::back_inserter(part.body),
                 [&](Literal l) { return space.background(l.predicate()); });
    if (!part.body.empty()) rules.push_back({std::move(part)});
  }
  return rules;
}

void add_musps(const Task& task, eval::Problem problem, const Text& text, const std::stop_token& stop,
               std::vector<Musp>& musps) {
  const Program program = ProgramText(task.parts().files, text).to_rules(problem.space);
  musp::Checker checker(problem, stop);
  std::vector<Program> found;
  for (const Program& rule : single_rules(problem.space, program)) {
    for (Program& part :
         rule[0].headless() ? musp::minimal_refuted(checker, rule) : musp::find_musps(checker, rule))
      found.push_back(std::move(part));
  }
  if (has_inner_calls(program) && program[0].head == problem.space.head()) {
    // A base rule that entails no positive does not explain why the recursion fails too.
    std::vector<Program> smaller = found;
    std::erase_if(smaller, [](const Program& part) { return !part[0].headless(); });
    for (Program& part : musp::find_musps(checker, program)) {
      if (has_inner_calls(part) && !musp::contains_any(part, smaller)) found.push_back(std::move(part));
    }
  }
  std::set<Program> seen;
  for (const Program& part : found) {
    if (seen.insert(canonical(part)).second) musps.push_back(search::describe_musp(problem, part));
  }
}

}  // namespace

std::vector<Musp> find_musps(const Task& task, const Text& program, const std::stop_token& stop) {
  std::vector<Musp> musps;
  for (const eval::Problem& problem : task.parts().problems) add_musps(task, problem, program, stop, musps);
  std::sort(musps.begin(), musps.end(), [](const Musp& a, const Musp& b) {
    return std::tie(a.size, a.rules) < std::tie(b.size, b.rules);
  });
  musps.erase(std::unique(musps.begin(), musps.end(),
                          [](const Musp& a, const Musp& b) { return a.rules == b.rules; }),
              musps.end());
  return musps;
}

}  // namespace musper
