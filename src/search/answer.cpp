#include "search/answer.hpp"

#include <algorithm>

#include "constants/centre.hpp"
#include "eval/arrange.hpp"
#include "search/describe.hpp"

namespace musper::search {
namespace {

Score score_in_prolog(const eval::Problem& problem, eval::Arranger& arranger, const Program& ordered) {
  const eval::Arranger::Counts counts = arranger.run(ordered);
  return score_of(problem, size_of(ordered), counts.tp, counts.fp);
}

Answer answer_from(const eval::Problem& problem, Outcome outcome, const std::stop_token& stop) {
  outcome.best.program = constants::with_centred_thresholds(problem, std::move(outcome.best.program), stop);
  Answer answer{
      {}, eval::order_for_prolog(problem, outcome.best.program), {}, score_of(problem, outcome.best)};
  for (const Program& tie : outcome.ties) answer.ties.push_back(eval::order_for_prolog(problem, tie));
  answer.outcome = std::move(outcome);
  if (!problem.background.may_raise_errors || !answer.outcome.best.joined.empty()) return answer;
  try {
    eval::Arranger arranger(problem, stop);
    if (arranger.run(answer.program).errors > 0) {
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

/// The rules that come last may raise errors, and need no literal that only keeps errors away. So this adds
/// the rules that `raising` has, and then drops whatever Prolog does as well without.
void mix_in(const eval::Problem& problem, const LearnOptions& options, const Program& raising,
            Answer& answer) {
  if (!problem.files.bias.constraints.empty() || problem.space.has_programs() ||
      problem.space.needs_filling())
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
    if (cost_of(own, objective) >= cost_of(score, objective)) continue;
    score = own;
    left = shortenings(problem.space, best = shorter);
  }
  if (cost_of(score, objective) < cost_of(answer.score, objective) &&
      score.size <= problem.space.max_literals && std::ssize(best) <= objective.most_rules)
    answer = {std::move(answer.outcome), std::move(best), {}, score};
}

/// Most cuts hide nothing, and where one does that shows early. So the first search trusts them.
Outcome search_for_best(const eval::Problem& problem, const LearnOptions& options, Watchdog& watchdog,
                        const std::optional<Candidate>& known) {
  const std::optional<eval::Problem> trusting = problem.trusting_cuts();
  Outcome first = Search(trusting ? *trusting : problem, options, watchdog).run(known);
  if (!first.refuted_trust) return first;
  Outcome second = Search(problem, options, watchdog).run(first.best);
  prune::accumulate(second.statistics, first.statistics);
  return second;
}

}  // namespace

std::tuple<int64_t, int, int> cost_of(const Score& score, const combine::Objective& objective) {
  if (objective.noisy) return {-objective.saving(score.tp, score.fp, score.size), 0, 0};
  return {score.fp, score.fn, score.size};
}

Answer find_answer(const eval::Problem& problem, const LearnOptions& options, Watchdog& watchdog,
                   const std::optional<Candidate>& known) {
  const combine::Objective objective = prune::objective_of(problem, options);
  LearnOptions usable = options;
  // A family's table has a row for each ground example.
  usable.pruning.batch = usable.pruning.batch && !problem.files.has_open_examples;
  // These judge a rule by its negatives, which says nothing of the rules that a skeleton stands for.
  // And they point to a shorter rule, which need not be an instance of a metarule.
  if (problem.space.needs_filling() || !problem.space.metarules.empty())
    usable.pruning.batch = usable.pruning.reducible = usable.pruning.bk = false;
  Outcome outcome = search_for_best(problem, usable, watchdog, known);
  const auto promised = cost_of(score_of(problem, outcome.best), objective);
  const bool finished = outcome.status == Status::optimal || outcome.status == Status::incomplete;
  const Watchdog grace(0.2, UINT64_MAX, {});
  Answer answer = answer_from(problem, std::move(outcome), finished ? options.stop : grace.token());
  if (!finished || cost_of(answer.score, objective) <= promised) return answer;

  eval::Problem strict = problem;
  strict.rejects_errors = true;
  // These take a literal that excludes no negative example to be of no use, and a guard is such a literal.
  usable.pruning.batch = usable.pruning.reducible = usable.pruning.bk = false;
  usable.wcnf = nullptr;
  usable.join = false;
  Answer second = answer_from(problem, Search(strict, usable, watchdog).run(), options.stop);
  try {
    mix_in(problem, options, answer.program, second);
  } catch (const Cancelled&) {
    second.outcome.status = watchdog.reason();
  }
  const Status status = second.outcome.status;
  prune::accumulate(answer.outcome.statistics, second.outcome.statistics);
  if (cost_of(second.score, objective) < cost_of(answer.score, objective))
    answer = {std::move(answer.outcome), std::move(second.program), std::move(second.ties), second.score};
  if (cost_of(answer.score, objective) > promised)
    answer.outcome.status = status <= Status::incomplete ? Status::unproved : status;
  return answer;
}

}  // namespace musper::search
