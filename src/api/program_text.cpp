#include "api/program_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "logic/text.hpp"
#include "prolog/reader.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

std::optional<PredicateId> find_predicate(const Space& space, const TermStore& terms, Term goal) {
  for (PredicateId id = 0; terms.callable(goal) && id < space.predicates.size(); ++id) {
    const Predicate& predicate = space.predicates[id];
    if (!predicate.traits.folding && terms.is(goal, predicate.name, static_cast<uint32_t>(predicate.arity)))
      return id;
  }
  return std::nullopt;
}

}  // namespace

ProgramText::ProgramText(const TaskFiles& files, const Text& text)
    : terms(&files.database.terms), name(text.name), files_(files) {
  prolog::Reader reader(name, text.content, terms, files.database.operators);
  while (const std::optional<prolog::Sentence> sentence = reader.next()) {
    const prolog::Place place{0, sentence->line};
    if (!sentence->unsupported.empty())
      throw InputError(name, place.line, std::string(sentence->unsupported));
    if (!terms.is(sentence->term, atoms::neck, 1)) {
      clauses.push_back(prolog::make_clause(terms, sentence->term, place));
      if (!terms.callable(clauses.back().head))
        throw InputError(name, place.line, "a clause must start with a name");
      continue;
    }
    const Term goal = terms.arg(sentence->term, 0);
    if (!terms.is(goal, "table", 1)) {
      const bool declaration =
          terms.callable(goal) && has_word("dynamic discontiguous style_check", terms.text(terms.name(goal)));
      if (!declaration) clauses.push_back({no_term, goal, terms.variable_count(goal), place});
      continue;
    }
    for (const Term item : terms.flatten(terms.arg(goal, 0), atoms::comma)) {
      if (!terms.is(item, atoms::slash, 2) || terms.kind(terms.arg(item, 1)) != TermKind::integer) {
        throw InputError(name, place.line, "expected name/arity after table");
      }
      tabled.push_back(
          prolog::key_of(terms.arg(item, 0), static_cast<uint32_t>(terms.integer_value(terms.arg(item, 1)))));
    }
  }
}

Literal ProgramText::to_literal(const Space& space, Term goal, std::vector<Term>& variables, int line) const {
  const std::optional<PredicateId> id = find_predicate(space, terms, goal);
  if (!id)
    throw InputError(
        name, line,
        prolog::write_indicator(terms, goal) + " is neither a body_pred nor defined by the program");
  std::vector<Var> args;
  for (const Term arg : terms.args(goal)) {
    const auto number =
        static_cast<size_t>(std::find(variables.begin(), variables.end(), arg) - variables.begin());
    if (number == variables.size()) variables.push_back(arg);
    if (!terms.is_variable(arg) || std::count(args.begin(), args.end(), number) > 0) {
      throw InputError(name, line,
                       fmt::format("the arguments of {} must be distinct variables, as in a hypothesis",
                                   prolog::write_indicator(terms, goal)));
    }
    if (number >= limits::variables)
      throw InputError(name, line, fmt::format("a rule can have at most {} variables", limits::variables));
    args.push_back(static_cast<Var>(number));
  }
  return {*id, args};
}

std::string ProgramText::written(const prolog::Clause& clause) const {
  return prolog::write_clause(terms, clause);
}

Program ProgramText::to_rules(Space& space) const {
  std::vector<prolog::Clause> own;
  for (const prolog::Clause& clause : clauses) {
    const bool headless = clause.head == no_term;
    const std::optional<PredicateId> id = headless ? space.target : find_predicate(space, terms, clause.head);
    if (!id &&
        std::count(files_.head_keys.begin(), files_.head_keys.end(), prolog::key_of(terms, clause.head)) > 0)
      continue;
    own.push_back(clause);
    if (id && space.background(*id))
      throw InputError(name, clause.place.line, "a program cannot define a body_pred");
    if (id) continue;
    const auto arity = static_cast<int>(terms.arity(clause.head));
    if (arity > limits::arity)
      throw InputError(name, clause.place.line,
                       fmt::format("a head can have at most {} arguments", limits::arity));
    space.predicates.push_back(
        {terms.text(terms.name(clause.head)), arity, std::vector<TypeId>(arity, any_type), {0}});
  }
  Program program;
  for (const prolog::Clause& clause : own) {
    const int line = clause.place.line;
    std::vector<Term> variables;
    Rule& rule = program.emplace_back();
    if (clause.head != no_term) rule.head = to_literal(space, clause.head, variables, line);
    if (clause.body == atoms::truth) throw InputError(name, line, "a rule of a hypothesis needs a body");
    for (const Term goal : terms.flatten(clause.body, atoms::comma)) {
      const Literal literal = to_literal(space, goal, variables, line);
      if (std::count(rule.body.begin(), rule.body.end(), literal) == 0) rule.body.push_back(literal);
    }
    if (std::ssize(rule.body) > limits::body)
      throw InputError(name, line, fmt::format("a body can have at most {} literals", limits::body));
    const auto background = [&](Literal literal) { return space.background(literal.predicate()); };
    if (rule.headless() && (own.size() > 1 || !std::all_of(rule.body.begin(), rule.body.end(), background))) {
      throw InputError(name, line, "a headless rule must stand alone, and call body_preds only");
    }
  }
  std::stable_sort(program.begin(), program.end(),
                   [](const Rule& a, const Rule& b) { return a.head < b.head; });
  return program;
}

}  // namespace musper
