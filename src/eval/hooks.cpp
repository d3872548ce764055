#include "eval/hooks.hpp"

#include <fmt/format.h>

#include <set>

#include "prolog/reader.hpp"
#include "prolog/writer.hpp"

namespace musper::eval {
namespace {

class HookRun {
 public:
  HookRun(const Problem& problem, Oracle& oracle, const Rule& rule, int tp, int fp)
      : problem_(problem),
        oracle_(oracle),
        rule_(rule),
        grown_{rule.head, {}, rule.constants},
        counts_{tp, fp, rule.size()} {}

  /// Whether the literals outside the set `added` can follow those in it.
  bool can_finish(uint64_t added, VarSet bound) {
    const bias::Bias& bias = problem_.files.bias;
    if (grown_.body.size() == rule_.body.size()) return !holds(bias.reject_with);
    for (size_t at = 0; at < rule_.body.size(); ++at) {
      const Literal literal = rule_.body[at];
      const uint64_t more = added | uint64_t{1} << at;
      if (more == added || tried_.contains(more) || !is_callable(literal, bound)) continue;
      grown_.body.push_back(literal);
      const bool pruned = holds(bias.prune_with);
      if (!pruned && can_finish(more, bound | literal.vars())) return true;
      if (!pruned) tried_.insert(more);
      grown_.body.pop_back();
    }
    return false;
  }

 private:
  [[nodiscard]] bool is_callable(Literal literal, VarSet bound) const {
    return literal.predicate() > problem_.space.last_target() ||
           !problem_.space.is_target(rule_.head.predicate()) || problem_.space.can_call(literal, bound);
  }

  bool holds(const std::string& hook) {
    if (hook.empty()) return false;
    TermStore& terms = oracle_.terms();
    const prolog::Database& database = problem_.files.database;
    const std::string text = prolog::write_rule(problem_.space, grown_);
    const prolog::Clause clause = prolog::make_clause(
        terms,
        prolog::Reader("a rule", text, terms, database.operators).next().value_or(prolog::Sentence()).term,
        {});
    const Term label = terms.list(
        std::array{terms.integer(counts_[0]), terms.integer(counts_[1]), terms.integer(counts_[2])});
    const Term fact = terms.compound(terms.atom("hypothesis"), {clause.head, clause.body, label});
    prolog::Procedures overlay;
    overlay[prolog::key_of(terms, fact)].clauses.push_back({fact, atoms::truth, clause.variables, {}});
    const Term goal =
        terms.compound(terms.atom(hook), {terms.compound(atoms::neck, {clause.head, clause.body})});
    const prolog::Run run =
        oracle_.machine().prove({goal, problem_.background.budgets.call, false, &overlay});
    if (run.ending == prolog::Ending::satisfied || run.ending == prolog::Ending::exhausted)
      return run.ending == prolog::Ending::satisfied;
    const prolog::Place place = database.find(prolog::key_of(terms, goal))->clauses.at(0).place;
    throw InputError(database.files[place.file], place.line,
                     fmt::format("asked about {} this {}", text,
                                 run.trouble.empty() ? "does not end" : "stops with " + run.trouble));
  }

  const Problem& problem_;
  Oracle& oracle_;
  const Rule& rule_;
  Rule grown_;
  std::array<int, 3> counts_;
  /// The sets of literals from which the rule could not be finished.
  std::set<uint64_t> tried_;
};

}  // namespace

bool passes_hooks(const Problem& problem, Oracle& oracle, const Program& program, int tp, int fp) {
  if (is_excluded(problem.space, problem.exclusions, program)) return false;
  if (problem.files.bias.prune_with.empty() && problem.files.bias.reject_with.empty()) return true;
  return std::ranges::all_of(program, [&](const Rule& rule) {
    const VarSet inputs =
        rule.head.vars(problem.space.inputs_of(rule.head.predicate())) | rule.constant_vars();
    return HookRun(problem, oracle, rule, tp, fp).can_finish(0, inputs);
  });
}

}  // namespace musper::eval
