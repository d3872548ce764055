#include "anytime/prover.hpp"

#include "anytime/chance.hpp"
#include "logic/canonical.hpp"
#include "logic/tuning.hpp"

namespace musper::anytime {

Prover::Prover(eval::Tester& tester, Screen& screen, std::mt19937& random, uint64_t& steps)
    : tester_(tester), screen_(screen), random_(random), steps_(steps) {
  for (PredicateId id = space_.target; id <= space_.last_target(); ++id) {
    const bool is_directed = has_bit(problem_.directed, static_cast<int>(id - space_.target));
    targets_[id] = {space_.predicates[id].types,
                    is_directed ? std::optional(space_.inputs_of(id)) : std::nullopt};
  }
  for (size_t at = 0; at < std::min(problem_.positives.size(), tuning::known_atoms); ++at) {
    throw_if_stopped(tester.oracle().stop());
    const GroundAtom atom = atom_of(problem_.positives, at);
    if (!positives_.insert(atom).second || !(space_.recursion || space_.has_other_targets())) continue;
    for (const Term value :
         std::span(atom.args).first(static_cast<size_t>(space_.predicates[atom.predicate].arity)))
      known_[value].push_back(atom);
  }
  for (size_t at = 0; space_.has_programs() && at < std::min(problem_.negatives.size(), tuning::known_atoms);
       ++at)
    refuted_.insert(atom_of(problem_.negatives, at));
}

GroundAtom Prover::atom_of(const eval::ExampleSet& examples, size_t at) const {
  GroundAtom atom{space_.target + examples.target(at)};
  std::copy_n(examples.args(at), space_.predicates[atom.predicate].arity, atom.args.begin());
  return atom;
}

bool Prover::look_deeper(size_t positive, uint64_t calls) {
  const GroundAtom goal = atom_of(problem_.positives, positive);
  deep_.reset();
  if (!bottom_of(goal, targets_.at(goal.predicate)).is_cut_short()) return false;
  deep_.emplace(goal,
                BottomClause(tester_, known_, goal, targets_.at(goal.predicate), calls, random_, steps_));
  return true;
}

const BottomClause& Prover::bottom_of(const GroundAtom& goal, const Signature& signature) {
  if (deep_ && deep_->first == goal) return deep_->second;
  const auto [entry, added] = bottoms_.try_emplace({goal, signature.types, signature.inputs}, tester_, known_,
                                                   goal, signature, tuning::bottom_calls, random_, steps_);
  bytes_ += added ? 1000 + 128 * (entry->second.calls().size() + entry->second.values().size()) : 0;
  return entry->second;
}

bool Prover::extend(Sketch& sketch, size_t positive) {
  const size_t rules_before = sketch.program.size();
  std::vector<GroundAtom> goals{atom_of(problem_.positives, positive)};
  std::set<GroundAtom> seen;
  const double reusing = std::array{0.0, 0.6, 0.9, 0.98}[random_() % 4];
  while (!goals.empty()) {
    const GroundAtom goal = goals.back();
    goals.pop_back();
    // Another positive gets a turn of its own.
    const bool is_first = seen.empty();
    if (!seen.insert(goal).second || (!is_first && ((positives_.contains(goal) && chance(random_, 0.5)) ||
                                                    screen_.entails(sketch.program, goal))))
      continue;
    if (seen.size() > tuning::proof_goals) return false;
    const bool is_full =
        std::ssize(sketch.program) >= std::max(space_.max_rules, static_cast<int>(rules_before) + 1);
    if ((is_full || chance(random_, is_first ? reusing : std::max(0.6, reusing))) &&
        reduce(sketch, goal, goals))
      continue;
    if (is_full || !add_rule(sketch, goal, goals)) return false;
  }
  return sketch.program.size() > rules_before;
}

/// By a rule whose other literals give all the arguments of its calls.
bool Prover::reduce(const Sketch& sketch, const GroundAtom& goal, std::vector<GroundAtom>& goals) {
  std::vector<GroundAtom> chosen;
  uint32_t ways = 0;
  for (const Rule& rule : sketch.program) {
    if (rule.head.predicate() != goal.predicate) continue;
    Rule rest{rule.head, {}};
    Body calls;
    for (const Literal literal : rule.body)
      (space_.background(literal.predicate()) ? rest.body : calls).push_back(literal);
    if (calls.empty() || !is_subset(rule.vars(), rest.vars())) continue;
    const auto take = [&](const eval::Bindings& bindings) {
      std::vector<GroundAtom> subgoals;
      for (const Literal call : calls) {
        GroundAtom& subgoal = subgoals.emplace_back(GroundAtom{call.predicate()});
        for (int at = 0; at < call.arity(); ++at) subgoal.args[at] = bindings[call.arg(at)];
        if (refuted_.contains(subgoal) || tester_.join().too_large(subgoal.args.data(), subgoal.args.size()))
          return;
      }
      if (random_() % ++ways == 0) chosen = std::move(subgoals);
    };
    steps_ += 100;
    const eval::RulePlan plan = tester_.planner().plan(rest);
    if (!plan.residue.empty()) {
      steps_ += 2 * bottom_of(goal, sketch.signatures.at(goal.predicate)).match(rest, take);
      continue;
    }
    eval::Bindings bindings{};
    std::ranges::copy(goal.args, bindings.begin());
    tester_.join().start(2000);
    tester_.join().run(plan.steps.data(), plan.steps.data() + plan.steps.size(), bindings, [&] {
      take(bindings);
      return rule.vars();
    });
  }
  goals.insert(goals.end(), chosen.begin(), chosen.end());
  return ways > 0;
}

/// A rule with no subgoals can be tested at once, so it gets guards until it passes. It may then be too long
/// for one rule, and be split.
bool Prover::add_rule(Sketch& sketch, const GroundAtom& goal, std::vector<GroundAtom>& goals) {
  const int room = space_.max_rules - static_cast<int>(sketch.program.size());
  const bool may_invent = space_.invented_arity > 0 && room > 1;
  const bool may_split = may_invent && chance(random_, 0.3);
  const Signatures before = sketch.signatures;
  const BottomClause& bottom = bottom_of(goal, before.at(goal.predicate));
  for (int attempt = 0; attempt < 4; ++attempt) {
    steps_ += 400;
    sketch.signatures = before;
    Derivation derivation(
        {space_, tester_.oracle().terms(), refuted_, sketch.signatures, space_.has_programs() && !may_split,
         may_invent, may_split ? 2 * space_.max_body + 2 : space_.max_body},
        bottom, random_);
    if (!derivation.derive()) continue;
    // A rule with subgoals cannot be tested yet, and is most often one of several cases.
    if (!derivation.subgoals().empty() && chance(random_, 0.5)) derivation.add_test();
    while (chance(random_, 0.35) && derivation.add_guard()) steps_ += 100;
    sketch.program.push_back(derivation.rule());
    const auto is_too_wide = [&] {
      return goals.empty() && derivation.subgoals().empty() && screen_.is_refuted(sketch.program);
    };
    while (is_too_wide() && chance(random_, 0.9) && derivation.add_guard())
      sketch.program.back() = derivation.rule();
    if (may_split) screen_.shorten(sketch.program, sketch.program.size() - 1, random_);
    const Rule& rule = sketch.program.back();
    const bool fits =
        std::ssize(rule.body) <= space_.max_body && std::popcount(rule.vars()) <= space_.max_vars;
    if (fits || (may_split && split_rule(space_, sketch, sketch.program.size() - 1, random_))) {
      goals.insert(goals.end(), derivation.subgoals().begin(), derivation.subgoals().end());
      return true;
    }
    sketch.program.pop_back();
  }
  return false;
}

bool split_rule(const Space& space, Sketch& sketch, size_t rule, std::mt19937& random) {
  const Rule whole = sketch.program[rule];
  int number = 0;
  while (sketch.signatures.lower_bound(space.invented(number, 1)) !=
         sketch.signatures.upper_bound(space.invented(number, space.invented_arity)))
    ++number;
  for (int attempt = 0; attempt < 30 && number + 1 < space.max_rules; ++attempt) {
    // The moved literals hang together.
    Rule kept = whole;
    Rule moved;
    for (auto wanted = 2 + random() % static_cast<size_t>(space.max_body), tries = 4 * whole.body.size();
         moved.body.size() < wanted && tries-- > 0 && kept.body.size() > 1;) {
      const size_t at = random() % kept.body.size();
      if (!moved.body.empty() && (kept.body[at].vars() & moved.body_vars()) == 0) continue;
      moved.body.push_back(kept.body[at]);
      kept = kept.without(at);
    }
    const VarSet shared = moved.body_vars() & kept.vars();
    const int arity = std::popcount(shared);
    if (arity == 0 || arity > space.invented_arity || std::ssize(kept.body) >= space.max_body ||
        std::ssize(moved.body) > space.max_body ||
        std::max(std::popcount(kept.vars()), std::popcount(moved.body_vars())) > space.max_vars)
      continue;
    Renaming renaming{};
    std::vector<Var> args;
    Signature signature;
    const VarTypes types = space.types_of(whole);
    for (const VarSet vars : {shared, moved.body_vars() & ~shared}) {
      for_each_bit(vars, [&](int v) {
        renaming[v] = static_cast<Var>(args.size());
        args.push_back(static_cast<Var>(v));
        if (has_bit(shared, v)) signature.types.push_back(types[v]);
      });
    }
    const PredicateId invention = space.invented(number, arity);
    moved = moved.renamed(renaming);
    moved.head = space.head_of(invention);
    kept.body.emplace_back(invention, std::span(args).first(static_cast<size_t>(arity)));
    sketch.signatures[invention] = std::move(signature);
    sketch.program[rule] = std::move(kept);
    sketch.program.push_back(std::move(moved));
    return true;
  }
  return false;
}

}  // namespace musper::anytime
