#include <algorithm>
#include <utility>

#include "api/program_text.hpp"
#include "api/task_parts.hpp"
#include "musper/stages.hpp"
#include "prolog/machine.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

/// Runs a program by resolution, as Prolog would. It shares nothing with the joins that the search uses.
class ProgramRun {
 public:
  ProgramRun(const Task::Parts& task, const Text& text, const std::stop_token& stop)
      : task_(task),
        program_(task.files, text),
        terms_(program_.terms),
        machine_(task.files.database, terms_, stop) {
    for (const prolog::Key key : task.files.head_keys) procedures_[key];
    for (const prolog::Clause& clause : program_.clauses) {
      if (clause.head == no_term)
        throw InputError(program_.name, clause.place.line, "expected a rule with a head");
      procedures_[prolog::key_of(terms_, clause.head)];
    }
    for (const prolog::Clause& clause : program_.clauses) add(clause);
    for (const prolog::Key key : program_.tabled) table(key);
  }

  TestReport report() {
    const eval::Budgets& budgets = task_.background.budgets;
    constexpr uint64_t generosity = 8;
    const bool may_loop = std::any_of(called_.begin(), called_.end(),
                                      [&](prolog::Key key) { return !procedures_[key].tabled; });
    if (may_loop) {
      if (TestReport plain = run(budgets.call + budgets.example / generosity, true); plain.undecided.empty())
        return plain;
      for (const prolog::Key key : called_) table(key);
    }
    return run(generosity * budgets.example, false);
  }

 private:
  void table(prolog::Key key) {
    const auto found = procedures_.find(key);
    if (found == procedures_.end() || std::exchange(found->second.tabled, true)) return;
    tabled_.push_back(prolog::write_term(terms_, prolog::name_of(key)) + "/" +
                      std::to_string(prolog::arity_of(key)));
  }

  /// An error fails the one background call that raised it.
  void add(prolog::Clause clause) {
    const std::vector<Term> goals =
        clause.body == atoms::truth ? std::vector<Term>() : terms_.flatten(clause.body, atoms::comma);
    size_ += 1 + static_cast<int>(goals.size());
    clause.body = atoms::truth;
    for (size_t i = goals.size(); i-- > 0;) {
      Term goal = goals[i];
      bool cuts = false;
      terms_.walk(goal, [&](Term part) {
        cuts = cuts || part == atoms::cut;
        if (terms_.callable(part) && procedures_.contains(prolog::key_of(terms_, part)))
          called_.push_back(prolog::key_of(terms_, part));
        return true;
      });
      if (!cuts && !procedures_.contains(prolog::key_of(terms_, goal))) {
        goal = terms_.compound(terms_.atom("catch"),
                               {goal, terms_.variable(clause.variables++), terms_.atom("fail")});
      }
      clause.body = clause.body == atoms::truth ? goal : terms_.compound(atoms::comma, {goal, clause.body});
    }
    procedures_[prolog::key_of(terms_, clause.head)].clauses.push_back(clause);
  }

  TestReport run(uint64_t budget, bool stop_if_undecided) {
    TestReport report{{size_}, {}, {}, {}, tabled_};
    for (const Examples& examples : task_.files.examples) {
      for (const bool positive : {true, false}) {
        for (const Example& example : positive ? examples.positive : examples.negative) {
          record(report, example.atom, positive,
                 machine_.prove({example.atom, budget, false, &procedures_}).ending);
          if (stop_if_undecided && !report.undecided.empty()) return report;
        }
      }
    }
    return report;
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
  int size_ = 0;
};

}  // namespace

TestReport test(const Task& task, const Text& program, const std::stop_token& stop) {
  return ProgramRun(task.parts(), program, stop).report();
}

}  // namespace musper
