#include "api/by_parts.hpp"

#include <algorithm>

#include "musper/stages.hpp"
#include "prolog/reader.hpp"
#include "prolog/term_text.hpp"

namespace musper {
namespace {

Term conjunction(TermStore& terms, std::span<const Term> goals) {
  Term all = goals.back();
  for (size_t at = goals.size() - 1; at-- > 0;) all = terms.compound(atoms::comma, {goals[at], all});
  return all;
}

}  // namespace

Term body_by_parts(TermStore& terms, const prolog::Clause& clause) {
  const bool cuts = terms.contains(clause.body, atoms::cut);
  const std::vector<Term> goals = terms.flatten(clause.body, atoms::comma);
  // A part ends after the last goal that has any of its own variables.
  std::vector<size_t> last_use(clause.variables);
  for (size_t at = 0; at < goals.size(); ++at) {
    for (const uint32_t variable : terms.variables(goals[at])) last_use[variable] = at + 1;
  }
  for (const uint32_t variable : terms.variables(clause.head)) last_use[variable] = 0;
  std::vector<Term> parts;
  int with_variables = 0;
  for (size_t at = 0, begin = 0, end = 0; at < goals.size(); ++at) {
    for (const uint32_t variable : terms.variables(goals[at])) end = std::max(end, last_use[variable]);
    if (end > at + 1) continue;
    with_variables += end > begin ? 1 : 0;
    parts.push_back(terms.compound(terms.atom("once"),
                                   {conjunction(terms, std::span(goals).subspan(begin, at + 1 - begin))}));
    begin = at + 1;
  }
  if (cuts || with_variables < 2) return clause.body;
  const Term ground = terms.compound(terms.atom("ground"), {clause.head});
  return terms.compound(atoms::semicolon,
                        {terms.compound(atoms::arrow, {ground, conjunction(terms, parts)}), clause.body});
}

Rules with_parts_proved_once(const Rules& program) {
  TermStore terms;
  const prolog::Operators operators(terms);
  Rules rules;
  for (const std::string& text : program) {
    const std::optional<prolog::Sentence> sentence =
        prolog::Reader("the program", text, terms, operators).next();
    const prolog::Clause clause = prolog::make_clause(terms, sentence ? sentence->term : atoms::truth, {});
    const Term body = body_by_parts(terms, clause);
    const Term rule = terms.compound(atoms::neck, {clause.head, body});
    rules.push_back(body == clause.body
                        ? text
                        : prolog::term_text(terms, operators, rule, {.quoted = true, .lettered = true}) +
                              ".");
  }
  return rules;
}

}  // namespace musper
