#pragma once

#include "eval/plan.hpp"
#include "prolog/database.hpp"

namespace musper::eval {

/// The program with its rules and literals in an order in which Prolog can run it on ground examples.
Program order_for_prolog(const Planner& planner, const Program& program, Literal head);

/// How to hand a hypothesis to the resolution engine.
enum class PrologForm : uint8_t {
  as_printed,
  tabled,
  /// An error in a background call fails that call alone.
  errors_fail,
  /// Without the literals that are not logical in their mode, so that failure is a proof.
  logical_part,
};

Term literal_term(TermStore& terms, const Space& space, Literal literal);

/// The clauses of a plan made by Planner::plan_for_prolog.
prolog::Procedures prolog_clauses(TermStore& terms, const Space& space, const Plan& plan, PrologForm form);

}  // namespace musper::eval
