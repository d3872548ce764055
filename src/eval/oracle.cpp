#include "eval/oracle.hpp"

#include "logic/stop.hpp"

namespace musper::eval {

Oracle::Oracle(const Background& background, std::stop_token stop)
    : background_(background),
      stop_(std::move(stop)),
      terms_(&background.database.terms),
      machine_(background.database, terms_, stop_),
      memos_(background.relations.size()) {}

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
  memo.keys.insert(key);
  memo.results.push_back(result);
  return result;
}

}  // namespace musper::eval
