#include "combine/unions.hpp"

#include <algorithm>

#include "logic/stop.hpp"
#include "logic/tuning.hpp"

namespace musper::combine {
namespace {

/// Both programs are canonical, and so is the result.
Program united(const Program& a, const Program& b) {
  Program all;
  std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(all));
  return all;
}

/// The literals that `part` adds; nothing if the two use the names of invented predicates differently.
std::optional<int> added_size(const Program& base, const Program& part, PredicateId target) {
  const auto invented = [&](const Rule& rule) { return rule.head.predicate() != target; };
  const auto base_helpers = std::find_if(base.begin(), base.end(), invented);
  const auto part_helpers = std::find_if(part.begin(), part.end(), invented);
  const bool both_invent = base_helpers != base.end() && part_helpers != part.end();
  if (both_invent && !std::equal(base_helpers, base.end(), part_helpers, part.end())) return std::nullopt;
  int size = 0;
  for (const Rule& rule : part) size += std::binary_search(base.begin(), base.end(), rule) ? 0 : rule.size();
  return size;
}

}  // namespace

std::vector<const Candidate*> UnionBuilder::best_additions(const Candidate& base, size_t count) const {
  std::vector<std::pair<double, size_t>> ranked;
  for (size_t at = 0; at < parts_.size(); ++at) {
    const int gained = parts_[at]->positives.count_outside(base.positives);
    const std::optional<int> size =
        gained > 0 ? added_size(base.program, parts_[at]->program, space_.target) : std::nullopt;
    if (!size || *size == 0 || *size > space_.max_literals - base.size) continue;
    const double worth = objective_.merit(gained, parts_[at]->negatives.count_outside(base.negatives), *size);
    if (worth > 0) ranked.emplace_back(-worth, at);
  }
  count = std::min(count, ranked.size());
  std::partial_sort(ranked.begin(), ranked.begin() + static_cast<ptrdiff_t>(count), ranked.end());
  std::vector<const Candidate*> best(count);
  for (size_t i = 0; i < count; ++i) best[i] = parts_[ranked[i].second];
  return best;
}

/// The greedy union, supposing that it entails just what its parts do.
Candidate UnionBuilder::estimate(Candidate base, const std::stop_token& stop) const {
  for (auto next = best_additions(base, 1); !next.empty(); next = best_additions(base, 1)) {
    throw_if_stopped(stop);
    base = {united(base.program, next[0]->program), base.positives | next[0]->positives,
            base.negatives | next[0]->negatives};
  }
  return base;
}

bool UnionBuilder::adopt(Candidate& current, Program program) {
  if (std::ssize(program) > objective_.most_rules) return false;
  std::optional<Candidate> tested = judge_.test(std::move(program));
  if (!tested || objective_.compare(*tested, current) >= 0) return false;
  current = std::move(*tested);
  return true;
}

std::optional<Candidate> UnionBuilder::grow(const Candidate& seed, const Candidate& incumbent,
                                            const std::stop_token& stop) {
  if (objective_.compare(estimate(seed, stop), incumbent) >= 0) return std::nullopt;
  Candidate current = seed;
  for (bool grew = true; grew;) {
    const std::vector<const Candidate*> additions = best_additions(current, tuning::union_additions);
    grew = std::any_of(additions.begin(), additions.end(), [&](const Candidate* part) {
      return adopt(current, united(current.program, part->program));
    });
  }
  // Only the target's rules that call no invention may go, so that no definition is left uncalled.
  for (size_t at = current.program.size(); at-- > 0;) {
    const Rule& rule = current.program[at];
    const auto invented = [&](Literal literal) { return literal.predicate() > space_.target; };
    if (invented(rule.head) || std::any_of(rule.body.begin(), rule.body.end(), invented)) continue;
    Program fewer = current.program;
    fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(at));
    if (!space_.interacts(fewer) ||
        std::find(seed.program.begin(), seed.program.end(), rule) != seed.program.end())
      continue;
    if (Candidate shorter = current; adopt(shorter, std::move(fewer)) && judge_.admits(shorter.program))
      current = std::move(shorter);
  }
  return current;
}

}  // namespace musper::combine
