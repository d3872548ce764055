#include "api/placement.hpp"

#include <fmt/format.h>

#include <set>
#include <utility>

#include "api/objections.hpp"
#include "bias/admission.hpp"
#include "logic/stop.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

using Clauses = std::vector<const prolog::Clause*>;

/// Those of the body, or of the body that --once has wrapped.
std::vector<Term> body_goals(const TermStore& terms, const prolog::Clause& clause) {
  Term body = clause.body;
  if (terms.is(body, atoms::semicolon, 2) && terms.is(terms.arg(body, 0), atoms::arrow, 2) &&
      terms.is(terms.arg(terms.arg(body, 0), 0), "ground", 1))
    body = terms.arg(body, 1);
  return body == atoms::truth ? std::vector<Term>() : terms.flatten(body, atoms::comma);
}

Term replaced(TermStore& terms, Term term, Term old, Term fresh) {
  if (term == old || terms.arity(term) == 0 || terms.is(term, atoms::cons, 2))
    return term == old ? fresh : term;
  std::vector<Term> args = terms.args(term);
  for (Term& arg : args) arg = replaced(terms, arg, old, fresh);
  return terms.compound(terms.name(term), args);
}

/// The goals in groups that share only the head's variables.
std::vector<std::vector<Term>> split_into_parts(const TermStore& terms, const prolog::Clause& clause) {
  const std::vector<uint32_t> in_head = terms.variables(clause.head);
  std::vector<std::pair<std::set<uint32_t>, std::vector<Term>>> parts;
  for (const Term goal : body_goals(terms, clause)) {
    std::set<uint32_t> own;
    for (const uint32_t variable : terms.variables(goal)) {
      if (std::ranges::count(in_head, variable) == 0) own.insert(variable);
    }
    std::vector<Term> goals;
    std::erase_if(parts, [&, first = own](const auto& part) {
      if (std::ranges::find_first_of(part.first, first) == part.first.end()) return false;
      own.insert(part.first.begin(), part.first.end());
      std::ranges::copy(part.second, std::back_inserter(goals));
      return true;
    });
    goals.push_back(goal);
    parts.emplace_back(std::move(own), std::move(goals));
  }
  std::vector<std::vector<Term>> groups;
  groups.reserve(parts.size());
  for (auto& part : parts) groups.push_back(std::move(part.second));
  return groups;
}

/// Its functions throw Misfit.
class Placer {
 public:
  Placer(const Task::Parts& task, ProgramText& text, bool join, int growth, std::stop_token stop)
      : task_(task), terms_(text.terms), join_(join), growth_(growth), stop_(std::move(stop)) {
    std::multiset<std::string> given;
    for (const Given& own : task.files.given) {
      given.insert(own.rules.begin(), own.rules.end());
      given.insert(own.helpers.begin(), own.helpers.end());
    }
    for (const prolog::Clause& clause : text.clauses) {
      if (clause.head == no_term)
        throw InputError(text.name, clause.place.line, "expected a rule with a head");
      if (given.empty() || !given.contains(prolog::write_clause(terms_, clause)))
        defined_[key_of(&clause)].push_back(&clause);
    }
  }

  void run(Placement& placement) {
    const std::vector<prolog::Key>& targets = task_.files.head_keys;
    std::set<prolog::Key> reached;
    const prolog::Clause* link = nullptr;
    for (const prolog::Key target : targets) {
      for (const prolog::Key key : reach({target})) {
        if (!defined_.contains(key)) continue;
        const bool is_shared = !reached.insert(key).second || (key != target && is_target(key));
        if (is_shared && link == nullptr) link = defined_.at(key)[0];
      }
    }
    for (const auto& [key, clauses] : defined_) {
      if (!reached.contains(key))
        throw Misfit{clauses[0], fmt::format("{} is no head_pred, and no rule of one leads to it",
                                             prolog::write_indicator(terms_, key))};
    }
    if (link != nullptr && !task_.together)
      throw Misfit{link, fmt::format("another head_pred's rule calls {}, which is no body_pred",
                                     prolog::write_indicator(terms_, link->head))};
    if (link != nullptr) {
      placement.together = Hypothesis{
          read_program(*task_.together, space_of(*task_.together), targets, clauses_of(reach(targets))), {}};
    } else {
      for (size_t at = 0; at < targets.size(); ++at)
        placement.apart.push_back(read_target(task_.problems[at], targets[at]));
    }
    placement.misfit = too_many_rules_;
  }

