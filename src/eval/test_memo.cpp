#include "eval/test_memo.hpp"

#include <algorithm>

#include "logic/tuning.hpp"

namespace musper::eval {

uint32_t TestMemo::Numbering::add(Term value) {
  constexpr Term highest = 1U << 22U;
  if (count_ == UINT16_MAX || value > highest) return too_many;
  if (value >= numbers_.size()) numbers_.resize(std::bit_ceil(value + 1));
  numbers_[value] = static_cast<uint16_t>(++count_);
  return count_ - 1;
}

bool TestMemo::Block::search(const Var* vars, const Term* values, const uint32_t* numbers, uint64_t& answer) {
  Tuple key;  // filled below
  for (size_t k = 0; k < width_; ++k) key[k] = values[vars[k]];
  if (const uint32_t known = keys_.find(key.data()); known != IdTable::none) {
    answer = answers_[known];
  } else if (filter_.size() == 0) {
    const std::optional<uint64_t> found = evaluate(key.data());
    if (!found) return false;
    answer = *found;
  }
  const size_t cell = cell_of(vars, numbers);
  if (cell != 0) grid_[cell] = answer;
  if (cell == 0 && !hopeless_) widen(vars, numbers);
  return true;
}

/// A grid is made only once the lookups that it would have saved have cost about as much.
void TestMemo::Block::widen(const Var* vars, const uint32_t* numbers) {
  unsigned bits = 0;
  for (size_t k = 0; k < width_; ++k)
    bits += wanted_bits_[k] =
        std::max(wanted_bits_[k], static_cast<uint8_t>(std::bit_width(numbers[vars[k]])));
  hopeless_ = bits > tuning::grid_bits;
  if (hopeless_ || (++misses_ * tuning::cells_per_lookup) >> bits == 0) return;
  bits_ = wanted_bits_;
  misses_ = 0;
  grid_.assign((size_t{1} << bits) + 1, unknown);
}

/// Once the tuples have cost as much as a pass over the facts would, that pass answers all the others.
void TestMemo::Block::read_tables() {
  size_t facts = 0;
  for (const Literal literal : literals) {
    const TupleSet* table = oracle_->background().relations[literal.predicate()].table();
    if (table == nullptr) return;
    facts += table->size();
  }
  if (facts > tuning::memo_keys || facts > keys_.size() * literals.size()) return;
  keys_.reset(width_);
  answers_.clear();
  for (size_t i = 0; i < literals.size(); ++i) {
    const TupleSet& table = *oracle_->background().relations[literals[i].predicate()].table();
    for (size_t row = 0; row < table.size(); ++row) {
      Tuple key{};
      for (int at = 0; at < literals[i].arity(); ++at) key[literals[i].arg(at)] = table[row][at];
      const auto [number, added] = keys_.insert(key.data());
      if (added) answers_.push_back(0);
      answers_[number] |= uint64_t{1} << i;
    }
  }
  constexpr size_t bits_per_key = 12;
  filter_ = Bitset(std::bit_ceil(1 + bits_per_key * keys_.size()));
  for (size_t number = 0; number < keys_.size(); ++number)
    filter_.set(place_in_filter(hash_words({keys_[number], width_})));
}

std::optional<uint64_t> TestMemo::Block::evaluate(const Term* values) {
  uint64_t answer = 0;
  for (size_t i = 0; i < literals.size(); ++i) {
    const Literal literal = literals[i];
    Tuple args;  // filled below
    for (int at = 0; at < literal.arity(); ++at) args[at] = values[literal.arg(at)];
    if (const TupleSet* table = oracle_->background().relations[literal.predicate()].table()) {
      answer |= table->find(args.data()) != IdTable::none ? uint64_t{1} << i : 0;
      continue;
    }
    const CallResult result = oracle_->test_among_many(literal.predicate(), args.data());
    if (result.status != CallStatus::complete) return std::nullopt;
    answer |= result.answers.count > 0 ? uint64_t{1} << i : 0;
  }
  if (keys_.size() == tuning::memo_keys) {
    keys_.reset(keys_.width());
    answers_.clear();
  }
  keys_.insert(values);
  answers_.push_back(answer);
  if (std::has_single_bit(keys_.size())) read_tables();
  return answer;
}

std::vector<TestMemo::Block>& TestMemo::blocks(const std::vector<TypeId>& types) {
  const auto [entry, added] = blocks_.try_emplace(types);
  std::vector<Block>& found = entry->second;
  if (!added) return found;
  VarTypes of_variables{};
  std::copy(types.begin(), types.end(), of_variables.begin());
  for (PredicateId id = 0; id < space_.target; ++id) {
    if (space_.predicates[id].arity != std::ssize(types) || !space_.offers(id)) continue;
    for (const Literal literal : space_.literals_of(id, of_variables, static_cast<int>(types.size()))) {
      if (found.empty() || found.back().literals.size() == 64) found.emplace_back(oracle_, types.size());
      found.back().literals.push_back(literal);
    }
  }
  return found;
}

}  // namespace musper::eval
