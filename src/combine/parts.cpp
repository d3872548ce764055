#include "combine/parts.hpp"

#include <cmath>
#include <utility>

#include "logic/canonical.hpp"

namespace musper::combine {

void PartPool::add(Candidate tested) {
  const Program& program = tested.program;
  const int cost = cost_as_part(program);
  const Usage usage =
      program.size() == 1 ? space_.usage_of(program[0]) + Usage{-program[0].head.arity()} : Usage();
  const uint64_t signature = part_signature(space_, program);
  insert({std::move(tested.program), std::move(tested.positives), std::move(tested.negatives), cost, usage,
          signature});
}

void PartPool::insert(Part part) {
  const uint64_t hash =
      mix(mix(Bitset::Hash{}(part.positives), Bitset::Hash{}(part.negatives)), part.signature);
  const uint32_t twin = index_.find(hash, [&](uint32_t id) {
    const Part& other = members_[id];
    return other.signature == part.signature && other.positives == part.positives &&
           other.negatives == part.negatives;
  });
  if (twin == IdTable::none) {
    index_.insert(hash, static_cast<uint32_t>(members_.size()));
    members_.push_back(std::move(part));
  } else if (std::pair(part.cost, part.usage.variables) <
             std::pair(members_[twin].cost, members_[twin].usage.variables)) {
    members_[twin] = std::move(part);
  }
}

void PartPool::halve() {
  std::vector<Part> all = std::exchange(members_, {});
  std::ranges::stable_sort(all, std::greater(), [](const Part& part) {
    return part.positives.count() / std::pow(std::max(1, part.cost), 2);
  });
  index_.clear();
  for (size_t at = 0; at < all.size() / 2; ++at) insert(std::move(all[at]));
}

size_t PartPool::bytes() const {
  if (members_.empty()) return 0;
  return members_.size() *
         (sizeof(Part) + sizeof(Rule) + (members_[0].positives.size() + members_[0].negatives.size()) / 8);
}

void Conjunction::add(const Part& part) {
  parts.push_back(&part);
  positives &= part.positives;
  negatives &= part.negatives;
  size += part.cost;
  usage = usage + part.usage;
}

std::optional<Candidate> Conjunction::candidate(const Space& space,
                                                const std::function<bool(const Rule&)>& admits) const {
  std::vector<const Part*> sorted = parts;
  std::ranges::sort(sorted, {}, [](const Part* part) { return std::tie(part->cost, part->program); });
  JoinedRule programs;
  for (const Part* part : sorted) programs.push_back(part->program);
  std::optional<JoinedRule> rule = ordered_parts(space, std::move(programs));
  if (!rule || size > space.max_literals) return std::nullopt;
  if (const std::optional<Rule> flat = flattened(space, *rule); flat && admits(*flat))
    return Candidate({canonical(*flat)}, positives, negatives);
  return Candidate({}, positives, negatives, {std::move(*rule)});
}

}  // namespace musper::combine
