#include "task/given.hpp"

#include <fmt/format.h>

#include <set>

#include "prolog/writer.hpp"
#include "task/derived.hpp"

namespace musper {
namespace {

[[noreturn]] void refuse_given(const TaskFiles& task, const prolog::Clause& clause,
                               const std::string& cause) {
  throw InputError(task.database.files[clause.place.file], clause.place.line, cause);
}

std::vector<Term> goals_of(const TermStore& terms, const prolog::Clause& clause) {
  return clause.body == atoms::truth ? std::vector<Term>() : terms.flatten(clause.body, atoms::comma);
}

void check_given(const TaskFiles& task, const prolog::Clause& clause) {
  const TermStore& terms = task.database.terms;
  for (const Term goal : goals_of(terms, clause)) {
    if (goal == atoms::cut)
      refuse_given(task, clause,
                   "a rule of the predicate to learn cannot have a cut, which would hide the learned rules");
    const prolog::Key key = prolog::key_of(terms, goal);
    if (key != prolog::key_of(terms, clause.head) && std::ranges::count(task.head_keys, key) > 0)
      refuse_given(task, clause, "a given rule that calls another head_pred is not supported");
  }
}

/// The clauses that do not call the target become one hidden predicate, however long they are.
void lower_given(TaskFiles& task, size_t head, const std::vector<prolog::Clause>& clauses) {
  if (clauses.empty()) return;
  TermStore& terms = task.database.terms;
  const prolog::Key target = task.head_keys[head];
  const auto is_call = [&](Term goal) { return prolog::key_of(terms, goal) == target; };
  bias::Declaration hidden;
  hidden.traits.hidden = true;
  RuleLowering::Known known;
  std::vector<bias::NamedMetarule>& lowered = task.given[head].lowered;
  const prolog::Key bases =
      prolog::key_of(terms.atom(fmt::format("$given{}", task.bias.body.size())), prolog::arity_of(target));
  for (prolog::Clause clause : clauses) {
    check_given(task, clause);
    const std::vector<Term> goals = goals_of(terms, clause);
    if (std::ranges::none_of(goals, is_call)) {
      clause.head = terms.compound(prolog::name_of(bases), terms.args(clause.head));
      task.database.user[bases].clauses.push_back(clause);
      continue;
    }
    RuleLowering rule(task, known, hidden, clause.place, terms.args(clause.head));
    for (const Term goal : goals) is_call(goal) ? rule.add_call({}, terms.args(goal)) : rule.add_goal(goal);
    lowered.push_back(rule.rule());
  }
  if (!task.database.user.contains(bases)) return;
  const Term goal = prolog::general_goal(terms, bases);
  RuleLowering rule(task, known, hidden, clauses[0].place, terms.args(goal));
  rule.add_goal(goal);
  lowered.insert(lowered.begin(), rule.rule());
}

}  // namespace

void give_background_clauses(TaskFiles& task) {
  for (size_t head = 0; head < task.head_keys.size(); ++head) {
    const prolog::Procedure* procedure = task.database.find_defined(task.head_keys[head]);
    if (procedure == nullptr || procedure->clauses.empty()) continue;
    task.given.resize(task.head_keys.size());
    lower_given(task, head, task.given[head].in_background = procedure->clauses);
  }
}

void consult_given(TaskFiles& task, prolog::Consulter& consulter, const Source& source) {
  const TermStore& terms = task.database.terms;
  task.given.resize(task.head_keys.size());
  std::vector<std::vector<prolog::Clause>> by_head(task.head_keys.size());
  std::set<prolog::Key> helpers;
  consulter.consult(source, [&](const prolog::Clause& clause) {
    const prolog::Key key = prolog::key_of(terms, clause.head);
    const auto head = static_cast<size_t>(std::ranges::find(task.head_keys, key) - task.head_keys.begin());
    const bool is_target = head < by_head.size();
    Given& given = task.given[is_target ? head : 0];
    given.size += 1 + static_cast<int>(goals_of(terms, clause).size());
    (is_target ? given.rules : given.helpers).push_back(prolog::write_clause(terms, clause));
    if (is_target) by_head[head].push_back(clause);
    const prolog::Procedure* defined = task.database.find_defined(key);
    if (!is_target && helpers.insert(key).second && defined != nullptr && !defined->clauses.empty())
      refuse_given(task, clause,
                   fmt::format("the background knowledge defines {} already", task.database.indicator(key)));
    return is_target;
  });
  if (!helpers.empty() && std::ranges::all_of(by_head, &std::vector<prolog::Clause>::empty))
    throw InputError(source.name, 0,
                     fmt::format("none of these rules is for {}, the predicate to learn",
                                 task.database.indicator(task.head_keys[0])));
  for (size_t head = 0; head < by_head.size(); ++head) lower_given(task, head, by_head[head]);
}

}  // namespace musper
