#include "proof/counterexample.hpp"

#include <numeric>

namespace musper::proof {
namespace {

using check::Step;
using check::Values;

/// Appends the steps for a ground atom, after those for its calls. The earliest step that gives it rests only
/// on earlier ones.
void add_steps(const Space& space, const Program& program, const std::vector<Step>& all,
               PredicateId predicate, const Values& atom, std::set<std::pair<PredicateId, Values>>& done,
               std::vector<Step>& out) {
  if (!done.emplace(predicate, atom).second) return;
  const int arity = space.predicates[predicate].arity;
  Step step = *std::ranges::find_if(all, [&](const Step& other) {
    const auto agrees = [](Term own, Term wanted) { return own == no_term || own == wanted; };
    return program[other.rule].head.predicate() == predicate &&
           std::equal(other.values.begin(), other.values.begin() + arity, atom.begin(), agrees);
  });
  std::copy_n(atom.begin(), arity, step.values.begin());
  // Any value will do for a variable that nothing has bound.
  for_each_bit(program[step.rule].vars(),
               [&](int v) { step.values[v] = step.values[v] == no_term ? atoms::nil : step.values[v]; });
  for (const Literal call : program[step.rule].body) {
    if (!space.background(call.predicate()))
      add_steps(space, program, all, call.predicate(), check::arguments_of(call, step.values), done, out);
  }
  out.push_back(step);
}

}  // namespace

Counterexamples::Counterexamples(check::Theory& theory) : theory_(theory), order_(theory.negatives.size()) {
  std::iota(order_.begin(), order_.end(), 0);
}

/// Gives each unused variable the value that makes the most literals true, since the witness rules out all
/// rules made of those.
void Counterexamples::fill(Step& step, const encode::SlotEncoding& slot) {
  constexpr size_t most_rows = 20;
  VarSet bound = 0;
  for (int v = 0; v < slot.variables(); ++v) bound |= step.values[v] == no_term ? 0 : bit(v);
  for (int v = 0; v < slot.variables(); bound |= step.values[v] == no_term ? 0 : bit(v), ++v) {
    if (has_bit(bound, v)) continue;
    std::map<Term, int> votes;
    for (const Literal literal : slot.literals()) {
      if ((literal.vars() & ~bound) != bit(v) || literal.arity() == 1 ||
          !theory_.space.background(literal.predicate()))
        continue;
      const std::vector<Values>* rows = theory_.answers(literal, step.values);
      for (size_t row = 0; rows != nullptr && row < std::min(most_rows, rows->size()); ++row)
        ++votes[(*rows)[row][std::countr_zero(literal.mode(bit(v)))]];
    }
    if (!votes.empty())
      step.values[v] =
          std::ranges::max_element(votes, {}, [](const auto& entry) { return entry.second; })->first;
  }
}

std::optional<std::vector<Step>> Counterexamples::against(const Program& hypothesis,
                                                          const encode::ShapeEncoding& encoding) {
  check::Evaluation evaluation(theory_, hypothesis);
  const auto found =
      std::ranges::find_if(order_, [&](size_t at) { return evaluation.may_entail(theory_.negatives[at]); });
  if (found == order_.end()) return std::nullopt;
  if (!evaluation.is_exact())
    throw check::Rejected(
        "a hypothesis cannot be evaluated on the negatives, since a procedure does not end or gives ever new "
        "terms");
  std::rotate(order_.begin(), found, found + 1);
  std::set<std::pair<PredicateId, Values>> done;
  std::vector<Step> steps;
  add_steps(theory_.space, hypothesis, evaluation.steps(), theory_.space.target, theory_.negatives[order_[0]],
            done, steps);
  for (Step& step : steps) fill(step, encoding.slots()[step.rule]);
  return steps;
}

}  // namespace musper::proof
