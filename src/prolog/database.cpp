#include "prolog/database.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "prolog/builtins.hpp"
#include "prolog/library.hpp"
#include "prolog/reader.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

Term wrap_variable_goals(TermStore& terms, Term goal) {
  if (terms.is_variable(goal)) return terms.compound(atoms::call, {goal});
  for (const Term control : {atoms::comma, atoms::semicolon, atoms::arrow, atoms::soft_arrow}) {
    if (!terms.is(goal, control, 2)) continue;
    return terms.compound(control, {wrap_variable_goals(terms, terms.arg(goal, 0)),
                                    wrap_variable_goals(terms, terms.arg(goal, 1))});
  }
  return goal;
}

}  // namespace

std::optional<std::span<const Procedure::Entry>> Procedure::matching(const TermStore& terms,
                                                                     uint32_t argument, Term value) const {
  Index& index = (*indexes_)[argument];
  std::call_once(index.built, [&] {
    for (uint32_t i = 0; i < clauses.size(); ++i) {
      const Term key = terms.arg(clauses[i].head, argument);
      if (!terms.ground(key)) return index.entries.clear();
      index.entries.emplace_back(key, i);
    }
    std::sort(index.entries.begin(), index.entries.end());
  });
  if (index.entries.empty()) return std::nullopt;
  const auto [begin, end] =
      std::equal_range(index.entries.begin(), index.entries.end(), Entry{value, 0},
                       [](const Entry& a, const Entry& b) { return a.first < b.first; });
  return std::span<const Entry>(begin, end);
}

Database::Database() : files{"library"} {
  BuiltinTable table(*this);
  define_control(table);
  define_term_builtins(table);
  define_arithmetic(table);
  define_text_builtins(table);
  define_memory_builtins(table);
  Operators with_clpfd = operators;
  with_clpfd.define_clpfd(terms);
  Reader reader(files[0], library_text(), terms, with_clpfd);
  while (const std::optional<Sentence> sentence = reader.next()) {
    const Clause clause = make_clause(terms, sentence->term, {0, sentence->line});
    Procedure& procedure = system[key_of(terms, clause.head)];
    procedure.library = true;
    procedure.clauses.push_back(clause);
  }
}

const Procedure* Database::find(Key key, bool from_library) const {
  for (const Procedures* procedures : {from_library ? &system : &user, from_library ? &user : &system}) {
    if (const auto found = procedures->find(key); found != procedures->end()) return &found->second;
  }
  return nullptr;
}

std::string Database::describe(Place place) const {
  return fmt::format("{}:{}", files[place.file], place.line);
}

std::string Database::indicator(Key key) const {
  return fmt::format("{}/{}", write_term(terms, name_of(key)), arity_of(key));
}

Clause make_clause(TermStore& terms, Term sentence, Place place) {
  const uint32_t variables = terms.variable_count(sentence);
  if (!terms.is(sentence, atoms::neck, 2)) return {sentence, atoms::truth, variables, place};
  return {terms.arg(sentence, 0), wrap_variable_goals(terms, terms.arg(sentence, 1)), variables, place};
}

}  // namespace musper::prolog
