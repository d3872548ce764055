#include "api/program_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "api/by_parts.hpp"
#include "eval/datalog.hpp"
#include "logic/text.hpp"
#include "prolog/reader.hpp"
#include "prolog/support.hpp"
#include "prolog/writer.hpp"

namespace musper {

ProgramRun::ProgramRun(const Task::Parts& task, const Text& text, const std::stop_token& stop, size_t without)
    : task_(task),
      program_(task.files, text),
      terms_(program_.terms),
      machine_(task.files.database, terms_, stop) {
  for (const prolog::Key key : task.files.head_keys) procedures_[key];
  for (const prolog::Key key : task.files.body_keys) {
    if (task.files.database.find(key) == nullptr) procedures_[key];
  }
  for (const prolog::Clause& clause : program_.clauses) {
    if (clause.head == no_term)
      throw InputError(program_.name, clause.place.line, "expected a rule with a head");
    procedures_[prolog::key_of(terms_, clause.head)];
  }
  for (const Given& given : task.files.given) {
    for (const prolog::Clause& clause : given.in_background) add(clause);
  }
  size_ = 0;
  for (size_t at = 0; at < program_.clauses.size(); ++at) {
    if (at != without) add(program_.clauses[at]);
  }
  for (const prolog::Key key : program_.tabled) table(key);
}

void ProgramRun::ask_examples(size_t share, size_t shares) {
  const auto ask_some = [&](const std::vector<Example>& examples, bool positive) {
    for (size_t at = share; at < examples.size(); at += shares)
      questions_.push_back({examples[at], positive});
  };
  for (const Examples& examples : task_.files.examples) {
    ask_some(examples.positive, true);
    ask_some(examples.negative, false);
  }
}

void ProgramRun::ask(const Text& atoms) {
  prolog::Reader reader(atoms.name, atoms.content, terms_, task_.files.database.operators);
  while (const std::optional<prolog::Sentence> sentence = reader.next()) {
    const Term atom = sentence->term;
    if (!sentence->unsupported.empty())
      throw InputError(atoms.name, sentence->line, std::string(sentence->unsupported));
    if (!terms_.callable(atom) ||
        std::ranges::count(task_.files.head_keys, prolog::key_of(terms_, atom)) == 0)
      throw InputError(atoms.name, sentence->line,
                       prolog::write_term(terms_, atom) + " is not of a predicate that the task learns");
    questions_.push_back({{atom, {}}});
  }
}

std::vector<std::optional<bool>> ProgramRun::answers() const {
  std::vector<std::optional<bool>> all;
  for (const Question& question : questions_) all.push_back(question.entailed);
  return all;
}

TestReport ProgramRun::report() {
  for (;;) {
    TestReport report = attempt();
    if (report.undecided.empty()) return report;
    if (!take_next_remedy()) return go_on(std::move(report), false);
  }
}

TestReport ProgramRun::attempt() {
  constexpr uint64_t generosity = 8;
  const eval::Budgets& budgets = task_.background.budgets;
  budget_ = remedy_ >= Remedy::tabling ? generosity * budgets.example : budgets.call;
  return go_on({{size_}, {}, {}, {}, tabled_}, true);
}

bool ProgramRun::take_next_remedy() {
  const Remedy last = remedy_;
  if (last < Remedy::parts_apart && prove_parts_apart()) {
    remedy_ = Remedy::parts_apart;
  } else if (last < Remedy::materialising && materialise_background()) {
    remedy_ = Remedy::materialising;
  } else if (last < Remedy::tabling) {
    remedy_ = Remedy::tabling;
    for (const prolog::Key key : called_) table(key);
  } else {
    remedy_ = Remedy::least_model;
    return last == Remedy::tabling && materialise_program();
  }
  return true;
}

void ProgramRun::table(prolog::Key key) {
  const auto found = procedures_.find(key);
  if (found == procedures_.end() || std::exchange(found->second.tabled, true)) return;
  tabled_.push_back(prolog::write_term(terms_, prolog::name_of(key)) + "/" +
                    std::to_string(prolog::arity_of(key)));
}

bool ProgramRun::prove_parts_apart() {
  bool any = false;
  for (auto& [key, procedure] : procedures_) {
    for (prolog::Clause& clause : procedure.clauses) {
      const Term body = body_by_parts(terms_, clause);
      any = std::exchange(clause.body, body) != body || any;
    }
  }
  return any;
}

bool ProgramRun::materialise_background() {
  bool any = false;
  for (const eval::Relation& relation : task_.background.relations) {
    const prolog::Procedure* written = task_.files.database.find_defined(relation.key());
    if (relation.table() == nullptr || written == nullptr || written->has_only_facts()) continue;
    if (procedures_.contains(relation.key())) continue;
    define_by_facts(relation.key(), *relation.table());
    any = true;
  }
  return any;
}

bool ProgramRun::materialise_program() {
  prolog::Procedures as_written;
  for (const auto& [key, procedure] : procedures_) {
    if (procedure.clauses.empty()) as_written[key];
  }
  for (const prolog::Clause& clause : written_)
    as_written[prolog::key_of(terms_, clause.head)].clauses.push_back(clause);
  bool any = false;
  for (const prolog::Key key : std::set(called_.begin(), called_.end())) {
    if (procedures_[key].has_only_facts()) continue;
    const std::optional<TupleSet> model =
        eval::materialise(task_.files.database, as_written, terms_, key, machine_.stop());
    if (model) define_by_facts(key, *model);
    any = any || model;
  }
  return any;
}

void ProgramRun::define_by_facts(prolog::Key key, const TupleSet& rows) {
  prolog::Procedure& procedure = procedures_[key] = {};
  for (size_t row = 0; row < rows.size(); ++row) {
    procedure.clauses.push_back(
        {terms_.compound(prolog::name_of(key), std::span(rows[row], rows.width())), atoms::truth, 0, {}});
  }
}

void ProgramRun::add(const prolog::Clause& clause) {
  size_ +=
      1 +
      (clause.body == atoms::truth ? 0 : static_cast<int>(terms_.flatten(clause.body, atoms::comma).size()));
  terms_.walk(clause.body, [&](Term part) {
    if (terms_.callable(part) && procedures_.contains(prolog::key_of(terms_, part)))
      called_.push_back(prolog::key_of(terms_, part));
    return true;
  });
  procedures_[prolog::key_of(terms_, clause.head)].clauses.push_back(clause);
  written_.push_back(clause);
}

TestReport ProgramRun::go_on(TestReport report, bool stop_if_undecided) {
  const Score& score = report.score;
  const int answered = score.tp + score.fn + score.tn + score.fp;
  const std::map<prolog::Key, ClauseFilter> filters = filters_for_long_procedures();
  prolog::Procedures whole;
  for (const auto& entry : filters) whole[entry.first] = std::move(procedures_[entry.first]);
  // Over facts, the examples share most of their subgoals.
  bool keeps_tables = false;
  for (auto& [example, positive, entailed] : std::span(questions_).subspan(static_cast<size_t>(answered))) {
    if (const auto filter = filters.find(prolog::key_of(terms_, example.atom)); filter != filters.end())
      procedures_[filter->first] = filter->second.for_goal(example.atom);
    const prolog::Run run = machine_.prove({.goal = example.atom,
                                            .budget = budget_,
                                            .overlay = &procedures_,
                                            .place = example.place,
                                            .keeps_tables = keeps_tables});
    keeps_tables = task_.background.has_only_tables;
    if (run.waiting) task_.files.database.refuse(*run.waiting);
    record(report, example.atom, positive, run.ending);
    if (run.ending != prolog::Ending::undecided) entailed = run.ending == prolog::Ending::satisfied;
    if (stop_if_undecided && !report.undecided.empty()) break;
  }
  for (auto& [key, procedure] : whole) procedures_[key] = std::move(procedure);
  return report;
}

std::map<prolog::Key, ClauseFilter> ProgramRun::filters_for_long_procedures() const {
  constexpr size_t fewest_filtered = 50;
  std::map<prolog::Key, ClauseFilter> filters;
  for (const prolog::Key key : task_.files.head_keys) {
    const prolog::Procedure& procedure = procedures_.at(key);
    if (procedure.clauses.size() >= fewest_filtered && !procedure.tabled &&
        std::ranges::count(called_, key) == 0 && !is_mentioned(key))
      filters.try_emplace(key, task_.files.database, terms_, procedures_, key, machine_.stop());
  }
  return filters;
}

bool ProgramRun::is_mentioned(prolog::Key target) const {
  bool mentioned = false;
  task_.files.database.for_each_defined([&](prolog::Key key, const prolog::Procedure& procedure) {
    if (std::ranges::count(task_.files.label_keys, key) > 0) return;
    for (const prolog::Clause& clause : procedure.clauses) {
      terms_.walk(clause.body, [&](Term part) {
        return !(mentioned = mentioned || terms_.name(part) == prolog::name_of(target));
      });
    }
  });
  return mentioned;
}

void ProgramRun::record(TestReport& report, Term example, bool positive, prolog::Ending ending) const {
  const bool entailed = ending == prolog::Ending::satisfied;
  Score& score = report.score;
  ++(positive ? (entailed ? score.tp : score.fn) : (entailed ? score.fp : score.tn));
  if (ending == prolog::Ending::undecided) report.undecided.push_back(prolog::write_term(terms_, example));
  if (entailed != positive)
    (positive ? report.missed : report.wrongly_covered).push_back(prolog::write_term(terms_, example));
}

void ProgramRun::solve(const prolog::Clause& clause, Term goal, const std::function<bool(Term)>& on_answer) {
  procedures_[prolog::key_of(terms_, clause.head)] = {};
  procedures_[prolog::key_of(terms_, clause.head)].clauses.push_back(clause);
  const prolog::Run run = machine_.solve({.goal = goal, .budget = budget_, .overlay = &procedures_},
                                         [&] { return on_answer(machine_.instance(goal)); });
  if (run.waiting) task_.files.database.refuse(*run.waiting);
}

std::vector<std::string> ProgramRun::undefined_predicates() const {
  const prolog::Database& database = task_.files.database;
  std::vector<std::string> warnings;
  std::set<prolog::Key> seen;
  for (const prolog::Clause& clause : program_.clauses) {
    terms_.walk(clause.body, [&](Term goal) {
      if (!terms_.callable(goal)) return false;
      if (terms_.arity(goal) > 0 &&
          has_word(", ; -> *-> \\+ not once forall", terms_.text(terms_.name(goal))))
        return true;
      const prolog::Key key = prolog::key_of(terms_, goal);
      if (!database.swipl && !procedures_.contains(key) && database.find(key) == nullptr &&
          !prolog::missing_predicate(database, terms_, key, {}) && seen.insert(key).second)
        warnings.push_back(
            fmt::format("{}:{}: nothing defines {}, so an example that leads to a call of it is not entailed",
                        program_.name, clause.place.line, prolog::write_indicator(terms_, goal)));
      return false;
    });
  }
  return warnings;
}

}  // namespace musper
