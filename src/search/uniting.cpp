#include "search/uniting.hpp"

#include "logic/tuning.hpp"

namespace musper::search {

Uniting::Uniting(Explorer& explorer, const Schedule& schedule)
    : explorer_(explorer),
      schedule_(schedule),
      next_size_(explorer.problem().space.shortest_body() + 1),
      patience_(explorer.problem().memory.union_steps) {}

uint64_t Uniting::steps_left() const {
  const uint64_t share = std::max(patience_, (explorer_.steps() - spent_) / tuning::union_share);
  return share - std::min(share, spent_);
}

void Uniting::follow(int size, const prune::Knowledge& known) {
  const combine::Combiner& combiner = explorer_.combiner();
  known_ = known;
  // A size that was given up is begun again, which is worth it only with more steps.
  while (schedule_.rations_unions() && next_size_ <= size && steps_left() > 2 * wasted_ &&
         schedule_.is_wanted(next_size_)) {
    const uint64_t first_step = explorer_.steps();
    const int64_t saving = combiner.objective().saving(combiner.best());
    last_step_ = first_step + steps_left();
    // The progress that is shown stays that of the proof.
    const bool exhausted = explorer_.exhaust({size, schedule_.programs_for_unions(next_size_)}, *this);
    explorer_.combine(Effort::thorough);
    const uint64_t taken = explorer_.steps() - first_step;
    spent_ += taken;
    wasted_ = exhausted ? 0 : taken;
    if (combiner.objective().saving(combiner.best()) > saving)
      patience_ = std::max(patience_, tuning::union_share * spent_);
    if (!exhausted) return;
    ++next_size_;
  }
}

}  // namespace musper::search
