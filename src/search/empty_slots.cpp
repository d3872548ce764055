#include "search/empty_slots.hpp"

#include <tbb/parallel_for.h>

#include <set>

#include "encode/generator.hpp"
#include "logic/tuning.hpp"

namespace musper::search {
namespace {

bool is_empty(const prune::Job& job, const Space& space, const ShapeBias& bias, size_t number,
              const ConstraintStore& store, const LearnOptions& options) {
  encode::Generator alone(options.solver, space, {job.shape[number]}, bias.constraints.of_slot(number),
                          {.rules = bias.droppable.rule(number) ? 1U : 0U}, options.stop);
  for (const auto& [constraint, source, hash] : store.entries()) {
    const auto& [kind, pattern, marked] = constraint.excluded;
    if ((kind == prune::Kind::dead_rule || kind == prune::Kind::generalisation ||
         kind == prune::Kind::within) &&
        pattern.size() == 1 && constraint.applies_to(job, space, bias))
      alone.constrain(constraint.excluded);
  }
  return !alone.may_have_next();
}

/// A long slot is seldom empty unless the bias says so, and its formula is nearly that of a whole shape.
bool is_worth_asking(const prune::Job& job, const ShapeBias& bias, size_t number, size_t jobs_with_it) {
  const Slot& slot = job.shape[number];
  return (!slot.recursive && slot.body <= tuning::probed_slot_body) ||
         (bias.constraints.violated != bias::never && jobs_with_it > 1);
}

}  // namespace

EmptySlots::Key EmptySlots::key_of(const prune::Job& job, size_t number) const {
  const ShapeBias& bias = regions_.bias_of(job.shape);
  const bool is_plain = bias.constraints.violated == bias::never && bias.droppable.all(job.shape.size());
  return {job.region, &bias, job.role, is_plain ? 0 : number, job.shape[number]};
}

bool EmptySlots::has_empty_slot(const prune::Job& job) const {
  for (size_t number = 0; has_one_head(job.shape) && number < job.shape.size(); ++number) {
    const auto known = empty_from_.find(key_of(job, number));
    if (known != empty_from_.end() && known->second <= job.size) return true;
  }
  return false;
}

// Slot by slot, so that an empty one spares the questions about those that follow it.
void EmptySlots::sift(std::vector<prune::Job>& jobs, const ConstraintStore& store,
                      const LearnOptions& options) {
  std::set<Key> asked;
  for (size_t number = 0; number <= limits::rules; ++number) {
    std::erase_if(jobs, [&](const prune::Job& job) { return has_empty_slot(job); });
    std::map<Key, size_t> jobs_with;
    std::vector<std::pair<const prune::Job*, Key>> askers;
    for (const prune::Job& job : jobs) {
      if (number >= job.shape.size() || !has_one_head(job.shape)) continue;
      const Key key = key_of(job, number);
      if (is_worth_asking(job, *key.bias, number, ++jobs_with[key]) && asked.insert(key).second)
        askers.emplace_back(&job, key);
    }
    std::vector<uint8_t> answers(askers.size());
    tbb::parallel_for(size_t{0}, askers.size(), [&](size_t at) {
      const auto& [job, key] = askers[at];
      answers[at] = is_empty(*job, regions_.space_of(*job), *key.bias, number, store, options) ? 1 : 0;
    });
    for (size_t at = 0; at < askers.size(); ++at) {
      if (answers[at] != 0) empty_from_[askers[at].second] = askers[at].first->size;
    }
  }
}

}  // namespace musper::search