 private:
  [[nodiscard]] prolog::Key key_of(const prolog::Clause* clause) const {
    return prolog::key_of(terms_, clause->head);
  }
  [[nodiscard]] bool is_target(prolog::Key key) const {
    return std::ranges::count(task_.files.head_keys, key) > 0;
  }

  [[nodiscard]] Space space_of(const eval::Problem& problem) const {
    Space space = problem.space.unfolded();
    for (int step = 0; step < growth_; ++step) space = space.grown().value_or(space);
    return space;
  }

  /// The program's own predicates that a goal calls, or hands on by name as in `map(A,B,f_1)`.
  [[nodiscard]] std::vector<prolog::Key> called_by(Term goal) const {
    if (terms_.is(goal, "\\+", 1)) goal = terms_.arg(goal, 0);
    std::vector<prolog::Key> keys;
    for (const auto& [key, clauses] : defined_) {
      const bool is_passed = !task_.files.bias.metarules.empty() &&
                             std::ranges::count(terms_.args(goal), prolog::name_of(key)) > 0;
      if (is_passed || terms_.is(goal, prolog::name_of(key), prolog::arity_of(key))) keys.push_back(key);
    }
    return keys;
  }

  /// These, and those that their rules lead to. A caller comes before what it calls, cycles aside.
  [[nodiscard]] std::vector<prolog::Key> reach(const std::vector<prolog::Key>& roots,
                                               const Clauses& skipped = {}) const {
    std::vector<prolog::Key> order;
    std::set<prolog::Key> seen;
    // A predicate is met once on the way down, and once more when all that it calls is done.
    std::vector<std::pair<prolog::Key, bool>> todo;
    todo.reserve(roots.size());
    for (const prolog::Key root : roots) todo.emplace_back(root, false);
    while (!todo.empty()) {
      const auto [key, is_done] = todo.back();
      todo.pop_back();
      if (is_done) order.push_back(key);
      if (is_done || !seen.insert(key).second) continue;
      todo.emplace_back(key, true);
      for (const prolog::Clause* clause : clauses_of({key}, skipped)) {
        throw_if_stopped(stop_);
        for (const Term goal : body_goals(terms_, *clause)) {
          for (const prolog::Key callee : called_by(goal)) todo.emplace_back(callee, false);
        }
      }
    }
    std::ranges::reverse(order);
    return order;
  }

  [[nodiscard]] Clauses clauses_of(const std::vector<prolog::Key>& keys, const Clauses& skipped = {}) const {
    Clauses all;
    for (const prolog::Key key : keys) {
      if (const auto found = defined_.find(key); found != defined_.end())
        std::ranges::copy_if(found->second, std::back_inserter(all), [&](const prolog::Clause* clause) {
          return std::ranges::count(skipped, clause) == 0;
        });
    }
    return all;
  }

