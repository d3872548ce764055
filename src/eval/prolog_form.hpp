#pragma once

#include "eval/plan.hpp"
#include "eval/problem.hpp"
#include "prolog/database.hpp"

namespace musper::eval {

/// The program with its rules and literals in an order in which Prolog can run it on the examples.
Program order_for_prolog(const Problem& problem, const Program& program);

/// How to hand a hypothesis to the resolution engine.
enum class PrologForm : uint8_t {
  as_printed,
  /// An error in a background call fails that call alone.
  errors_fail,
  /// Without the literals that are not logical in their mode, so that failure is a proof.
  logical_part,
};

/// The term that a Constant's text spells.
Term read_constant(TermStore& terms, const prolog::Database& database, const std::string& text);

Term literal_term(TermStore& terms, const Space& space, Literal literal);

/// The clauses of a plan made by Planner::plan_for_prolog.
prolog::Procedures prolog_clauses(TermStore& terms, const Problem& problem, const Plan& plan,
                                  PrologForm form);
/// The clauses of a program whose rules and literals are in order.
prolog::Procedures prolog_clauses(TermStore& terms, const Problem& problem, const Program& ordered);

}  // namespace musper::eval
