#include "api/test.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <map>
#include <utility>

#include "api/by_parts.hpp"
#include "api/clause_filter.hpp"
#include "api/program_text.hpp"
#include "api/task_parts.hpp"
#include "prolog/machine.hpp"
#include "prolog/reader.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

/// Runs a program by resolution, as Prolog would: an example whose query raises an error is not covered. It
/// shares nothing with the joins that the search uses.
class ProgramRun {
 public:
  ProgramRun(const Task::Parts& task, const Text& text, const std::stop_token& stop)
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
    for (const prolog::Clause& clause : program_.clauses) add(clause);
    for (const prolog::Key key : program_.tabled) table(key);
  }

  void ask_examples() {
    for (const Examples& examples : task_.files.examples) {
      for (const Example& example : examples.positive) questions_.push_back({example, true});
      for (const Example& example : examples.negative) questions_.push_back({example, false});
    }
  }

  /// Keeps one of so many equal runs of the questions.
  void keep_share(size_t share, size_t shares) {
    const auto start_of = [&](size_t at) {
      return questions_.begin() + static_cast<ptrdiff_t>(questions_.size() * at / shares);
    };
    questions_ = std::vector(start_of(share), start_of(share + 1));
  }

  void ask(const Text& atoms) {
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

  /// After `report`, in the order of the questions.
  [[nodiscard]] std::vector<std::optional<bool>> answers() const {
    std::vector<std::optional<bool>> all;
    for (const Question& question : questions_) all.push_back(question.entailed);
    return all;
  }

  /// Stops at the first question that stays undecided.
  TestReport plain_report() { return run(task_.background.budgets.call, true); }

  // Prolog may loop where the least model is plain. Each remedy is used only once it is needed.
  TestReport report(bool thorough) {
    TestReport report = plain_report();
    if (!report.undecided.empty() && prove_parts_apart()) report = plain_report();
    if (!report.undecided.empty() && materialise_background()) report = plain_report();
    if (report.undecided.empty()) return report;
    for (const prolog::Key key : called_) table(key);
    constexpr uint64_t generosity = 8;
    return run(generosity * task_.background.budgets.example, !thorough);
  }

 private:
  struct Question {
    Example example;
    bool positive = true;
    std::optional<bool> entailed = std::nullopt;
  };

  void table(prolog::Key key) {
    const auto found = procedures_.find(key);
    if (found == procedures_.end() || std::exchange(found->second.tabled, true)) return;
    tabled_.push_back(prolog::write_term(terms_, prolog::name_of(key)) + "/" +
                      std::to_string(prolog::arity_of(key)));
  }

  bool prove_parts_apart() {
    bool any = false;
    for (auto& [key, procedure] : procedures_) {
      for (prolog::Clause& clause : procedure.clauses) {
        const Term body = body_by_parts(terms_, clause);
        any = std::exchange(clause.body, body) != body || any;
      }
    }
    return any;
  }

  /// Puts facts in the place of the Datalog rules that define body predicates, which may be left-recursive.
  bool materialise_background() {
    bool any = false;
    for (const eval::Relation& relation : task_.background.relations) {
      const prolog::Procedure* written = task_.files.database.find_defined(relation.key());
      const auto is_fact = [](const prolog::Clause& clause) { return clause.body == atoms::truth; };
      if (relation.table() == nullptr || written == nullptr ||
          std::all_of(written->clauses.begin(), written->clauses.end(), is_fact))
        continue;
      const auto [entry, added] = procedures_.try_emplace(relation.key());
      for (size_t row = 0; added && row < relation.table()->size(); ++row) {
        const std::span args((*relation.table())[row], relation.table()->width());
        entry->second.clauses.push_back(
            {terms_.compound(prolog::name_of(relation.key()), args), atoms::truth, 0, {}});
      }
      any = any || added;
    }
    return any;
  }

  void add(const prolog::Clause& clause) {
    size_ += 1 + (clause.body == atoms::truth
                      ? 0
                      : static_cast<int>(terms_.flatten(clause.body, atoms::comma).size()));
    terms_.walk(clause.body, [&](Term part) {
      if (terms_.callable(part) && procedures_.contains(prolog::key_of(terms_, part)))
        called_.push_back(prolog::key_of(terms_, part));
      return true;
    });
    procedures_[prolog::key_of(terms_, clause.head)].clauses.push_back(clause);
  }

  TestReport run(uint64_t budget, bool stop_if_undecided) {
    TestReport report{{size_}, {}, {}, {}, tabled_};
    const std::map<prolog::Key, ClauseFilter> filters = filters_for_long_procedures();
    prolog::Procedures whole;
    for (const auto& entry : filters) whole[entry.first] = std::move(procedures_[entry.first]);
    for (auto& [example, positive, entailed] : questions_) {
      if (const auto filter = filters.find(prolog::key_of(terms_, example.atom)); filter != filters.end())
        procedures_[filter->first] = filter->second.for_goal(example.atom);
      const prolog::Run run = machine_.prove(
          {.goal = example.atom, .budget = budget, .overlay = &procedures_, .place = example.place});
      if (run.waiting) task_.files.database.refuse(*run.waiting);
      record(report, example.atom, positive, run.ending);
      if (run.ending != prolog::Ending::undecided) entailed = run.ending == prolog::Ending::satisfied;
      if (stop_if_undecided && !report.undecided.empty()) break;
    }
    for (auto& [key, procedure] : whole) procedures_[key] = std::move(procedure);
    return report;
  }

  /// For the targets with many rules that nothing calls, not even the background knowledge.
  [[nodiscard]] std::map<prolog::Key, ClauseFilter> filters_for_long_procedures() const {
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

  [[nodiscard]] bool is_mentioned(prolog::Key target) const {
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

  void record(TestReport& report, Term example, bool positive, prolog::Ending ending) const {
    const bool entailed = ending == prolog::Ending::satisfied;
    Score& score = report.score;
    ++(positive ? (entailed ? score.tp : score.fn) : (entailed ? score.fp : score.tn));
    if (ending == prolog::Ending::undecided) report.undecided.push_back(prolog::write_term(terms_, example));
    if (entailed != positive)
      (positive ? report.missed : report.wrongly_covered).push_back(prolog::write_term(terms_, example));
  }

  const Task::Parts& task_;
  ProgramText program_;
  TermStore& terms_;
  prolog::Machine machine_;
  prolog::Procedures procedures_;
  /// The program's own predicates that its bodies call.
  std::vector<prolog::Key> called_;
  std::vector<std::string> tabled_;
  std::vector<Question> questions_;
  int size_ = 0;
};

/// Nothing if there are few examples, or if one stays undecided. SWI-Prolog answers one call at a time
/// anyway.
std::optional<Verdict> test_in_parallel(const Task::Parts& task, const Text& program,
                                        const std::stop_token& stop) {
  constexpr size_t least_share = 2000;
  size_t count = 0;
  for (const Examples& examples : task.files.examples)
    count += examples.positive.size() + examples.negative.size();
  const size_t shares =
      std::min(count / least_share, static_cast<size_t>(tbb::this_task_arena::max_concurrency()));
  if (shares < 2 || task.files.database.swipl) return std::nullopt;
  std::vector<TestReport> reports(shares);
  tbb::parallel_for(size_t{0}, shares, [&](size_t share) {
    ProgramRun run(task, program, stop);
    run.ask_examples();
    run.keep_share(share, shares);
    reports[share] = run.plain_report();
  });
  Score all;
  for (const TestReport& report : reports) {
    if (!report.undecided.empty()) return std::nullopt;
    all = all + report.score;
  }
  all.size = reports[0].score.size;
  return Verdict{all, reports[0].tabled};
}

}  // namespace

TestReport test(const Task& task, const Text& program, const std::stop_token& stop) {
  ProgramRun run(task.parts(), program, stop);
  run.ask_examples();
  return run.report(true);
}

std::vector<std::optional<bool>> predict(const Task& task, const Text& program, const Text& atoms,
                                         const std::stop_token& stop) {
  ProgramRun run(task.parts(), program, stop);
  run.ask(atoms);
  run.report(true);
  return run.answers();
}

Verdict test_until_undecided(const Task& task, const Text& program, const std::stop_token& stop) {
  if (std::optional<Verdict> verdict = test_in_parallel(task.parts(), program, stop))
    return std::move(*verdict);
  ProgramRun run(task.parts(), program, stop);
  run.ask_examples();
  TestReport report = run.report(false);
  return {report.undecided.empty() ? std::optional(report.score) : std::nullopt, std::move(report.tabled)};
}

}  // namespace musper
