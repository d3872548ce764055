#include "family/walk.hpp"

#include <algorithm>

namespace musper::family {

Walk::Walk(const Context& context, Family& family, Findings& findings)
    : context_(context),
      family_(family),
      findings_(findings),
      tester_(context.checker.tester()),
      table_(tester_, family.stem),
      rule_(family.stem),
      open_(table_.open_tests()),
      chosen_(open_.size()),
      unseen_(context.problem.positives.size()),
      entailed_(context.problem.positives.size()) {
  const Space& space = context.problem.space;
  const std::vector<Literal>& banned = context.job.bias->constraints.banned;
  table_.open_tests().for_each([&](size_t test) {
    const Literal literal = table_.tests()[test];
    if (std::binary_search(banned.begin(), banned.end(), literal) ||
        std::ranges::count(family.excluded, literal) > 0)
      open_.reset(test);
  });
  for (const VarSet need : family.needs) needs_.push_back(touching(need));
  const VarTypes types = space.types_of(rule_);
  for_each_bit(rule_.vars(), [&](int v) {
    loosely_typed_ = loosely_typed_ || !space.is_one_type(types[v]);
    const bool in_head = v < rule_.head.arity();
    const auto uses =
        std::count_if(rule_.body.begin(), rule_.body.end(), [&](Literal l) { return has_bit(l.vars(), v); });
    if (uses == (in_head ? 0 : 1) && (!space.singletons || (in_head && space.datalog)))
      needs_.push_back(touching(bit(v)));
  });
}

Walk::~Walk() { findings_.steps += table_.steps() + tester_.join().steps() - join_steps_before_; }

Body Walk::open_tests() const {
  Body tests;
  open_.for_each([&](size_t test) { tests.push_back(table_.tests()[test]); });
  return tests;
}

eval::TestSet Walk::touching(VarSet vars) const {
  TestSet tests(open_.size());
  open_.for_each([&](size_t test) {
    if ((table_.tests()[test].vars() & vars) != 0) tests.set(test);
  });
  return tests;
}

Walk::Level& Walk::level(size_t depth) {
  while (levels_.size() <= depth) levels_.push_back({table_.no_rows(), table_.no_rows(), {}, {}});
  return levels_[depth];
}

std::optional<eval::Rows> Walk::rows_of(const eval::ExampleSet& examples, const Bitset& chosen) {
  eval::Rows rows = table_.no_rows();
  for (size_t example = 0; example < examples.size(); ++example) {
    if (chosen.test(example) && !table_.add_rows(examples.args(example), example, rows)) return std::nullopt;
  }
  return rows;
}

bool Walk::push(size_t test) {
  throw_if_stopped(tester_.oracle().stop());
  const Space& space = context_.problem.space;
  if (loosely_typed_ && !space.fits(table_.tests()[test], space.types_of(rule_))) return false;
  rule_.body.push_back(table_.tests()[test]);
  chosen_.set(test);
  return true;
}

void Walk::pop(size_t test) {
  rule_.body.pop_back();
  chosen_.reset(test);
}

std::optional<eval::TestSet> Walk::repairs() const {
  const Space& space = context_.problem.space;
  const bias::Constraints& bias = context_.job.bias->constraints;
  if (rule_.body.empty()) return open_;
  if (const VarSet lacking = space.lacking(rule_); lacking != 0) return touching(lacking);
  if (bias.admits(space, rule_)) return std::nullopt;
  return bias.survives_dropping ? touching(rule_.head.vars() & ~rule_.body_vars()) : open_;
}

void Walk::drop_failing(Level& at, TestSet& tests, TestSet& allowed) {
  findings_.steps += at.positives.size() * at.positives.words() + 8 * static_cast<uint64_t>(tests.count());
  findings_.statistics.programs_tested += static_cast<uint64_t>(tests.count());
  if (const auto& dual = context_.bounds.dual_bound()) {
    // Most tests fail by this bound, which can be checked for all at once.
    allowed -= tests;
    at.positives.keep_weighty(dual->values(), dual->shortfall(unseen_, context_.job.size), tests);
    allowed |= tests;
    if (unseen_.count_common(dual->support()) == 0) return;
  }
  at.positives_by_test.compute(at.positives, entailed_.size(), tests);
  TestSet(tests).for_each([&](size_t test) {
    at.positives_by_test.read(test, entailed_);
    if (!context_.bounds.fails(entailed_ |= unseen_)) return;
    tests.reset(test);
    allowed.reset(test);
  });
}

}  // namespace musper::family
