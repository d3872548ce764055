#include "search/by_size.hpp"

#include <cassert>

#include "search/short_cuts.hpp"
#include "search/uniting.hpp"

namespace musper::search {

BySize::BySize(Explorer& explorer)
    : explorer_(explorer),
      schedule_(explorer.problem(), explorer.strategy(), explorer.combiner()),
      known_{explorer.problem().space.shortest_body()} {}

void BySize::run() {
  OnFewPositives on_few_positives(explorer_, schedule_);
  BreakingDualBound breaking_dual_bound(explorer_, schedule_);
  Uniting uniting(explorer_, schedule_);
  for (int size = known_.rules_up_to + 1; wants(size); ++size) {
    if (on_few_positives.proves_best(known_)) return;
    if (breaking_dual_bound.proves_best(known_)) break;
    for (const Pass& pass : schedule_.passes(size)) exhaust(pass);
    if (wants(size)) note_searched_below(size + 1);
    explorer_.combine(Effort::thorough);
    uniting.follow(size, known_);
  }
  choice_.reset();
  explorer_.check_trust();
  note_searched_below(INT32_MAX);
  explorer_.release();
  explorer_.combine(Effort::exact);
}

/// Under --join, a joined rule of any size may still be better.
void BySize::note_searched_below(int size) {
  if (!explorer_.strategy().join) explorer_.note_searched_below(size);
}

void BySize::give_choice_a_turn() {
  if (!choice_) choice_ = RuleChoice::open(explorer_);
  const bool has_proof = choice_ && choice_->next_turn() <= explorer_.steps() && choice_->take_turn();
  if (has_proof) explorer_.rule_out_plain_programs();
  explorer_.defer_anytime(choice_ && choice_->is_thorough() && (has_proof || !choice_->is_over()));
  if (choice_ && choice_->is_over()) choice_.reset();
  next_choice_ = choice_ ? choice_->next_turn() : UINT64_MAX;
}

void BySize::exhaust(const Pass& pass) {
  explorer_.open(pass);
  while (explorer_.pauses_at(next_choice_, pass, *this)) give_choice_a_turn();
  if (!explorer_.close(pass)) return;
  for (const Request& request : pass.requests) {
    if (request.role != prune::Role::disjunct || request.most_rules > 1) continue;
    assert(request.size <= known_.rules_up_to + 1 && "no size was skipped");
    known_.rules_up_to = std::max(known_.rules_up_to, request.size);
  }
}

}  // namespace musper::search
