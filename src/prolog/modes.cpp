#include "prolog/modes.hpp"

#include <algorithm>
#include <utility>

#include "logic/text.hpp"

namespace musper::prolog {
namespace {

constexpr uint32_t widest = 30;
constexpr uint32_t widest_closure = 7;

/// Built-ins and library predicates that test for variables themselves, with the modes in which they are
/// logical all the same: + is a bound argument. Each grounds all of its arguments.
struct KnownModes {
  std::string_view names;
  std::string_view modes;
  bool single;
};
constexpr std::array<KnownModes, 11> known_modes = {{
    {"is", "-+", true},
    {"succ char_code =..", "+- -+", true},
    {"plus", "++- +-+ -++", true},
    {"length atom_length string_length sort msort keysort atom_number string_chars string_codes flatten "
     "list_to_set atom_codes atom_chars upcase_atom downcase_atom",
     "+-", true},
    {"max_member min_member", "-+", true},
    {"compare", "-++", true},
    {"numlist nth0 nth1 arg atom_concat string_concat atomic_list_concat", "++-", true},
    {"nth0 nth1 arg", "-+-", false},
    {"between", "++-", false},
    {"functor", "+--", true},
    {"sort split_string", "+++-", true},
}};

std::optional<ModeFacts> known_facts(std::string_view name, uint32_t arity, ArgSet bound) {
  for (const KnownModes& known : known_modes) {
    if (has_word(known.names, name) && fits_pattern(known.modes, arity, bound))
      return ModeFacts{Safety::proven, ~0U, known.single};
  }
  return std::nullopt;
}

bool may_unify(const TermStore& terms, Term a, Term b) {
  if (terms.is_variable(a) || terms.is_variable(b) || a == b) return true;
  if ((terms.ground(a) && terms.ground(b)) || !terms.is(a, terms.name(b), terms.arity(b))) return false;
  return terms.name(a) == atoms::cons ? may_unify(terms, terms.arg(a, 0), terms.arg(b, 0)) : true;
}

/// Whether no call in this mode matches both heads.
bool exclusive(const TermStore& terms, Term a, Term b, ArgSet bound) {
  for (uint32_t i = 0; i < terms.arity(a); ++i) {
    if (has_bit(bound, static_cast<int>(i)) && !may_unify(terms, terms.arg(a, i), terms.arg(b, i)))
      return true;
  }
  return false;
}

}  // namespace

bool fits_pattern(std::string_view patterns, uint32_t arity, ArgSet set) {
  return std::ranges::any_of(words(patterns), [&](std::string_view pattern) {
    bool fits = pattern.size() == arity;
    for (int i = 0; fits && i < static_cast<int>(arity); ++i) fits = pattern[i] != '+' || has_bit(set, i);
    return fits;
  });
}

class ModeAnalysis::ClauseWalk {
 public:
  ClauseWalk(ModeAnalysis& analysis, const Clause& clause, ArgSet bound, ModuleId module,
             const Closures& closures)
      : analysis_(analysis),
        terms_(analysis.database_.terms),
        states_(clause.variables),
        touched_(clause.variables),
        module_(module) {
    const std::vector<Term> args = terms_.args(clause.head);
    for (const auto& [at, name] : closures) {
      if (terms_.is_variable(args[at])) closures_[args[at]] = name;
    }
    for (size_t i = 0; i < args.size(); ++i) {
      if (has_bit(bound, static_cast<int>(i))) set(args[i], State::ground);
    }
    for (size_t i = 0; i < args.size(); ++i) {
      if (has_bit(bound, static_cast<int>(i))) continue;
      constrained_ = constrained_ || !terms_.is_variable(args[i]) || state(args[i]) != State::local;
      set(args[i], State::exposed);
    }
    for (const Term goal : terms_.flatten(clause.body, atoms::comma)) {
      if (certain(goal) == false) {
        walk(atoms::fail);
        commits_ = true;
        break;
      }
      walk(goal);
      if (goal == atoms::cut) commits_ = facts_.single = true;
    }
    facts_.ground = ground_arguments(clause.head);
  }

  [[nodiscard]] const ModeFacts& facts() const { return facts_; }
  /// Whether an answer of this clause rules out the later clauses.
  [[nodiscard]] bool commits() const { return commits_; }

 private:
  enum class State : uint8_t { local, exposed, ground };

