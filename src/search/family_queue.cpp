#include "search/family_queue.hpp"

#include <limits>
#include <utility>

#include "logic/tuning.hpp"

namespace musper::search {

FamilyQueue::FamilyQueue(const eval::Problem& problem, Budget budget)
    : budget_(budget),
      repeats_skeletons_(std::ranges::any_of(problem.space.predicates,
                                             [](const Predicate& predicate) {
                                               return predicate.traits.opening && !predicate.traits.numerical;
                                             })),
      most_solutions_(static_cast<double>(budget.large_rows) /
                      static_cast<double>(1 + problem.positives.size())) {}

void FamilyQueue::start_size(prune::Job job) {
  job_ = std::move(job);
  due_.clear();
  large_.clear();
  for (family::Family& family : std::exchange(later_, {})) make_due(std::move(family));
  row_bytes_ = later_bytes_ = 0;
}

FamilyQueue FamilyQueue::branch() {
  std::vector<std::optional<eval::Rows>> rows;
  for (family::Family& family : later_) rows.push_back(std::exchange(family.positives, std::nullopt));
  FamilyQueue copy = *this;
  copy.known_ = std::make_shared<family::KnownStems>(*known_);
  for (size_t at = 0; at < rows.size(); ++at) later_[at].positives = std::move(rows[at]);
  return copy;
}

// A round holds all its candidates until it ends, so the families' allowances must fit its budget. Many
// threads come with more memory.
std::vector<family::Family> FamilyQueue::take_some(bool coming, size_t threads, size_t rounds) {
  const size_t least = std::max(tuning::families_at_least, 2 * threads);
  const size_t most = std::max(tuning::families_at_most / rounds, 8 * threads);
  std::vector<family::Family> taken;
  taken.reserve(std::min(most, due_.size() + large_.size()));
  size_t large_left = due_.empty() && (!coming || is_crowded()) ? most : early_large_;
  for (size_t bytes = 0; taken.size() < (bytes < budget_.round / rounds ? most : least);
       bytes += taken.back().allowance(budget_)) {
    if (!due_.empty()) {
      taken.push_back(std::move(due_.front()));
      due_.pop_front();
    } else if (!large_.empty() && large_left-- > 0) {
      taken.push_back(std::move(large_.extract(large_.begin()).mapped()));
    } else {
      break;
    }
  }
  return taken;
}

void FamilyQueue::pace(bool had_spare_time) {
  early_large_ =
      had_spare_time ? std::min(large_.size(), 2 + early_large_ + early_large_ / 2) : early_large_ * 2 / 3;
}

void FamilyQueue::merge(family::Findings& findings, bool from_loop) {
  const size_t yield = combine::bytes_of(findings.candidates);
  if (findings.survivors && !overflowed_) known_->add(*findings.survivors);
  for (family::Family& family : findings.opened)
    from_loop && !family.skeleton ? open(std::move(family)) : make_due(std::move(family));
  for (family::Family& family : findings.unfinished) {
    family.yield = yield;
    keep(std::move(family));
  }
  overflowed_ |= !repeats_skeletons_ && known_->bytes() + later_bytes_ > budget_.stems;
  if (overflowed_) later_.clear();
}

// A stem comes twice if two cubes meet it in one round, or if a generator had no room for its constraint.
void FamilyQueue::open(family::Family family) {
  if (overflowed_ && known_->contains(family.stem)) return;
  const std::optional<family::Rank> rank = overflowed_ ? family::Rank{std::numeric_limits<double>::infinity()}
                                                       : known_->add(family.stem, family.rank.solutions);
  if (!rank) return;
  family.rank = *rank;
  make_due(std::move(family));
}

void FamilyQueue::make_due(family::Family family) {
  const double solutions = family.rank.solutions;
  family.large = solutions > most_solutions_;
  if (!family.large) return due_.push_back(std::move(family));
  large_.emplace(solutions, std::move(family));
}

void FamilyQueue::keep(family::Family family) {
  if (row_bytes_ + family.bytes() > budget_.rows) family.positives = family.negatives = std::nullopt;
  row_bytes_ += family.bytes();
  later_bytes_ +=
      sizeof(family::Family) + ((family.open ? family.open->size() : 0) + family.unseen.size()) / 8;
  later_.push_back(std::move(family));
}

}  // namespace musper::search
