#include "eval/one_step.hpp"

#include <algorithm>
#include <cassert>

#include "eval/closed_world.hpp"
#include "logic/tuning.hpp"

namespace musper::eval {

bool OneStep::is_closed_world() {
  if (!closed_world_) closed_world_ = has_closed_world(problem_);
  return *closed_world_;
}

Steps OneStep::steps_on_positives(const Rule& rule) {
  Steps steps = planner_.plan(rule).steps;
  for (Step& step : steps) {
    const std::pair key(step.literal.predicate(), step.mode);
    if (step.routine < 0) continue;
    assert(problem_.space.is_target(key.first) && "an invention has no positives");
    if (!indexed_positives_.contains(key))
      indexed_positives_.try_emplace(key, problem_.positives_of(key.first - problem_.space.target),
                                     step.mode);
    step.index = &indexed_positives_.at(key);
  }
  return steps;
}

bool OneStep::leads_to_a_negative(const Rule& rule) {
  if (!planner_.plan({rule}, rule.head, first_bits(rule.head.arity()))[0].complete) return false;
  const Steps steps = steps_on_positives(rule);
  if (steps.size() < rule.body.size()) return false;
  const ExampleSet& negatives = problem_.negatives;
  const size_t stride = 1 + negatives.size() / tuning::negatives_from_positives;
  for (size_t at = 0; at < negatives.size(); at += stride) {
    if (problem_.space.target + negatives.target(at) != rule.head.predicate()) continue;
    Bindings bindings{};
    std::copy_n(negatives.args(at), rule.head.arity(), bindings.begin());
    join_.start(problem_.background.budgets.example);
    if (join_.exists(steps, bindings)) return true;
    if (join_.status() != CallStatus::complete) return false;
  }
  return false;
}

Bitset OneStep::cannot_conclude(const Rule& rule, std::span<const size_t> positives) {
  Rule known{rule.head, {}};
  Body own_calls;
  for (const Literal literal : rule.body) {
    const PredicateId id = literal.predicate();
    if (!problem_.space.background(id) && !(problem_.space.is_target(id) && is_closed_world())) continue;
    known.body.push_back(literal);
    if (literal.predicate() == rule.head.predicate()) own_calls.push_back(literal);
  }
  const Steps steps = steps_on_positives(known);
  Bitset missed(positives.size());
  for (size_t at = 0; at < positives.size(); ++at) {
    Bindings bindings{};
    std::copy_n(problem_.positives.args(positives[at]), rule.head.arity(), bindings.begin());
    // The shortest proof of an atom does not rest on that atom.
    const auto is_circular = [&](Literal call) {
      for (int arg = 0; arg < call.arity(); ++arg) {
        if (bindings[call.arg(arg)] != bindings[arg]) return false;
      }
      return true;
    };
    bool found = false;
    join_.start(problem_.background.budgets.example / 16);
    join_.run(steps.data(), steps.data() + steps.size(), bindings, [&] {
      const auto circular = std::ranges::find_if(own_calls, is_circular);
      found = circular == own_calls.end();
      return found ? 0 : circular->vars();
    });
    // The others would most likely run out of steps too.
    if (join_.status() != CallStatus::complete) break;
    if (!found) missed.set(at);
  }
  return missed;
}

}  // namespace musper::eval
