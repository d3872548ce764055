#include "prolog/freeness.hpp"

#include <algorithm>
#include <utility>

#include "logic/text.hpp"
#include "prolog/modes.hpp"

namespace musper::prolog {
namespace {

constexpr uint32_t most_followed_arguments = 30;

/// Built-ins that fail or raise an error if all the arguments marked + in one of the patterns are unbound.
struct NeededArguments {
  std::string_view names;
  std::string_view patterns;
};
constexpr std::array<NeededArguments, 7> needed_arguments = {{
    {"nonvar ground atom number integer float string atomic compound callable is_list", "+"},
    {"\\= ==", "+- -+"},
    {"succ =.. atom_codes atom_chars string_codes string_chars number_codes number_chars char_code name "
     "atom_number atom_string number_string",
     "++"},
    {"atom_length string_length upcase_atom downcase_atom string_upper string_lower text_to_string", "+-"},
    {"functor", "++- +-+"},
    {"sort", "--+-"},
    {"split_string", "+--- -+-- --+-"},
}};

bool lacks_needed_argument(std::string_view name, uint32_t arity, ArgSet free) {
  return std::ranges::any_of(needed_arguments, [&](const NeededArguments& needed) {
    return has_word(needed.names, name) && fits_pattern(needed.patterns, arity, free);
  });
}

}  // namespace

class FreenessAnalysis::ClauseWalk {
 public:
  ClauseWalk(FreenessAnalysis& analysis, const Clause& clause, ArgSet free, ModuleId module)
      : analysis_(analysis),
        terms_(analysis.database_.terms),
        free_(clause.variables, true),
        module_(module) {
    for (uint32_t i = 0; i < terms_.arity(clause.head); ++i) {
      if (!has_bit(free, static_cast<int>(i))) bind(terms_.arg(clause.head, i));
    }
    if (succeeds(clause.body)) outcome_ = free & free_arguments(clause.head);
  }

  [[nodiscard]] Outcome outcome() const { return outcome_; }

 private:
  void bind(Term term) {
    for (const uint32_t variable : terms_.variables(term)) free_[variable] = false;
  }

  [[nodiscard]] size_t free_count(Term term) const {
    std::vector<uint32_t> variables = terms_.variables(term);
    std::erase_if(variables, [&](uint32_t variable) { return !free_[variable]; });
    std::ranges::sort(variables);
    return static_cast<size_t>(std::unique(variables.begin(), variables.end()) - variables.begin());
  }

  /// The arguments that are free variables which occur nowhere else in the goal.
  [[nodiscard]] ArgSet free_arguments(Term goal) const {
    const std::vector<uint32_t> all = terms_.variables(goal);
    ArgSet set = 0;
    for (uint32_t i = 0; i < std::min(terms_.arity(goal), most_followed_arguments); ++i) {
      const Term arg = terms_.arg(goal, i);
      if (terms_.is_variable(arg) && free_[terms_.variable_number(arg)] &&
          std::ranges::count(all, terms_.variable_number(arg)) == 1)
        set |= bit(static_cast<int>(i));
    }
    return set;
  }

  bool either(Term left, Term right) {
    std::vector<bool> after_left = free_;
    const bool first = succeeds(left);
    after_left.swap(free_);
    const bool second = succeeds(right);
    for (size_t v = 0; v < free_.size(); ++v) free_[v] = (!first || after_left[v]) && (!second || free_[v]);
    return first || second;
  }

  /// Whether the test is certain to succeed.
  [[nodiscard]] bool holds(Term test) const { return terms_.is(test, "var", 1) && free_arguments(test) != 0; }

