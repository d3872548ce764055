#include "anytime/derivation.hpp"
#include "anytime/chance.hpp"

#include <cmath>

namespace musper::anytime {

Derivation::Derivation(const Setting& setting, const BottomClause& bottom, std::mt19937& random)
    : setting_(setting),
      bottom_(bottom),
      random_(random),
      thrift_(std::array{0.7, 1.5, 3.0}[random() % 3]),
      assuming_(setting.may_assume ? std::array{0.0, 0.15, 0.4, 0.7}[random() % 4] : 0) {
  const PredicateId predicate = bottom.head().predicate;
  draft_.rule.head = setting.space.head_of(predicate);
  draft_.values.assign(bottom.head().args.begin(), bottom.head().args.begin() + draft_.rule.head.arity());
  draft_.bound = bottom.inputs();
}

bool Derivation::derive() {
  const int arity = draft_.rule.head.arity();
  for (int turn = 0, first = arity == 0 ? 0 : static_cast<int>(random_() % 16); turn < arity; ++turn) {
    const auto variable = static_cast<Var>((first + turn) % arity);
    if (!has_bit(draft_.bound, variable) && !bind(variable)) return false;
  }
  for (Var variable = 0; variable < arity; ++variable) {
    if (!has_bit(draft_.rule.body_vars(), variable) && !guard(variable) &&
        has_bit(setting_.space.needed_in_body(draft_.rule.head), variable))
      return false;
  }
  return !draft_.rule.body.empty();
}

bool Derivation::add_guard() {
  const Draft before = draft_;
  for (int attempt = 0; attempt < 4 && !draft_.values.empty(); ++attempt) {
    // A variable that is used once says nothing yet.
    const VarSet lone = draft_.rule.own_variables(random_() % draft_.rule.body.size());
    const auto variable =
        static_cast<Var>(lone != 0 && chance(random_, 0.7)
                             ? (chance(random_, 0.5) ? std::countr_zero(lone) : std::bit_width(lone) - 1)
                             : random_() % draft_.values.size());
    if (guard(variable) && draft_.rule.body.size() > before.rule.body.size()) return true;
    draft_ = before;
    pending_ = 0;
  }
  return false;
}

void Derivation::add_test() {
  const Draft before = draft_;
  const BottomClause::Call* const test = choose(bottom_.tests(), true);
  const std::optional<Var> first = test == nullptr ? std::nullopt : bound_variable(test->fact.args[0], 0);
  if (first && add_call(test->fact, std::popcount(test->inputs), test->inputs, *first, true)) return;
  draft_ = before;
  pending_ = 0;
}

std::optional<Var> Derivation::variable_for(uint32_t value, VarSet among) {
  std::optional<Var> chosen;
  uint32_t seen = 0;
  for_each_bit(among & first_bits(static_cast<int>(draft_.values.size())), [&](int v) {
    if (draft_.values[v] == value && random_() % ++seen == 0) chosen = static_cast<Var>(v);
  });
  return chosen && chance(random_, 0.92) ? chosen : std::nullopt;
}

std::optional<Var> Derivation::new_variable(uint32_t value) {
  if (std::ssize(draft_.values) == limits::variables) return std::nullopt;
  draft_.values.push_back(value);
  return static_cast<Var>(draft_.values.size() - 1);
}

std::optional<Var> Derivation::bound_variable(uint32_t value, VarSet excluded) {
  std::optional<Var> variable = variable_for(value, ~excluded & ~pending_);
  if (!variable) variable = new_variable(value);
  return variable && (has_bit(draft_.bound, *variable) || bind(*variable)) ? variable : std::nullopt;
}

/// The further literals that its inputs take, where one that is assumed takes so many.
double Derivation::cost_of(const BottomClause::Call& call, int assumed) const {
  double cost = 0;
  for_each_bit(call.inputs, [&](int at) {
    int own = std::min(bottom_.values()[call.fact.args[at]].cost, assumed);
    for (size_t v = 0; v < draft_.values.size() && own > 0; ++v) {
      if (draft_.values[v] == call.fact.args[at])
        own = has_bit(draft_.bound, static_cast<int>(v)) ? 0
              : has_bit(pending_, static_cast<int>(v))   ? own + 3
                                                         : own;
    }
    cost += own;
  });
  return cost;
}

/// A guard that brings no new value is the likeliest to exclude something.
const BottomClause::Call* Derivation::choose(const std::vector<uint32_t>& calls, bool as_guard) {
  constexpr size_t most_weighed = 400;
  const BottomClause::Call* chosen = nullptr;
  double total = 0;
  // The first are the cheapest.
  for (const uint32_t number : std::span(calls).first(std::min(calls.size(), most_weighed))) {
    const BottomClause::Call& call = bottom_.calls()[number];
    double cost = cost_of(call, assuming_ > 0 ? 3 : BottomClause::unreachable);
    if (cost + static_cast<double>(draft_.rule.body.size()) >= setting_.most_body + 2) continue;
    for_each_bit(first_bits(setting_.space.predicates[call.fact.predicate].arity) & ~call.inputs,
                 [&](int at) {
                   const bool is_known = std::ranges::count(draft_.values, call.fact.args[at]) > 0;
                   cost += as_guard && !is_known ? 0.5 : 0;
                 });
    const double weight = std::exp(-thrift_ * cost);
    total += weight;
    if (chance(random_, weight / total)) chosen = &call;
  }
  return chosen;
}

bool Derivation::bind(Var variable) {
  if (std::ssize(draft_.rule.body) + std::popcount(pending_) >= setting_.most_body) return false;
  const BottomClause::Value& value = bottom_.values()[draft_.values[variable]];
  pending_ |= bit(variable);
  // What the inputs do not lead to must be assumed at some point, and what they do seldom needs to be.
  const bool assumes =
      chance(random_, value.cost < BottomClause::unreachable && variable >= draft_.rule.head.arity()
                          ? assuming_ / 1.5
                          : assuming_);
  const BottomClause::Call* const call = assumes ? nullptr : choose(value.makers, false);
  const bool bound = call != nullptr
                         ? add_call(call->fact, setting_.space.predicates[call->fact.predicate].arity,
                                    call->inputs, variable, false)
                         : assuming_ > 0 && assume(variable, true);
  pending_ &= ~bit(variable);
  return bound;
}

bool Derivation::guard(Var variable) {
  if (chance(random_, assuming_ / 2)) return assume(variable, false);
  const BottomClause::Call* const call = choose(bottom_.values()[draft_.values[variable]].users, true);
  return call != nullptr && add_call(call->fact, setting_.space.predicates[call->fact.predicate].arity,
                                     call->inputs, variable, call->inputs != 0);
}

/// The `anchor` takes the first place that has its value, among the inputs or among the outputs.
bool Derivation::add_call(const GroundAtom& fact, int arity, ArgSet inputs, Var anchor,
                          bool anchor_is_input) {
  std::array<Var, limits::arity> args{};
  VarSet used = bit(anchor);
  bool is_placed = false;
  for (const bool is_input : {true, false}) {
    for (int at = 0; at < arity; ++at) {
      if (has_bit(inputs, at) != is_input) continue;
      std::optional<Var> variable;
      if (!is_placed && is_input == anchor_is_input && draft_.values[anchor] == fact.args[at]) {
        variable = anchor;
        is_placed = true;
      } else if (is_input) {
        variable = bound_variable(fact.args[at], used);
      } else {
        variable = variable_for(fact.args[at], ~used & ~pending_);
        if (!variable) variable = new_variable(fact.args[at]);
      }
      if (!variable) return false;
      used |= bit(args[at] = *variable);
    }
  }
  const Literal literal(fact.predicate, std::span(args).first(static_cast<size_t>(arity)));
  if (std::ranges::count(draft_.rule.body, literal) == 0) draft_.rule.body.push_back(literal);
  draft_.bound |= used;
  return std::ssize(draft_.rule.body) <= setting_.most_body;
}

/// One that the rule has, or else one that is cheap to bind.
std::optional<uint32_t> Derivation::some_value(TypeId type, std::span<const uint32_t> taken) {
  constexpr size_t most_weighed = 60;
  const std::vector<BottomClause::Value>& values = bottom_.values();
  std::optional<uint32_t> chosen;
  double total = 0;
  for (uint32_t number = 0; number < std::min(values.size(), most_weighed); ++number) {
    if (!are_compatible(values[number].type, type) || values[number].cost >= setting_.most_body) continue;
    const bool is_held = std::ranges::count(draft_.values, number) > 0;
    const double weight = std::exp(-1.5 * (is_held ? 0.5 : values[number].cost) -
                                   (std::ranges::count(taken, number) > 0 ? 3 : 0));
    total += weight;
    if (chance(random_, weight / total)) chosen = number;
  }
  return chosen;
}

/// The last argument has the type of the value in hand. The others have theirs once they have values.
std::optional<PredicateId> Derivation::invent(TypeId type, bool as_output) {
  const Space& space = setting_.space;
  for (int number = 0; number + 1 < space.max_rules; ++number) {
    if (setting_.signatures.lower_bound(space.invented(number, 1)) !=
        setting_.signatures.upper_bound(space.invented(number, space.invented_arity)))
      continue;
    const int arity =
        std::min(space.invented_arity, (as_output ? 2 : 1) + (chance(random_, 0.4) ? 1 : 0) *
                                                                 (as_output && chance(random_, 0.5) ? 0 : 1));
    Signature signature{std::vector<TypeId>(static_cast<size_t>(arity), any_type),
                        first_bits(as_output ? arity - 1 : arity)};
    signature.types.back() = type;
    if (!setting_.signatures.at(draft_.rule.head.predicate()).inputs) signature.inputs.reset();
    setting_.signatures[space.invented(number, arity)] = std::move(signature);
    return space.invented(number, arity);
  }
  return std::nullopt;
}

/// Whether a call of the rule's own predicate is on other arguments, and no larger ones.
bool Derivation::leads_on(const GroundAtom& subgoal, ArgSet inputs) const {
  if (subgoal.predicate != draft_.rule.head.predicate()) return true;
  int64_t growth = 0;
  bool differs = false;
  for_each_bit(inputs, [&](int at) {
    const Term own = bottom_.values()[bottom_.head().args[at]].term;
    differs = differs || own != subgoal.args[at];
    growth += static_cast<int64_t>(eval::term_weight(setting_.terms, subgoal.args[at])) -
              static_cast<int64_t>(eval::term_weight(setting_.terms, own));
  });
  return differs && growth <= 0;
}

bool Derivation::assume(Var variable, bool as_output) {
  const Space& space = setting_.space;
  const uint32_t own = draft_.values[variable];
  const TypeId type = bottom_.values()[own].type;
  const PredicateId head = draft_.rule.head.predicate();
  std::vector<std::pair<PredicateId, int>> places;
  for (const auto& [id, signature] : setting_.signatures) {
    if (id == head ? !space.recursion
                   : !space.mutual_recursion && (space.is_target(id) ? !space.is_target(head) : id < head))
      continue;
    for (int at = 0; at < std::ssize(signature.types); ++at) {
      if (are_compatible(signature.types[at], type) &&
          (!signature.inputs || has_bit(*signature.inputs, at) != as_output))
        places.emplace_back(id, at);
    }
  }
  const bool is_new = setting_.may_invent && random_() % (places.size() + 2) < 2 &&
                      (setting_.signatures.rbegin()->first <= space.last_target() || chance(random_, 0.2));
  const std::optional<PredicateId> invention = is_new ? invent(type, as_output) : std::nullopt;
  if (invention) places = {{*invention, space.predicates[*invention].arity - 1}};
  if (places.empty()) return false;
  const auto [id, place] = places[random_() % places.size()];
  Signature& signature = setting_.signatures.at(id);
  const auto arity = static_cast<int>(signature.types.size());
  GroundAtom fact{id};
  GroundAtom subgoal{id};
  std::vector<uint32_t> taken{own};
  for (int at = 0; at < arity; ++at) {
    const std::optional<uint32_t> value = at == place ? own : some_value(signature.types[at], taken);
    if (!value) return false;
    taken.push_back(fact.args[at] = *value);
    subgoal.args[at] = bottom_.values()[*value].term;
    if (invention) signature.types[at] = bottom_.values()[*value].type;
  }
  if (setting_.refuted.contains(subgoal) || !leads_on(subgoal, signature.inputs.value_or(first_bits(arity))))
    return false;
  draft_.subgoals.push_back(subgoal);
  if (!add_call(fact, arity, signature.inputs.value_or(first_bits(arity) & ~(as_output ? bit(place) : 0)),
                variable, !as_output))
    return false;
  // A call whose inputs are constants stands for a constant.
  const Rule& rule = draft_.rule;
  return !signature.inputs || (rule.body.back().vars(*signature.inputs) &
                               rule.without(rule.body.size() - 1).reach(bottom_.inputs())) != 0;
}

}  // namespace musper::anytime
