#include "eval/arrange.hpp"

#include <algorithm>

#include "eval/prolog_form.hpp"

namespace musper::eval {
namespace {

bool is_better(const Arranger::Counts& a, const Arranger::Counts& b) {
  return a.fp <= b.fp && std::pair(a.tp, -a.errors) > std::pair(b.tp, -b.errors);
}

}  // namespace

prolog::Ending Arranger::ending_of(const Example& example, const prolog::Procedures& clauses) {
  return machine_.prove({example.atom, problem_.background.budgets.call, false, &clauses}).ending;
}

Arranger::Counts Arranger::run(const Program& ordered) {
  const prolog::Procedures clauses = prolog_clauses(terms_, problem_, ordered);
  Counts counts;
  for (size_t i = 0; i < problem_.positives.size(); ++i) {
    const prolog::Ending end = ending_of(problem_.positives[i], clauses);
    counts.tp += end == prolog::Ending::satisfied ? 1 : 0;
    counts.errors += end == prolog::Ending::error ? 1 : 0;
  }
  for (size_t i = 0; i < problem_.negatives.size(); ++i)
    counts.fp += ending_of(problem_.negatives[i], clauses) == prolog::Ending::satisfied ? 1 : 0;
  return counts;
}

bool Arranger::raises_errors(const Program& ordered) {
  const prolog::Procedures clauses = prolog_clauses(terms_, problem_, ordered);
  for (size_t i = 0; i < problem_.positives.size(); ++i) {
    if (ending_of(problem_.positives[i], clauses) == prolog::Ending::error) return true;
  }
  return false;
}

/// Makes the first move of one literal that helps. A rule that needs no other is judged alone.
bool Arranger::reorder_literals(Program& ordered, size_t rule) {
  const bool alone = problem_.space.stands_alone(ordered[rule]);
  const auto judge = [&](const Program& program) { return run(alone ? Program{program[rule]} : program); };
  const Counts before = judge(ordered);
  const ptrdiff_t length = before.errors == 0 ? 0 : std::ssize(ordered[rule].body);
  for (ptrdiff_t from = 0; from < length; ++from) {
    for (ptrdiff_t to = 0; to < length; ++to) {
      Program moved = ordered;
      Body& body = moved[rule].body;
      body.erase(body.begin() + from);
      body.insert(body.begin() + to, ordered[rule].body[static_cast<size_t>(from)]);
      if (from == to || !is_better(judge(moved), before)) continue;
      ordered = std::move(moved);
      return true;
    }
  }
  return false;
}

/// Takes next the rule that raises the fewest errors on what the earlier ones leave. Putting a rule that
/// raises none first can only help the others, so for a union this finds a faultless order if there is one.
Program Arranger::reorder_rules(Program left) {
  Program done;
  while (!left.empty()) {
    std::vector<int> errors;
    for (const Rule& rule : left) {
      if (rule.head != left[0].head) break;
      done.push_back(rule);
      errors.push_back(run(done).errors);
      done.pop_back();
    }
    const auto next = left.begin() + (std::ranges::min_element(errors) - errors.begin());
    done.push_back(*next);
    left.erase(next);
  }
  return done;
}

Program Arranger::arrange(Program ordered) {
  if (!raises_errors(ordered)) return ordered;
  for (size_t rule = 0; rule < ordered.size();) rule += reorder_literals(ordered, rule) ? 0 : 1;
  Program reordered = reorder_rules(ordered);
  return run(reordered).tp > run(ordered).tp ? reordered : ordered;
}

}  // namespace musper::eval
