#include "task/metagol_ibk.hpp"

#include <utility>

namespace musper {
namespace {

/// `[F,X,Y]` is `call(F,X,Y)`, and `[map,Xs,Ys,F]` is `map(Xs,Ys,F)`.
Term goal_of(const MetagolFile& file, Term atom, prolog::Place place) {
  TermStore& terms = file.terms;
  if (terms.is(atom, "@", 1)) return terms.arg(atom, 0);
  std::vector<Term> items = file.items_of(atom);
  if (items.empty() || !(terms.is_variable(items[0]) || terms.kind(items[0]) == TermKind::atom))
    file.fail(
        place,
        "expected lists as the head and the body, as in ibk([map,[A|As],[B|Bs],F],[[F,A,B],[map,As,Bs,F]])");
  if (terms.is_variable(items[0])) return terms.compound(atoms::call, items);
  if (items.size() == 2 && (terms.is(items[0], "not", 0) || terms.is(items[0], "\\+", 0)) &&
      !file.items_of(items[1]).empty())
    items[1] = goal_of(file, items[1], place);
  return terms.compound(items[0], std::span(items).subspan(1));
}

prolog::Clause ordinary_clause(const MetagolFile& file, prolog::Clause clause) {
  TermStore& terms = file.terms;
  const Term atoms_written = terms.arg(clause.head, 1);
  const std::vector<Term> written = file.items_of(atoms_written);
  // That also refuses a body that is no list.
  std::vector<Term> goals{written.empty() && atoms_written != atoms::nil
                              ? goal_of(file, atoms_written, clause.place)
                              : clause.body};
  for (const Term atom : written) goals.push_back(goal_of(file, atom, clause.place));
  if (goals.size() > 1 && goals[0] == atoms::truth) goals.erase(goals.begin());
  clause.head = goal_of(file, terms.arg(clause.head, 0), clause.place);
  if (terms.name(clause.head) == atoms::call)
    file.fail(clause.place, "the head of an ibk rule must start with a name");
  clause.body = goals.back();
  for (size_t at = goals.size() - 1; at-- > 0;)
    clause.body = terms.compound(atoms::comma, {goals[at], clause.body});
  return clause;
}

/// Gives whether it has found an argument that was not known to be called.
bool note_calls(const TermStore& terms, const prolog::Clause& clause,
                std::map<prolog::Key, Interpreted>& all) {
  const std::vector<Term> head = terms.args(clause.head);
  Interpreted& own = all.at(prolog::key_of(terms, clause.head));
  const size_t before = own.calls.size();
  const auto note = [&](Term called, uint32_t arity) {
    const auto at = std::ranges::find(head, called);
    if (terms.is_variable(called) && at != head.end())
      own.calls.try_emplace(static_cast<uint32_t>(at - head.begin()), arity);
  };
  terms.walk(clause.body, [&](Term goal) {
    if (terms.name(goal) == atoms::call && terms.arity(goal) > 1)
      note(terms.arg(goal, 0), terms.arity(goal) - 1);
    if (const auto other = all.find(prolog::key_of(terms, goal)); other != all.end()) {
      for (const auto& [at, arity] : std::map(other->second.calls)) note(terms.arg(goal, at), arity);
    }
    return true;
  });
  return own.calls.size() > before;
}

}  // namespace

std::map<prolog::Key, Interpreted> read_interpreted(const MetagolFile& file) {
  std::map<prolog::Key, Interpreted> all;
  for (const prolog::Clause& written : file.clauses_of("ibk", 2)) {
    const prolog::Clause clause = ordinary_clause(file, written);
    const prolog::Key key = prolog::key_of(file.terms, clause.head);
    prolog::Procedure* const procedure = file.consulter.define(key, prolog::user_module);
    if (procedure == nullptr)
      file.fail(clause.place, file.database.indicator(key) + " is a built-in, so ibk cannot define it");
    procedure->clauses.push_back(clause);
    all.try_emplace(key, Interpreted{clause.place, {}});
  }
  for (const auto& [key, place] : file.listed("interpreted")) {
    if (file.database.find_defined(key) != nullptr) all.try_emplace(key, Interpreted{place, {}});
  }
  for (bool changed = true; std::exchange(changed, false);) {
    for (const auto& entry : all) {
      for (const prolog::Clause& clause : file.database.find_defined(entry.first)->clauses)
        changed = note_calls(file.terms, clause, all) || changed;
    }
  }
  return all;
}

}  // namespace musper
