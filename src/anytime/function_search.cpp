#include "anytime/function_search.hpp"

#include <set>

#include "anytime/guarding.hpp"
#include "logic/tuning.hpp"

namespace musper::anytime {

uint64_t FunctionSearch::Product::size() const {
  uint64_t count = lists.empty() ? 0 : 1;
  for (const std::vector<Rule>* list : lists) count *= list->size();
  return count;
}

Function FunctionSearch::Product::operator[](uint64_t number) const {
  Function function;
  for (const std::vector<Rule>* list : lists) {
    function.push_back(&(*list)[number % list->size()]);
    number /= list->size();
  }
  return function;
}

bool FunctionSearch::suits(const eval::Problem& problem) {
  const Space& space = problem.space;
  return space.recursion && space.max_rules > 1 && space.given.empty() && !space.has_other_targets() &&
         problem.directed != 0 && space.target_inputs != 0 &&
         std::has_single_bit(space.head().vars() & ~space.target_inputs);
}

FunctionSearch::FunctionSearch(const eval::Problem& problem, std::stop_token stop, uint64_t& steps)
    : problem_(problem), stop_(std::move(stop)), steps_(steps) {}

bool FunctionSearch::has_smaller_than(int size) const {
  return size_ < size && size_ <= std::min(space_.max_literals, space_.largest()) &&
         bytes_ < problem_.memory.anytime_calls;
}

bool FunctionSearch::run(uint64_t steps, const Offer& offer) {
  for (const uint64_t end = steps_ + steps; steps_ < end && has_smaller_than(INT32_MAX); steps_ += 4) {
    throw_if_stopped(stop_);
    if (!interpreter_ || interpreter_->bytes() > problem_.memory.anytime_calls) {
      interpreter_.emplace(problem_, stop_, steps_);
      // They are of the last one's terms.
      tables_.clear();
    }
    if (!work_) {
      if (!begin_batch(steps)) return false;
    } else if (work_->shelf->stocked < work_->inventions.size()) {
      stock();
    } else if (work_->tried == work_->targets.size() ||
               work_->targets.size() * work_->shelf->functions.size() > tuning::function_batch) {
      work_.reset();
    } else if (try_next_target(offer)) {
      return true;
    }
  }
  return false;
}

/// It passes over a batch that is empty or too large. False if it takes more steps to tell.
bool FunctionSearch::begin_batch(uint64_t most_steps) {
  if (batches_.empty()) {
    batches_ = batches_of_size(space_, interpreter_->operations(), ++size_);
    std::ranges::reverse(batches_);
    steps_ += 200 * (1 + batches_.size());
    return true;
  }
  const Batch& batch = batches_.back();
  const std::optional<Product> targets = product_of(batch.target, most_steps);
  const std::optional<Product> inventions =
      targets && targets->size() > 0 ? product_of(batch.invention, most_steps) : Product();
  if (!targets || !inventions) return false;
  if (targets->size() > 0 && targets->size() <= tuning::function_batch &&
      inventions->size() <= tuning::function_batch / 16)
    work_ = {batch, *targets, *inventions, &shelves_[batch.invention]};
  batches_.pop_back();
  return true;
}

/// Of a form with very many rules it keeps the first, unless more steps are to be had later.
std::optional<FunctionSearch::Product> FunctionSearch::product_of(const Forms& forms, uint64_t most_steps) {
  Product product;
  for (const RuleForm& form : forms) {
    if (!rules_.contains(form)) {
      RuleList list = structural_rules(space_, interpreter_->operations(), form, most_steps, steps_);
      if (list.is_cut_short && most_steps < tuning::program_steps) return std::nullopt;
      bytes_ += sizeof(Rule) * list.rules.capacity();
      rules_[form] = std::move(list.rules);
    }
    product.lists.push_back(&rules_.at(form));
    if (product.size() == 0) break;
  }
  return product;
}

/// An invention that calls the target has no table of its own.
void FunctionSearch::stock() {
  const Function function = work_->inventions[work_->shelf->stocked++];
  const RuleForm& form = work_->batch.invention.back();
  if (!form.callee && !has_new_table(form.head, function)) return;
  work_->shelf->functions.push_back(function);
  bytes_ += 3 * sizeof(Function);
}

/// A function that seldom has a value, or always the same, counts as known.
bool FunctionSearch::has_new_table(const Header& header, const Function& function) {
  const std::vector<Term> drivers = interpreter_->samples_of(header.types[0]);
  const std::vector<Term> others = interpreter_->samples_of(header.types[header.types.size() - 2]);
  uint64_t hash = 1;
  for (const TypeId type : header.types) hash = mix(hash, static_cast<uint64_t>(type));
  std::set<Term> outputs;
  size_t undefined = 0;
  steps_ += 40;
  for (size_t at = 0; at < drivers.size() && !others.empty(); ++at) {
    // The second input goes round the three largest.
    const std::array inputs{drivers[at], others[others.size() - 1 - at % std::min<size_t>(3, others.size())]};
    const Term output = interpreter_->output_of(function, inputs.data());
    if (output == no_term && 2 * ++undefined > drivers.size()) return false;
    if (output != no_term) outputs.insert(output);
    hash = mix(hash, output);
  }
  return outputs.size() > 1 && tables_.insert(hash).second;
}

bool FunctionSearch::try_next_target(const Offer& offer) {
  const Function target = work_->targets[work_->tried++];
  for (const Function& invention : work_->shelf->functions) {
    if (interpreter_->fits(target, invention)) {
      Signatures signatures;
      for (const Forms* forms : {&work_->batch.target, &work_->batch.invention}) {
        for (const RuleForm& form : *forms)
          signatures[form.head.predicate] = {form.head.types, form.head.inputs};
      }
      for (Program& program : guarded_programs(space_, *interpreter_, signatures, target, invention)) {
        if (offer({std::move(program), signatures})) return true;
      }
    } else if (!interpreter_->has_used_invention()) {
      break;
    }
  }
  return false;
}

}  // namespace musper::anytime
