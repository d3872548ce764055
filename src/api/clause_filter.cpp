#include "api/clause_filter.hpp"

#include <algorithm>

#include "logic/stop.hpp"

namespace musper {
namespace {

uint64_t place_of(size_t argument, Term value) { return uint64_t{value} << 32U | argument; }

}  // namespace

ClauseFilter::ClauseFilter(const prolog::Database& database, const TermStore& terms,
                           const prolog::Procedures& program, prolog::Key key, const std::stop_token& stop)
    : terms_(terms), clauses_(program.at(key).clauses) {
  std::unordered_map<prolog::Key, bool> has_only_facts;
  const auto is_fact = [&](const prolog::Clause& clause) {
    return clause.body == atoms::truth && clause.variables == 0;
  };
  for (uint32_t number = 0; number < clauses_.size(); ++number) {
    throw_if_stopped(stop);
    const Term call = terms.flatten(clauses_[number].body, atoms::comma).at(0);
    const prolog::Key called = prolog::key_of(terms, call);
    const prolog::Procedure* facts = program.contains(called) ? nullptr : database.find_defined(called);
    if (facts != nullptr && !has_only_facts.contains(called))
      has_only_facts[called] =
          !facts->gap && !facts->clauses.empty() && std::ranges::all_of(facts->clauses, is_fact);
    if (facts == nullptr || !has_only_facts[called] || !index(*facts, number, call))
      unindexed_.push_back(number);
  }
}

bool ClauseFilter::index(const prolog::Procedure& facts, uint32_t number, Term call) {
  constexpr size_t most_entries = 10'000'000;
  const std::vector<Term> head = terms_.args(clauses_[number].head);
  const std::vector<Term> args = terms_.args(call);
  const auto shared = std::ranges::find_if(
      args, [&](Term arg) { return terms_.is_variable(arg) && std::ranges::count(head, arg) > 0; });
  if (shared == args.end() || entries_ > most_entries) return false;
  const auto argument = static_cast<size_t>(std::ranges::find(head, *shared) - head.begin());
  const auto note = [&](uint32_t fact) {
    std::vector<uint32_t>& numbers = by_value_[place_of(
        argument, terms_.arg(facts.clauses[fact].head, static_cast<uint32_t>(shared - args.begin())))];
    if (numbers.empty() || numbers.back() != number) numbers.push_back(number);
    ++entries_;
  };
  for (uint32_t at = 0; at < std::min<size_t>(args.size(), prolog::Procedure::indexed_arguments); ++at) {
    const auto chain = terms_.ground(args[at]) ? facts.matching(terms_, at, args[at]) : std::nullopt;
    if (!chain) continue;
    for (uint32_t left = chain->count, fact = chain->first; left > 0;
         --left, fact = facts.next_in_chain(at, fact))
      note(fact);
    return true;
  }
  for (uint32_t fact = 0; fact < facts.clauses.size(); ++fact) note(fact);
  return true;
}

prolog::Procedure ClauseFilter::for_goal(Term goal) const {
  prolog::Procedure some;
  if (!terms_.ground(goal)) {
    some.clauses = clauses_;
    return some;
  }
  std::vector<uint32_t> numbers = unindexed_;
  for (uint32_t argument = 0; argument < terms_.arity(goal); ++argument) {
    const auto found = by_value_.find(place_of(argument, terms_.arg(goal, argument)));
    if (found == by_value_.end()) continue;
    const auto added = numbers.insert(numbers.end(), found->second.begin(), found->second.end());
    std::inplace_merge(numbers.begin(), added, numbers.end());
  }
  for (const uint32_t number : numbers) some.clauses.push_back(clauses_[number]);
  return some;
}

}  // namespace musper
