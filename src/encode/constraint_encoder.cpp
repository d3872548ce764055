#include "encode/constraint_encoder.hpp"

#include <algorithm>
#include <map>

#include "encode/inventions.hpp"
#include "logic/bitset.hpp"
#include "logic/canonical.hpp"
#include "logic/tuning.hpp"
#include "sat/cardinality.hpp"

namespace musper::encode {
namespace {

using Kind = Constraint::Kind;

}  // namespace

void ConstraintEncoder::add(const Constraint& constraint) {
  const std::vector<SlotEncoding>& slots = encoding_.slots();
  Assignment assignment(slots.size());
  size_t budget = tuning::slot_assignments;
  switch (constraint.kind) {
    case Kind::specialisation: return add_specialisation(constraint.pattern, assignment, 0, budget);
    case Kind::generalisation: return add_generalisation(constraint.pattern, assignment, 0, budget);
    case Kind::within: return add_within(constraint.pattern, assignment, 0, budget);
    case Kind::program_family: {
      int size = 0;
      for (const SlotEncoding& slot : slots) size += 1 + slot.slot().body;
      if (constraint.pattern.size() != slots.size() || size > static_cast<int>(constraint.marked)) return;
      return add_program_family(constraint.pattern, assignment, 0, budget);
    }
    case Kind::redundancy: return add_redundancy(constraint.pattern[0]);
    case Kind::no_last_step: return add_no_last_step(constraint.pattern[0], constraint.marked);
    case Kind::unfoldable: return forbid_unfoldable_inventions(encoding_, formula_);
    case Kind::unordered: return forbid_unordered_inventions(encoding_, formula_);
    case Kind::unpaid_literal: return add_unpaid_literal(constraint);
    case Kind::lacking: return add_lacking(constraint.pattern[0]);
    case Kind::polarised: return add_polarised(constraint.pattern, constraint.marked);
    default: break;
  }
  Lit condition = sat::truth;
  if (constraint.kind == Kind::idle_literal) {
    const Rule& recursion = constraint.pattern[1];
    condition = fits(recursion, slots.size() - 1) ? match(slots.size() - 1, recursion, Freedom::spread)
                                                  : sat::falsity;
  }
  for (size_t slot = 0; slot < slots.size() && condition != sat::falsity; ++slot) {
    // A negated predicate that is never true still holds its caller's variables in place.
    const bool needed =
        !droppable_.rule(slot) || encoding_.space().is_negated(slots[slot].slot().head.predicate());
    if (constraint.kind == Kind::dead_rule && needed) continue;
    if (fits(constraint.pattern[0], slot)) add_within_rule(constraint, slots[slot], condition);
  }
}

void ConstraintEncoder::block(const Program& program) {
  sat::Clause clause;
  for (size_t slot = 0; slot < program.size(); ++slot) {
    encoding_.slots()[slot].append_difference(program[slot], clause);
  }
  formula_.add(clause);
}

bool ConstraintEncoder::fits(const Rule& rule, size_t slot) const {
  const Slot& place = encoding_.slots()[slot].slot();
  if (!rule.headless() && rule.head != place.head) return false;
  if (rule.calls(place.head.predicate())) return place.recursive && std::ssize(rule.body) <= place.body;
  return std::ssize(rule.body) + (place.recursive ? 1 : 0) <= place.body;
}

void ConstraintEncoder::add_specialisation(const Program& pattern, Assignment& assignment, size_t slot,
                                           size_t& budget) {
  if (slot == assignment.size()) {
    --budget;
    // An assignment that leaves a rule out belongs to a smaller pattern, which has most often been learned.
    const auto unused = [&](const Rule& rule) {
      return std::count(assignment.begin(), assignment.end(), &rule) == 0;
    };
    if (pattern.size() <= assignment.size() && std::any_of(pattern.begin(), pattern.end(), unused)) return;
    return forbid(assignment, Freedom::anywhere);
  }
  const Literal head = encoding_.slots()[slot].slot().head;
  const auto defines = [&](const Rule& rule) { return rule.head == head; };
  assignment[slot] = nullptr;
  if (std::none_of(pattern.begin(), pattern.end(), defines)) {
    // A target that the pattern lacks might cover what the pattern misses.
    if (!encoding_.space().is_target(head.predicate()))
      add_specialisation(pattern, assignment, slot + 1, budget);
    return;
  }
  // The rule in the slot's own position goes first, so the budget cannot run out before the likeliest match.
  for (size_t i = 0; i < pattern.size() && budget > 0; ++i) {
    assignment[slot] = &pattern[(slot + i) % pattern.size()];
    if (fits(*assignment[slot], slot)) add_specialisation(pattern, assignment, slot + 1, budget);
  }
}

void ConstraintEncoder::add_generalisation(const Program& pattern, Assignment& assignment, size_t rule,
                                           size_t& budget) {
  if (rule == pattern.size()) {
    --budget;
    return forbid(assignment, Freedom::permute);
  }
  // An instance of a metarule may repeat a literal. A body as long that contains it may then be another.
  const Body& body = pattern[rule].body;
  if (std::ranges::any_of(body, [&](Literal literal) { return std::ranges::count(body, literal) > 1; }))
    return;
  for (size_t slot = 0; slot < assignment.size() && budget > 0; ++slot) {
    const bool fills = std::ssize(pattern[rule].body) == encoding_.slots()[slot].slot().body;
    if (assignment[slot] != nullptr || !fills || !fits(pattern[rule], slot)) continue;
    assignment[slot] = &pattern[rule];
    add_generalisation(pattern, assignment, rule + 1, budget);
    assignment[slot] = nullptr;
  }
}

// As in `forbid`, the longest slot is spelled out.
void ConstraintEncoder::add_within(const Program& pattern, Assignment& assignment, size_t rule,
                                   size_t& budget) {
  const std::vector<SlotEncoding>& slots = encoding_.slots();
  if (rule == pattern.size()) {
    --budget;
    size_t longest = slots.size();
    for (size_t slot = 0; slot < slots.size(); ++slot) {
      if (assignment[slot] != nullptr &&
          (longest == slots.size() || slots[slot].slot().body > slots[longest].slot().body))
        longest = slot;
    }
    sat::Clause clause;
    for (size_t slot = 0; slot < slots.size(); ++slot) {
      if (assignment[slot] != nullptr && slot != longest) clause.push_back(-within(slot, *assignment[slot]));
    }
    append_outside(longest, *assignment[longest], clause);
    return formula_.add(clause);
  }
  const Rule& own = pattern[rule];
  for (size_t slot = 0; slot < slots.size() && budget > 0; ++slot) {
    const Slot& place = slots[slot].slot();
    if (assignment[slot] != nullptr || place.head != own.head || place.recursive != own.recursive() ||
        place.body > std::ssize(own.body) || slots[slot].variables() < std::popcount(own.vars()))
      continue;
    assignment[slot] = &own;
    add_within(pattern, assignment, rule + 1, budget);
    assignment[slot] = nullptr;
  }
}

Lit ConstraintEncoder::within(size_t slot, const Rule& rule) {
  const auto [entry, added] = withins_[slot].try_emplace(rule);
  if (added) {
    sat::Clause clause{entry->second = formula_.new_variable()};
    append_outside(slot, rule, clause);
    formula_.add(clause);
  }
  return entry->second;
}

void ConstraintEncoder::append_outside(size_t slot, const Rule& rule, sat::Clause& clause) const {
  encoding_.slots()[slot].append_false_literals(
      [&](Literal literal) { return std::ranges::binary_search(rule.body, literal); }, clause);
}

void ConstraintEncoder::add_program_family(const Program& stems, Assignment& assignment, size_t rule,
                                           size_t& budget) {
  if (rule == stems.size()) {
    --budget;
    return forbid(assignment, Freedom::tests_only);
  }
  for (size_t slot = 0; slot < assignment.size() && budget > 0; ++slot) {
    if (assignment[slot] != nullptr || stems[rule].recursive() != encoding_.slots()[slot].slot().recursive ||
        !fits(stems[rule], slot))
      continue;
    assignment[slot] = &stems[rule];
    add_program_family(stems, assignment, rule + 1, budget);
    assignment[slot] = nullptr;
  }
}

// Only the first match of rules to slots is tried. The search meets the others, and rules them out then.
void ConstraintEncoder::add_polarised(const Program& pattern, uint32_t fixed) {
  const std::vector<SlotEncoding>& slots = encoding_.slots();
  Assignment assignment(slots.size());
  for (size_t at = 0; at < pattern.size(); ++at) {
    const Rule& rule = pattern[at];
    const bool is_fixed = has_bit(fixed, static_cast<int>(at));
    const bool takes_the_rest = !is_fixed && (at + 1 == pattern.size() || pattern[at + 1].head != rule.head);
    bool placed = false;
    for (size_t slot = 0; slot < slots.size() && (!placed || takes_the_rest); ++slot) {
      if (assignment[slot] != nullptr || slots[slot].slot().head != rule.head) continue;
      if (is_fixed && std::ssize(rule.body) != slots[slot].slot().body) continue;
      if (!fits(rule, slot)) return;
      assignment[slot] = &rule;
      placed = true;
    }
    if (!placed) return;
  }
  forbid(assignment, Freedom::spread);
}

// The last step of a positive example's proof uses no rule that contains the pattern. If all the recursive
// rules contain it, that step uses a base rule, so the proof needs no recursive rule at all.
void ConstraintEncoder::add_redundancy(const Rule& pattern) {
  const std::vector<SlotEncoding>& slots = encoding_.slots();
  Assignment recursive(slots.size());
  bool has_recursion = false;
  for (size_t slot = 0; slot < slots.size(); ++slot) {
    if (slots[slot].slot().head != pattern.head || !slots[slot].slot().recursive) continue;
    if (!droppable_.recursion || !fits(pattern, slot)) return;
    recursive[slot] = &pattern;
    has_recursion = true;
  }
  if (has_recursion) return forbid(recursive, Freedom::anywhere);
  for (size_t slot = 0; slot < slots.size(); ++slot) {
    Assignment alone(slots.size());
    alone[slot] = &pattern;
    if (droppable_.rule(slot) && fits(pattern, slot)) forbid(alone, Freedom::anywhere);
  }
}

void ConstraintEncoder::add_no_last_step(const Rule& pattern, uint32_t positives) {
  const std::vector<SlotEncoding>& slots = encoding_.slots();
  // A pattern comes again with each new partner.
  const auto [entry, is_new] = no_last_steps_.try_emplace(canonical(pattern), false);
  if (entry->second) return;
  entry->second = true;
  for (size_t slot = 0; slot < slots.size(); ++slot) {
    const auto add = [&](const Renaming&, sat::Clause& clause) {
      clause.push_back(misses(slot, positives));
      formula_.add(clause);
    };
    if (fits(pattern, slot) && !for_each_placement(encoding_.space(), slots[slot], pattern,
                                                   is_new ? Placing() : Placing{.most = 0}, add))
      entry->second = false;
  }
}

Lit ConstraintEncoder::misses(size_t slot, uint32_t positives) {
  if (const auto known = misses_.find({slot, positives}); known != misses_.end()) return known->second;
  if (!std::has_single_bit(positives)) {
    const Lit all = misses_[{slot, positives}] = formula_.new_variable();
    for_each_bit(positives, [&](int positive) { formula_.add({-all, misses(slot, bit(positive))}); });
    return all;
  }
  // Some rule for its target concludes each positive.
  const std::vector<SlotEncoding>& slots = encoding_.slots();
  sat::Clause some;
  for (size_t other = 0; other < slots.size(); ++other) {
    if (slots[other].slot().head == slots[slot].slot().head)
      some.push_back(-(misses_[{other, positives}] = formula_.new_variable()));
  }
  formula_.add(some);
  return misses_.at({slot, positives});
}

// Each slot says which of the predicates it supplies. Counting those shows the solver at once that they do
// not fit, where it would otherwise try each choice of literals. The inventions need a call each too.
void ConstraintEncoder::add_lacking(const Rule& pattern) {
  std::map<PredicateId, sat::Clause> suppliers;
  for (const Literal literal : pattern.body) suppliers[literal.predicate()];
  for (const SlotEncoding& slot : encoding_.slots()) {
    if (!encoding_.space().is_target(slot.slot().head.predicate())) suppliers[slot.slot().head.predicate()];
  }
  size_t room = 0;
  for (const SlotEncoding& slot : encoding_.slots()) {
    std::map<PredicateId, sat::Clause> calls;
    for (const Literal literal : slot.literals()) {
      if (suppliers.contains(literal.predicate()) && literal.predicate() != slot.slot().head.predicate())
        calls[literal.predicate()].push_back(slot.has(literal));
    }
    sat::Clause supplied;
    for (const auto& [predicate, literals] : calls)
      suppliers[predicate].push_back(supplied.emplace_back(formula_.any_of(literals)));
    const auto places = static_cast<size_t>(slot.slot().body - (slot.slot().recursive ? 1 : 0));
    if (supplied.size() > places) sat::add_at_most(formula_, supplied, places);
    room += places;
  }
  for (const auto& entry : suppliers) formula_.add(suppliers.size() > room ? sat::Clause() : entry.second);
}

void ConstraintEncoder::add_within_rule(const Constraint& constraint, const SlotEncoding& slot,
                                        Lit condition) {
  if (constraint.kind == Kind::implied_literal) {
    const Rule& rule = constraint.pattern[0];
    return forbid_needless(constraint, slot,
                           {rule.own_variables(rule.body.size() - 1),
                            bound_by_caller(encoding_.shape(), slot.slot()),
                            Freedom::anywhere,
                            {}});
  }
  const bool drops = constraint.kind == Kind::redundant_literal || constraint.kind == Kind::idle_literal;
  const Rule& pattern = constraint.pattern[0];
  const VarSet head = slot.slot().head.vars();
  const Freedom freedom = pattern.headless() || constraint.kind == Kind::excluded_rule ? Freedom::anywhere
                          : constraint.kind == Kind::family                            ? Freedom::tests_only
                                                                                       : Freedom::spread;
  for_each_placement(encoding_.space(), slot, pattern, {freedom, constraint.marked},
                     [&](const Renaming& renaming, sat::Clause& clause) {
                       const VarSet marked = renamed_set(constraint.marked, renaming);
                       if (drops) {
                         if ((marked & head) != 0) return;
                         for_each_bit(marked, [&](int v) {
                           slot.append_occurrences(bit(v), pattern.body.back().renamed(renaming), clause);
                         });
                       }
                       if (constraint.kind == Kind::equality)
                         return add_equality(slot, pattern.body[0].renamed(renaming));
                       if (constraint.kind == Kind::mergeable) {
                         if (is_subset(marked, head)) return;
                         slot.append_occurrences(marked, slot.slot().head, clause);
                       }
                       if (drops || constraint.kind == Kind::mergeable) clause.push_back(has_inexact_call());
                       clause.push_back(-condition);
                       formula_.add(clause);
                     });
}

// The other rules go to the other slots in their order. The search meets any further match, and rules it out
// then.
void ConstraintEncoder::add_unpaid_literal(const Constraint& constraint) {
  const Program& pattern = constraint.pattern;
  const std::vector<SlotEncoding>& slots = encoding_.slots();
  for (size_t own = 0; own < slots.size() && pattern.size() == slots.size() + 1; ++own) {
    const auto rule_in = [&](size_t slot) -> const Rule& {
      return pattern[slot == own ? 0 : slot < own ? slot + 2 : slot + 1];
    };
    bool all_fit = true;
    for (size_t slot = 0; slot < slots.size(); ++slot)
      all_fit =
          all_fit && rule_in(slot).recursive() == slots[slot].slot().recursive && fits(rule_in(slot), slot);
    if (!all_fit) continue;
    sat::Clause others;
    for (size_t slot = 0; slot < slots.size(); ++slot) {
      if (slot != own) others.push_back(-match(slot, rule_in(slot), Freedom::spread));
    }
    forbid_needless(constraint, slots[own],
                    {pattern[0].vars() & ~pattern[1].vars(), 0, Freedom::spread, others});
  }
}

void ConstraintEncoder::forbid_needless(const Constraint& constraint, const SlotEncoding& slot,
                                        const Needless& where) {
  const Rule& pattern = constraint.pattern[0];
  const auto add = [&](const Renaming& renaming, sat::Clause& clause) {
    const VarSet inner = renamed_set(constraint.marked, renaming);
    const VarSet unused = renamed_set(where.own, renaming);
    if ((inner & where.given) != 0 || (unused & slot.slot().head.vars()) != 0) return;
    const Body placed = pattern.renamed(renaming).body;
    for_each_bit(inner, [&](int v) { slot.append_binders(static_cast<Var>(v), placed, clause); });
    for_each_bit(unused, [&](int v) { slot.append_holders(static_cast<Var>(v), placed, clause); });
    clause.push_back(has_inexact_call());
    clause.insert(clause.end(), where.unless.begin(), where.unless.end());
    formula_.add(clause);
  };
  for_each_placement(encoding_.space(), slot, pattern, {where.freedom, constraint.marked | where.own}, add);
}

Lit ConstraintEncoder::has_inexact_call() {
  if (inexact_call_ != 0) return inexact_call_;
  sat::Clause calls;
  for (const SlotEncoding& slot : encoding_.slots()) {
    for (const Literal literal : slot.literals()) {
      if (encoding_.space().predicates[literal.predicate()].traits.inexact)
        calls.push_back(slot.has(literal));
    }
  }
  return inexact_call_ = formula_.any_of(calls);
}

/// The merged variable must stay in the body, and the two must not be in the head or in another literal.
void ConstraintEncoder::add_equality(const SlotEncoding& slot, Literal literal) {
  if (is_subset(literal.vars(), slot.slot().head.vars())) return;
  sat::Clause clause{-slot.has(literal), has_inexact_call()};
  slot.append_occurrences(literal.vars(), literal, clause);
  sat::Clause elsewhere;
  for_each_bit(literal.vars(), [&](int v) { slot.append_occurrences(bit(v), literal, elsewhere); });
  clause.push_back(0);
  for (const Lit occurrence : elsewhere) {
    clause.back() = -occurrence;
    formula_.add(clause);
  }
}

// The longest rule is spelled out in each placement, and the others get a variable each. Short rules recur
// often, while a variable for every long one would slow each later call of the solver.
void ConstraintEncoder::forbid(const Assignment& assignment, Freedom freedom) {
  const auto length = [](const Rule* rule) { return rule == nullptr ? 0 : rule->size(); };
  const auto longest = static_cast<size_t>(
      std::max_element(assignment.begin(), assignment.end(),
                       [&](const Rule* a, const Rule* b) { return length(a) < length(b); }) -
      assignment.begin());
  if (assignment[longest] == nullptr) return;
  sat::Clause others;
  for (size_t slot = 0; slot < assignment.size(); ++slot) {
    if (slot == longest || assignment[slot] == nullptr) continue;
    others.push_back(-match(slot, *assignment[slot], freedom));
    if (others.back() == sat::truth) return;
  }
  for_each_placement(encoding_.space(), encoding_.slots()[longest], *assignment[longest], {freedom},
                     [&](const Renaming&, sat::Clause& clause) {
                       clause.insert(clause.end(), others.begin(), others.end());
                       formula_.add(clause);
                     });
}

Lit ConstraintEncoder::match(size_t slot, const Rule& rule, Freedom freedom) {
  const auto entry = matches_[slot][static_cast<size_t>(freedom)].try_emplace(canonical(rule));
  Match& known = entry.first->second;
  if (!entry.second && known.all_placements) return known.literal;
  const Placing placing = entry.second ? Placing{freedom} : Placing{freedom, 0, 0};
  known.all_placements = for_each_placement(encoding_.space(), encoding_.slots()[slot], rule, placing,
                                            [&](const Renaming&, sat::Clause& clause) {
                                              if (known.literal == sat::falsity)
                                                known.literal = formula_.new_variable();
                                              clause.push_back(known.literal);
                                              formula_.add(clause);
                                            });
  return known.literal;
}

}  // namespace musper::encode
