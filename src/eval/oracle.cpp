#include "eval/oracle.hpp"

#include <algorithm>

#include "eval/prolog_form.hpp"
#include "logic/stop.hpp"

namespace musper::eval {

Oracle::Oracle(const Background& background, std::stop_token stop, bool watches_cuts)
    : background_(background),
      stop_(std::move(stop)),
      terms_(&background.database.terms),
      machine_(background.database, terms_, stop_),
      memos_(background.relations.size()),
      watches_cuts_(watches_cuts) {}

Term Oracle::constant(const std::string& text) {
  const auto [entry, added] = constants_.try_emplace(text);
  if (added) entry->second = read_constant(terms_, background_.database, text);
  footprint_ += added ? 24 : 0;
  return entry->second;
}

void Oracle::create_memos(PredicateId predicate) {
  for (ArgSet mode = 0; mode < bit(background_.relations[predicate].arity()); ++mode) {
    memos_[predicate].push_back({TupleSet(std::popcount(mode)), {}});
  }
}

const Term* Oracle::keep(const TupleSet& answers) {
  constexpr size_t block_size = 4096;
  const size_t words = answers.size() * answers.width();
  if (blocks_.empty() || blocks_.back().size() + words > blocks_.back().capacity()) {
    blocks_.emplace_back().reserve(std::max(block_size, words));
  }
  std::vector<Term>& block = blocks_.back();
  block.insert(block.end(), answers[0], answers[0] + words);
  footprint_ += words + 12;
  return block.data() + block.size() - words;
}

/// Whether the goal may have an answer beyond `found_` once its predicate's cuts are gone.
bool Oracle::hides_answers(const Relation& relation, Term goal, uint32_t unbound) {
  const Term uncut = terms_.compound(prolog::name_of(relation.uncut().begin()->first), terms_.args(goal));
  const prolog::Run run = machine_.solve({uncut, background_.budgets.call, false, &relation.uncut()}, [&] {
    Tuple answer{};
    for (uint32_t i = 0; i < unbound; ++i) answer[i] = machine_.instance(terms_.variable(i));
    return found_.find(answer.data()) != IdTable::none;
  });
  inferences_ += run.steps;
  return run.ending != prolog::Ending::exhausted;
}

void Oracle::recheck(PredicateId predicate, ArgSet mode, const Term* key, CallResult& result) {
  const int arity = background_.relations[predicate].arity();
  const Term* outputs = result.answers.values;
  for (uint32_t answer = 0; answer < result.answers.count && result.status == CallStatus::complete;
       ++answer) {
    Tuple whole{};
    for (int i = 0, bound = 0; i < arity; ++i) whole[i] = has_bit(mode, i) ? key[bound++] : *outputs++;
    Memo& memo = memo_of(predicate, first_bits(arity));
    const uint32_t known = memo.keys.find(whole.data());
    if ((known != IdTable::none ? memo.results[known]
                                : solve(memo, predicate, first_bits(arity), whole.data()))
            .answers.count == 0)
      result.status = CallStatus::irregular;
  }
}

void Oracle::watch_cuts(PredicateId predicate, const Term* args) {
  const Relation& relation = background_.relations[predicate];
  const std::optional<ArgSet> mode = relation.sole_mode_with_cuts();
  if (!mode) return;
  Tuple key{};
  project(args, static_cast<size_t>(relation.arity()), *mode, key.data());
  Memo& memo = memo_of(predicate, *mode);
  if (memo.keys.find(key.data()) == IdTable::none) solve(memo, predicate, *mode, key.data());
}

CallResult Oracle::test_among_many(PredicateId predicate, const Term* args) {
  const Relation& relation = background_.relations[predicate];
  const ArgSet all = first_bits(relation.arity());
  ArgSet outputs = 0;
  for (int at = 0;
       at < relation.arity() && relation.arity() > 1 && !relation.declaration().directions.empty(); ++at)
    outputs |= relation.declaration().allows(all & ~bit(at)) ? bit(at) : 0;
  const std::optional<CallResult> result = test_by_function(predicate, args, outputs);
  return result ? *result : call(predicate, all, args);
}

/// If the other arguments give one of the `outputs` exactly, one call serves all values that are tried there.
std::optional<CallResult> Oracle::test_by_function(PredicateId predicate, const Term* args, ArgSet outputs) {
  const Relation& relation = background_.relations[predicate];
  for (int at = 0; at < relation.arity(); ++at) {
    const ArgSet inputs = first_bits(relation.arity()) & ~bit(at);
    const Mode& function = relation.mode(inputs);
    // Where cuts are watched, the ground call would make this one too.
    const bool is_cheap = function.check == Check::cuts ? watches_cuts_ : function.single;
    if (!has_bit(outputs, at) || function.use != Use::exact || !is_cheap) continue;
    Tuple key{};
    project(args, static_cast<size_t>(relation.arity()), inputs, key.data());
    CallResult result = call(predicate, inputs, key.data());
    if (result.status != CallStatus::complete) return std::nullopt;
    result.answers.count =
        std::ranges::count(std::span(result.answers.values, result.answers.count), args[at]) > 0 ? 1 : 0;
    return result;
  }
  return std::nullopt;
}

CallResult Oracle::solve(Memo& memo, PredicateId predicate, ArgSet mode, const Term* key) {
  constexpr uint64_t inferences_per_step = 16;
  throw_if_stopped(stop_);
  const Relation& relation = background_.relations[predicate];
  Tuple args{};
  uint32_t unbound = 0;
  for (int i = 0; i < relation.arity(); ++i)
    args[i] = has_bit(mode, i) ? key[i - unbound] : terms_.variable(unbound++);
  const Term goal = terms_.compound(prolog::name_of(relation.key()), std::span(args).first(relation.arity()));

  CallResult result;
  found_.reset(unbound);
  const bool single = unbound == 0 || relation.mode(mode).single;
  const prolog::Run run = machine_.solve({goal, background_.budgets.call}, [&] {
    for (uint32_t i = 0; i < unbound; ++i) {
      args[i] = machine_.instance(terms_.variable(i));
      if (!terms_.ground(args[i])) result.status = CallStatus::irregular;
    }
    if (result.status == CallStatus::complete) found_.insert(args.data());
    return !single && result.status == CallStatus::complete;
  });
  inferences_ += run.steps;
  const bias::Declaration& declared = relation.declaration();
  if (run.waiting && (unbound == 0 || (!declared.directions.empty() && declared.allows(mode))))
    background_.database.refuse(*run.waiting);
  if (run.ending == prolog::Ending::undecided) {
    result.status = CallStatus::cut_off;
    found_.reset(unbound);
  }
  // An error fails the call. Had the caller bound more, a clause after the faulty one might have been
  // reached.
  if (run.ending == prolog::Ending::error && !single) result.status = CallStatus::irregular;
  if (run.ending == prolog::Ending::undecided || run.ending == prolog::Ending::error)
    troubles_.try_emplace(predicate, run);
  result.answers = {keep(found_), static_cast<uint32_t>(found_.size())};
  result.cost = static_cast<uint32_t>(std::min<uint64_t>(1 + run.steps / inferences_per_step, UINT32_MAX));
  const Check check = relation.mode(mode).check;
  if (check == Check::cuts && result.status == CallStatus::complete && hides_answers(relation, goal, unbound))
    result.status = CallStatus::irregular;
  if (check != Check::none) recheck(predicate, mode, key, result);
  memo.keys.insert(key);
  memo.results.push_back(result);
  cuts_matter_ = cuts_matter_ || (check == Check::cuts && result.status == CallStatus::irregular);
  return result;
}

}  // namespace musper::eval
