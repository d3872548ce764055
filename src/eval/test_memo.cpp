#include "eval/test_memo.hpp"

#include <algorithm>

namespace musper::eval {

std::optional<uint64_t> TestMemo::Block::evaluate(const Term* values) {
  constexpr size_t most_kept = 1U << 19U;
  uint64_t answer = 0;
  for (size_t i = 0; i < literals.size(); ++i) {
    const Literal literal = literals[i];
    Tuple args;  // filled below
    for (int at = 0; at < literal.arity(); ++at) args[at] = values[literal.arg(at)];
    if (const TupleSet* table = oracle_->background().relations[literal.predicate()].table()) {
      answer |= table->find(args.data()) != IdTable::none ? uint64_t{1} << i : 0;
      continue;
    }
    const CallResult result = oracle_->call(literal.predicate(), first_bits(literal.arity()), args.data());
    if (result.status != CallStatus::complete) return std::nullopt;
    answer |= result.answers.count > 0 ? uint64_t{1} << i : 0;
  }
  if (keys_.size() == most_kept) {
    keys_.reset(keys_.width());
    answers_.clear();
  }
  keys_.insert(values);
  answers_.push_back(answer);
  return answer;
}

std::vector<TestMemo::Block>& TestMemo::blocks(const std::vector<TypeId>& types) {
  const auto [entry, added] = blocks_.try_emplace(types);
  std::vector<Block>& found = entry->second;
  if (!added) return found;
  VarTypes of_variables{};
  std::copy(types.begin(), types.end(), of_variables.begin());
  for (PredicateId id = 0; id < space_.target; ++id) {
    if (space_.predicates[id].arity != std::ssize(types) || space_.predicates[id].modes.empty()) continue;
    for (const Literal literal : space_.literals_of(id, of_variables, static_cast<int>(types.size()))) {
      if (found.empty() || found.back().literals.size() == 64) found.emplace_back(oracle_, types.size());
      found.back().literals.push_back(literal);
    }
  }
  return found;
}

}  // namespace musper::eval
