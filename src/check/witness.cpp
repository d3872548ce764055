#include "check/witness.hpp"

#include <fmt/format.h>

#include "bias/constraints.hpp"
#include "encode/placements.hpp"

namespace musper::check {
namespace {

/// The clauses "the slot lacks a literal of the pattern", under renamings that change nothing or only
/// specialise it.
std::vector<sat::Clause> absences(const Space& space, const encode::SlotEncoding& slot, const Rule& pattern,
                                  bool exact) {
  std::vector<sat::Clause> clauses;
  const VarSet head = pattern.head.vars();
  const encode::Placing placing{exact ? encode::Freedom::permute : encode::Freedom::anywhere};
  encode::for_each_placement(space, slot, pattern, placing, [&](const Renaming& renaming, sat::Clause&) {
    bool is_sound = !exact || std::popcount(encode::renamed_set(pattern.vars(), renaming)) ==
                                  std::popcount(pattern.vars());
    for_each_bit(head, [&](int v) { is_sound = is_sound && renaming[v] == v; });
    if (!is_sound) return;
    sat::Clause& clause = clauses.emplace_back();
    for (const Literal literal : pattern.body) clause.push_back(-slot.has(literal.renamed(renaming)));
  });
  return clauses;
}

/// Of an exact witness under noise, and otherwise none.
Bitset mistakes_of(Theory& theory, const Witness& witness) {
  if (witness.kind != Witness::Kind::exact || !theory.noisy) return Bitset(theory.negatives.size());
  Evaluation evaluation(theory, witness.program);
  const Bitset entailed = those_where(theory.negatives.size(),
                                      [&](size_t at) { return evaluation.may_entail(theory.negatives[at]); });
  return evaluation.is_exact() ? entailed : Bitset(theory.negatives.size());
}

}  // namespace

Column column_of(Theory& theory, const std::vector<size_t>& counted, const Witness& witness) {
  Evaluation evaluation(theory, witness.program);
  const Rule& rule = witness.program[0];
  const bool ignores_head = (rule.body_vars() & rule.head.vars()) == 0;
  const bool holds_for_all = ignores_head && evaluation.may_entail(unbound_values());
  const auto entails = [&](size_t at) {
    return !theory.unreachable.test(counted[at]) &&
           (ignores_head ? holds_for_all : evaluation.may_entail(theory.positives[counted[at]]));
  };
  return {size_of(witness.shape), those_where(counted.size(), entails), mistakes_of(theory, witness)};
}

bool costs_enough(Theory& theory, const Witness& witness) {
  Evaluation evaluation(theory, witness.program);
  int64_t cost = theory.prices.of(size_of(witness.shape), 0, mistakes_of(theory, witness).count());
  for (size_t at = 0; at < theory.positives.size() && cost < theory.cost; ++at)
    cost +=
        theory.unreachable.test(at) || !evaluation.may_entail(theory.positives[at]) ? theory.prices.miss : 0;
  return cost >= theory.cost;
}

ShapeFormula::ShapeFormula(Theory& theory, const Shape& shape, sat::Formula& formula)
    : theory_(theory),
      shape_(shape),
      encoding_(formula, theory.space, shape,
                bias::ground_constraints(theory.files.bias, theory.space, shape, theory.stop)) {
  for (encode::SlotEncoding& slot : encoding_.slots()) slot.add_all_support();
}

void ShapeFormula::add(const Witness& witness) {
  if (!std::ranges::equal(witness.shape, shape_, {}, &Slot::head, &Slot::head) ||
      size_of(witness.shape) > size_of(shape_))
    return;
  if (witness.kind == Witness::Kind::wrong) return add_derivation(witness.steps);
  const auto fills = [](const Rule& rule, const Slot& slot) {
    return std::ssize(std::set(rule.body.begin(), rule.body.end())) == slot.body;
  };
  if (witness.kind == Witness::Kind::weak || std::ranges::equal(witness.program, shape_, fills))
    add_pattern(witness);
}

/// One clause for each way to place all its rules, up to a limit. The witness's own numbering comes first.
void ShapeFormula::add_pattern(const Witness& witness) {
  constexpr size_t most_clauses = 720;
  std::vector<sat::Clause> clauses(1);
  for (size_t slot = 0; slot < shape_.size(); ++slot) {
    std::vector<sat::Clause> longer;
    for (const sat::Clause& own : absences(theory_.space, encoding_.slots()[slot], witness.program[slot],
                                           witness.kind == Witness::Kind::exact)) {
      for (size_t at = 0; at < clauses.size() && longer.size() < most_clauses; ++at)
        std::ranges::copy(own, std::back_inserter(longer.emplace_back(clauses[at])));
    }
    clauses = std::move(longer);
  }
  for (const sat::Clause& clause : clauses) encoding_.formula().add(clause);
}

/// The clause says that some step's rule has a literal that is false in it. A call of the program is true if
/// an earlier step has derived it.
void ShapeFormula::add_derivation(const std::vector<Step>& steps) {
  std::set<std::pair<PredicateId, Values>> derived;
  sat::Clause clause;
  for (const Step& step : steps) {
    const auto is_true = [&](Literal literal) {
      for (int at = 0; at < literal.arity(); ++at) {
        if (step.values[literal.arg(at)] == no_term) return false;
      }
      if (!theory_.space.background(literal.predicate()))
        return derived.contains({literal.predicate(), arguments_of(literal, step.values)});
      const std::vector<Values>* rows = theory_.answers(literal, step.values);
      return rows != nullptr && !rows->empty();
    };
    encoding_.slots()[step.rule].append_false_literals(is_true, clause);
    derived.emplace(shape_[step.rule].head.predicate(), arguments_of(shape_[step.rule].head, step.values));
  }
  const auto is_negative = [&](const auto& atom) {
    return atom.first == theory_.space.target && theory_.is_negative.contains(atom.second);
  };
  if (std::ranges::none_of(derived, is_negative)) throw Rejected("a witness derives no negative example");
  if (theory_.prices.of(size_of(shape_), 0, 1) < theory_.cost)
    throw Rejected("one mistake does not rule out a hypothesis of this size");
  encoding_.formula().add(clause);
}

std::string name_of(const std::vector<Shape>& shapes, size_t position) {
  const int size = size_of(shapes[position]);
  return fmt::format("size{:02}-{}", size,
                     std::ranges::count(std::span(shapes).first(position + 1), size,
                                        [](const Shape& shape) { return size_of(shape); }));
}

}  // namespace musper::check
