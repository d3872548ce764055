#pragma once

#include <functional>
#include <map>

#include "api/clause_filter.hpp"
#include "api/program_text.hpp"
#include "api/task_parts.hpp"
#include "musper/stages.hpp"
#include "prolog/machine.hpp"

namespace musper {

/// Runs a program by resolution, as Prolog would: an example whose query raises an error is not covered. It
/// shares nothing with the joins that the search uses.
class ProgramRun {
 public:
  /// It leaves out the clause at position `without`. Throws InputError.
  ProgramRun(const Task::Parts& task, const Text& text, const std::stop_token& stop,
             size_t without = SIZE_MAX);
  /// Of every so many examples, the one at this position.
  void ask_examples(size_t share = 0, size_t shares = 1);
  void ask(const Text& atoms);
  /// One goal, over the terms of `text`.
  void ask(Term goal) { questions_.push_back({{goal, {}}}); }
  /// After `report`, in the order of the questions.
  [[nodiscard]] std::vector<std::optional<bool>> answers() const;
  /// Prolog may loop where the least model is plain. Each remedy is used only once it is needed.
  TestReport report();
  /// With the remedies so far. It stops at the first question that stays undecided.
  TestReport attempt();
  /// False if none is left.
  bool take_next_remedy();
  /// After `report`, and with its remedies: passes on each instance of the goal that the clause gives, while
  /// that returns true. The clause must be for a predicate of its own.
  void solve(const prolog::Clause& clause, Term goal, const std::function<bool(Term)>& on_answer);
  /// A warning for each predicate that the program calls and nothing defines.
  [[nodiscard]] std::vector<std::string> undefined_predicates() const;
  ProgramText& text() { return program_; }

 private:
  enum class Remedy : uint8_t { none, parts_apart, materialising, tabling, least_model };

  struct Question {
    Example example;
    bool positive = true;
    std::optional<bool> entailed = std::nullopt;
  };

  void table(prolog::Key key);
  bool prove_parts_apart();
  /// Puts facts in the place of the Datalog rules that define body predicates, which may be left-recursive.
  bool materialise_background();
  /// The same for the program's own, whose tables can take resolution too many rounds to complete.
  bool materialise_program();
  void define_by_facts(prolog::Key key, const TupleSet& rows);
  void add(const prolog::Clause& clause);
  /// With the questions that the report does not count yet.
  TestReport go_on(TestReport report, bool stop_if_undecided);
  /// For the targets with many rules that nothing calls, not even the background knowledge.
  [[nodiscard]] std::map<prolog::Key, ClauseFilter> filters_for_long_procedures() const;
  [[nodiscard]] bool is_mentioned(prolog::Key target) const;
  void record(TestReport& report, Term example, bool positive, prolog::Ending ending) const;

  const Task::Parts& task_;
  ProgramText program_;
  TermStore& terms_;
  prolog::Machine machine_;
  prolog::Procedures procedures_;
  /// Their clauses before any remedy.
  std::vector<prolog::Clause> written_;
  /// The program's own predicates that its bodies call.
  std::vector<prolog::Key> called_;
  std::vector<std::string> tabled_;
  std::vector<Question> questions_;
  int size_ = 0;
  Remedy remedy_ = Remedy::none;
  /// The steps that a question had in the last run.
  uint64_t budget_ = 0;
};

}  // namespace musper
