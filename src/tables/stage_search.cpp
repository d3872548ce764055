#include "tables/stage_search.hpp"

#include "logic/tuning.hpp"
#include "search/search.hpp"

namespace musper::tables {

StageSearch::StageSearch(const Data& data, const std::vector<Scope>& scopes, Stage stage, size_t most_rows,
                         int max_body, LearnOptions options)
    : stage_(std::move(stage)),
      options_(std::move(options)),
      task_(data, scopes, stage_, most_rows, max_body, options_.seed, options_.stop) {
  const eval::Problem& problem = task_.problem();
  // An example of the rarer sign weighs 1, since that is what a rule could learn by heart.
  const double odds = task_.sampling_odds() * stage_.negative_weight / stage_.positive_weight;
  Weights& weights = options_.weights;
  weights =
      stage_.positives.count() <= stage_.negatives.count() ? Weights{1, 1, odds} : Weights{1, 1 / odds, 1};
  for (double* weight : {&weights.false_negative, &weights.false_positive})
    *weight = std::clamp(*weight, 1e-5, 1e5);
  weights.literal =
      price_of_a_literal(task_.tests(), 0, weights.of(0, problem.positives.size(), problem.negatives.size()));
  options_.noisy = true;
  options_.balanced = false;
  // No test implies a variable's value, and there are too many pairs of them to try.
  options_.pruning.bk = false;
  anytime_ = std::make_unique<anytime::Anytime>(problem, options_, no_constraints_);
}

bool StageSearch::reprice() {
  const eval::Problem& problem = task_.problem();
  const combine::Candidate& best = anytime_->best();
  Weights& weights = options_.weights;
  const double price =
      price_of_a_literal(task_.tests(), weights.of(0, problem.positives.size() - best.tp, best.fp),
                         weights.of(0, problem.positives.size(), problem.negatives.size()));
  if (std::abs(price - weights.literal) <= 0.1 * weights.literal || ++repricings_ > tuning::repricings)
    return false;
  weights.literal = price;
  anytime_->reweigh();
  return true;
}

bool StageSearch::improve(double seconds) {
  const Stopwatch watch;
  const Timing timing(statistics_.seconds.combine);
  try {
    for (int fruitless = 0; fruitless < tuning::table_patience;) {
      const uint64_t before = anytime_->improved_at();
      anytime_->attempt();
      fruitless = anytime_->improved_at() > before ? 0 : fruitless + 1;
      if (reprice()) fruitless = 0;
      if (watch.seconds() > seconds) return false;
    }
  } catch (const Cancelled&) {
    return false;
  }
  return true;
}

bool StageSearch::prove(double seconds) {
  search::Watchdog watchdog(seconds, options_.memory_limit_bytes, options_.stop);
  search::Observer unheard;
  prune::Tally unread;
  search::Run run{options_, watchdog, unheard, unread};
  run.options.stop = watchdog.token();
  run.options.anytime = false;
  search::Strategy strategy = search::Strategy::of(task_.problem(), run.options);
  strategy.only_for_proof = true;
  const search::Outcome outcome = search::search(task_.problem(), strategy, run, anytime_->best());
  prune::accumulate(statistics_, outcome.statistics);
  try {
    anytime_->adopt(outcome.best);
    return !reprice() && outcome.status == Status::optimal;
  } catch (const Cancelled&) {
    return false;
  }
}

std::vector<Draft> StageSearch::rules() const {
  std::vector<Draft> drafts;
  for (const Rule& rule : anytime_->best().program) drafts.push_back(task_.draft_of(rule));
  return drafts;
}

double StageSearch::price_for(double errors) const {
  const int positives = stage_.positives.count();
  const int negatives = stage_.negatives.count();
  const double unit = positives <= negatives ? stage_.positive_weight : stage_.negative_weight;
  if (!is_sample()) return unit * price();
  const double total = positives * stage_.positive_weight + negatives * stage_.negative_weight;
  return unit * price_of_a_literal(task_.tests(), errors / unit, total / unit);
}

}  // namespace musper::tables