  /// The roots are the space's targets. Inventions keep their names if they are all the space's own, since
  /// metarules tell them apart.
  [[nodiscard]] std::map<prolog::Key, PredicateId> predicates_for(const Space& space,
                                                                  const std::vector<prolog::Key>& roots,
                                                                  const Clauses& clauses) const {
    std::map<prolog::Key, PredicateId> numbered;
    for (const prolog::Key root : roots)
      numbered.try_emplace(root, space.target + static_cast<PredicateId>(numbered.size()));
    std::map<prolog::Key, PredicateId> named = numbered;
    for (const prolog::Clause* clause : clauses) {
      const prolog::Key key = key_of(clause);
      if (numbered.contains(key)) continue;
      const std::string name = prolog::write_indicator(terms_, key);
      const auto number = static_cast<int>(numbered.size() - roots.size());
      const auto arity = static_cast<int>(prolog::arity_of(key));
      if (std::ranges::count(task_.files.body_keys, key) > 0)
        throw Misfit{clause, fmt::format("{} is a body_pred, which a program cannot define", name)};
      if (space.invented_arity == 0)
        throw Misfit{clause, fmt::format("{} is an invented predicate, and the bias lacks enable_pi", name)};
      if (arity < 1 || arity > space.invented_arity)
        throw Misfit{
            clause, fmt::format("an invented predicate has from 1 to {} arguments, as the declared ones have",
                                space.invented_arity)};
      if (space.invented(number, arity) >= space.predicates.size())
        throw Misfit{clause,
                     fmt::format("max_clauses is {}, which leaves no room for so many invented predicates",
                                 space.max_rules)};
      numbered[key] = space.invented(number, arity);
      for (PredicateId id = space.last_target() + 1; id < space.predicates.size(); ++id) {
        if (terms_.is(clause->head, space.predicates[id].name,
                      static_cast<uint32_t>(space.predicates[id].arity)))
          named[key] = id;
      }
    }
    return !space.metarules.empty() && named.size() == numbered.size() ? named : numbered;
  }

  /// `sources` has the clause of each rule.
  void check(const eval::Problem& problem, const Space& space, const Program& program,
             const Clauses& sources) {
    using enum Objection::Cause;
    if (const std::optional<Objection> objection = objection_to(space, program)) {
      const bool grows = objection->cause == max_body || objection->cause == max_vars;
      const Misfit misfit{sources[objection->rule], describe(space, program, *objection),
                          grows ? Misfit::Kind::rule_too_large : Misfit::Kind::other};
      if (objection->cause != max_rules || !space.metarules.empty() || !space.has_programs())
        throw Misfit(misfit);
      too_many_rules_ = {misfit.clause, misfit.cause, Misfit::Kind::too_many_rules};
      return;
    }
    const auto check_constraints = [&](const Program& rules, const prolog::Clause* source) {
      if (const std::optional<int> line = bias::broken_constraint(problem.files.bias, space, rules, stop_))
        throw Misfit{source, fmt::format("the constraint at {}:{} rules {} out", problem.files.bias.text.file,
                                         *line, rules.size() == 1 ? "it" : "its program")};
    };
    if (space.interacts(program)) return check_constraints(program, sources[0]);
    for (size_t at = 0; at < program.size(); ++at) check_constraints({program[at]}, sources[at]);
  }

  Program read_program(const eval::Problem& problem, const Space& space,
                       const std::vector<prolog::Key>& roots, const Clauses& clauses) {
    const RuleReader reader(space, task_.files.database, terms_, predicates_for(space, roots, clauses));
    Program program;
    for (const prolog::Clause* clause : clauses) {
      throw_if_stopped(stop_);
      program.push_back(reader.read(*clause, body_goals(terms_, *clause)));
    }
    check(problem, space, program, clauses);
    return program;
  }

  /// A joined rule calls a part that has several rules with its own head's arguments.
  [[nodiscard]] bool calls_part(const prolog::Clause& clause, Term goal) const {
    return terms_.callable(goal) && defined_.contains(prolog::key_of(terms_, goal)) &&
           terms_.args(goal) == terms_.args(clause.head) &&
           terms_.text(terms_.name(goal)).starts_with(terms_.text(terms_.name(clause.head)) + "_part");
  }

