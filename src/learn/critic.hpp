#pragma once

#include "learn/idle_literals.hpp"
#include "learn/job.hpp"

namespace musper::learning {

/// Answers that the critics of one search share.
struct CriticMemory {
  IdleLiterals idle_literals;
  /// How many negatives a base rule entails: exactly, or at least, if that was already too many.
  SharedCache<int> base_errors;
};

/// The test stage, and the choice of constraints: it judges one hypothesis and says what follows.
class Critic {
 public:
  Critic(const Context& context, CriticMemory& memory, Findings& findings);

  void examine(const Program& hypothesis);

 private:
  void examine_family(const Rule& rule, const Rule& stem);
  bool hopeless(const Program& program);
  void explain_failure(const Program& program);
  bool has_wrong_base(const Program& program);
  bool has_idle_literal(const Program& program);
  void test(const Program& program);
  void teach(encode::Constraint constraint, Aim aim, Lesson::Shapes shapes);

  Context context_;
  const Pruning& pruning_;
  CriticMemory& memory_;
  Findings& findings_;
  Seconds& seconds_;
  /// Adding a literal never makes a rule entail more.
  bool monotone_;
  bool may_drop_literals_;
};

}  // namespace musper::learning
