#include "eval/used_instances.hpp"

#include "eval/proof_graph.hpp"
#include "logic/tuning.hpp"

namespace musper::eval {

const UsedInstances::Tables* UsedInstances::of(const Program& program) {
  auto entry = known_.find(program);
  if (entry == known_.end()) {
    if (kept_ > tuning::instances_kept) known_.clear();
    kept_ = known_.empty() ? 0 : kept_;
    entry = known_.emplace(program, collect(program)).first;
    kept_ += 16;
    for (size_t rule = 0; entry->second && rule < program.size(); ++rule)
      kept_ += (*entry->second)[rule].negatives.size();
  }
  return entry->second ? &*entry->second : nullptr;
}

std::optional<UsedInstances::Tables> UsedInstances::collect(const Program& program) {
  const Problem& problem = tester_.problem();
  tester_.load(program);
  if (!tester_.logical()) return std::nullopt;
  Tables tables(program.size());
  size_t count = 0;
  for (uint32_t negative = 0; negative < problem.negatives.size(); ++negative) {
    const auto add = [&](size_t rule, const Bindings& values) {
      // The given rules come after the program's own.
      if (rule >= program.size()) return;
      ++count;
      tables[rule].negatives.push_back(negative);
      for_each_bit(program[rule].vars(), [&](int v) { tables[rule].values.push_back(values[v]); });
    };
    if (!ProofGraph::for_each_instance(tester_, problem.negatives, negative, add) ||
        count > tuning::instances_per_program)
      return std::nullopt;
  }
  const Fixpoint::Observer ignore = [](const RulePlan&, VarSet, const Bindings&) {};
  for (size_t positive = 0; positive < problem.positives.size(); ++positive) {
    if (!tester_.observe(problem.positives, positive, ignore, Fixpoint::Oversize::cuts_off))
      return std::nullopt;
  }
  return tables;
}

}  // namespace musper::eval
