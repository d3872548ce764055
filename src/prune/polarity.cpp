// MUSPs under negation. In
//
//     f(A):- \+ inv1(A).        inv1(A):- piece(A,B),\+ inv2(B).        inv2(B):- red(B),big(B).
//
// `f` and `inv2` lie under an even number of negations, so a further literal in their rules makes the program
// entail less. `inv1` lies under an odd number, so there a further rule does. If the program misses a
// positive, so does any with the same `inv1` and longer rules for `f` and `inv2`. If it entails a negative,
// so does any with the same `f` and `inv2` and longer rules for `inv1`. Sound by induction from the last
// invention upwards, and within a recursion on the length of a proof. A rule that may hold constants stands
// for its specialisations, so it must be among the longer ones. The rules that may be longer are first made
// as short as the failure allows.
#include "prune/rules.hpp"

namespace musper::prune {
namespace {

/// Bit i is set if rule i lies under that number of negations on some path from the target.
struct Parities {
  explicit Parities(const Program& program) {
    for (size_t at = 0; at < program.size(); ++at) {
      const uint32_t own = bit(static_cast<int>(at));
      even |= program[at].head == program[0].head ? own : 0;
      for (size_t caller = 0; caller < at; ++caller) {
        if (program[caller].head == program[at].head || !program[caller].calls(program[at].head.predicate()))
          continue;
        odd |= has_bit(even, static_cast<int>(caller)) ? own : 0;
        even |= has_bit(odd, static_cast<int>(caller)) ? own : 0;
      }
    }
  }

  uint32_t even = 0;
  uint32_t odd = 0;
};

Program without_uncalled(const Program& program) {
  const Parities parities(program);
  Program called;
  for_each_bit(parities.even | parities.odd,
               [&](int at) { called.push_back(program[static_cast<size_t>(at)]); });
  return called;
}

/// Examples of one sign that together make a program useless, by all being missed or all being entailed.
struct Witnesses {
  [[nodiscard]] bool hold_for(eval::Tester& tester, const Program& program) const {
    tester.load(program);
    return tester.logical() &&
           std::ranges::all_of(numbers, [&](size_t i) { return tester.could_entail(examples, i) == truth; });
  }
  /// The rules that must stay as they are.
  [[nodiscard]] uint32_t fixed(const Program& program) const {
    return truth == eval::Truth::no ? Parities(program).odd : Parities(program).even;
  }

  const eval::ExampleSet& examples;
  eval::Truth truth;
  std::vector<size_t> numbers = {};
};

/// Drops one literal with which the witnesses still hold, if there is one.
bool shorten(eval::Tester& tester, const Witnesses& witnesses, Program& program) {
  const uint32_t fixed = witnesses.fixed(program);
  for (size_t rule = 0; rule < program.size(); ++rule) {
    for (size_t at = program[rule].body.size(); !has_bit(fixed, static_cast<int>(rule)) && at-- > 0;) {
      Program shorter = program;
      shorter[rule] = program[rule].without(at);
      shorter = without_uncalled(shorter);
      if (!witnesses.hold_for(tester, shorter)) continue;
      program = std::move(shorter);
      return true;
    }
  }
  return false;
}

void constrain(const Context& context, const Witnesses& witnesses, Program program, Constraints& out) {
  while (context.options.pruning.musp && shorten(context.checker.tester(), witnesses, program)) continue;
  const uint32_t fixed = witnesses.fixed(program);
  const bool always = witnesses.truth == eval::Truth::yes && !context.options.noisy;
  out.push_back({{Kind::polarised, std::move(program), fixed},
                 Scope::programs,
                 always ? Role::disjunct : context.job.role,
                 always ? 0 : context.job.size});
}

}  // namespace

bool polarity(const Context& context, const Program& hypothesis, Constraints& out) {
  const eval::Problem& problem = context.problem;
  if (!problem.space.is_negated(hypothesis.back().head.predicate())) return false;
  // The space has no predicate under both an even and an odd number of negations.
  if (const Parities parities(hypothesis); (parities.even & parities.odd) != 0) return true;
  eval::Tester& tester = context.checker.tester();
  tester.load(hypothesis);
  if (!tester.logical()) return false;

  const auto can_be_fixed = [&](const Witnesses& witnesses) {
    bool plain = true;
    for_each_bit(witnesses.fixed(hypothesis), [&](int at) {
      plain = plain && !context.space.has_open_places(hypothesis[static_cast<size_t>(at)]);
    });
    return plain;
  };
  Witnesses missed{problem.positives, eval::Truth::no};
  Bitset possible(problem.positives.size(), true);
  bool incomplete = false;
  for (size_t i = 0, end = can_be_fixed(missed) ? possible.size() : 0; i < end && !incomplete; ++i) {
    if (tester.could_entail(problem.positives, i) != eval::Truth::no) continue;
    missed.numbers.push_back(i);
    possible.reset(i);
    incomplete = context.bounds.fails(possible);
  }
  Witnesses entailed{problem.negatives, eval::Truth::yes};
  const auto inconsistent = [&] {
    return std::ssize(entailed.numbers) > std::max(0, context.bounds.tolerance());
  };
  for (size_t i = 0, end = can_be_fixed(entailed) ? problem.negatives.size() : 0; i < end && !inconsistent();
       ++i) {
    if (tester.could_entail(problem.negatives, i) == eval::Truth::yes) entailed.numbers.push_back(i);
  }
  if (incomplete) constrain(context, missed, hypothesis, out);
  if (inconsistent()) constrain(context, entailed, hypothesis, out);
  return incomplete || inconsistent();
}

}  // namespace musper::prune
