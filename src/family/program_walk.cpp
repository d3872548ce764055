#include "family/program_walk.hpp"

#include "logic/tuning.hpp"

namespace musper::family {

using eval::TestSet;

std::optional<Program> stems_of(const eval::Tester& tester, const Program& program) {
  const Literal head = tester.problem().space.head();
  Program stems;
  for (const Rule& rule : program) stems.push_back({rule.head, {}});
  for (const eval::Routine& routine : tester.planner().plan(program, head, first_bits(head.arity()))) {
    if (!routine.complete) return std::nullopt;
    for (const eval::RulePlan& rule : routine.rules) {
      if (rule.number >= stems.size()) continue;
      Body& body = stems[rule.number].body;
      for (const eval::Step& step : rule.steps) {
        if ((step.outputs != 0 || step.routine >= 0) && std::ranges::count(body, step.literal) == 0)
          body.push_back(step.literal);
      }
    }
  }
  // Without `edge(A,B)`, the base rule `f(A,B):- edge(A,B),red(B).` would hold of every goal, and so would
  // nearly any test of some.
  for (size_t at = 0; at < stems.size(); ++at) {
    Rule& stem = stems[at];
    for (const Literal literal : program[at].body) {
      if (literal.arity() > 1 && !is_subset(literal.vars(), stem.body_vars())) stem.body.push_back(literal);
    }
    std::ranges::sort(stem.body);
  }
  return stems;
}

ProgramWalk::Result ProgramWalk::run(int first_size, int last_size) {
  Result result;
  for (int size = first_size; size <= last_size; ++size) {
    room_ = size - size_of(stems_);
    lacked_room_ = false;
    const Outcome outcome = visit(tests_.open());
    if (outcome == Outcome::solved) result.solution = program_;
    if (outcome != Outcome::exhausted) break;
    result.exhausted_size = lacked_room_ ? size : any_size;
    if (!lacked_room_) break;
  }
  return result;
}

size_t ProgramWalk::Evaluated::first_other() const {
  size_t example = 0;
  while (done.test(example)) ++example;
  return example;
}

bool ProgramWalk::evaluate(Evaluated& sign, size_t example) {
  std::optional<eval::ProofGraph> graph = proofs_of(sign.examples, example);
  if (!graph) return false;
  sign.graphs.push_back(std::move(*graph));
  sign.done.set(example);
  return true;
}

void ProgramWalk::narrow(TestSet& live, const eval::ProofGraph& positive) {
  charge(positive);
  live &= positive.survived(chosen_);
}

void ProgramWalk::narrow(Branches& branches, const TestSet& live, const eval::ProofGraph& negative) {
  charge(negative);
  const TestSet passed = negative.passed_by_a_proof(chosen_);
  if (!passed.test(0)) return;
  if (room_ == 1 && !live.subset_of(passed)) {
    // The last test must leave no proof of any negative.
    steps_ += negative.size() * tests_.words();
    branches = branches.value_or(live) - negative.survived(chosen_);
    lacked_room_ = true;
  } else if (!branches || live.count_outside(passed) < branches->count()) {
    branches = live - passed;
  }
}

ProgramWalk::Next ProgramWalk::find_error(Evaluated& sign, eval::Truth wrong) {
  tester_.load(program_);
  for (size_t example = 0; example < sign.examples.size(); ++example) {
    steps_ += 10;
    if (sign.done.test(example)) continue;
    const eval::Truth truth = tester_.entails(sign.examples, example);
    if (truth == wrong) return {&sign, example};
    if (truth == eval::Truth::unknown || is_out_of_steps()) return {.undecided = true};
  }
  return {};
}

ProgramWalk::Next ProgramWalk::choose_next(const Branches& branches) {
  // Further positives leave fewer tests live, and a further negative may have fewer that keep it out.
  const bool is_wide = branches && branches->count() > tuning::narrow_branches;
  const auto has_more = [](const Evaluated& sign, size_t most) {
    return sign.graphs.size() < std::min(most, sign.examples.size());
  };
  if (has_more(positives_, is_wide && idle_positives_ < tuning::idle_positives ? SIZE_MAX : 2))
    return {&positives_, positives_.first_other()};
  if (is_wide && has_more(negatives_, tuning::narrowing_negatives))
    return {&negatives_, negatives_.first_other()};
  if (branches) return {};
  // Bare stems are most often too general, and tests that keep out some negatives too specific.
  const Next missed = chosen_.empty() ? Next() : find_error(positives_, eval::Truth::no);
  if (missed.sign != nullptr || missed.undecided) return missed;
  const Next entailed = find_error(negatives_, eval::Truth::yes);
  return entailed.sign != nullptr || entailed.undecided || !chosen_.empty()
             ? entailed
             : find_error(positives_, eval::Truth::no);
}

ProgramWalk::Outcome ProgramWalk::visit(TestSet live) {
  throw_if_stopped(tester_.oracle().stop());
  if (is_out_of_steps()) return Outcome::undecided;
  Branches branches;
  // Test 0 is live for as long as the chosen tests leave each positive a proof.
  const auto goes_on = [&] { return live.test(0) && !(branches && branches->none()); };
  for (size_t at = 0; at < positives_.graphs.size() && goes_on(); ++at) narrow(live, positives_.graphs[at]);
  for (size_t at = 0; at < negatives_.graphs.size() && goes_on(); ++at)
    narrow(branches, live, negatives_.graphs[at]);
  while (goes_on()) {
    const Next next = is_out_of_steps() ? Next{.undecided = true} : choose_next(branches);
    if (next.undecided) return Outcome::undecided;
    if (next.sign == nullptr) return branches ? branch(*branches, std::move(live)) : Outcome::solved;
    if (!evaluate(*next.sign, next.example)) return Outcome::undecided;
    if (next.sign == &negatives_) {
      narrow(branches, live, negatives_.graphs.back());
      continue;
    }
    const int before = live.count();
    narrow(live, positives_.graphs.back());
    idle_positives_ = live.count() < before ? 0 : idle_positives_ + 1;
    if (chosen_.empty()) tests_.keep_only(live);
    if (branches) *branches &= live;
  }
  return Outcome::exhausted;
}

ProgramWalk::Outcome ProgramWalk::branch(const TestSet& branches, TestSet live) {
  Outcome outcome = Outcome::exhausted;
  lacked_room_ = lacked_room_ || room_ == 0;
  branches.for_each([&](size_t test) {
    if (outcome != Outcome::exhausted || room_ == 0 || !push(test)) return;
    // The programs with this test are settled here, so the later branches do without it.
    live.reset(test);
    --room_;
    outcome = visit(live);
    ++room_;
    if (outcome != Outcome::solved) pop();
  });
  return outcome;
}

}  // namespace musper::family
