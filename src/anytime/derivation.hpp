#pragma once

#include <map>
#include <set>

#include "anytime/bottom_clause.hpp"

namespace musper::anytime {

/// The learned predicates that a rule may call.
using Signatures = std::map<PredicateId, Signature>;

/// Draws one rule that proves a goal, given some subgoals. It works back from each output to the inputs,
/// through the calls of the goal's bottom clause, the cheap ones more often. In the place of a call it may
/// assume one of a learned predicate, or of a new invention, which leaves a subgoal:
///
///     f([u,n],[s,l]):- cons([s,l],s,[l]), ..., tail([u,n],[n]), f([n],[l]).       subgoal: f([n],[l])
///
/// Equal values mostly become one variable, but not always, since they may be equal by chance.
class Derivation {
 public:
  struct Setting {
    const Space& space;
    const TermStore& terms;
    /// The negative examples, which are never assumed.
    const std::set<GroundAtom>& refuted;
    /// It adds the inventions that it makes.
    Signatures& signatures;
    /// Whether the rule may have subgoals, and invent a predicate for one.
    bool may_assume = false;
    bool may_invent = false;
    int most_body = 0;
  };

  Derivation(const Setting& setting, const BottomClause& bottom, std::mt19937& random);

  /// Binds the outputs, and brings each input into the body. False if it fails.
  bool derive();
  /// Adds a literal on some variable, with what binds its other inputs. If it fails, the rule stays as it
  /// was.
  bool add_guard();
  /// The same with a literal that binds nothing, on values that the rule has or nearly has.
  void add_test();

  [[nodiscard]] const Rule& rule() const { return draft_.rule; }
  [[nodiscard]] const std::vector<GroundAtom>& subgoals() const { return draft_.subgoals; }

 private:
  struct Draft {
    Rule rule;
    /// By variable, the number of its value.
    std::vector<uint32_t> values;
    VarSet bound = 0;
    std::vector<GroundAtom> subgoals;
  };

  std::optional<Var> variable_for(uint32_t value, VarSet among);
  std::optional<Var> new_variable(uint32_t value);
  std::optional<Var> bound_variable(uint32_t value, VarSet excluded);
  [[nodiscard]] double cost_of(const BottomClause::Call& call, int assumed) const;
  const BottomClause::Call* choose(const std::vector<uint32_t>& calls, bool as_guard);
  bool bind(Var variable);
  bool add_call(const GroundAtom& fact, int arity, ArgSet inputs, Var anchor, bool anchor_is_input);
  bool guard(Var variable);
  std::optional<uint32_t> some_value(TypeId type, std::span<const uint32_t> taken);
  std::optional<PredicateId> invent(TypeId type, bool as_output);
  bool assume(Var variable, bool as_output);
  [[nodiscard]] bool leads_on(const GroundAtom& subgoal, ArgSet inputs) const;

  Setting setting_;
  const BottomClause& bottom_;
  std::mt19937& random_;
  Draft draft_;
  /// The variables whose makers are being chosen.
  VarSet pending_ = 0;
  /// How much a further literal lowers a call's chance.
  double thrift_;
  double assuming_;
};

}  // namespace musper::anytime
