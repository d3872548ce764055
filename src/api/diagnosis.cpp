#include "api/diagnosis.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "api/objections.hpp"
#include "encode/generator.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

using Notes = std::vector<Note>;

bool admits_a_rule(const eval::Problem& problem, const LearnOptions& options,
                   const bias::Constraints& constraints) {
  for (int body = 1; body <= problem.space.max_body; ++body) {
    if (encode::Generator(options.solver, problem.space, problem.space.rule_shape(body), constraints, {},
                          options.stop)
            .next(body))
      return true;
  }
  return false;
}

/// Why the hypothesis space holds no rule, if that is so.
std::optional<std::string> explain_empty_space(const eval::Problem& problem, const LearnOptions& options) {
  const bias::Bias& bias = problem.files.bias;
  const Space& space = problem.space;
  bias::Constraints constraints = bias::ground_constraints(bias, space, space.rule_shape(1), options.stop);
  if (admits_a_rule(problem, options, constraints)) return std::nullopt;
  if (!admits_a_rule(problem, options, {})) {
    return fmt::format(
        "{}: no rule fits the types and directions with max_vars {} and max_body {}: each head variable must "
        "occur in the body{}, and each input must be bound",
        bias.text.file, space.max_vars, space.max_body, space.singletons ? "" : ", no variable only once");
  }
  // The first constraint after which nothing is left. Its prefix may well lack the symmetry of the whole.
  constraints.symmetric = false;
  std::vector<bias::Signal> so_far;
  for (const bias::Constraints::Violation& violation : constraints.violations) {
    so_far.push_back(violation.signal);
    constraints.violated = constraints.circuit.any(so_far);
    if (admits_a_rule(problem, options, constraints)) continue;
    constraints.violated = violation.signal;
    return fmt::format("{}:{}: this constraint{} rules out every rule", bias.text.file, violation.line,
                       admits_a_rule(problem, options, constraints) ? ", with those before it," : "");
  }
  return std::nullopt;
}

std::string list_missed(const eval::Problem& problem, const Bitset& missed) {
  constexpr size_t most = 5;
  const prolog::Database& database = problem.files.database;
  std::vector<std::string> shown;
  missed.for_each([&](size_t at) {
    const Example& example = problem.positives[at];
    if (shown.size() < most)
      shown.push_back(fmt::format("{} ({})", prolog::write_term(database.terms, example.atom),
                                  database.describe(example.place)));
  });
  const size_t rest = static_cast<size_t>(missed.count()) - shown.size();
  return fmt::format("{}{}", fmt::join(shown, ", "), rest > 0 ? fmt::format(" and {} more", rest) : "");
}

std::string describe_bounds(const Space& space) {
  std::string bounds = fmt::format("max_vars {}, max_body {}", space.max_vars, space.max_body);
  if (space.recursion || space.invented_arity > 0) bounds += fmt::format(", max_clauses {}", space.max_rules);
  if (space.max_literals != INT32_MAX) bounds += fmt::format(", --max-literals {}", space.max_literals);
  return fmt::format(
      "the search ended at its bounds ({}); raise one, add a body_pred{}{}, or use --noisy if some labels "
      "are wrong",
      bounds, space.recursion ? "" : ", write enable_recursion.",
      space.singletons ? "" : ", leave out --no-singletons");
}

/// What may have kept the search from the rules that it did not find.
void name_likely_causes(const eval::Problem& problem, const search::Outcome& outcome, Notes& notes) {
  constexpr size_t most = 5;
  const std::vector<std::string> unusable = unusable_predicates(problem);
  for (const std::string& text : std::span(unusable).first(std::min(most, unusable.size())))
    notes.push_back({text});
  if (unusable.size() > most)
    notes.push_back({fmt::format("no rule can use {} more of the body_preds", unusable.size() - most)});
  if (outcome.statistics.cut_off > 0)
    notes.push_back(
        {fmt::format("{} candidates ran out of steps and were left out; if the answer takes long to run, "
                     "raise --eval-timeout before any bound",
                     outcome.statistics.cut_off)});
}

void explain_incomplete(const eval::Problem& problem, const LearnOptions& options,
                        const search::Outcome& outcome, Notes& notes) {
  if (outcome.best.size == 0 && !problem.space.has_open_places() && !problem.space.has_other_targets() &&
      problem.space.metarules.empty()) {
    try {
      if (std::optional<std::string> why = explain_empty_space(problem, options))
        return notes.push_back({std::move(*why)});
    } catch (const Cancelled&) {
      notes.push_back({"there was no time to check whether the bias admits any rule"});
    }
  }
  if (options.noisy) {
    notes.push_back(
        {fmt::format("{} the optimum: no rule gains more positive examples than it costs in size and errors",
                     problem.space.given.empty() ? "the empty program is" : "the given rules alone are")});
    return;
  }
  if (!problem.contradicted.none()) {
    notes.push_back({"no consistent program can cover what is also a negative example: " +
                     list_missed(problem, problem.contradicted) + "; remove one of the two, or use --noisy"});
  }
  const Bitset missed =
      Bitset(problem.positives.size(), true) - outcome.best.positives - problem.contradicted;
  if (missed.none()) return;
  notes.push_back({"no consistent rule was found for " + list_missed(problem, missed)});
  if (!problem.space.metarules.empty()) return;
  notes.push_back({describe_bounds(problem.space)});
  if (problem.space.has_open_places()) return;
  notes.push_back(
      {"rules hold no constants: if the answer needs one, as in colour(A,red), write magic_value(colour,1). "
       "in the bias"});
}

