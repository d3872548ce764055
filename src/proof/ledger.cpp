#include "proof/ledger.hpp"

#include <numeric>
#include <utility>

namespace musper::proof {

using check::Column;
using check::Witness;

Ledger::Ledger(check::Theory& theory, const Program& claimed)
    : theory_(theory), all_(theory.positives.size()) {
  std::iota(all_.begin(), all_.end(), 0);
  if (theory.noisy) counted_ = all_;
  for (const Rule& rule : theory.space.interacts(claimed) ? Program() : claimed)
    note_real({Witness::Kind::exact, theory.space.rule_shape(rule.size() - 1), {rule}});
  count_enough();
}

void Ledger::note_real(const Witness& rule) { real_.push_back(column_of(theory_, all_, rule)); }

/// With its repeats, as the checker does.
void Ledger::count(size_t positive) {
  std::ranges::copy_if(all_, std::back_inserter(counted_),
                       [&](size_t at) { return theory_.positives[at] == theory_.positives[positive]; });
  std::ranges::sort(counted_);
}

Column Ledger::counted_part(const Column& whole) const {
  return {whole.size,
          those_where(counted_.size(), [&](size_t at) { return whole.positives.test(counted_[at]); }),
          whole.negatives};
}

/// Until no union of the real rules is better on the counted positives, and leaves just their columns in the
/// cover.
void Ledger::count_enough() {
  for (;;) {
    check::Cover& cover = cover_.emplace(theory_, counted_.size());
    for (const Column& rule : real_) cover.add(counted_part(rule));
    const std::optional<std::vector<Column>> cheaper = cover.cheaper_choice();
    if (!cheaper) return;
    Bitset missed(all_.size(), true);
    for (const size_t at : counted_) missed.reset(at);
    for (const Column& chosen : *cheaper)
      missed -= std::ranges::find_if(real_, [&](const Column& rule) {
                  return counted_part(rule).replaces(chosen);
                })->positives;
    if (missed.none()) throw check::Rejected("a better union of rules exists, so the claim is false");
    // The positive that the fewest short rules cover is likely to be hard for others too.
    std::vector<double> ease(all_.size());
    for (const Column& rule : real_) rule.positives.for_each([&](size_t at) { ease[at] += 1.0 / rule.size; });
    std::optional<size_t> hardest;
    missed.for_each([&](size_t at) { hardest = hardest && ease[*hardest] <= ease[at] ? hardest : at; });
    count(hardest.value_or(0));
  }
}

bool Ledger::affords(const Witness& witness) {
  if (witness.shape.size() > 1) return costs_enough(theory_, witness);
  const Column column = column_of(theory_, counted_, witness);
  const check::Cover& cover = cover_.value();
  if (cover.implies(column)) return true;
  const bool is_weak = witness.kind == Witness::Kind::weak;
  if (const auto known = too_dear_.find(column.positives);
      is_weak && known != too_dear_.end() && known->second >= column.size)
    return false;
  if (!cover.cheaper_choice(&column)) return true;
  too_dear_[column.positives] = column.size;
  return false;
}

void Ledger::add(size_t position, Witness witness) {
  if (witness.kind != Witness::Kind::wrong && witness.shape.size() == 1)
    cover_.value().add(column_of(theory_, counted_, witness));
  witnesses_.emplace(position, std::move(witness));
}

size_t Ledger::make_room_for(const Witness& rule) {
  note_real(rule);
  count_enough();
  too_dear_.clear();
  size_t first = SIZE_MAX;
  for (auto& [position, witness] : std::exchange(witnesses_, {})) {
    if (witness.kind == Witness::Kind::wrong || witness.shape.size() > 1 || affords(witness)) {
      add(position, std::move(witness));
    } else {
      first = std::min(first, position);
    }
  }
  return first;
}

}  // namespace musper::proof
