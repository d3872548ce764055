#include "search/describe.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "eval/prolog_form.hpp"
#include "prolog/writer.hpp"

namespace musper::search {
namespace {

/// Appends the body, with its own variables numbered from `variables` on.
void write_part(const Space& space, const Rule& part, prolog::VariableNames names, int& variables,
                std::vector<std::string>& literals) {
  for (const Constant& constant : part.constants) names[constant.variable] = constant.text;
  for (const Literal literal : part.body) {
    for (int i = 0; i < literal.arity(); ++i) {
      if (std::string& name = names[literal.arg(i)]; name.empty()) name = fmt::format("V{}", variables++);
    }
    literals.push_back(prolog::write_literal(space, literal, names));
  }
}

/// A constant that one part has in the head is one for all.
prolog::VariableNames names_in_head(const Space& space, const JoinedRule& rule) {
  prolog::VariableNames names;
  for (int v = 0; v < space.head().arity(); ++v) names[v] = fmt::format("V{}", v);
  for (const Program& part : rule) {
    for (const Constant& constant : part[0].constants) {
      if (part.size() == 1 && constant.variable < space.head().arity())
        names[constant.variable] = constant.text;
    }
  }
  return names;
}

/// The space with names for the target and the inventions that nothing else has.
Space with_fresh_names(const eval::Problem& problem, int part) {
  Space space = problem.space;
  const prolog::Database& database = problem.files.database;
  for (PredicateId id = space.target; id < space.predicates.size(); ++id) {
    std::string& name = space.predicates[id].name;
    name = fmt::format("{}_part{}", name, part);
    for (bool taken = true; taken; name += taken ? "_" : "") {
      taken = std::ranges::count(problem.files.bias.heads, name, &bias::Declaration::name) > 0;
      database.for_each_defined([&](prolog::Key key, const prolog::Procedure&) {
        taken = taken || database.terms.text(prolog::name_of(key)) == name;
      });
    }
  }
  return space;
}

}  // namespace

Rules write_joined(const eval::Problem& problem, const std::vector<JoinedRule>& joined) {
  Rules rules;
  Rules definitions;
  int named = 0;
  for (const JoinedRule& rule : joined) {
    std::vector<std::string> literals;
    int variables = problem.space.head().arity();
    const prolog::VariableNames names = names_in_head(problem.space, rule);
    for (const Program& part : rule) {
      const Program ordered = eval::order_for_prolog(problem, part);
      if (part.size() == 1) {
        write_part(problem.space, ordered[0], names, variables, literals);
        continue;
      }
      const Space renamed = with_fresh_names(problem, ++named);
      literals.push_back(prolog::write_literal(renamed, renamed.head(), names));
      std::ranges::move(write_program(renamed, ordered), std::back_inserter(definitions));
    }
    rules.push_back(fmt::format("{}{}{}.", prolog::write_literal(problem.space, problem.space.head(), names),
                                literals.empty() ? "" : ":- ", fmt::join(literals, ",")));
  }
  std::ranges::move(definitions, std::back_inserter(rules));
  return rules;
}

Rules describe_program(const eval::Problem& problem, const combine::Candidate& candidate) {
  Rules rules = describe_program(problem, candidate.program);
  std::ranges::move(write_joined(problem, candidate.joined), std::back_inserter(rules));
  return with_given(problem, std::move(rules));
}

Rules with_given(const eval::Problem& problem, Rules learned) {
  const std::vector<std::string>& own = problem.given.rules;
  const std::string head = prolog::quote_atom(problem.space.predicates[problem.space.target].name);
  // Each predicate's rules stand together, and the given ones come last in case they are recursive.
  const auto end = std::ranges::find_if_not(learned, [&](const std::string& rule) {
    return rule.starts_with(head) &&
           std::string_view("(:.").find(rule[head.size()]) != std::string_view::npos;
  });
  learned.insert(problem.space.has_given_recursion() ? end : learned.begin(), own.begin(), own.end());
  std::ranges::copy(problem.given.helpers, std::back_inserter(learned));
  return learned;
}

Rules write_program(const Space& space, const Program& ordered) {
  Rules rules;
  for (const Rule& rule : ordered) rules.push_back(prolog::write_rule(space, rule));
  return rules;
}

Rules describe_program(const eval::Problem& problem, const Program& program) {
  return write_program(problem.space, eval::order_for_prolog(problem, program));
}

Musp describe_musp(const eval::Problem& problem, const Program& subprogram) {
  return {describe_program(problem, subprogram), size_of(subprogram), subprogram[0].headless()};
}

Score score_of(const eval::Problem& problem, int size, int tp, int fp) {
  const Score& given = problem.settled;
  return {given.size + size, given.tp + tp, static_cast<int>(problem.positives.size()) - tp,
          static_cast<int>(problem.negatives.size()) - fp, given.fp + fp};
}

}  // namespace musper::search
