#include "family/walk.hpp"

#include <algorithm>
#include <utility>

#include "logic/tuning.hpp"

namespace musper::family {

Walk::Walk(const Context& context, const KnownStems::View& known, Family& family, Findings& findings)
    : context_(context),
      family_(family),
      findings_(findings),
      tester_(context.checker.tester()),
      table_(tester_, family.stem),
      rule_(family.stem),
      open_(table_.open_tests()),
      chosen_(open_.size()),
      unseen_(context.problem.positives.size()),
      known_(known),
      entailed_(context.problem.positives.size()) {
  const Space& space = context.problem.space;
  find_open_tests();
  for (const VarSet need : family.needs) needs_.push_back({touching(need), need});
  for (size_t at = 0; at < rule_.body.size(); ++at) {
    const Literal literal = rule_.body[at];
    const VarSet foldable = literal.vars(space.predicates[literal.predicate()].traits.folded_places);
    // Without a test on it, the rule is that of a shorter stem with a folded literal.
    for_each_bit(foldable == 0 ? 0 : foldable & rule_.own_variables(at),
                 [&](int v) { needs_.push_back({touching(bit(v))}); });
  }
  if (context.space.skeletons) {
    const VarSet magic = space.magic_vars(rule_);
    open_.for_each([&](size_t test) {
      const Literal literal = table_.tests()[test];
      has_helpers_ = has_helpers_ || !is_subset(space.magic_vars(literal), magic) ||
                     space.lacks_threshold({.body = {literal}});
    });
  }
  const VarTypes types = space.types_of(rule_);
  for_each_bit(rule_.vars(), [&](int v) {
    loosely_typed_ = loosely_typed_ || !space.is_one_type(types[v]);
    const bool in_head = v < rule_.head.arity();
    const auto uses =
        std::count_if(rule_.body.begin(), rule_.body.end(), [&](Literal l) { return has_bit(l.vars(), v); });
    // A rule that ignores an argument cannot tell apart the examples that differ only there.
    const auto tells_apart = [&] {
      return !context.options.noisy && context.bounds.fails(context.problem.separable_without[v]);
    };
    if (uses == (in_head ? 0 : 1) &&
        (!space.singletons || (in_head && (has_bit(space.needed_in_body(rule_.head), v) || tells_apart()))))
      needs_.push_back({touching(bit(v)), bit(v)});
  });
}

Walk::~Walk() { findings_.steps += table_.steps() + tester_.join().steps() - join_steps_before_; }

void Walk::find_open_tests() {
  const std::vector<Literal>& banned = context_.bias.constraints.banned;
  if (family_.open) {
    open_ = *family_.open;
    // Cheaper families may have been opened since.
    if (family_.large) drop_shared();
  } else {
    table_.open_tests().for_each([&](size_t test) {
      const Literal literal = table_.tests()[test];
      if (std::binary_search(banned.begin(), banned.end(), literal) ||
          (family_.split_at && literal <= *family_.split_at) ||
          context_.space.is_excess_call(family_.stem, literal))
        open_.reset(test);
    });
    drop_uncallable();
    const int before = open_.count();
    known_.drop_failed(family_.stem, table_.tests(), open_);
    context_.tally.note(prune::Pruner::failed_tests, open_.count() < before);
    // Longer stems gain from knowing which of the shared tests fail.
    if (!can_grow_) drop_shared();
  }
  table_.keep_only(open_);
}

/// Those that lie too deep even if all the others help to bind their inputs.
void Walk::drop_uncallable() {
  const Space& space = context_.problem.space;
  if (!space.limits_layers()) return;
  Rule all = rule_;
  std::ranges::copy(open_tests(), std::back_inserter(all.body));
  const VarSet bound = space.bound_in_time(all);
  TestSet(open_).for_each([&](size_t test) {
    if (space.can_call(table_.tests()[test], bound)) return;
    open_.reset(test);
    too_deep_ = true;
  });
}

void Walk::drop_shared() {
  if (std::exchange(family_.stems_known, known_.size()) == known_.size()) return;
  const int before = open_.count();
  known_.drop_shared(family_.stem, family_.rank, table_.tests(), open_);
  context_.tally.note(prune::Pruner::shared_tests, open_.count() < before);
}

void Walk::narrow() {
  weigh();
  TestSet tests = open_;
  if (!tests.none()) drop_failing(node(0), tests, open_);
  if (std::exchange(is_first_, false) && can_grow_) {
    // A longer stem may bind a variable sooner, and so let a test be called that cannot be here.
    if (!family_.split_at && !too_deep_) findings_.survivors = {family_.stem, open_tests()};
    drop_shared();
  }
  family_.open = open_;
  table_.keep_only(open_);
  if (mirrors_.empty() && !open_.none()) find_mirrors();
}

void Walk::weigh() {
  const std::optional<combine::DualBound>& dual = context_.bounds.dual_bound();
  if (!dual) return;
  weights_ = node(0).positives.with_twins(dual->values());
  least_weight_ = dual->shortfall(unseen_, context_.job.size);
  weights_decide_ = unseen_.count_common(dual->support()) == 0;
}

void Walk::find_mirrors() {
  const std::vector<Renaming> renamings = automorphisms(family_.stem, tuning::stem_automorphisms);
  if (renamings.empty()) return;
  std::vector<std::pair<Literal, uint32_t>> numbers;
  table_.open_tests().for_each([&](size_t test) { numbers.emplace_back(table_.tests()[test], test); });
  std::ranges::sort(numbers);
  for (const Renaming& renaming : renamings) {
    std::vector<uint32_t>& mirror = mirrors_.emplace_back(open_.size());
    open_.for_each([&](size_t test) {
      mirror[test] =
          std::ranges::lower_bound(numbers, std::pair(table_.tests()[test].renamed(renaming), 0U))->second;
    });
  }
}

void Walk::drop_mirror_images(size_t test, TestSet& allowed) const {
  for (const std::vector<uint32_t>& mirror : mirrors_) {
    bool keeps_rule = allowed.test(mirror[test]);
    if (keeps_rule)
      chosen_.for_each([&](size_t own) { keeps_rule = keeps_rule && chosen_.test(mirror[own]); });
    if (context_.tally.note(prune::Pruner::mirror_images, keeps_rule)) allowed.reset(mirror[test]);
  }
}

bool Walk::is_full() const {
  return combine::bytes_of(findings_.candidates) > family_.allowance(context_.problem.memory);
}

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

Walk::Node& Walk::node(size_t depth) {
  while (nodes_.size() <= depth) nodes_.push_back({table_.no_rows(), table_.no_rows(), {}, {}});
  return nodes_[depth];
}

std::optional<eval::Rows> Walk::rows_of(const eval::ExampleSet& examples, const Bitset& chosen) {
  eval::Rows rows = table_.no_rows();
  // Examples that agree on the arguments in use have the same rows.
  const VarSet used = table_.head_in_use();
  TupleSet keys(std::popcount(used));
  std::vector<uint32_t> originals;
  std::vector<eval::Rows::Twin> twins;
  for (uint32_t example = 0; example < examples.size(); ++example) {
    if (!chosen.test(example)) continue;
    if (used != rule_.head.vars()) {
      eval::Tuple key{};
      eval::project(examples.args(example), rule_.head.arity(), used, key.data());
      if (const auto [number, added] = keys.insert(key.data()); !added) {
        twins.push_back({example, originals[number]});
        continue;
      }
      originals.push_back(example);
    }
    if (!table_.add_rows(examples.args(example), example, rows)) return std::nullopt;
  }
  rows.add_twins(std::move(twins));
  return rows;
}

bool Walk::push(size_t test) {
  throw_if_stopped(tester_.oracle().stop());
  const Space& space = context_.problem.space;
  if (loosely_typed_ && !space.fits(table_.tests()[test], space.types_of(rule_))) return false;
  if (space.is_excess_call(rule_, table_.tests()[test])) return false;
  rule_.body.push_back(table_.tests()[test]);
  if (context_.space.skeletons && space.exceeds_limits(rule_)) {
    rule_.body.pop_back();
    return false;
  }
  chosen_.set(test);
  return true;
}

void Walk::pop(size_t test) {
  rule_.body.pop_back();
  chosen_.reset(test);
}

std::optional<eval::TestSet> Walk::repairs() const {
  const Space& space = context_.problem.space;
  const bias::Constraints& bias = context_.bias.constraints;
  if (rule_.body.empty() && rule_.constants.empty()) return open_;
  if (const VarSet lacking = space.lacking(rule_); lacking != 0) return touching(lacking);
  if (context_.space.skeletons && !space.holds(rule_)) return open_;
  if (bias.admits(space, rule_)) return std::nullopt;
  return bias.survives_dropping ? touching(rule_.head.vars() & ~rule_.body_vars()) : open_;
}

bool Walk::has_tolerable_errors(const eval::Rows& positives, const Bitset& negatives) const {
  const RuleBounds& bounds = context_.problem.space.rule_bounds;
  if (!bounds.limits_errors()) return true;
  Bitset seen(unseen_.size());
  positives.mark_examples(seen);
  return bounds.tolerates(seen.count(), negatives.count());
}

bool Walk::needs_no_helpers() const {
  const Space& space = context_.problem.space;
  return context_.bias.constraints.survives_dropping && is_subset(rule_.head.vars(), rule_.body_vars()) &&
         !has_helpers_ && (!space.limits_layers() || is_subset(rule_.vars(), space.bound_in_time(rule_)));
}

void Walk::drop_failing(Node& at, TestSet& tests, TestSet& allowed) {
  findings_.steps += at.positives.size() * at.positives.words() + 8 * static_cast<uint64_t>(tests.count());
  findings_.statistics.programs_tested += static_cast<uint64_t>(tests.count());
  if (!weights_.empty()) {
    // Most tests fail by this bound, which can be checked for all at once.
    allowed -= tests;
    at.positives.keep_weighty(weights_, least_weight_, tests);
    allowed |= tests;
    if (weights_decide_) return;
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
