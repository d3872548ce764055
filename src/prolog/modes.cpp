#include "prolog/modes.hpp"

#include <algorithm>

#include "logic/text.hpp"

namespace musper::prolog {
namespace {

constexpr uint32_t widest = 30;

/// Built-ins and library predicates that test for variables themselves, with the modes in which they are
/// logical all the same: + is a bound argument. Each grounds all of its arguments.
struct KnownModes {
  std::string_view names;
  std::string_view modes;
  bool single;
};
constexpr std::array<KnownModes, 12> known_modes = {{
    {"is", "-+", true},
    {"succ atom_codes atom_chars char_code", "+- -+", true},
    {"plus", "++- +-+ -++", true},
    {"length atom_length string_length sort msort keysort upcase_atom downcase_atom atom_number string_chars "
     "string_codes flatten list_to_set",
     "+-", true},
    {"max_member min_member", "-+", true},
    {"compare", "-++", true},
    {"atom_concat string_concat numlist nth0 nth1 arg atomic_list_concat", "++-", true},
    {"nth0 nth1 arg", "-+-", false},
    {"between", "++-", false},
    {"=..", "+- -+", true},
    {"functor", "+--", true},
    {"sort split_string", "+++-", true},
}};

std::optional<ModeFacts> known_facts(std::string_view name, uint32_t arity, ArgSet bound) {
  for (const KnownModes& known : known_modes) {
    if (!has_word(known.names, name)) continue;
    for (const std::string_view mode : words(known.modes)) {
      bool fits = mode.size() == arity;
      for (int i = 0; fits && i < static_cast<int>(arity); ++i) fits = mode[i] == '-' || has_bit(bound, i);
      if (fits) return ModeFacts{Safety::proven, ~0U, known.single};
    }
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

class ModeAnalysis::ClauseWalk {
 public:
  ClauseWalk(ModeAnalysis& analysis, const Clause& clause, ArgSet bound, bool library)
      : analysis_(analysis), terms_(analysis.database_.terms), states_(clause.variables), library_(library) {
    const std::vector<Term> args = terms_.args(clause.head);
    for (size_t i = 0; i < args.size(); ++i) {
      if (has_bit(bound, static_cast<int>(i))) set(args[i], State::ground);
    }
    for (size_t i = 0; i < args.size(); ++i) {
      if (has_bit(bound, static_cast<int>(i))) continue;
      constrained_ = constrained_ || !terms_.is_variable(args[i]) || state(args[i]) != State::local;
      set(args[i], State::exposed);
    }
    for (const Term goal : terms_.flatten(clause.body, atoms::comma)) {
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

  void walk(Term goal) {
    if (terms_.is(goal, atoms::comma, 2)) {
      for (const Term part : terms_.flatten(goal, atoms::comma)) walk(part);
    } else if (terms_.is(goal, atoms::semicolon, 2)) {
      disjunction(terms_.arg(goal, 0), terms_.arg(goal, 1));
    } else if (terms_.is(goal, atoms::arrow, 2)) {
      commit_to(terms_.arg(goal, 0));
      walk(terms_.arg(goal, 1));
    } else if (goal == atoms::cut) {
      if (constrained_) weaken(Safety::unproven);
    } else if (!terms_.callable(goal) || !special(goal)) {
      call(goal);
    }
  }

  void commit_to(Term test) {
    require_hidden(test);
    const bool single = facts_.single;
    walk(test);
    facts_.single = single;
  }

  void disjunction(Term left, Term right) {
    const bool conditional = terms_.is(left, atoms::arrow, 2);
    if (conditional && right == atoms::truth && terms_.is(terms_.arg(left, 0), "nonvar", 1) &&
        state(terms_.arg(left, 0)) == State::exposed) {
      return weaken(Safety::guarded);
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

  /// Built-ins whose effect depends on more than which arguments are ground.
  bool special(Term goal) {
    if (!library_ && analysis_.database_.user.contains(key_of(terms_, goal))) return false;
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
      set(terms_.arg(goal, 2), State::ground);
      facts_.single = facts_.single && !name.ends_with("of");
    } else if (terms_.is(goal, atoms::equals, 2)) {
      set(goal, ground_arguments(goal) != 0 ? State::ground : exposed ? State::exposed : State::local);
    } else if (terms_.is(goal, "#=", 2)) {
      const std::vector<uint32_t> all = terms_.variables(goal);
      if (std::count_if(all.begin(), all.end(), [&](uint32_t v) { return states_[v] != State::ground; }) >
          1) {
        weaken(Safety::unproven);
      }
      set(goal, State::ground);
    } else {
      return false;
    }
    constrained_ = constrained_ || exposed;
    return true;
  }

  void call(Term goal) {
    const bool exposed = state(goal) == State::exposed;
    const ModeFacts callee = analysis_.lookup(key_of(terms_, goal), ground_arguments(goal), library_);
    if (exposed) {
      weaken(callee.safety);
      constrained_ = true;
      set(goal, State::exposed);
    }
    facts_.single = facts_.single && callee.single;
    for (uint32_t i = 0; i < std::min(terms_.arity(goal), widest); ++i) {
      if (has_bit(callee.ground, static_cast<int>(i))) set(terms_.arg(goal, i), State::ground);
    }
  }

  ModeAnalysis& analysis_;
  const TermStore& terms_;
  std::vector<State> states_;
  bool library_;
  ModeFacts facts_;
  bool constrained_ = false;  // binding an unbound argument could make the clause fail before this point
  bool commits_ = false;
};

// Recursive calls start from the best case, which each pass can only weaken.
ModeFacts ModeAnalysis::analyse(Key key, ArgSet bound) {
  for (;;) {
    changed_ = false;
    const ModeFacts facts = lookup(key, bound, false);
    if (!changed_) return facts;
    ++pass_;
  }
}

ModeFacts ModeAnalysis::lookup(Key key, ArgSet bound, bool from_library) {
  constexpr int deepest = 200;
  const Procedure* procedure = database_.find(key, from_library);
  if (procedure == nullptr) return {};
  const uint32_t arity = arity_of(key);
  if (arity > widest || depth_ > deepest) return {Safety::unproven, bound, false};
  if (bound == first_bits(static_cast<int>(arity))) return {};
  if (procedure->library || procedure->builtin != nullptr || procedure->control != Control::none) {
    if (name_of(key) == atoms::equals) return {Safety::proven, bound != 0 ? ~0U : 0, true};
    if (const auto known = known_facts(database_.terms.text(name_of(key)), arity, bound)) return *known;
    if (!procedure->library) return {Safety::unproven, bound, procedure->builtin != nullptr};
  }
  Entry& entry = entries_[{procedure, bound}];
  if (entry.pass != pass_) {
    entry.pass = pass_;
    ++depth_;
    const ModeFacts found = analyse_clauses(*procedure, bound);
    --depth_;
    const ModeFacts merged{std::max(entry.facts.safety, found.safety), entry.facts.ground & found.ground,
                           entry.facts.single && found.single};
    changed_ = changed_ || merged != entry.facts;
    entry.facts = merged;
  }
  return entry.facts;
}

ModeFacts ModeAnalysis::analyse_clauses(const Procedure& procedure, ArgSet bound) {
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
      const ClauseWalk walk(*this, clause, bound, procedure.library);
      facts = {std::max(facts.safety, walk.facts().safety), facts.ground & walk.facts().ground,
               facts.single && walk.facts().single};
      commits = walk.commits();
    }
    if (facts.single && !commits) open_heads.push_back(clause.head);
  }
  return facts;
}

}  // namespace musper::prolog
