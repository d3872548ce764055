#include "search/exact_join.hpp"

#include "logic/stop.hpp"

namespace musper::search {
namespace {

using combine::Conjunction;
using Parts = std::vector<const combine::Part*>;

class ExactJoin {
 public:
  ExactJoin(const prune::Context& context, prune::Findings& findings)
      : context_(context), findings_(findings) {}

  /// `open` are the parts that no earlier branch has tried. Returns whether the size cut a branch short.
  bool visit(const Conjunction& conjunction, Parts open) {
    throw_if_stopped(context_.options.stop);
    ++findings_.statistics.programs_tested;
    const bool consistent = conjunction.negatives.none();
    const bool valid = (consistent || context_.options.noisy) && offer(conjunction);
    if (valid && consistent) return false;
    std::erase_if(open, [&](const combine::Part* part) {
      return context_.bounds.fails(conjunction.positives & part->positives);
    });
    // What is not yet a rule may need any part, for a head variable or an input.
    Bitset to_exclude = conjunction.negatives;
    if (!consistent && !context_.options.noisy) to_exclude = hardest(to_exclude, open);
    const auto others = std::stable_partition(open.begin(), open.end(), [&](const combine::Part* part) {
      return (valid || (!consistent && !context_.options.noisy)) && to_exclude.subset_of(part->negatives);
    });
    bool unfinished = false;
    for (ptrdiff_t left = open.end() - others; left > 0; --left) {
      Conjunction longer = conjunction;
      longer.add(*open.back());
      open.pop_back();
      unfinished = longer.size > context_.job.size || visit(longer, open) || unfinished;
    }
    return unfinished;
  }

 private:
  /// Returns whether the parts make a rule.
  bool offer(const Conjunction& conjunction) {
    const Space& space = context_.problem.space;
    std::optional<combine::Candidate> rule = conjunction.candidate(space, [](const Rule&) { return false; });
    if (rule && conjunction.size == context_.job.size &&
        !context_.bounds.is_dominated(rule->positives, rule->negatives))
      findings_.candidates.push_back(*rule);
    return rule.has_value();
  }

  /// Of the first few negatives, the one that the fewest parts exclude.
  static Bitset hardest(const Bitset& negatives, const Parts& open) {
    int left = 8;
    std::pair<ptrdiff_t, size_t> best{PTRDIFF_MAX, 0};
    negatives.for_each([&](size_t example) {
      const auto excludes = [&](const combine::Part* part) { return !part->negatives.test(example); };
      if (left-- > 0) best = std::min(best, {std::ranges::count_if(open, excludes), example});
    });
    Bitset one(negatives.size());
    one.set(best.second);
    return one;
  }

  const prune::Context& context_;
  prune::Findings& findings_;
};

}  // namespace

bool join_exactly(const prune::Context& context, const std::vector<combine::Part>& parts,
                  prune::Findings& findings) {
  const Timing timing(findings.statistics.seconds.combine);
  Parts open;
  for (const combine::Part& part : parts) open.push_back(&part);
  return ExactJoin(context, findings)
      .visit({context.problem.positives.size(), context.problem.negatives.size()}, open);
}

}  // namespace musper::search
