#include "search/rule_choice.hpp"

#include <cassert>
#include <utility>

#include "eval/closed_world.hpp"
#include "logic/canonical.hpp"
#include "logic/tuning.hpp"
#include "musper/error.hpp"

namespace musper::search {
namespace {

/// Its rules are those of another space, so no observer sees them, and no other rank has their problem.
LearnOptions for_single_rules(LearnOptions options) {
  options.pruning.dominance = false;
  options.anytime = false;
  options.observer = nullptr;
  options.cluster = nullptr;
  return options;
}

}  // namespace

std::unique_ptr<RuleChoice> RuleChoice::open(Explorer& explorer) try {
  if (eval::has_closed_world(explorer.problem())) return std::make_unique<RuleChoice>(explorer, std::nullopt);
  const std::optional<TupleSet> negatives =
      eval::all_but_positives(explorer.problem(), tuning::assumed_negatives);
  return negatives ? std::make_unique<RuleChoice>(explorer, negatives) : nullptr;
} catch (const InputError&) {
  return nullptr;
}

RuleChoice::RuleChoice(Explorer& explorer, const std::optional<TupleSet>& assumed_negatives)
    : explorer_(explorer),
      is_closed_(!assumed_negatives),
      problem_(explorer.problem(), assumed_negatives),
      run_{for_single_rules(explorer.run().options), explorer.run().watchdog, *this, tally_},
      rules_explorer_(problem_.problem(), Strategy::of(problem_.problem(), run_.options), run_),
      known_{problem_.problem().space.shortest_body()} {}

void RuleChoice::on_progress(int /*size*/, const Statistics& /*statistics*/, const Candidate& /*best*/) {
  was_cut_off_ = was_cut_off_ || rules_explorer_.statistics().cut_off > 0;
  rules_explorer_.statistics().cut_off = 0;
  prune::accumulate(explorer_.statistics(), std::exchange(rules_explorer_.statistics(), {}));
  explorer_.report_progress();
}

bool RuleChoice::has_complete_program() const {
  return explorer_.combiner().best().tp == std::ssize(explorer_.problem().positives);
}

int RuleChoice::most_size() const {
  return std::min(prune::largest_useful(explorer_.problem(), explorer_.combiner()), size_limit_);
}

/// Beside another rule, which takes two literals.
int RuleChoice::longest_rule() const {
  return std::min(most_size() - 2, explorer_.problem().space.max_body + 1);
}

void RuleChoice::keep(std::vector<Candidate> found) {
  for (Candidate& candidate : found) {
    const Rule rule = problem_.as_recursive(candidate.program[0]);
    if (is_over_ || !seen_.insert(rule).second) continue;
    const uint64_t before = tester_.join().steps();
    std::optional<GroundRule> ground = problem_.grounded(candidate.program[0], candidate.positives, tester_);
    own_steps_ += 100 + tester_.join().steps() - before;
    is_over_ = !ground || cover_.bytes() > problem_.problem().memory.pool;
    if (!ground || ground->instances() == 0) continue;
    candidate.positives.clear();
    for (const uint32_t positive : ground->conclusions) candidate.positives.set(positive);
    candidate.tp = candidate.positives.count();
    if (ground->calls == 0 ? !bases_.add(candidate, explorer_.stop()) : bases_.has_replacement(candidate))
      continue;
    is_violated_ = is_violated_ || (known_.dual_bound &&
                                    known_.dual_bound->is_violated_by(candidate.positives, candidate.size));
    choice_ = Choice::untried;
    rules_.push_back(rule);
    cover_.add(std::move(*ground));
  }
}

void RuleChoice::choose(uint64_t most_steps) {
  const Timing timing(explorer_.statistics().seconds.combine);
  const combine::CoverAttempt attempt = cover_.smallest(most_size(), most_steps, explorer_.stop());
  own_steps_ += attempt.steps;
  choice_ = attempt.exact ? Choice::no_better : Choice::unfinished;
  if (!attempt.cover) return;
  Program program;
  for (const size_t rule : *attempt.cover) program.push_back(rules_[rule]);
  // It derives every positive, and no rule of it leads from those to another tuple. So it needs no test, in
  // which the first example might run out of steps.
  is_over_ = !explorer_.offer_complete(canonical(program));
}

void RuleChoice::open_pass(prune::Role role, int size) {
  rules_explorer_.open(pass_.emplace(Pass{size, {{role, size}}}));
}

/// A program that derives the positives covers them. So under a dual bound, a better one holds a violator.
void RuleChoice::open_next_size() {
  if (has_complete_program() && dual_attempts_++ < tuning::dual_attempts)
    known_.dual_bound = combine::DualBound::find(cover_.conclusions(), most_size() + 1, explorer_.stop());
  if (known_.dual_bound) rules_explorer_.start_with(known_.dual_bound->support());
  open_pass(known_.dual_bound ? prune::Role::violator : prune::Role::disjunct, known_.rules_up_to + 1);
}

void RuleChoice::close_pass() {
  const Pass pass = *std::exchange(pass_, std::nullopt);
  [[maybe_unused]] const bool exhausted = rules_explorer_.close(pass);
  assert((exhausted || !wants(pass.size)) && "what is left of it is in no better program");
  is_over_ = is_over_ || rules_explorer_.dropped_candidates();
  if (!known_.dual_bound) {
    known_.rules_up_to = pass.size;
    dual_attempts_ = 0;
  } else if (wants(pass.size + 1)) {
    open_pass(prune::Role::violator, pass.size + 1);
  } else {
    has_no_violator_ = !std::exchange(is_violated_, false);
    rules_explorer_.forget(prune::Role::violator);
    known_.dual_bound.reset();
  }
}

void RuleChoice::lift_size_limit() {
  size_limit_ = INT32_MAX;
  choice_ = Choice::untried;
  has_no_violator_ = false;
  dual_attempts_ = 0;
}

/// It is most often first with a complete program, and with the proof under a dual bound.
uint64_t RuleChoice::share() const {
  if (explorer_.problem().space.invented_arity > 0) return 1;
  return is_closed_ && (!has_complete_program() || known_.dual_bound) ? tuning::ample_choice_share
                                                                      : tuning::choice_share;
}

bool RuleChoice::take_turn() {
  const eval::Problem& problem = explorer_.problem();
  if (steps() == 0) rules_explorer_.start();
  const uint64_t between = std::max(problem.memory.steps_between_choices, explorer_.steps() / 2);
  next_turn_ = explorer_.steps() + between;
  last_step_ += share() * between;
  while (!is_over_) {
    const bool has_all_rules = !pass_ && known_.rules_up_to >= longest_rule();
    if (has_no_violator_ || (has_all_rules && choice_ == Choice::no_better)) {
      const bool may_prove = is_closed_ && !was_cut_off_;
      is_over_ = !may_prove || prune::largest_useful(problem, explorer_.combiner()) <= size_limit_;
      if (is_over_)
        return explorer_.tally().note(prune::Pruner::proof_by_rule_choice,
                                      may_prove && has_complete_program());
      lift_size_limit();
      continue;
    }
    if (steps() >= last_step_) break;
    const uint64_t left = last_step_ - steps();
    if (has_all_rules || choice_ == Choice::untried) {
      // A longer rule may yet make the choice an easy one.
      choose(has_all_rules ? left : left / 2);
    } else if (!pass_) {
      open_next_size();
    } else if (!rules_explorer_.pauses_at(rules_explorer_.steps() + left, *pass_, *this)) {
      close_pass();
    }
  }
  is_over_ = is_over_ || (!is_closed_ && steps() > tuning::open_choice_steps);
  return false;
}

}  // namespace musper::search
