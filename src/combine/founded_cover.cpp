#include "combine/founded_cover.hpp"

#include <algorithm>
#include <cassert>

#include "logic/stop.hpp"
#include "logic/tuning.hpp"

namespace musper::combine {
namespace {

/// Whether `holds` does of the premises of some instance with this conclusion.
template <class Holds>
bool has_instance(const GroundRule& rule, size_t conclusion, Holds holds) {
  auto at =
      static_cast<size_t>(std::ranges::lower_bound(rule.conclusions, conclusion) - rule.conclusions.begin());
  for (; at < rule.instances() && rule.conclusions[at] == conclusion; ++at) {
    if (holds(rule.premises_of(at))) return true;
  }
  return false;
}

bool has_member(std::span<const uint32_t> premises, const Bitset& set) {
  return std::ranges::any_of(premises, [&](uint32_t premise) { return set.test(premise); });
}

}  // namespace

void FoundedCover::add(GroundRule rule) {
  Candidate& concluded = conclusions_.emplace_back();
  concluded.size = rule.size;
  concluded.positives = Bitset(positives_);
  for (const uint32_t conclusion : rule.conclusions) concluded.positives.set(conclusion);
  concluded_ |= concluded.positives;
  bytes_ += 2 * concluded.bytes() + sizeof(uint32_t) * (rule.conclusions.size() + rule.premises.size());
  rules_.push_back(std::move(rule));
}

bool FoundedCover::supports(size_t rule, const Bitset& members) {
  bool found = false;
  steps_ += 1 + members.words().size() / 4;
  if (conclusions_[rule].positives.count_common(members) == 0) return false;
  (conclusions_[rule].positives & members).for_each([&](size_t member) {
    found = found || has_instance(rules_[rule], member, [&](std::span<const uint32_t> premises) {
              ++steps_;
              return !has_member(premises, members);
            });
  });
  return found;
}

std::optional<std::vector<Candidate>> FoundedCover::columns(const std::stop_token& stop) {
  if (concluded_.count() < static_cast<int>(positives_)) return std::nullopt;
  for (Unfounded& set : unfounded_) {
    for (; set.rules_seen < rules_.size(); ++set.rules_seen) {
      throw_if_stopped(stop);
      if (!supports(set.rules_seen, set.members)) continue;
      set.supporters.push_back(static_cast<uint32_t>(set.rules_seen));
      bytes_ += sizeof(uint32_t);
    }
    if (set.supporters.empty()) return std::nullopt;
  }
  std::vector<Candidate> all(rules_.size());
  for (size_t rule = 0; rule < rules_.size(); ++rule) {
    all[rule].size = rules_[rule].size;
    all[rule].positives = Bitset(positives_ + unfounded_.size());
    std::ranges::copy(conclusions_[rule].positives.words(), all[rule].positives.words().begin());
    steps_ += 10 + all[rule].positives.words().size() + static_cast<uint64_t>(all[rule].positives.count());
  }
  for (size_t at = 0; at < unfounded_.size(); ++at) {
    for (const uint32_t rule : unfounded_[at].supporters) all[rule].positives.set(positives_ + at);
    steps_ += unfounded_[at].supporters.size();
  }
  return all;
}

void FoundedCover::derive(const Selection& rules, Bitset& derived, const std::stop_token& stop) {
  const auto is_derived = [&](uint32_t positive) { return derived.test(positive); };
  for (int before = -1; std::exchange(before, derived.count()) != derived.count();) {
    throw_if_stopped(stop);
    for (const size_t number : rules) {
      const GroundRule& rule = rules_[number];
      steps_ += rule.instances() / 2;
      for (size_t at = 0; at < rule.instances(); ++at) {
        if (!is_derived(rule.conclusions[at]) && std::ranges::all_of(rule.premises_of(at), is_derived))
          derived.set(rule.conclusions[at]);
      }
    }
  }
}

/// One that holds the positive, within the unfounded set `among`. The positive becomes its last member to be
/// reached, around which there may be a smaller one.
Bitset FoundedCover::unfounded_around(uint32_t& positive, const Selection& rules, const Bitset& among) {
  Bitset members(positives_);
  members.set(positive);
  std::vector<uint32_t> reached{positive};
  const auto block = [&](std::span<const uint32_t> premises) {
    ++steps_;
    if (has_member(premises, members)) return false;
    const auto premise = std::ranges::find_if(premises, [&](uint32_t other) { return among.test(other); });
    assert(premise != premises.end() && "nothing supports the wider set");
    members.set(*premise);
    reached.push_back(*premise);
    return false;
  };
  for (size_t next = 0; next < reached.size();) {
    positive = reached[next++];
    for (const size_t rule : rules) has_instance(rules_[rule], positive, block);
  }
  return members;
}

bool FoundedCover::note_unfounded(const Selection& rules, const std::stop_token& stop) {
  const size_t known = unfounded_.size();
  for (Bitset derived(positives_); unfounded_.size() < known + tuning::unfounded_sets;) {
    derive(rules, derived, stop);
    Bitset members = Bitset(positives_, true) - derived;
    if (members.none()) break;
    uint32_t positive = 0;
    while (!members.test(positive)) ++positive;
    // The fewer its members, the fewer rules support it.
    for (int before = -1; std::exchange(before, members.count()) != members.count();) {
      throw_if_stopped(stop);
      members = unfounded_around(positive, rules, members);
    }
    // So the next set is apart from this one.
    derived |= members;
    bytes_ += positives_ / 8;
    unfounded_.push_back({std::move(members)});
  }
  return unfounded_.size() > known;
}

CoverAttempt FoundedCover::smallest(int most_size, uint64_t most_steps, const std::stop_token& stop) {
  for (steps_ = 0; steps_ < most_steps;) {
    const std::optional<std::vector<Candidate>> all = columns(stop);
    if (!all) return {std::nullopt, true, steps_};
    CoverAttempt attempt =
        smallest_cover(*all, {.size = most_size, .steps = most_steps - std::min(most_steps, steps_)}, stop);
    steps_ += attempt.steps;
    if (!attempt.cover || !note_unfounded(*attempt.cover, stop))
      return {std::move(attempt.cover), attempt.exact, steps_};
  }
  return {std::nullopt, false, steps_};
}

}  // namespace musper::combine