  [[nodiscard]] State state(Term term) const {
    State result = State::ground;
    for (const uint32_t v : terms_.variables(term)) {
      if (states_[v] == State::exposed) return State::exposed;
      if (states_[v] == State::local) result = State::local;
    }
    return result;
  }

  void set(Term term, State state) {
    for (const uint32_t v : terms_.variables(term)) states_[v] = std::max(states_[v], state);
  }

  [[nodiscard]] ArgSet ground_arguments(Term goal) const {
    ArgSet set = 0;
    for (uint32_t i = 0; i < std::min(terms_.arity(goal), widest); ++i) {
      if (state(terms_.arg(goal, i)) == State::ground) set |= bit(static_cast<int>(i));
    }
    return set;
  }

  void weaken(Safety safety) { facts_.safety = std::max(facts_.safety, safety); }

  void require_hidden(Term term) {
    if (state(term) == State::exposed) weaken(Safety::unproven);
  }

  /// The outcome of a test for variables, or of a choice between such tests, where the mode decides it.
  [[nodiscard]] std::optional<bool> certain(Term goal) const {
    const auto is_test = [&](Term test) {
      return terms_.is(test, "var", 1) || terms_.is(test, "nonvar", 1) || terms_.is(test, "ground", 1);
    };
    const std::vector<Term> tests = terms_.flatten(goal, atoms::semicolon);
    if (!std::ranges::all_of(tests, is_test)) return std::nullopt;
    const auto gives = [&](bool outcome) {
      return [&, outcome](Term test) {
        return state(test) == State::ground && terms_.is(test, "var", 1) != outcome;
      };
    };
    if (std::ranges::any_of(tests, gives(true))) return true;
    return std::ranges::all_of(tests, gives(false)) ? std::optional(false) : std::nullopt;
  }

  void walk(Term goal) {
    if (certain(goal) == true) return;
    if (terms_.is(goal, atoms::comma, 2)) {
      for (const Term part : terms_.flatten(goal, atoms::comma)) walk(part);
    } else if (terms_.is(goal, atoms::semicolon, 2)) {
      disjunction(terms_.arg(goal, 0), terms_.arg(goal, 1));
    } else if (terms_.is(goal, atoms::arrow, 2)) {
      commit_to(terms_.arg(goal, 0));
      walk(terms_.arg(goal, 1));
    } else if (goal == atoms::cut) {
      if (constrained_) weaken(Safety::unproven);
    } else {
      if (!terms_.callable(goal) || !special(goal)) call(goal);
      for (const uint32_t v : terms_.variables(goal)) touched_[v] = true;
    }
  }

  void commit_to(Term test) {
    require_hidden(test);
    const bool single = facts_.single;
    walk(test);
    facts_.single = single;
  }

  /// Whether it is sure to be unbound, if the call's unbound arguments are distinct variables.
  [[nodiscard]] bool is_free(Term term) const {
    return terms_.is_variable(term) && !touched_[terms_.variable_number(term)];
  }

  /// Whether `(Test -> Check ; true)` can only take answers away once the caller binds more. Until then the
  /// check must not run: `is_list([a|T])` fails, though it holds of some instances.
  [[nodiscard]] bool is_guard(Term test, Term check) const {
    bool only_tests = true;
    terms_.walk(check, [&](Term part) {
      only_tests =
          only_tests && part != atoms::cut && (!terms_.is_variable(part) || state(part) != State::local);
      return true;
    });
    return only_tests && terms_.is(test, "nonvar", 1) && state(test) == State::exposed &&
           is_free(terms_.arg(test, 0));
  }

  /// Whether `(var(X) ; Check)` can only take answers away once the caller binds X. The check must fail where
  /// `var` holds, and of each compound term.
  [[nodiscard]] bool is_type_guard(Term test, Term check) const {
    return terms_.is(test, "var", 1) && state(test) == State::exposed && terms_.callable(check) &&
           terms_.arity(check) == 1 && terms_.arg(check, 0) == terms_.arg(test, 0) &&
           has_word("integer float number atom atomic", terms_.text(terms_.name(check)));
  }

