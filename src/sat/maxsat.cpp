#include "sat/maxsat.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "sat/cardinality.hpp"

namespace musper::sat {

MaxSat::MaxSat(SolvedFormula& formula, const std::vector<Soft>& softs) : formula_(formula) {
  for (const Soft soft : softs) {
    if (soft.literal == falsity) {
      lower_bound_ += soft.weight;
    } else if (soft.literal != truth) {
      goals_.push_back({soft});
    }
  }
}

Clause MaxSat::assumptions() const {
  Clause literals;
  for (const Goal& goal : goals_) {
    if (goal.soft.weight > 0) literals.push_back(goal.soft.literal);
  }
  return literals;
}

/// Empty if the goals can all hold. Solving again under a core alone often shrinks it.
std::vector<size_t> MaxSat::find_core(std::vector<size_t> active) {
  for (bool first = true;; first = false) {
    Clause assumed;
    for (const size_t goal : active) assumed.push_back(goals_[goal].soft.literal);
    if (formula_.solve(assumed)) return {};
    const size_t dropped =
        std::erase_if(active, [&](size_t goal) { return !formula_.failed(goals_[goal].soft.literal); });
    infeasible_ = active.empty();
    if (active.size() <= 1 || (dropped == 0 && !first)) return active;
    std::reverse(active.begin(), active.end());
  }
}

MaxSat::Goal MaxSat::allow(int counter, size_t allowed, int64_t weight) {
  Counter& sum = counters_[static_cast<size_t>(counter)];
  if (sum.outputs.size() <= allowed)
    sum.outputs = count(formula_, sum.inputs, 2 * allowed + 1, Counting::upwards);
  return {{-sum.outputs[allowed], weight}, counter, allowed};
}

void MaxSat::relax(const std::vector<size_t>& core, std::vector<Goal>& postponed) {
  int64_t weight = INT64_MAX;
  for (const size_t goal : core) weight = std::min(weight, goals_[goal].soft.weight);
  lower_bound_ += weight;
  Clause failures;
  for (const size_t at : core) {
    Goal& goal = goals_[at];
    goal.soft.weight -= weight;
    failures.push_back(-goal.soft.literal);
    if (goal.counter >= 0 && goal.allowed + 1 < counters_[static_cast<size_t>(goal.counter)].inputs.size()) {
      postponed.push_back(allow(goal.counter, goal.allowed + 1, weight));
    }
  }
  formula_.add(failures);
  if (core.size() == 1) return;
  counters_.push_back({failures, {}});
  postponed.push_back(allow(static_cast<int>(counters_.size()) - 1, 1, weight));
}

// Heavy goals go first, and new counters wait until no more cores are found without them. Both keep the
// cores small.
bool MaxSat::minimise(int64_t limit) {
  int64_t stratum = 1;
  for (const Goal& goal : goals_) stratum = std::max(stratum, goal.soft.weight);
  std::vector<Goal> postponed;
  while (lower_bound_ < limit) {
    std::vector<size_t> active;
    for (size_t goal = 0; goal < goals_.size(); ++goal) {
      if (goals_[goal].soft.weight >= stratum) active.push_back(goal);
    }
    const std::vector<size_t> core = find_core(std::move(active));
    if (infeasible_) return false;
    if (!core.empty()) {
      relax(core, postponed);
    } else if (!postponed.empty()) {
      goals_.insert(goals_.end(), postponed.begin(), postponed.end());
      postponed.clear();
    } else if (stratum > 1) {
      stratum /= 2;
    } else {
      return true;
    }
  }
  return false;
}

void write_wcnf(std::ostream& out, const StoredFormula& hard, const std::vector<Soft>& softs,
                WcnfFormat format) {
  int64_t top = 1;
  for (const Soft soft : softs) top += soft.weight;
  const bool classic = format == WcnfFormat::classic;
  if (classic)
    out << fmt::format("p wcnf {} {} {}\n", hard.variables(), hard.clauses.size() + softs.size(), top);
  const std::string mark = classic ? std::to_string(top) : "h";
  for (const Clause& clause : hard.clauses) out << fmt::format("{} {} 0\n", mark, fmt::join(clause, " "));
  for (const Soft soft : softs) out << fmt::format("{} {} 0\n", soft.weight, soft.literal);
}

}  // namespace musper::sat
