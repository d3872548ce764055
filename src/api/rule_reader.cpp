#include "api/rule_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "logic/membership.hpp"
#include "prolog/reader.hpp"
#include "prolog/writer.hpp"

namespace musper {
namespace {

constexpr std::string_view argument_marker = "$arg";

/// Names the rule's own variables as some metarule does, if it is an instance of one.
void rename_for_metarule(const Space& space, Rule& rule) {
  constexpr int most_permuted = 8;
  const int first = rule.head.arity();
  const int end = std::min(std::popcount(rule.vars()), first + most_permuted);
  Renaming renaming = identity_renaming;
  do {
    if (Rule renamed = rule.renamed(renaming); !objection_to(space, renamed)) {
      rule = std::move(renamed);
      return;
    }
  } while (std::next_permutation(renaming.begin() + first, renaming.begin() + end));
}

}  // namespace

RuleReader::RuleReader(const Space& space, const prolog::Database& database, TermStore& terms,
                       std::map<prolog::Key, PredicateId> learned)
    : space_(space), terms_(terms), learned_(std::move(learned)) {
  prolog::VariableNames names;
  for (size_t at = 0; at < names.size(); ++at) names[at] = fmt::format("'{}'({})", argument_marker, at);
  for (PredicateId id = 0; id < space.target; ++id) {
    const Traits& traits = space.predicates[id].traits;
    if (traits.folding || traits.hidden || traits.opening) continue;
    const std::string text = prolog::write_literal(space, space.head_of(id), names) + " .";
    if (const std::optional<prolog::Sentence> sentence =
            prolog::Reader("the bias", text, terms, database.operators).next())
      patterns_.emplace_back(id, sentence->term);
  }
}

/// A variable of the pattern is `_`, so it matches only a variable that occurs once.
bool RuleReader::matches(Term pattern, Term goal, const std::vector<uint32_t>& occurrences,
                         std::vector<Term>& args) const {
  if (terms_.is(pattern, argument_marker, 1)) {
    Term& arg = args[static_cast<size_t>(terms_.integer_value(terms_.arg(pattern, 0)))];
    return (terms_.is_variable(goal) || terms_.ground(goal)) && (arg == no_term ? arg = goal : arg) == goal;
  }
  if (terms_.is_variable(pattern))
    return terms_.is_variable(goal) && std::ranges::count(occurrences, terms_.variable_number(goal)) == 1;
  if (!terms_.is(goal, terms_.name(pattern), terms_.arity(pattern))) return false;
  for (uint32_t at = 0; at < terms_.arity(pattern); ++at) {
    if (!matches(terms_.arg(pattern, at), terms_.arg(goal, at), occurrences, args)) return false;
  }
  return true;
}

/// Whether a threshold is a number within the bounds that the bias gives it.
bool RuleReader::keeps_its_range(const Call& call) const {
  const Opening* opening = space_.opening_into(call.predicate);
  if (opening == nullptr || opening->kind == Opening::Kind::value) return true;
  const Term threshold = call.args[static_cast<size_t>(std::countr_zero(opening->places))];
  const TermKind kind = terms_.kind(threshold);
  if (kind != TermKind::integer && kind != TermKind::real) return kind == TermKind::big_integer;
  const double value = kind == TermKind::real ? terms_.real_value(threshold)
                                              : static_cast<double>(terms_.integer_value(threshold));
  return value >= opening->lowest && value <= opening->highest;
}

std::vector<RuleReader::Call> RuleReader::calls_for(const prolog::Clause& clause, Term goal) const {
  const auto text = [&] { return prolog::write_indicator(terms_, goal); };
  const bool negated = terms_.is(goal, "\\+", 1);
  const Term atom = negated ? terms_.arg(goal, 0) : goal;
  if (!terms_.callable(atom)) throw Misfit{&clause, "each literal must name its predicate"};
  if (const auto own = learned_.find(prolog::key_of(terms_, atom)); own != learned_.end()) {
    const bool must_be = space_.is_negated(own->second) && prolog::key_of(terms_, clause.head) != own->first;
    if (negated && !must_be)
      throw Misfit{&clause, "only an invented predicate can be negated, and that needs enable_nepi"};
    if (must_be && !negated)
      throw Misfit{&clause, fmt::format("under enable_nepi, each call of {} must be negated", text())};
    return {{own->second, terms_.args(atom)}};
  }
  std::vector<uint32_t> occurrences = terms_.variables(clause.head);
  std::ranges::copy(terms_.variables(clause.body), std::back_inserter(occurrences));
  std::vector<Call> calls;
  bool out_of_range = false;
  for (const auto& [id, pattern] : patterns_) {
    Call call{id, std::vector<Term>(static_cast<size_t>(space_.predicates[id].arity), no_term)};
    if (!matches(pattern, goal, occurrences, call.args) || std::ranges::count(call.args, no_term) > 0)
      continue;
    out_of_range = out_of_range || !keeps_its_range(call);
    if (keeps_its_range(call)) calls.push_back(std::move(call));
  }
  if (!calls.empty()) return calls;
  if (out_of_range)
    throw Misfit{&clause, fmt::format("the threshold of {} is no number within the bias's bounds", text())};
  const auto has_its_name = [&](const auto& entry) {
    return terms_.is(entry.second, terms_.name(atom), terms_.arity(atom));
  };
  if (std::ranges::none_of(patterns_, has_its_name))
    throw Misfit{&clause, fmt::format("{} is no body_pred", prolog::write_indicator(terms_, atom))};
  throw Misfit{&clause, negated ? fmt::format("the bias does not let {} be negated; see enable_negation",
                                              prolog::write_indicator(terms_, atom))
                                : fmt::format("no declaration of {} allows these arguments", text())};
}

/// Nothing if it has too many variables. Equal constants may be one variable of the rule, or several.
std::optional<Rule> RuleReader::assemble(const Call& head, const std::vector<const Call*>& body,
                                         bool share_constants) const {
  Rule rule;
  std::vector<Term> named;
  const auto literal_of = [&](const Call& call) {
    const Opening* opening = space_.opening_into(call.predicate);
    std::vector<Var> args;
    for (const Term arg : call.args) {
      auto number = static_cast<size_t>(std::ranges::find(named, arg) - named.begin());
      const bool is_place = opening != nullptr && has_bit(opening->places, static_cast<int>(args.size()));
      if (terms_.ground(arg) && (is_place || !share_constants || std::ranges::count(args, number) > 0))
        number = named.size();
      if (number == named.size()) {
        named.push_back(is_place && terms_.ground(arg) ? no_term : arg);
        if (terms_.ground(arg))
          rule.constants.push_back({static_cast<Var>(number), prolog::write_constant(terms_, arg)});
      }
      args.push_back(static_cast<Var>(number % limits::variables));
    }
    return Literal(call.predicate, args);
  };
  rule.head = literal_of(head);
  for (const Call* call : body) {
    // An instance of a metarule may repeat a literal.
    if (const Literal literal = literal_of(*call);
        !space_.metarules.empty() || std::ranges::count(rule.body, literal) == 0)
      rule.body.push_back(literal);
  }
  return named.size() > limits::variables ? std::nullopt : std::optional(rule);
}

/// 0 if the space may hold it, and higher the less likely this reading is the one that was meant.
int RuleReader::faults_of(Rule& rule) const {
  if (!space_.metarules.empty()) {
    rename_for_metarule(space_, rule);
    return objection_to(space_, rule) ? 1 : 0;
  }
  const std::optional<Objection::Cause> cause = objection_to(space_, rule);
  const VarTypes types = space_.types_of(rule);
  const auto fits = [&](Literal literal) { return space_.fits(literal, types); };
  return (cause == Objection::Cause::constants ? 8 : 0) +
         (fits(rule.head) && std::ranges::all_of(rule.body, fits) ? 0 : 4) + (cause ? 2 : 0) +
         (space_.lacking(rule) != 0 ? 1 : 0);
}

Rule RuleReader::read(const prolog::Clause& clause, const std::vector<Term>& goals) const {
  constexpr int most_readings = 10'000;
  const Call head{learned_.at(prolog::key_of(terms_, clause.head)), terms_.args(clause.head)};
  std::vector<std::vector<Call>> choices;
  choices.reserve(goals.size());
  for (const Term goal : goals) choices.push_back(calls_for(clause, goal));
  const auto has_plain_args = [&](const Call& call) {
    return std::ranges::all_of(call.args,
                               [&](Term arg) { return terms_.is_variable(arg) || terms_.ground(arg); });
  };
  const auto is_repeated = [&](Term arg) {
    return !terms_.ground(arg) && std::ranges::count(head.args, arg) > 1;
  };
  if (!has_plain_args(head) || std::ranges::any_of(head.args, is_repeated))
    throw Misfit{&clause, "the arguments of a head must be distinct variables, or constants"};
  if (!std::ranges::all_of(choices, [&](const std::vector<Call>& calls) { return has_plain_args(calls[0]); }))
    throw Misfit{&clause, "the arguments of a literal must be variables or constants"};

  std::optional<Rule> best;
  int fewest = INT32_MAX;
  std::vector<const Call*> body(goals.size());
  for (size_t reading = 0; reading < most_readings && fewest > 0; ++reading) {
    size_t rest = reading / 2;
    for (size_t at = 0; at < goals.size(); rest /= choices[at++].size())
      body[at] = &choices[at][rest % choices[at].size()];
    if (rest > 0) break;
    std::optional<Rule> rule = assemble(head, body, reading % 2 == 0);
    if (const int faults = rule ? faults_of(*rule) : INT32_MAX; faults < fewest)
      std::tie(best, fewest) = std::pair(std::move(rule), faults);
  }
  if (!best)
    throw Misfit{&clause, fmt::format("it has more than {} variables, and max_vars is {}", limits::variables,
                                      space_.max_vars)};
  return std::move(*best);
}

}  // namespace musper