  void disjunction(Term left, Term right) {
    if (is_type_guard(left, right) || is_type_guard(right, left)) {
      constrained_ = true;
      return weaken(Safety::guarded);
    }
    const bool conditional = terms_.is(left, atoms::arrow, 2);
    if (conditional) {
      if (const std::optional<bool> taken = certain(terms_.arg(left, 0))) return walk(*taken ? left : right);
      if (right == atoms::truth && is_guard(terms_.arg(left, 0), terms_.arg(left, 1))) {
        constrained_ = true;
        return weaken(Safety::guarded);
      }
    }
    std::vector<State> other = states_;
    walk(left);
    other.swap(states_);
    walk(right);
    for (size_t v = 0; v < states_.size(); ++v) {
      const bool exposed = states_[v] == State::exposed || other[v] == State::exposed;
      states_[v] = exposed ? State::exposed : std::min(states_[v], other[v]);
    }
    facts_.single = facts_.single && conditional;
  }

  /// findall/3 and its kin give a ground result if each answer grounds the template.
  void collect(Term goal, bool groups) {
    const std::vector<State> before = states_;
    const bool single = facts_.single;
    Term inner = terms_.arg(goal, 1);
    while (terms_.is(inner, "^", 2)) inner = terms_.arg(inner, 1);
    walk(inner);
    const bool ground = state(terms_.arg(goal, 0)) == State::ground;
    states_ = before;
    const Term result = terms_.arg(goal, 2);
    if (state(result) == State::exposed) set(groups && !ground ? goal : result, State::exposed);
    if (ground) set(result, State::ground);
    facts_.single = single && !groups;
  }

  [[nodiscard]] bool is_built_in(Term goal) const {
    return analysis_.database_.find_defined(key_of(terms_, goal), module_) == nullptr;
  }

  /// Built-ins whose effect depends on more than which arguments are ground.
  bool special(Term goal) {
    if (!is_built_in(goal)) return false;
    const std::string& name = terms_.text(terms_.name(goal));
    const bool exposed = state(goal) == State::exposed;
    if (name == "fail" || name == "false") {
      std::fill(states_.begin(), states_.end(), State::ground);
    } else if (has_word("\\+ not forall", name)) {
      require_hidden(goal);
    } else if (terms_.is(goal, "once", 1)) {
      commit_to(terms_.arg(goal, 0));
    } else if (has_word("findall aggregate_all setof bagof", name) && terms_.arity(goal) == 3) {
      require_hidden(terms_.arg(goal, 0));
      require_hidden(terms_.arg(goal, 1));
      collect(goal, name.ends_with("of"));
    } else if (terms_.is(goal, atoms::equals, 2)) {
      set(goal, ground_arguments(goal) != 0 ? State::ground : exposed ? State::exposed : State::local);
    } else if (terms_.is(goal, "#=", 2)) {
      const std::vector<uint32_t> all = terms_.variables(goal);
      if (std::ranges::count_if(all, [&](uint32_t v) { return states_[v] != State::ground; }) > 1)
        weaken(Safety::unproven);
      set(goal, State::ground);
    } else {
      return false;
    }
    constrained_ = constrained_ || exposed;
    return true;
  }

  /// The name of a predicate that the term is sure to be, if it is one.
  [[nodiscard]] std::optional<Term> closure_of(Term term) const {
    if (const auto known = closures_.find(term); known != closures_.end()) return known->second;
    if (module_ != user_module || terms_.kind(term) != TermKind::atom) return std::nullopt;
    for (uint32_t arity = 1; arity <= widest_closure; ++arity) {
      if (analysis_.database_.find(key_of(term, arity)) != nullptr) return term;
    }
    return std::nullopt;
  }

  void call(Term goal) {
    Term name = terms_.name(goal);
    ModuleId module = module_;
    std::vector<Term> args = terms_.args(goal);
    if (const auto called = name == atoms::call && args.size() > 1 && is_built_in(goal) ? closure_of(args[0])
                                                                                        : std::nullopt) {
      std::tie(name, module) = std::pair(*called, user_module);
      args.erase(args.begin());
    }
    ArgSet bound = 0;
    Closures closures;
    bool others_are_free = true;
    for (uint32_t i = 0; i < std::min<size_t>(args.size(), widest); ++i) {
      if (state(args[i]) == State::ground) {
        bound |= bit(static_cast<int>(i));
      } else {
        others_are_free = others_are_free && is_free(args[i]) && std::ranges::count(args, args[i]) == 1;
      }
      if (const std::optional<Term> closure = closure_of(args[i])) closures[i] = *closure;
    }
    const ModeFacts callee = analysis_.lookup(key_of(name, static_cast<uint32_t>(args.size())), bound, module,
                                              std::move(closures));
    if (state(goal) == State::exposed) {
      weaken(callee.safety == Safety::guarded && !others_are_free ? Safety::unproven : callee.safety);
      constrained_ = true;
      set(goal, State::exposed);
    }
    facts_.single = facts_.single && callee.single;
    for (uint32_t i = 0; i < std::min<size_t>(args.size(), widest); ++i) {
      if (has_bit(callee.ground, static_cast<int>(i))) set(args[i], State::ground);
    }
  }

