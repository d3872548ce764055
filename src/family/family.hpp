#pragma once

#include "family/known_stems.hpp"
#include "prune/context.hpp"

namespace musper::family {

using prune::Context;

/// The rules that add tests to a stem. The stem `f(A):- piece(A,B).` has the family
///
///     f(A):- piece(A,B),red(B).      f(A):- piece(A,B),big(B).      f(A):- piece(A,B),red(B),big(B).  ...
///
/// Once a model has shown a stem, the solver is done with it, and one join settles all these rules: those of
/// the current size now, and the longer ones as their sizes come up.
struct Family {
  Rule stem;
  /// A useful rule has a test on some variable of each of these sets.
  std::vector<VarSet> needs;
  /// If a larger family was split into this one and others: the rules with this test or a lower one are
  /// theirs.
  std::optional<Literal> split_at = std::nullopt;
  /// As KnownStems gave it, to this family or to the one that it was split from.
  Rank rank = {};
  /// How many stems were known when it last gave up the rules that it shares with them.
  size_t stems_known = 0;
  /// The tests that are still of use, once it has had a walk.
  std::optional<eval::TestSet> open = std::nullopt;
  /// Kept from one size to the next if there is room: the rows of all but the `unseen` positives, and the
  /// negative rows found so far.
  std::optional<eval::Rows> positives = std::nullopt;
  std::optional<eval::Rows> negatives = std::nullopt;
  Bitset unseen = Bitset();
  /// The bytes of the candidates that it gave at the last size.
  size_t yield = 0;
  /// Its table costs far more than choosing the tests for it does.
  bool large = false;
  /// It takes no tests. Its rules are those with the stem as their skeleton, whose values are tried one by
  /// one.
  bool skeleton = false;

  /// The bytes of candidates that it may give now. Under noise a size can bring ten times as many as the
  /// last.
  [[nodiscard]] size_t allowance(const Budget& budget) const {
    return std::clamp(16 * yield, budget.family / 24, budget.family);
  }
  /// Of its rows.
  [[nodiscard]] size_t bytes() const {
    return (positives ? positives->bytes() : 0) + (negatives ? negatives->bytes() : 0);
  }
};

/// What a turn of work has brought, families included.
struct Findings : prune::Findings {
  /// The families to be settled at this size, and at the next.
  std::vector<Family> opened;
  std::vector<Family> unfinished;
  std::optional<KnownStems::Survivors> survivors;
};

/// The literals that bind the hypothesis's variables; nothing unless it is a rule that a family can settle.
std::optional<Rule> stem_of(const Context& context, const Program& hypothesis);

/// What to test on the positives before a family is opened: the stem, with one of the member's tests for each
/// head variable that it leaves out. Nearly any stem passes while it says nothing of the output, and a few
/// MUSPs such as `f(A,B):- tail(A,B).` rule out most ways to end one. Sound because the generator brings the
/// stem again if it has a member that they spare.
Rule probe_of(const Rule& stem, const Rule& member);

/// Takes the family of a stem away from the generator, which has just given one of its members.
void open(const Context& context, const Rule& stem, const Rule& member, Findings& findings);

/// For a hypothesis with open places that no family holds. A literal with Aleph's `#` may stand several
/// times, as in `has(A,wings),has(A,beak)`, so a single rule with one is kept for the longer sizes.
void settle_skeleton(const Context& context, const Program& hypothesis, Findings& findings);

/// Settles every rule of the job's size in a family, and hands it back if a longer one could be of use.
void settle(const Context& context, const KnownStems::View& known, Family family, Findings& findings);

}  // namespace musper::family
