#include "eval/consequences.hpp"

#include <cassert>

#include "eval/prolog_form.hpp"
#include "logic/bitset.hpp"
#include "logic/tuning.hpp"

namespace musper::eval {
namespace {

Term conjunction(TermStore& terms, Term first, Term rest) {
  return terms.compound(atoms::comma, {first, rest});
}

/// Whether the premises are seen to have a solution, and none for which the `objection` holds. Those without
/// any are left to the MUSPs.
bool is_beyond_objection(Oracle& oracle, const Space& space, const Body& premises, Term objection) {
  TermStore& terms = oracle.terms();
  const auto ending_before = [&](Term goal) {
    for (size_t at = premises.size(); at-- > 0;) {
      assert(oracle.background().relations[premises[at].predicate()].is_pure() && "it may be called unbound");
      goal = conjunction(terms, literal_term(terms, space, premises[at]), goal);
    }
    return oracle.machine()
        .prove({.goal = goal, .budget = tuning::side_inferences, .occurs_check = true})
        .ending;
  };
  return ending_before(objection) == prolog::Ending::exhausted &&
         ending_before(atoms::truth) == prolog::Ending::satisfied;
}

std::vector<Term> variable_terms(TermStore& terms, VarSet vars) {
  std::vector<Term> all;
  for_each_bit(vars, [&](int v) { all.push_back(terms.variable(static_cast<uint32_t>(v))); });
  return all;
}

}  // namespace

bool forces_equal(Oracle& oracle, const Space& space, const Body& premises, VarSet pair) {
  TermStore& terms = oracle.terms();
  return is_beyond_objection(oracle, space, premises,
                             terms.compound(terms.atom("\\=="), variable_terms(terms, pair)));
}

// A solution stands for all its instances, so the literal must hold without binding any of its variables.
bool implies(Oracle& oracle, const Space& space, const Body& premises, Literal literal) {
  assert(oracle.background().relations[literal.predicate()].is_pure() && "it holds of each instance too");
  TermStore& terms = oracle.terms();
  const Term shared = terms.list(variable_terms(terms, literal.vars() & Rule{.body = premises}.body_vars()));
  const Term before = terms.variable(limits::variables);
  const Term after = terms.variable(limits::variables + 1);
  const auto variables_of = [&](Term term, Term list) {
    return terms.compound(terms.atom("term_variables"), {term, list});
  };
  const Term binds_none =
      conjunction(terms, variables_of(before, after), terms.compound(terms.atom("=="), {before, after}));
  const Term holds = conjunction(terms, literal_term(terms, space, literal), binds_none);
  return is_beyond_objection(
      oracle, space, premises,
      conjunction(terms, variables_of(shared, before), terms.compound(terms.atom("\\+"), {holds})));
}

}  // namespace musper::eval