  ModeAnalysis& analysis_;
  const TermStore& terms_;
  std::vector<State> states_;
  /// By variable: some goal so far may have bound it in part.
  std::vector<bool> touched_;
  /// By variable.
  std::map<Term, Term> closures_;
  ModuleId module_;
  ModeFacts facts_;
  bool constrained_ = false;  // binding an unbound argument could make the clause fail before this point
  bool commits_ = false;
};

// Recursive calls start from the best case, which each pass can only weaken.
ModeFacts ModeAnalysis::analyse(Key key, ArgSet bound) {
  for (;; ++pass_) {
    changed_ = false;
    if (const ModeFacts facts = lookup(key, bound, user_module); !changed_) return facts;
  }
}

ModeFacts ModeAnalysis::analyse(const Procedure& procedure, ArgSet bound) {
  for (;; ++pass_) {
    changed_ = false;
    const ModeFacts facts = analyse_clauses(procedure, bound);
    if (!changed_) return facts;
  }
}

Procedure without_cuts(TermStore& terms, const Procedure& procedure, Term name) {
  Procedure relaxed;
  relaxed.module = procedure.module;
  for (Clause clause : procedure.clauses) {
    const std::vector<Term> goals = terms.flatten(std::exchange(clause.body, atoms::truth), atoms::comma);
    for (size_t at = goals.size(); at-- > 0;) {
      const Term goal = goals[at];
      if (goal != atoms::cut)
        clause.body = clause.body == atoms::truth ? goal : terms.compound(atoms::comma, {goal, clause.body});
    }
    clause.head = terms.compound(name, terms.args(clause.head));
    relaxed.clauses.push_back(clause);
  }
  return relaxed;
}

ModeFacts ModeAnalysis::lookup(Key key, ArgSet bound, ModuleId module, Closures closures) {
  constexpr int deepest = 200;
  const Procedure* procedure = database_.find(key, module);
  if (procedure == nullptr) return {};
  const uint32_t arity = arity_of(key);
  if (arity > widest || depth_ > deepest) return {Safety::unproven, bound, false};
  if (bound == first_bits(static_cast<int>(arity))) return {};
  if (procedure->library) {
    if (name_of(key) == atoms::equals) return {Safety::proven, bound != 0 ? ~0U : 0, true};
    if (const auto known = known_facts(database_.terms.text(name_of(key)), arity, bound)) return *known;
    if (procedure->clauses.empty()) return {Safety::unproven, bound, procedure->builtin != nullptr};
  }
  // In another module the name may mean another predicate.
  if (procedure->module != user_module && !procedure->library) closures.clear();
  Entry& entry = entries_[{procedure, bound, closures}];
  if (entry.pass != pass_) {
    entry.pass = pass_;
    ++depth_;
    const ModeFacts found = analyse_clauses(*procedure, bound, closures);
    --depth_;
    const ModeFacts merged{std::max(entry.facts.safety, found.safety), entry.facts.ground & found.ground,
                           entry.facts.single && found.single};
    changed_ = changed_ || merged != entry.facts;
    entry.facts = merged;
  }
  return entry.facts;
}

ModeFacts ModeAnalysis::analyse_clauses(const Procedure& procedure, ArgSet bound, const Closures& closures) {
  constexpr size_t most_compared = 32;
  const TermStore& terms = database_.terms;
  ModeFacts facts;
  std::vector<Term> open_heads;  // of the clauses so far that do not commit
  for (const Clause& clause : procedure.clauses) {
    facts.single = facts.single && open_heads.size() < most_compared &&
                   std::all_of(open_heads.begin(), open_heads.end(),
                               [&](Term head) { return exclusive(terms, head, clause.head, bound); });
    bool commits = false;
    if (clause.variables > 0 || clause.body != atoms::truth) {
      const ClauseWalk walk(*this, clause, bound, procedure.module, closures);
      facts = {std::max(facts.safety, walk.facts().safety), facts.ground & walk.facts().ground,
               facts.single && walk.facts().single};
      commits = walk.commits();
    }
    if (facts.single && !commits) open_heads.push_back(clause.head);
  }
  return facts;
}

}  // namespace musper::prolog