  /// `facts` are parts without a body.
  JoinedRule read_parts(const eval::Problem& problem, const Space& space, const prolog::Clause& clause,
                        JoinedRule facts) {
    const Space part_space = space.of_parts();
    const RuleReader reader(part_space, task_.files.database, terms_, {{key_of(&clause), space.target}});
    JoinedRule parts = std::move(facts);
    for (const Program& fact : parts) check(problem, part_space, fact, {&clause});
    for (const std::vector<Term>& group : split_into_parts(terms_, clause)) {
      if (calls_part(clause, group[0])) {
        const std::vector<prolog::Key> root{prolog::key_of(terms_, group[0])};
        parts.push_back(read_program(problem, space, root, clauses_of(reach(root))));
      } else {
        check(problem, part_space, parts.emplace_back(Program{reader.read(clause, group)}), {&clause});
      }
    }
    std::optional<JoinedRule> ordered = ordered_parts(space, std::move(parts));
    if (!ordered) throw Misfit{&clause, "its parts do not fit the head's types and directions together"};
    return std::move(*ordered);
  }

  /// Each constant of the head as a part of its own, and with that, as a variable in the other parts if
  /// `in_body`. Nothing if they do not fit.
  std::optional<JoinedRule> read_with_constants_apart(const eval::Problem& problem, const Space& space,
                                                      prolog::Clause clause, bool in_body) {
    JoinedRule facts;
    std::vector<Term> args = terms_.args(clause.head);
    for (size_t at = 0; at < args.size(); ++at) {
      if (!terms_.ground(args[at])) continue;
      facts.push_back(
          {Rule{space.head(), {}, {{static_cast<Var>(at), prolog::write_constant(terms_, args[at])}}}});
      const Term constant = std::exchange(args[at], terms_.variable(clause.variables++));
      if (in_body) clause.body = replaced(terms_, clause.body, constant, args[at]);
    }
    clause.head = terms_.compound(terms_.name(clause.head), args);
    try {
      return read_parts(problem, space, clause, std::move(facts));
    } catch (const Misfit&) {
      return std::nullopt;
    }
  }

  /// Nothing if it is an ordinary rule, or can only be one.
  std::optional<JoinedRule> read_joined(const eval::Problem& problem, const Space& space,
                                        const prolog::Clause& clause) {
    const auto is_ordinary_call = [&](Term goal) {
      return !called_by(goal).empty() && !calls_part(clause, goal);
    };
    if (std::ranges::any_of(body_goals(terms_, clause), is_ordinary_call)) return std::nullopt;
    try {
      read_program(problem, space, {key_of(&clause)}, {&clause});
      return std::nullopt;
    } catch (const Misfit&) {
      // Its parts may still fit one by one.
    }
    for (const bool in_body : {true, false}) {
      if (std::optional<JoinedRule> parts = read_with_constants_apart(problem, space, clause, in_body))
        return parts;
    }
    return read_parts(problem, space, clause, {});
  }

  Hypothesis read_target(const eval::Problem& problem, prolog::Key target) {
    const Space space = space_of(problem);
    Hypothesis hypothesis;
    Clauses joined;
    for (const prolog::Clause* clause : join_ ? clauses_of({target}) : Clauses()) {
      throw_if_stopped(stop_);
      if (std::optional<JoinedRule> rule = read_joined(problem, space, *clause)) {
        hypothesis.joined.push_back(std::move(*rule));
        joined.push_back(clause);
      }
    }
    hypothesis.program = read_program(problem, space, {target}, clauses_of(reach({target}, joined), joined));
    return hypothesis;
  }

  const Task::Parts& task_;
  TermStore& terms_;
  bool join_;
  int growth_;
  std::stop_token stop_;
  std::map<prolog::Key, Clauses> defined_;
  std::optional<Misfit> too_many_rules_;
};

}  // namespace

Placement place(const Task::Parts& task, ProgramText& text, bool join, int growth,
                const std::stop_token& stop) {
  Placement placement;
  try {
    Placer(task, text, join, growth, stop).run(placement);
  } catch (const Misfit& misfit) {
    placement.misfit = misfit;
  }
  return placement;
}

std::string describe(const ProgramText& text, const Misfit& misfit) {
  return fmt::format("{}\n  {}", text.written(*misfit.clause), misfit.cause);
}

}  // namespace musper
