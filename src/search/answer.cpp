#include "search/answer.hpp"

#include <algorithm>
#include <set>

#include "constants/centre.hpp"
#include "eval/arrange.hpp"
#include "search/describe.hpp"

namespace musper::search {
namespace {

Score score_in_prolog(const eval::Problem& problem, eval::Arranger& arranger, const Program& ordered) {
  const eval::Arranger::Counts counts = arranger.run(ordered);
  return score_of(problem, size_of(ordered), counts.tp, counts.fp);
}

/// The unions with one rule or one literal fewer that are in the space.
std::vector<Program> shortenings(const Space& space, const Program& program) {
  std::vector<Program> all;
  for (size_t rule = 0; rule < program.size(); ++rule) {
    all.push_back(program);
    all.back().erase(all.back().begin() + static_cast<ptrdiff_t>(rule));
    for (size_t at = 0; at < program[rule].body.size(); ++at) {
      const Rule shorter = program[rule].without(at);
      if (!shorter.body.empty() && space.lacking(shorter) == 0) all.emplace_back(program)[rule] = shorter;
    }
  }
  return all;
}

}  // namespace

Answer answer_from(const eval::Problem& problem, Outcome outcome, const std::stop_token& stop) {
  const auto centre = [&](Program& program) {
    program = constants::with_centred_thresholds(problem, std::move(program), stop);
  };
  centre(outcome.best.program);
  for (JoinedRule& rule : outcome.best.joined) std::ranges::for_each(rule, centre);
  // Ties whose thresholds lie in the same gaps are one program.
  std::set<Program> seen{canonical(outcome.best.program)};
  std::ranges::for_each(outcome.ties, centre);
  std::erase_if(outcome.ties, [&](const Program& tie) { return !seen.insert(canonical(tie)).second; });
  Answer answer{
      {}, eval::order_for_prolog(problem, outcome.best.program), {}, score_of(problem, outcome.best)};
  for (const Program& tie : outcome.ties) answer.ties.push_back(eval::order_for_prolog(problem, tie));
  answer.outcome = std::move(outcome);
  if (!problem.background.may_raise_errors || !answer.outcome.best.joined.empty()) return answer;
  try {
    eval::Arranger arranger(problem, stop);
    if (arranger.raises_errors(answer.program)) {
      answer.program = arranger.arrange(answer.program);
      answer.score = score_in_prolog(problem, arranger, answer.program);
    }
    for (Program& tie : answer.ties) tie = arranger.arrange(tie);
    std::erase_if(answer.ties, [&](const Program& tie) {
      const eval::Arranger::Counts counts = arranger.run(tie);
      return counts.errors > 0 && counts.tp < answer.score.tp;
    });
  } catch (const Cancelled&) {
    return answer;  // the final test of the printed program still corrects the counts
  }
  return answer;
}

void mix_in(const eval::Problem& problem, const LearnOptions& options, const Program& raising,
            Answer& answer) {
  if (!problem.files.bias.constraints.empty() || problem.space.has_programs() ||
      problem.space.has_open_places() || problem.space.limits_layers() ||
      problem.space.rule_bounds.limits_errors() || problem.has_hooks())
    return;
  const combine::Objective objective = prune::objective_of(problem, options);
  eval::Arranger arranger(problem, options.stop);
  Program best = answer.program;
  best.insert(best.end(), raising.begin(), raising.end());
  Score score = score_in_prolog(problem, arranger, best = arranger.arrange(best));
  for (std::vector<Program> left = shortenings(problem.space, best); !left.empty();) {
    const Program shorter = arranger.arrange(std::move(left.back()));
    left.pop_back();
    const Score own = score_in_prolog(problem, arranger, shorter);
    if (objective.rank(own) >= objective.rank(score)) continue;
    score = own;
    left = shortenings(problem.space, best = shorter);
  }
  if (objective.rank(score) < objective.rank(answer.score) && score.size <= problem.space.max_literals &&
      std::ssize(best) <= objective.most_rules)
    answer = {std::move(answer.outcome), std::move(best), {}, score};
}

}  // namespace musper::search
