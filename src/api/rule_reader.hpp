#pragma once

#include <map>
#include <string>
#include <vector>

#include "logic/space.hpp"
#include "prolog/database.hpp"

namespace musper {

/// Why a program is no hypothesis: the clause to blame, and the cause in a user's words.
struct Misfit {
  const prolog::Clause* clause = nullptr;
  std::string cause;
  enum class Kind : uint8_t {
    other,
    /// --grow would raise the bound that it exceeds.
    rule_too_large,
    /// Nothing else is wrong with it, and the search may itself unite programs into such a one.
    too_many_rules,
  };
  Kind kind = Kind::other;
};

/// Turns clauses back into rules of a space, as the inverse of prolog::write_rule. So `\+ p(A)`, `A >= 3` and
/// `colour(A,red)` become the literals that are printed in that way.
class RuleReader {
 public:
  /// The space must have no folded predicate in use. `learned` gives the predicate for each that the program
  /// defines.
  RuleReader(const Space& space, const prolog::Database& database, TermStore& terms,
             std::map<prolog::Key, PredicateId> learned);

  /// The clause's head with some of its goals. Of several readings, it gives one that the space holds, if
  /// there is one. Throws Misfit if there is none at all.
  [[nodiscard]] Rule read(const prolog::Clause& clause, const std::vector<Term>& goals) const;

 private:
  /// A goal as a call of one of the space's predicates.
  struct Call {
    PredicateId predicate = 0;
    std::vector<Term> args;
  };

  [[nodiscard]] bool matches(Term pattern, Term goal, const std::vector<uint32_t>& occurrences,
                             std::vector<Term>& args) const;
  [[nodiscard]] bool keeps_its_range(const Call& call) const;
  [[nodiscard]] std::vector<Call> calls_for(const prolog::Clause& clause, Term goal) const;
  [[nodiscard]] std::optional<Rule> assemble(const Call& head, const std::vector<const Call*>& body,
                                             bool share_constants) const;
  [[nodiscard]] int faults_of(Rule& rule) const;

  const Space& space_;
  const TermStore& terms_;
  std::map<prolog::Key, PredicateId> learned_;
  /// How each background predicate is written, with '$arg'(N) for its arguments.
  std::vector<std::pair<PredicateId, Term>> patterns_;
};

}  // namespace musper
