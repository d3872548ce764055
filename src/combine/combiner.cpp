#include "combine/combiner.hpp"

#include <utility>

#include "combine/core_bound.hpp"
#include "combine/cover_formula.hpp"
#include "combine/greedy_union.hpp"
#include "logic/canonical.hpp"
#include "logic/stop.hpp"
#include "logic/tuning.hpp"
#include "sat/formula.hpp"

namespace musper::combine {

Combiner::Combiner(const Space& space, Candidate empty, const LearnOptions& options, UnionJudge judge,
                   const Budget& budget, const Score& settled)
    : space_(space),
      judge_(std::move(judge)),
      options_(options),
      objective_(Objective::of(options, empty.positives.size() + static_cast<size_t>(settled.tp),
                               empty.negatives.size() + static_cast<size_t>(settled.fp))),
      max_size_(space.max_literals),
      budget_(budget),
      empty_(std::move(empty)),
      rules_(objective_),
      programs_(objective_),
      local_search_(empty_, objective_, max_size_, options.seed),
      coverable_(empty_.positives),
      best_(empty_) {}

void Combiner::offer(const Candidate& candidate) {
  const int64_t order = objective_.compare(candidate, best_);
  if (order > 0 || candidate.size > max_size_ || candidate.rules() > objective_.most_rules) return;
  Program program = canonical(candidate.program);
  if (order < 0) {
    best_ = {std::move(program), candidate.positives, candidate.negatives, candidate.joined};
    ties_.clear();
    ++version_;
  } else if (objective_.ties && program != best_.program && ties_.size() < most_ties) {
    ties_.insert(std::move(program));
  }
}

void Combiner::offer(const std::vector<Candidate>& rules, const std::vector<Selection>& selections) {
  for (const Selection& selection : selections) {
    Candidate all = empty_;
    for (const size_t at : selection) all.add(rules[at]);
    offer(all);
  }
}

void Combiner::offer_union(Candidate base, const std::vector<const Candidate*>& rules) {
  for (const Candidate* rule : rules) base.add(*rule);
  offer(base);
}

void Combiner::salvage(const std::stop_token& hurry) {
  // The best program may hold rules that the pool has since dropped.
  const Candidate before = best_;
  offer_union(empty_, greedy_union(rules_.members(), empty_, objective_, max_size_, hurry));
  if (before.size > 0 && !space_.interacts(before.program))
    offer_union(before, greedy_union(rules_.members(), before, objective_, max_size_, hurry));
}

std::vector<Candidate> Combiner::best_rules() const {
  std::vector<Candidate> found;
  for (const Candidate& rule : rules_.members()) {
    if (rule.joined.empty() ? std::binary_search(best_.program.begin(), best_.program.end(), rule.program[0])
                            : std::ranges::count(best_.joined, rule.joined[0]) > 0)
      found.push_back(rule);
  }
  return space_.interacts(best_.program) ? std::vector<Candidate>() : found;
}

void Combiner::add(Candidate candidate) {
  if (!space_.rule_bounds.admits(candidate.tp, candidate.fp)) return;
  offer(candidate);
  const std::stop_token& stop = options_.stop;
  if (space_.interacts(candidate.program)) {
    if (!programs_.add(candidate, stop)) return;
    fresh_programs_.push_back(std::move(candidate));
    if (programs_.bytes() > budget_.pool / 8 && !stop.stop_requested()) programs_.halve();
  } else {
    coverable_ |= candidate.positives;
    if (!rules_.add(std::move(candidate), stop)) return;
    ++fresh_rules_;
    version_ += objective_.noisy ? 0 : 1;
    if (rules_.bytes() > budget_.pool && !stop.stop_requested()) rules_.halve();
  }
  thorough_is_current_ = false;
}

void Combiner::search_locally(int restarts, const std::stop_token& stop) {
  // About as much work whatever the number of examples.
  const size_t shortlist = 1000 + 10'000'000 / (1000 + empty_.positives.size() + empty_.negatives.size());
  local_search_.improve(rules_.shortlist(shortlist, best_), restarts, stop);
  offer(local_search_.best());
}

void Combiner::combine_rules(Effort effort, const std::stop_token& stop) {
  const size_t wanted = objective_.ties && effort == Effort::exact ? most_ties + 1 : 1;
  if (rules_.is_large()) {
    const std::vector<const Candidate*> greedy =
        greedy_union(rules_.members(), empty_, objective_, max_size_, stop);
    offer_union(empty_, greedy);
    local_search_.propose(greedy);
    throw_if_stopped(stop);
  }
  if (!objective_.noisy && objective_.most_rules == INT32_MAX) {
    if (rules_.is_large() && effort == Effort::light) return;
    const bool comparable = best_.tp >= coverable_.count();
    // Each node goes through all the rules.
    const uint64_t some_nodes =
        std::min(tuning::cover_nodes, 1 + 10'000 * tuning::cover_nodes / (1 + rules_.members().size()));
    const uint64_t nodes = effort == Effort::exact ? UINT64_MAX : effort == Effort::thorough ? some_nodes : 0;
    const int limit = comparable ? best_.size - (wanted > 1 ? 0 : 1) : max_size_;
    offer(rules_.members(), smallest_covers(rules_.members(), {limit, nodes, wanted}, stop));
    // Only a limit on the size can keep a rule's positives out of the cover.
    if (best_.tp >= coverable_.count()) return;
  }
  const bool restarts = effort == Effort::thorough || (effort == Effort::exact && !thorough_is_current_);
  search_locally(restarts ? tuning::local_restarts : 0, stop);
  ++version_;
  if (effort == Effort::exact) solve_by_maxsat(wanted, stop);
}

// The pool keeps the rules that the bound leaves out, since they may yet be of use beside a joined rule.
void Combiner::solve_by_maxsat(size_t wanted, const std::stop_token& stop) {
  std::vector<Candidate> left;
  if (objective_.noisy) {
    const Bitset all(empty_.positives.size(), true);
    CoreBound bound = CoreBound::find(rules_.members(), objective_, best_, all, stop);
    if (bound.proved) return;
    sift(bound.rules_left, objective_, stop);
    left.reserve(bound.rules_left.size());
    for (const Candidate* rule : bound.rules_left) left.push_back(*rule);
  }
  const std::vector<Candidate>& rules = objective_.noisy ? left : rules_.members();
  const size_t most_bytes = options_.memory_limit_bytes == 0 ? budget_.cover : SIZE_MAX;
  try {
    offer(rules,
          CoverProblem{rules, objective_, max_size_, most_bytes}.solve(best_, wanted, options_.solver, stop));
  } catch (const sat::TooLarge&) {
    gave_up_ = true;
    for (uint64_t before = UINT64_MAX; std::exchange(before, version_) != version_;)
      search_locally(10 * tuning::local_restarts, stop);
  }
}

void Combiner::combine_programs(Effort effort, const std::stop_token& stop) {
  std::vector<const Candidate*> seeds = programs_.strongest(tuning::union_programs);
  if (effort == Effort::light) {
    seeds.clear();
    for (size_t i = 0; i < std::min(tuning::union_programs, fresh_programs_.size()); ++i)
      seeds.push_back(&fresh_programs_[i]);
  }
  std::vector<const Candidate*> parts = rules_.strongest(tuning::union_rules);
  std::erase_if(parts, [](const Candidate* rule) { return !rule->joined.empty(); });
  for (const Candidate* program : programs_.strongest(tuning::union_rules)) parts.push_back(program);
  UnionBuilder builder(space_, objective_, judge_, std::move(parts));
  for (const Candidate* seed : seeds) {
    throw_if_stopped(stop);
    if (const std::optional<Candidate> grown = builder.grow(*seed, best_, stop)) offer(*grown);
  }
  fresh_programs_.clear();
}

void Combiner::combine(Effort effort, const std::stop_token& stop) {
  if (effort == Effort::thorough && std::exchange(thorough_is_current_, true)) return;
  const bool light = effort == Effort::light;
  const bool covers_more = !objective_.noisy && coverable_.count() > best_.tp;
  if (!light || (fresh_rules_ > 0 && (covers_more || 8 * fresh_rules_ > rules_.members().size()))) {
    fresh_rules_ = 0;
    combine_rules(effort, stop);
  }
  const size_t programs = programs_.members().size();
  if (light ? 8 * fresh_programs_.size() > programs : effort == Effort::thorough && programs > 0)
    combine_programs(effort, stop);
}

}  // namespace musper::combine
