#include "learn/background_lessons.hpp"

#include <algorithm>
#include <set>

#include "logic/canonical.hpp"

namespace musper::learning {
namespace {

using Kind = encode::Constraint::Kind;

/// Wider relations have too many modes to index them all.
constexpr int widest = 4;

void add_keys(const eval::Problem& problem, PredicateId id, bool ties, std::vector<Lesson>& lessons) {
  const Predicate& predicate = problem.space.predicates[id];
  const ArgSet all = first_bits(predicate.arity);
  const Literal first = Literal::head(id, predicate.arity);
  for (ArgSet key = 0; key < all; ++key) {
    const eval::Mode& mode = problem.background.relations[id].mode(key);
    // A merge that leaves both literals in place gives a tie, not a smaller rule.
    if (mode.use != eval::Use::exact || !mode.single || (ties && std::popcount(all & ~key) > 1)) continue;
    Renaming other = identity_renaming;
    for_each_bit(all & ~key, [&](int at) { other[at] = static_cast<Var>(predicate.arity + at); });
    Rule pair;
    pair.body = {first, first.renamed(other)};
    for_each_bit(all & ~key, [&](int at) {
      // An argument with no type could hold variables of two types, which cannot merge.
      if (predicate.types[at] == any_type && problem.space.type_names.size() > 1) return;
      lessons.push_back({{Kind::mergeable, {pair}, bit(at) | bit(other[at])}});
    });
  }
}

/// Whether it is =/2, or is defined by the one fact `p(X,X)`, and joins variables of one type.
bool is_equality(const eval::Problem& problem, PredicateId id) {
  const prolog::Database& database = problem.files.database;
  const prolog::Key key = problem.background.relations[id].key();
  const std::vector<TypeId>& types = problem.space.predicates[id].types;
  if (types.size() != 2 || types[0] != types[1] ||
      (types[0] == any_type && problem.space.type_names.size() > 1))
    return false;
  const prolog::Procedure* defined = database.find_defined(key);
  if (defined == nullptr) return prolog::name_of(key) == atoms::equals;
  const std::vector<prolog::Clause>& clauses = defined->clauses;
  if (clauses.size() != 1 || clauses[0].body != atoms::truth) return false;
  const Term first = database.terms.arg(clauses[0].head, 0);
  return database.terms.is_variable(first) && first == database.terms.arg(clauses[0].head, 1);
}

void add_refuted_pairs(musp::Checker& checker, std::vector<Lesson>& lessons) {
  constexpr size_t most_pairs = 200'000;
  const Space& space = checker.problem().space;
  std::set<Rule> seen;
  for (PredicateId id = 0; id < space.target; ++id) {
    Rule rule;
    rule.body = {Literal::head(id, space.predicates[id].arity)};
    if (checker.fails({rule}, musp::totally_incomplete)) {
      lessons.push_back({{Kind::dead_rule, {rule}}});
      continue;
    }
    const Literal first = rule.body[0];
    const VarTypes types = space.types_of(rule);
    for (PredicateId other = id; other < space.target && first.arity() <= widest; ++other) {
      const int arity = space.predicates[other].arity;
      if (arity > widest || seen.size() > most_pairs) continue;
      for (const Literal second :
           space.literals_of(other, types, std::min(space.max_vars, first.arity() + arity - 1))) {
        rule.body = {first, second};
        if (second == first || !rule.connected() || !seen.insert(canonical(rule)).second) continue;
        if (checker.fails({rule}, musp::totally_incomplete)) lessons.push_back({{Kind::dead_rule, {rule}}});
      }
    }
  }
}

}  // namespace

std::vector<Lesson> background_lessons(musp::Checker& checker, const LearnOptions& options) {
  const eval::Problem& problem = checker.problem();
  std::vector<Lesson> lessons;
  if (!options.pruning.bk) return lessons;
  for (PredicateId id = 0; id < problem.space.target; ++id) {
    const bool can_merge = problem.space.singletons && !problem.background.has_inexact_modes;
    if (can_merge && problem.space.predicates[id].arity <= widest)
      add_keys(problem, id, options.all_optimal, lessons);
    // With no input to wait for, it could be what binds its variables.
    const std::vector<ArgSet>& modes = problem.space.predicates[id].modes;
    if (can_merge && is_equality(problem, id) && std::count(modes.begin(), modes.end(), 0) == 0) {
      lessons.push_back({{Kind::equality, {Rule{Rule().head, {Literal::head(id, 2)}}}}});
    }
  }
  if (!options.pruning.musp) add_refuted_pairs(checker, lessons);
  return lessons;
}

}  // namespace musper::learning
