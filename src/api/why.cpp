#include <fmt/format.h>

#include <set>
#include <utility>

#include "api/program_run.hpp"
#include "logic/stop.hpp"
#include "musper/explain.hpp"
#include "prolog/reader.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

/// Asks a program about one atom, a rule at a time.
class Inquiry {
 public:
  Inquiry(const Task::Parts& task, const Text& program, const std::stop_token& stop)
      : task_(task), run_(task, program, stop), terms_(run_.text().terms), stop_(stop) {
    for (const Given& given : task.files.given) {
      for (const prolog::Clause& clause : given.in_background)
        rules_[prolog::key_of(terms_, clause.head)].push_back(&clause);
    }
    for (const prolog::Clause& clause : run_.text().clauses)
      rules_[prolog::key_of(terms_, clause.head)].push_back(&clause);
  }

  Reason about(const std::string& text) {
    const Term atom = read_atom(text);
    run_.ask(atom);
    run_.report();
    Reason reason{run_.answers()[0], {}};
    if (reason.holds != true) {
      reason.lines = failures(atom);
    } else if (!is_own(atom)) {
      reason.lines = {written(atom)};
    } else {
      // Without tabling, Prolog's first answers never lead in a circle.
      constexpr size_t many = 1000;
      if (prove(atom, 1) || prove(atom, many)) reason.lines = proof_lines(atom);
    }
    return reason;
  }

 private:
  /// A rule with values for its variables.
  struct Step {
    const prolog::Clause* rule = nullptr;
    Term head = no_term;
    std::vector<Term> goals;
  };

  Term read_atom(std::string text) {
    const std::string name = "the atom";
    text.erase(text.find_last_not_of(" .\n") + 1);
    text += " .";
    prolog::Reader reader(name, text, terms_, task_.files.database.operators);
    const std::optional<prolog::Sentence> sentence = reader.next();
    if (!sentence || !sentence->unsupported.empty() || !terms_.callable(sentence->term) || reader.next())
      throw InputError("expected one atom to ask about, such as path(a,b)");
    const prolog::Key key = prolog::key_of(terms_, sentence->term);
    if (!rules_.contains(key) && task_.files.database.find(key) == nullptr &&
        std::ranges::count(task_.files.head_keys, key) == 0)
      throw InputError(
          fmt::format("neither the program nor the task defines {}", prolog::write_indicator(terms_, key)));
    return sentence->term;
  }

  [[nodiscard]] bool is_own(Term goal) const {
    return terms_.callable(goal) && rules_.contains(prolog::key_of(terms_, goal));
  }
  [[nodiscard]] std::string written(Term goal) const { return prolog::spelling_of(terms_, goal, 0).texts[0]; }
  [[nodiscard]] std::vector<Term> goals_in(const prolog::Clause& rule) const {
    return rule.body == atoms::truth ? std::vector<Term>() : terms_.flatten(rule.body, atoms::comma);
  }

  /// At most `most` ways in which the rule's head matches the atom and its first `length` goals succeed.
  std::vector<Step> steps(const prolog::Clause& rule, size_t length, Term atom, size_t most) {
    const std::vector<Term> goals = goals_in(rule);
    const Term name = terms_.atom("$step");
    prolog::Clause prefix = rule;
    prefix.head = terms_.compound(name, {rule.head, terms_.compound(name, goals)});
    prefix.body = atoms::truth;
    for (size_t at = length; at-- > 0;) prefix.body = terms_.compound(atoms::comma, {goals[at], prefix.body});
    std::vector<Step> found;
    run_.solve(prefix, terms_.compound(name, {atom, terms_.variable(terms_.variable_count(atom))}),
               [&](Term answer) {
                 found.push_back({&rule, terms_.arg(answer, 0), terms_.args(terms_.arg(answer, 1))});
                 return found.size() < most;
               });
    return found;
  }

  /// Takes the step as the proof of its atom if all its goals have theirs, and then those that waited for it.
  void settle(size_t first) {
    for (std::vector<size_t> todo{first}; !todo.empty();) {
      const size_t at = todo.back();
      todo.pop_back();
      const auto& [atom, step] = tried_[at];
      const auto open = std::ranges::find_if(
          step.goals, [&](Term goal) { return is_own(goal) && !proofs_.contains(goal); });
      if (open != step.goals.end()) {
        waiting_[*open].push_back(at);
      } else if (proofs_.try_emplace(atom, step).second) {
        std::ranges::copy(std::exchange(waiting_[atom], {}), std::back_inserter(todo));
      }
    }
  }