/// An answer that fits the bounds can still be a bad one. Both signs are only hints, with rough thresholds.
void warn_of_poor_answer(const eval::Problem& problem, const LearnOptions& options,
                         const combine::Candidate& best, Notes& notes) {
  constexpr int long_answer = 30;
  const Space& space = problem.space;
  const auto positives = static_cast<int>(problem.positives.size());
  const bool memorises = best.size >= long_answer && best.size >= best.tp;
  if (memorises) {
    notes.push_back({fmt::format(
        "the program has {} literals for the {} positive examples that it covers, so it may only "
        "memorise them; check it on other examples with musper test",
        best.size, best.tp)});
  }
  const bool poor = memorises || 5 * (positives - best.tp + best.fp) > positives;
  const bool presses = std::ranges::any_of(best.program, [&](const Rule& rule) {
    return std::popcount(rule.vars()) == space.max_vars || std::ssize(rule.body) == space.max_body;
  });
  if (poor && space.metarules.empty() && !space.has_other_targets() && (presses || memorises) &&
      !(options.join && options.grow)) {
    notes.push_back({fmt::format(
        "better rules may lie beyond max_vars {} and max_body {}{}: {}--grow raises the bounds while errors "
        "are left",
        space.max_vars, space.max_body, presses ? ", which the program presses against" : "",
        space.negates_inventions ? "" : "--join joins parts into longer rules, and ")});
  }
}

void report_troubles(const eval::Problem& problem, const search::Outcome& outcome, Notes& notes) {
  const prolog::Database& database = problem.files.database;
  for (const auto& [id, run] : outcome.troubles) {
    const prolog::Key key = problem.background.relations[id].key();
    const prolog::Procedure* defined = database.find_defined(key);
    const bool has_place =
        defined != nullptr && !defined->clauses.empty() && defined->clauses[0].place.file != 0;
    const std::string subject =
        (has_place ? database.describe(defined->clauses[0].place) + ": " : "") + "a call of " +
        (problem.space.predicates[id].traits.spelling.texts.empty()
             ? database.indicator(key)
             : prolog::write_literal(problem.space, Literal::head(id, problem.space.predicates[id].arity)));
    if (run.ending == prolog::Ending::error) {
      notes.push_back({fmt::format("{} raised {}; such calls fail", subject, run.trouble)});
    } else {
      notes.push_back({fmt::format(
          "{} {}; programs that need such calls are left out", subject,
          run.trouble.empty() ? "ran out of steps (--eval-timeout gives more)" : "stopped: " + run.trouble)});
    }
  }
}

}  // namespace

Notes diagnose(const eval::Problem& problem, const LearnOptions& options, const search::Outcome& outcome) {
  Notes notes;
  report_troubles(problem, outcome, notes);
  const Predicate& target = problem.space.predicates[problem.space.target];
  const bool finished = outcome.status == Status::optimal || outcome.status == Status::incomplete;
  if (outcome.status == Status::incomplete || (outcome.best.size == 0 && problem.positives.size() > 0))
    name_likely_causes(problem, outcome, notes);
  if (problem.positives.size() == 0 && problem.settled.tp > 0) {
    notes.push_back({fmt::format(
        "the rules that are given for {}/{} entail every positive example, so there is nothing to learn",
        target.name, target.arity)});
  } else if (problem.positives.size() == 0) {
    notes.push_back({fmt::format("{}: there is no positive example of {}/{}, so there is nothing to learn",
                                 problem.files.examples_file, target.name, target.arity)});
  } else if (outcome.status == Status::incomplete || (finished && outcome.best.size == 0)) {
    explain_incomplete(problem, options, outcome, notes);
  } else if (outcome.status == Status::unproved) {
    notes.push_back(
        {"in every order, an error in the background knowledge makes Prolog miss an example that the best "
         "program covers. This one avoids the errors, and a smaller one may too: make the predicate fail "
         "instead"});
  } else if (!finished) {
    notes.push_back({fmt::format("the search for {}/{} {} at size {}, so a better program may exist",
                                 target.name, target.arity,
                                 outcome.dropped_candidates         ? "had more candidates than it can keep"
                                 : outcome.status == Status::memory ? "ran out of memory"
                                                                    : "stopped",
                                 outcome.size),
                     Note::Kind::unfinished});
    const Bitset missed = Bitset(problem.positives.size(), true) - outcome.best.positives;
    if (!options.noisy && !missed.none())
      notes.push_back({"no consistent rule had been found for " + list_missed(problem, missed)});
  }
  warn_of_poor_answer(problem, options, outcome.best, notes);
  if (outcome.ties.size() >= combine::Combiner::most_ties)
    notes.push_back(
        {fmt::format("only {} further optimal programs are listed", combine::Combiner::most_ties)});
  return notes;
}

}  // namespace musper