  bool succeeds(Term goal) {
    if (terms_.is(goal, atoms::comma, 2))
      return std::ranges::all_of(terms_.flatten(goal, atoms::comma),
                                 [&](Term part) { return succeeds(part); });
    if (terms_.is(goal, atoms::arrow, 2))
      return succeeds(terms_.arg(goal, 0)) && succeeds(terms_.arg(goal, 1));
    if (terms_.is(goal, atoms::semicolon, 2)) {
      const Term left = terms_.arg(goal, 0);
      const bool committed = terms_.is(left, atoms::arrow, 2) && holds(terms_.arg(left, 0));
      return committed ? succeeds(left) : either(left, terms_.arg(goal, 1));
    }
    if (terms_.callable(goal) && analysis_.database_.find_defined(key_of(terms_, goal), module_) == nullptr) {
      if (const std::optional<bool> known = builtin_succeeds(goal)) return *known;
    }
    const ArgSet free = free_arguments(goal);
    const Outcome outcome = terms_.callable(goal) ? analysis_.lookup(key_of(terms_, goal), free, module_) : 0;
    for (uint32_t i = 0; outcome && i < terms_.arity(goal); ++i) {
      if (i >= most_followed_arguments || !has_bit(*outcome, static_cast<int>(i))) bind(terms_.arg(goal, i));
    }
    return outcome.has_value();
  }

  /// For the built-ins that look inside their arguments.
  std::optional<bool> builtin_succeeds(Term goal) {
    const std::string& name = terms_.text(terms_.name(goal));
    if (terms_.is(goal, "once", 1)) return succeeds(terms_.arg(goal, 0));
    if (terms_.is(goal, "ground", 1) || (terms_.arity(goal) == 2 && has_word("< > =< >= =:= =\\=", name)))
      return free_count(goal) == 0;
    if (terms_.is(goal, "is", 2) && free_count(terms_.arg(goal, 1)) > 0) return false;
    if (terms_.is(goal, "#=", 2) && free_count(goal) > 1) return true;
    if (terms_.arity(goal) == 3 && has_word("findall aggregate_all", name)) {
      bind(terms_.arg(goal, 2));
      return true;
    }
    return std::nullopt;
  }

  FreenessAnalysis& analysis_;
  const TermStore& terms_;
  std::vector<bool> free_;
  ModuleId module_;
  Outcome outcome_;
};

// Recursive calls start with no answers, and each pass can only add some.
bool FreenessAnalysis::can_bind(Key key, ArgSet free) {
  for (;; ++pass_) {
    changed_ = false;
    const Outcome outcome = lookup(key, free, user_module);
    if (!changed_) return outcome == 0;
  }
}

FreenessAnalysis::Outcome FreenessAnalysis::lookup(Key key, ArgSet free, ModuleId module) {
  constexpr int deepest = 200;
  const Procedure* procedure = database_.find(key, module);
  if (procedure == nullptr) return std::nullopt;
  const uint32_t arity = arity_of(key);
  if (procedure->library) {
    const std::string& name = database_.terms.text(name_of(key));
    const bool arithmetic = arity == 2 && has_word("< > =< >= =:= =\\= is", name);
    if (has_word("fail false throw", name) || lacks_needed_argument(name, arity, free) ||
        (arithmetic && (name == "is" ? has_bit(free, 1) : free != 0)))
      return std::nullopt;
    if (has_word("\\+ not forall var \\= \\== == @< @> @=< @>= =@= \\=@= dif #\\= #< #> #=< #>=", name))
      return free;
    if (procedure->clauses.empty()) return 0;
  }
  if (arity > most_followed_arguments || depth_ > deepest) return 0;
  Entry& entry = entries_[{procedure, free}];
  if (std::exchange(entry.pass, pass_) == pass_) return entry.outcome;
  ++depth_;
  Outcome merged = entry.outcome;
  for (size_t at = 0; at < procedure->clauses.size() && merged != 0; ++at) {
    if (const Outcome own = ClauseWalk(*this, procedure->clauses[at], free, procedure->module).outcome())
      merged = merged.value_or(free) & *own;
  }
  --depth_;
  changed_ = changed_ || merged != entry.outcome;
  return entry.outcome = merged;
}

}  // namespace musper::prolog