  /// Breadth first, with at most `width` steps for each atom. A proof never rests on its own atom.
  bool prove(Term root, size_t width) {
    constexpr size_t most_steps = 1'000'000;
    std::vector<Term> queue{root};
    std::set<Term> seen{root};
    for (size_t next = 0; next < queue.size() && !proofs_.contains(root) && tried_.size() < most_steps;
         ++next) {
      throw_if_stopped(stop_);
      const Term atom = queue[next];
      const size_t before = tried_.size();
      for (const prolog::Clause* rule : rules_.at(prolog::key_of(terms_, atom))) {
        if (proofs_.contains(atom) || (width == 1 && tried_.size() > before)) break;
        for (Step& step : steps(*rule, goals_in(*rule).size(), atom, width)) {
          std::ranges::copy_if(step.goals, std::back_inserter(queue),
                               [&](Term goal) { return is_own(goal) && seen.insert(goal).second; });
          tried_.emplace_back(atom, std::move(step));
          settle(tried_.size() - 1);
        }
      }
    }
    return proofs_.contains(root);
  }

  [[nodiscard]] std::vector<std::string> proof_lines(Term root) const {
    constexpr size_t deepest_indent = 30;
    std::vector<std::string> lines;
    std::set<Term> shown;
    for (std::vector<std::pair<Term, size_t>> todo{{root, 0}}; !todo.empty();) {
      const auto [atom, depth] = todo.back();
      todo.pop_back();
      std::string& line = lines.emplace_back(2 * std::min(depth, deepest_indent), ' ');
      if (!is_own(atom)) {
        line += written(atom);
      } else if (const Step& step = proofs_.at(atom); !shown.insert(atom).second) {
        line += written(step.head) + "  as above";
      } else {
        line += fmt::format("{}  by {}", written(step.head), prolog::write_clause(terms_, *step.rule));
        for (size_t at = step.goals.size(); at-- > 0;) todo.emplace_back(step.goals[at], depth + 1);
      }
    }
    return lines;
  }

  /// For each rule, the longest start of its body that succeeds.
  std::vector<std::string> failures(Term atom) {
    if (!is_own(atom)) return {"the program has no rule for it"};
    std::vector<std::string> lines;
    for (const prolog::Clause* rule : rules_.at(prolog::key_of(terms_, atom))) {
      lines.push_back(prolog::write_clause(terms_, *rule));
      std::optional<Step> furthest;
      size_t length = 0;
      for (; length < std::max<size_t>(1, goals_in(*rule).size()); ++length) {
        std::vector<Step> found = steps(*rule, length, atom, 1);
        if (found.empty()) break;
        furthest = std::move(found[0]);
      }
      if (!furthest || furthest->goals.empty()) {
        lines.emplace_back(furthest ? "  is not reached" : "  its head does not match");
        continue;
      }
      std::vector<std::string> passed;
      for (size_t at = 0; at + 1 < length; ++at) passed.push_back(written(furthest->goals[at]));
      lines.push_back(fmt::format("  fails at {}{}{}", written(furthest->goals[length - 1]),
                                  passed.empty() ? "" : ", after ", fmt::join(passed, ", ")));
    }
    return lines;
  }

  const Task::Parts& task_;
  ProgramRun run_;
  TermStore& terms_;
  std::stop_token stop_;
  std::map<prolog::Key, std::vector<const prolog::Clause*>> rules_;
  /// Each with the atom that it was asked for.
  std::vector<std::pair<Term, Step>> tried_;
  /// By the first goal without a proof: positions in `tried_`.
  std::map<Term, std::vector<size_t>> waiting_;
  std::map<Term, Step> proofs_;
};

}  // namespace

Reason why(const Task& task, const Text& program, const std::string& atom, const std::stop_token& stop) {
  return Inquiry(task.parts(), program, stop).about(atom);
}

}  // namespace musper
