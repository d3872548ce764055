#include "encode/slot.hpp"

#include <algorithm>
#include <utility>

#include "logic/bitset.hpp"
#include "logic/tuning.hpp"
#include "sat/cardinality.hpp"

namespace musper::encode {
namespace {

template <class Visit>
void for_each_subset(VarSet vars, Visit visit) {
  for (VarSet subset = vars; subset != 0; subset = (subset - 1) & vars) visit(subset);
}

}  // namespace

SlotEncoding::SlotEncoding(sat::Formula& formula, const Space& space, const Shape& shape, size_t slot,
                           const bias::Constraints& bias, const Cube& cube)
    : formula_(formula),
      space_(space),
      slot_(shape[slot]),
      modes_(modes_in(space, shape)),
      head_types_(space.types_of({slot_.head, {}})),
      first_(formula.variables() + 1) {
  SlotContents contents(space, shape, slot, modes_, bias, cube);
  variables_ = contents.variables;
  sorts_types_ = contents.sorts_types;
  literals_ = std::move(contents.literals);
  sat::Clause recursive_calls;
  for (const Literal literal : literals_) {
    numbers_.insert(mix(1, literal.code()), static_cast<uint32_t>(variables_of_literals_.size()));
    const Lit present = variables_of_literals_.emplace_back(formula.new_variable());
    if (literal.predicate() == slot_.head.predicate() || space.reads_own_positives(literal))
      recursive_calls.push_back(present);
  }
  for (const Literal literal : literals_) groups_[literal.vars()].members.push_back(has(literal));
  space.metarules.empty() ? add_length() : add_instances(shape);
  add_calls();
  if (slot_.recursive && space.max_recursive_calls == 1) sat::add_exactly(formula, recursive_calls, 1);
  const bool has_several = slot_.recursive && space.max_recursive_calls > 1;
  if (has_several) formula.add(recursive_calls);
  if (has_several || space.has_own_positives)
    sat::add_at_most(formula, recursive_calls, static_cast<size_t>(space.max_recursive_calls));
  add_variable_clauses();
  add_types(contents);
  for (const auto& [question, answer] : cube) {
    if (question.slot == slot) decide(question, answer);
  }
  if (!space.metarules.empty()) return;
  if (space.max_layers < slot_.body) add_layers();
  for (int v = slot_.head.arity(); bias.symmetric && v + 1 < variables_; ++v) add_order(v);
  if (variables_ <= tuning::eager_variables) add_all_support();
  if (variables_ <= tuning::eager_variables && space.unsplit) forbid_splits();
}

// Literals that give the group's variables different types exclude each other. So their counts need not be
// added up, which would take many more variables.
std::vector<Lit> SlotEncoding::count_group(const Group& group, size_t most, sat::Counting counting) {
  std::map<VarTypes, sat::Clause> by_types;
  for (const Lit member : group.members) {
    const Literal literal = literals_[static_cast<size_t>(member - first_)];
    VarTypes types{};
    for (int i = 0; i < literal.arity(); ++i) {
      types[literal.arg(i)] = space_.predicates[literal.predicate()].types[i];
      if (types[literal.arg(i)] == any_type) return sat::count(formula_, group.members, most, counting);
    }
    by_types[types].push_back(member);
  }
  std::vector<sat::Clause> reasons;
  for (const auto& entry : by_types) {
    const std::vector<Lit> counted = sat::count(formula_, entry.second, most, counting);
    reasons.resize(std::max(reasons.size(), counted.size()));
    for (size_t at = 0; at < counted.size(); ++at) reasons[at].push_back(counted[at]);
  }
  std::vector<Lit> outputs;
  outputs.reserve(reasons.size());
  for (const sat::Clause& some : reasons) outputs.push_back(formula_.any_of(some));
  return outputs;
}

// The literals are counted group by group, and the groups by their highest variable. So the solver sees that
// some variables take too many literals to bind, without trying each choice of those literals.
void SlotEncoding::add_length() {
  const auto length = static_cast<size_t>(slot_.body);
  const sat::Counting counting = slot_.at_most ? sat::Counting::upwards : sat::Counting::capped;
  const size_t most = slot_.at_most ? length + 1 : length;
  // A stem has one literal of a group at most. Counting further would only put off a few stems to a later
  // size.
  const size_t most_in_group = slot_.at_most ? 2 : most;
  std::vector<std::vector<std::vector<Lit>>> by_highest(static_cast<size_t>(variables_) + 1);
  sat::Clause some;
  for (auto& [vars, group] : groups_) {
    const std::vector<Lit>& counted =
        by_highest[std::bit_width(vars)].emplace_back(count_group(group, most_in_group, counting));
    group.any = counted.empty() ? sat::falsity : counted[0];
    if (slot_.at_most && group.members.size() > 1) {
      sat::Clause reasons = group.members;
      reasons.push_back(-group.any);
      formula_.add(reasons);
    }
    some.push_back(group.any);
  }
  std::vector<std::vector<Lit>> counts;
  counts.reserve(by_highest.size());
  for (const auto& groups : by_highest) counts.push_back(sat::add_up(formula_, groups, most, counting));
  std::erase(counts, std::vector<Lit>());
  std::vector<Lit> total = sat::add_up(formula_, counts, most, counting);
  total.resize(most, sat::falsity);
  if (slot_.at_most) {
    formula_.add(some);
    longer_than_ = std::move(total);
  } else if (length > 0) {
    formula_.add({total[length - 1]});
  }
}

// One selector for each instance, which holds just if the body is that instance.
void SlotEncoding::add_instances(const Shape& shape) {
  fully_supported_ = true;
  for (auto& entry : groups_) entry.second.any = formula_.any_of(entry.second.members);
  std::vector<Literal> heads;
  for (const Slot& other : shape) heads.push_back(other.head);
  std::vector<sat::Clause> holders(literals_.size());
  sat::Clause selectors;
  for (const Metarule& metarule : space_.metarules) {
    if (metarule.head != slot_.head || std::ssize(metarule.body) != slot_.body ||
        metarule.recursive() != slot_.recursive)
      continue;
    for (const Rule& instance : metarule.instances(heads)) {
      const auto is_absent = [&](Literal literal) { return has(literal) == sat::falsity; };
      if (std::ranges::any_of(instance.body, is_absent) || instances_.contains(instance)) continue;
      const Lit selector = instances_[instance] = selectors.emplace_back(formula_.new_variable());
      for (const Literal literal : instance.body) {
        formula_.add({-selector, has(literal)});
        holders[static_cast<size_t>(has(literal) - first_)].push_back(selector);
      }
    }
  }
  sat::add_exactly(formula_, selectors, 1);
  for (size_t at = 0; at < holders.size(); ++at) {
    holders[at].push_back(-has(literals_[at]));
    formula_.add(holders[at]);
  }
}

void SlotEncoding::append_difference(const Rule& rule, sat::Clause& clause) const {
  if (!instances_.empty()) return clause.push_back(-instances_.at(rule));
  for (const Literal literal : rule.body) clause.push_back(-has(literal));
}

void SlotEncoding::add_calls() {
  bool directed = false;
  for (const Literal literal : literals_) {
    for (const ArgSet mode : modes_[literal.predicate()]) {
      directed = directed || mode != 0;
      const VarSet inputs = literal.vars(mode);
      if (inputs != literal.vars()) calls_[{inputs, literal.vars()}].members.push_back(has(literal));
    }
  }
  // The entry with no variables supports nothing, but marks the slot as directed.
  directed ? void(calls_[{0, 0}]) : calls_.clear();
  for (auto& [call, group] : calls_) {
    const auto whole = groups_.find(call.second);
    const bool is_whole = whole != groups_.end() && whole->second.members == group.members;
    group.any = is_whole ? whole->second.any : formula_.any_of(group.members);
    if (!is_whole && group.members.size() > 1) formula_.add({-group.any, whole->second.any});
  }
}

// Each variable has a literal for each layer, which may be true only if it is bound by then.
void SlotEncoding::add_layers() {
  std::vector<Lit> bound(static_cast<size_t>(variables_));
  for (int v = 0; v < variables_; ++v) bound[v] = has_bit(slot_.inputs, v) ? sat::truth : sat::falsity;
  std::map<VarSet, Lit> known;
  const auto all_bound = [&](VarSet inputs) {
    const auto [entry, added] = known.try_emplace(inputs);
    sat::Clause unbound;
    for_each_bit(added ? inputs : 0, [&](int v) { unbound.push_back(-bound[v]); });
    return added ? entry->second = -formula_.any_of(unbound) : entry->second;
  };
  for (int layer = 1; layer < space_.max_layers && !calls_.empty(); ++layer) {
    std::vector<sat::Clause> reasons(bound.size());
    for (const auto& [call, group] : calls_) {
      if (group.members.empty()) continue;
      const Lit made = -formula_.any_of(sat::Clause{-group.any, -all_bound(call.first)});
      for_each_bit(call.second & ~call.first, [&](int v) { reasons[v].push_back(made); });
    }
    for (size_t v = 0; v < bound.size(); ++v) {
      reasons[v].push_back(bound[v]);
      bound[v] = formula_.any_of(reasons[v]);
    }
    known.clear();
  }
  for (const Literal literal : literals_) {
    sat::Clause callable{-has(literal)};
    for (const ArgSet mode : modes_[literal.predicate()]) callable.push_back(all_bound(literal.vars(mode)));
    formula_.add(callable);
  }
}

void SlotEncoding::append_occurrences(VarSet vars, Literal except, sat::Clause& clause) const {
  const Lit own = has(except);
  for (const auto& [held, group] : groups_) {
    if (!is_subset(vars, held)) continue;
    if (own != sat::falsity && held == except.vars()) {
      std::remove_copy(group.members.begin(), group.members.end(), std::back_inserter(clause), own);
    } else {
      clause.push_back(group.any);
    }
  }
}

void SlotEncoding::append_members(const Group& group, const Body& except, sat::Clause& clause) const {
  const auto is_excepted = [&](Lit member) {
    return std::ranges::count(except, literals_[static_cast<size_t>(member - first_)]) > 0;
  };
  if (std::ranges::none_of(group.members, is_excepted)) return clause.push_back(group.any);
  std::ranges::remove_copy_if(group.members, std::back_inserter(clause), is_excepted);
}

void SlotEncoding::append_holders(Var variable, const Body& except, sat::Clause& clause) const {
  for (const auto& [held, group] : groups_) {
    if (has_bit(held, variable)) append_members(group, except, clause);
  }
}

void SlotEncoding::append_binders(Var variable, const Body& except, sat::Clause& clause) const {
  if (calls_.empty()) return append_holders(variable, except, clause);
  for (const auto& [call, group] : calls_) {
    if (has_bit(call.second & ~call.first, variable)) append_members(group, except, clause);
  }
}

void SlotEncoding::append_false_literals(const std::function<bool(Literal)>& is_true,
                                         sat::Clause& clause) const {
  for (const auto& [held, group] : groups_) {
    const size_t before = clause.size();
    std::ranges::copy_if(group.members, std::back_inserter(clause), [&](Lit member) {
      return !is_true(literals_[static_cast<size_t>(member - first_)]);
    });
    if (clause.size() - before < group.members.size()) continue;
    clause.resize(before);
    clause.push_back(group.any);
  }
}

void SlotEncoding::append_left_recursion(sat::Clause& clause) const {
  const PredicateId own = slot_.head.predicate();
  for (const Literal literal : literals_) {
    const auto repeats = [&](ArgSet mode) {
      bool same = mode != 0;
      for_each_bit(mode, [&](int at) { same = same && literal.arg(at) == at; });
      return same;
    };
    if (literal.predicate() == own && std::ranges::any_of(modes_[own], repeats))
      clause.push_back(has(literal));
  }
}

void SlotEncoding::add_variable_clauses() {
  const int arity = slot_.head.arity();
  sat::Clause clause;
  for (int v = 0; v < variables_; ++v) {
    clause.clear();
    append_occurrences(bit(v), slot_.head, clause);
    in_body_.push_back(formula_.any_of(clause));
    if (has_bit(required_in_body(space_, slot_.head), v)) formula_.add({in_body_[v]});
    if (v > arity) formula_.add({-in_body_[v], in_body_[v - 1]});
  }
  for (const Literal literal : literals_) {
    const VarSet exempt = space_.singletons ? ~0U : space_.skeletons ? space_.magic_vars(literal) : 0;
    const VarSet repeated = (literal.vars() & ~exempt) |
                            literal.vars(space_.predicates[literal.predicate()].traits.folded_places);
    for_each_bit(repeated & ~first_bits(arity), [&](int v) {
      clause = {-has(literal)};
      append_occurrences(bit(v), literal, clause);
      formula_.add(clause);
    });
  }
}

void SlotEncoding::add_types(const SlotContents& contents) {
  const auto count = static_cast<TypeId>(space_.type_names.size());
  const int arity = slot_.head.arity();
  for (int v = 0; v < variables_; ++v) {
    std::vector<Lit>& types = types_.emplace_back();
    const auto is_open = [&](TypeId type) {
      return head_types_[v] == any_type ? contents.allows(v, type) : head_types_[v] == type;
    };
    int choices = 0;
    for (TypeId type = 0; type < count; ++type) choices += is_open(type) ? 1 : 0;
    sat::Clause open;
    for (TypeId type = 0; type < count; ++type) {
      types.push_back(!is_open(type) ? sat::falsity : choices == 1 ? sat::truth : formula_.new_variable());
      if (is_open(type)) open.push_back(types.back());
    }
    if (count == 0) continue;
    formula_.add(open);
    sat::add_at_most(formula_, open, 1);
    if (!sorts_types_ || v < arity) continue;
    // An unused variable takes the last type, so the order holds whatever the number in use.
    formula_.add({in_body_[v], types.back()});
    for (TypeId type = 0; v > arity && type + 1 < count; ++type) {
      sat::Clause clause(types_[v - 1].begin(), types_[v - 1].begin() + type + 1);
      clause.push_back(-types[type]);
      formula_.add(clause);
    }
  }
  for (const Literal literal : literals_) {
    for (int i = 0; i < literal.arity(); ++i) {
      const TypeId type = space_.predicates[literal.predicate()].types[i];
      if (type != any_type) formula_.add({-has(literal), has_type(literal.arg(i), type)});
    }
  }
}

// Of the numberings of a rule that sort its types, one has the greatest vector of literals, taken in order
// of their highest variable. Swapping two neighbours of one type cannot make that one greater. Only the start
// of the comparison is encoded: the literals that tie `v` to earlier variables.
void SlotEncoding::add_order(int v) {
  std::vector<Literal> ties;
  std::copy_if(literals_.begin(), literals_.end(), std::back_inserter(ties),
               [&](Literal literal) { return literal.arity() > 1 && literal.vars() >> v == 1; });
  const auto rank = [&](Literal literal) {
    const std::vector<ArgSet>& modes = modes_[literal.predicate()];
    const bool binds =
        std::any_of(modes.begin(), modes.end(), [&](ArgSet mode) { return !has_bit(literal.vars(mode), v); });
    return std::tuple(!binds, literal.vars(), literal);
  };
  std::sort(ties.begin(), ties.end(), [&](Literal a, Literal b) { return rank(a) < rank(b); });
  ties.resize(std::min(ties.size(), tuning::symmetry_literals));
  Lit equal = in_body_[v + 1];
  if (sorts_types_) {
    equal = formula_.new_variable();
    for (size_t type = 0; type < types_[v].size(); ++type)
      formula_.add({-in_body_[v + 1], -types_[v][type], -types_[v + 1][type], equal});
  }
  Renaming swap = identity_renaming;
  std::swap(swap[v], swap[v + 1]);
  for (const Literal literal : ties) {
    const Lit own = has(literal);
    const Lit other = has(literal.renamed(swap));
    const Lit still_equal = formula_.new_variable();
    formula_.add({-equal, own, -other});
    formula_.add({-equal, own, still_equal});
    formula_.add({-equal, -other, still_equal});
    equal = still_equal;
  }
}

/// If the body uses any of the variables, one of the supporting literals is there.
void SlotEncoding::require(VarSet vars, sat::Clause support) {
  support.push_back(0);
  for_each_bit(vars, [&](int v) {
    support.back() = -in_body_[v];
    formula_.add(support);
    // There are no gaps, so a later body-only variable implies this one.
    if (v >= slot_.head.arity()) support.front() = sat::truth;
  });
}

void SlotEncoding::add_connection(VarSet vars) {
  sat::Clause support{sat::falsity};
  for (const auto& [held, group] : groups_) {
    if ((held & vars) != 0 && !is_subset(held, vars)) support.push_back(group.any);
  }
  require(vars, std::move(support));
}

void SlotEncoding::add_binding(VarSet vars) {
  sat::Clause support{sat::falsity};
  for (const auto& [call, group] : calls_) {
    if ((call.first & vars) == 0 && (call.second & vars) != 0) support.push_back(group.any);
  }
  require(vars, std::move(support));
}

// A literal over head variables alone is a whole part. Every other variable must be linked to the first
// body-only one without going through the head.
void SlotEncoding::forbid_splits() {
  const VarSet head = slot_.head.vars();
  for (const auto& [held, group] : groups_) {
    if (slot_.body > 1 && is_subset(held, head)) formula_.add({-group.any});
  }
  for_each_subset(first_bits(variables_) & ~first_bits(slot_.head.arity() + 1), [&](VarSet vars) {
    sat::Clause support{sat::falsity};
    for (const auto& [held, group] : groups_) {
      if ((held & vars) != 0 && !is_subset(held, vars | head)) support.push_back(group.any);
    }
    require(vars, std::move(support));
  });
}

// These are loop formulas: a set of variables must be reached from outside itself.
void SlotEncoding::add_all_support() {
  if (std::exchange(fully_supported_, true)) return;
  for_each_subset(first_bits(variables_) & ~slot_.head.vars(), [&](VarSet vars) { add_connection(vars); });
  if (!calls_.empty())
    for_each_subset(first_bits(variables_) & ~slot_.inputs, [&](VarSet vars) { add_binding(vars); });
}

bool SlotEncoding::add_violated_support(const Rule& rule) {
  if (fully_supported_) return false;
  if (const VarSet apart = rule.body_vars() & ~rule.reach(rule.head.vars()); apart != 0) {
    add_connection(apart);
    return true;
  }
  VarSet bound = slot_.inputs;
  for (size_t pass = 0; pass < rule.body.size(); ++pass) {
    for (const Literal literal : rule.body) {
      for (const ArgSet mode : modes_[literal.predicate()])
        bound |= is_subset(literal.vars(mode), bound) ? literal.vars() : 0;
    }
  }
  const VarSet unbound = rule.body_vars() & ~bound;
  if (unbound != 0) add_binding(unbound);
  return unbound != 0;
}

void SlotEncoding::decide(const Question& question, bool answer) {
  sat::Clause some;
  if (question.kind == Question::Kind::type) {
    for (TypeId type = 0; question.variable < variables_ && type <= question.type; ++type) {
      some.push_back(has_type(question.variable, type));
      if (!answer) formula_.add({-some.back()});
    }
  }
  for (size_t at = 0; at < literals_.size(); ++at) {
    if (!question.asks_for(literals_[at])) continue;
    some.push_back(variables_of_literals_[at]);
    if (!answer) formula_.add({-std::exchange(variables_of_literals_[at], sat::falsity)});
  }
  if (answer) formula_.add(some);
}

Rule SlotEncoding::decode(const Model& model) const {
  for (const auto& [instance, selector] : instances_) {
    if (model(selector)) return instance;
  }
  Rule rule{slot_.head, {}};
  for (const auto& entry : groups_) {
    if (!model(entry.second.any)) continue;
    for (const Lit member : entry.second.members) {
      if (model(member)) rule.body.push_back(literals_[static_cast<size_t>(member - first_)]);
    }
  }
  std::sort(rule.body.begin(), rule.body.end());
  return rule;
}

}  // namespace musper::encode
