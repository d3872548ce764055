// The proof of a positive ends with some rule. No rule with `addr(A,B)` can end that of `pt(v3,v1)`, nor can
// one with `load(A,C)`. The solver learns those two facts apart, and concludes for itself that no program
// made of such rules is complete. So it takes a constraint for each rule, where MUSPs take one for each
// combination.
//
// Sound for whole answers, which cover every positive. A rule that contains another concludes no more. In a
// closed world its calls hold only of positives, and a rule that concludes none can be left out. Elsewhere,
// calls are taken to succeed.
#include <cassert>
#include <set>

#include "logic/canonical.hpp"
#include "logic/tuning.hpp"
#include "prune/rules.hpp"

namespace musper::prune {
namespace {

/// Bit i stands for positive i of a target's sample.
using Marks = uint32_t;

class LastSteps {
 public:
  LastSteps(const Context& context, PredicateId target)
      : context_(context), one_step_(context.checker.tester().one_step()) {
    const eval::ExampleSet& positives = context.problem.positives;
    for (size_t at = 0; at < positives.size(); ++at) {
      if (context.space.target + positives.target(at) == target) all_.push_back(at);
    }
    // Procedures are slow on the large examples.
    const bool spreads = context.problem.background.has_only_tables;
    const size_t count = std::min(all_.size(), spreads ? tuning::concluded_positives : tuning::first_look);
    for (size_t at = 0; at < count; ++at) sample_.push_back(all_[spreads ? at * all_.size() / count : at]);
  }

  [[nodiscard]] Marks whole_sample() const { return static_cast<Marks>((uint64_t{1} << sample_.size()) - 1); }

  Marks missed_by(const Rule& rule) {
    const Program key{canonical(rule)};
    if (const std::optional<Marks> known = context_.caches.missed_positives.find(key)) return *known;
    const auto missed =
        static_cast<Marks>(sample_.empty() ? 0 : one_step_.cannot_conclude(key[0], sample_).words()[0]);
    context_.caches.missed_positives.store(key, missed);
    return missed;
  }

  bool is_useless(const Rule& rule) {
    return one_step_.is_closed_world() && missed_by(rule) == whole_sample() &&
           (all_ == sample_ || one_step_.cannot_conclude(rule, all_).count() == std::ssize(all_));
  }

  /// Appends a constraint for each least part of the rule that misses one of the `wanted` positives.
  void blame(const Rule& rule, Marks wanted, Constraints& out) {
    if (!seen_.insert(rule).second) return;
    Marks own = missed_by(rule) & wanted;
    bool has_useless_part = false;
    for (size_t at = 0; at < rule.body.size() && rule.body.size() > 1; ++at) {
      const Rule part = rule.without(at);
      if (!part.connected() || (missed_by(part) & wanted) == 0) continue;
      own &= ~missed_by(part);
      has_useless_part = has_useless_part || is_useless(part);
      blame(part, wanted, out);
    }
    if (own != 0)
      out.push_back({{Kind::no_last_step, {rule}, missed_by(rule)}, Scope::programs, Role::whole});
    if (!has_useless_part && is_useless(rule))
      out.push_back({{Kind::dead_rule, {rule}}, Scope::programs, Role::whole});
  }

 private:
  const Context& context_;
  eval::OneStep& one_step_;
  std::vector<size_t> all_;
  std::vector<size_t> sample_;
  std::set<Rule> seen_;
};

}  // namespace

bool last_steps(const Context& context, const Program& hypothesis, Constraints& out) {
  const eval::Problem& problem = context.problem;
  const Space& space = problem.space;
  if (context.job.single_rule() || context.job.role != Role::whole || context.options.noisy ||
      !context.options.pruning.musp || space.negates_inventions || !space.given.empty() ||
      problem.files.has_open_examples || !problem.contradicted.none())
    return false;

  const size_t known = out.size();
  bool rules_out = false;
  for (PredicateId target = space.target; target <= space.last_target(); ++target) {
    LastSteps steps(context, target);
    Marks unconcluded = steps.whole_sample();
    for (const Rule& rule : hypothesis) {
      if (rule.head.predicate() == target) unconcluded &= steps.missed_by(rule);
    }
    for (size_t at = 0; at < hypothesis.size(); ++at) {
      const Rule& rule = hypothesis[at];
      if (rule.head.predicate() != target) continue;
      if (unconcluded == 0 && !(context.bias.droppable.rule(at) && steps.is_useless(rule))) continue;
      steps.blame(rule, unconcluded != 0 ? unconcluded : steps.whole_sample(), out);
      rules_out = true;
    }
  }
  return rules_out && out.size() > known;
}

}  // namespace musper::prune
