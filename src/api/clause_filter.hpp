#pragma once

#include <stop_token>
#include <unordered_map>

#include "prolog/database.hpp"

namespace musper {

/// Spares a long program the clauses that cannot prove a goal. Of thousands of rules such as
/// `f(A):- postcode(A,c17).`, Prolog tries each on each example. But if a rule starts with a call of ground
/// facts, those tell for which values of A it can get any further.
class ClauseFilter {
 public:
  /// No clause may call the procedure itself. Throws Cancelled.
  ClauseFilter(const prolog::Database& database, const TermStore& terms, const prolog::Procedures& program,
               prolog::Key key, const std::stop_token& stop);

  /// The clauses that may do anything but fail at once for a goal, in their order.
  [[nodiscard]] prolog::Procedure for_goal(Term goal) const;

 private:
  bool index(const prolog::Procedure& facts, uint32_t number, Term call);

  const TermStore& terms_;
  std::vector<prolog::Clause> clauses_;
  /// By an argument of the head and its value, the numbers of clauses; and those of all the others.
  std::unordered_map<uint64_t, std::vector<uint32_t>> by_value_;
  std::vector<uint32_t> unindexed_;
  size_t entries_ = 0;
};

}  // namespace musper
