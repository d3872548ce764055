#include "eval/columns.hpp"

#include <utility>

#include "eval/threshold.hpp"
#include "logic/tuning.hpp"
#include "prolog/writer.hpp"

namespace musper::eval {
namespace {

Opening opening_of(const Space& space, Literal literal) {
  return space.predicates[literal.predicate()].traits.opening.value_or(Opening());
}

/// The arguments of the full predicate: the key's, with the value's at the places.
Tuple interleaved(const Term* key, const Term* value, ArgSet places, int arity) {
  Tuple args{};
  for (int at = 0; at < arity; ++at) args.at(at) = has_bit(places, at) ? *value++ : *key++;
  return args;
}

}  // namespace

void Column::select(const Rows& rows, uint32_t value, Rows& passing) const {
  passing.truncate(0);
  for (size_t row = 0; row < rows.size(); ++row) {
    const uint32_t key = key_of_[rows.solution(row)];
    if (ranked_ ? value < ranks_[key] : std::ranges::count(passed_by(key), value) > 0) passing.add(rows, row);
  }
}

std::vector<std::pair<uint32_t, uint32_t>> Column::by_value(const Rows& rows) const {
  std::vector<std::pair<uint32_t, uint32_t>> pairs;
  pairs.reserve(rows.size());
  for (uint32_t row = 0; row < rows.size(); ++row) {
    const uint32_t key = key_of_[rows.solution(row)];
    if (ranked_ && ranks_[key] > 0) pairs.emplace_back(ranks_[key] - 1, row);
    for (const uint32_t value : ranked_ ? std::span<const uint32_t>() : passed_by(key))
      pairs.emplace_back(value, row);
  }
  std::ranges::sort(pairs);
  if (ranked_) std::ranges::reverse(pairs);
  return pairs;
}

bool Columns::exist_for(const Space& space, const Rule& stem) {
  if (space.has_open_places(stem)) return true;
  const VarTypes types = space.types_of(stem);
  for (PredicateId id = 0; id < space.target; ++id) {
    const Traits& traits = space.predicates[id].traits;
    if ((traits.opening || (traits.magic != 0 && space.max_magic > 0)) && space.offers(id) &&
        !space.literals_of(id, types, std::popcount(stem.vars())).empty())
      return true;
  }
  return false;
}

Columns::Columns(Tester& tester, FamilyTable& table, const Rule& stem, const TestSet& tests, VarSet bindable)
    : tester_(tester), table_(table), openings_(tests.size()) {
  const Space& space = tester.problem().space;
  VarSet magic = space.magic_vars(stem);
  tests.for_each([&](size_t test) { magic |= space.magic_vars(table.tests()[test]); });
  VarSet carried = magic &= bindable;
  for_each_bit(magic, [&](int v) { columns_.emplace_back().variable = static_cast<Var>(v); });
  for (size_t test = 0; test < table.tests().size(); ++test) {
    const Literal literal = table.tests()[test];
    if (literal.predicate() == Rule::no_head || !space.predicates[literal.predicate()].traits.opening)
      continue;
    openings_.set(test);
    const bool in_stem = std::ranges::count(stem.body, literal) > 0;
    if (!in_stem && !tests.test(test)) continue;
    Column& column = columns_.emplace_back();
    column.opening = literal;
    column.test = test;
    column.in_stem = in_stem;
    carried |= literal.vars();
  }
  table.carry(carried);
}

/// The distinct values of the column's variables, in the order of its arguments.
TupleSet Columns::number_keys(Column& column) const {
  const Literal literal = column.opening.value_or(Literal(0, std::array{column.variable}));
  TupleSet keys(static_cast<size_t>(literal.arity()));
  Tuple key{};
  // A table that carries nothing has one solution, with no values.
  for (uint32_t solution = 0; solution < std::max(table_.solutions(), literal.arity() == 0 ? 1U : 0U);
       ++solution) {
    for (int at = 0; at < literal.arity(); ++at) key.at(at) = table_.value(solution, literal.arg(at));
    column.key_of_.push_back(keys.insert(key.data()).first);
  }
  return keys;
}

bool Columns::read(const Rows& positives, const TestSet& tests) {
  std::erase_if(columns_, [&](const Column& column) {
    return column.opening && !column.in_stem && !tests.test(column.test);
  });
  for (Column& column : columns_) {
    throw_if_stopped(tester_.oracle().stop());
    const TupleSet keys = number_keys(column);
    const Opening opening = column.opening ? opening_of(tester_.problem().space, *column.opening) : Opening();
    Bitset of_positives(keys.size());
    for (size_t row = 0; row < positives.size(); ++row)
      of_positives.set(column.key_of_[positives.solution(row)]);
    if (!(opening.kind == Opening::Kind::value ? read_values(column, keys, of_positives)
                                               : read_thresholds(column, keys, opening)))
      return false;
  }
  return true;
}

bool Columns::read_values(Column& column, const TupleSet& keys, const Bitset& of_positives) {
  const Problem& problem = tester_.problem();
  const Opening opening = column.opening ? opening_of(problem.space, *column.opening) : Opening{.places = 1};
  const Relation* relation = column.opening ? &problem.background.relations[opening.full] : nullptr;
  const ArgSet mode = relation == nullptr ? 0 : first_bits(relation->arity()) & ~opening.places;
  bool exact = relation == nullptr || relation->mode(mode).use == Use::exact;
  const auto for_each_value = [&](size_t key, const auto& visit) {
    throw_if_stopped(tester_.oracle().stop());
    const CallResult result = relation == nullptr
                                  ? CallResult{{keys[key], 1}}
                                  : tester_.oracle().call_anyhow(opening.full, mode, keys[key]);
    exact = exact && result.status == CallStatus::complete;
    for (size_t at = 0; at < result.answers.count; ++at)
      visit(result.answers.values + at * column.values_.width());
  };
  column.values_.reset(static_cast<size_t>(std::popcount(opening.places)));
  of_positives.for_each(
      [&](size_t key) { for_each_value(key, [&](const Term* value) { column.values_.insert(value); }); });
  for (size_t key = 0; exact && key < keys.size(); ++key) {
    column.starts_.push_back(static_cast<uint32_t>(column.passed_.size()));
    for_each_value(key, [&](const Term* value) {
      if (const uint32_t number = column.values_.find(value); number != IdTable::none)
        column.passed_.push_back(number);
    });
  }
  column.starts_.push_back(static_cast<uint32_t>(column.passed_.size()));
  return exact || compare_with_values(column, keys);
}

/// For a predicate such as Aleph's `gteq`, whose open call only suggests the values that it then compares
/// with.
bool Columns::compare_with_values(Column& column, const TupleSet& keys) {
  const Space& space = tester_.problem().space;
  const Opening opening = opening_of(space, column.opening.value_or(Literal()));
  const int arity = space.predicates[opening.full].arity;
  if (keys.size() * column.values_.size() > tuning::column_comparisons) return false;
  std::vector<Bitset> passing(column.values_.size(), Bitset(keys.size()));
  for (size_t value = 0; value < passing.size(); ++value) {
    throw_if_stopped(tester_.oracle().stop());
    for (size_t key = 0; key < keys.size(); ++key) {
      const Tuple args = interleaved(keys[key], column.values_[value], opening.places, arity);
      const CallResult result = tester_.oracle().call_anyhow(opening.full, first_bits(arity), args.data());
      if (result.status != CallStatus::complete) return false;
      if (result.answers.count > 0) passing[value].set(key);
    }
  }
  std::vector<std::pair<int, size_t>> order;
  for (size_t value = 0; value < passing.size(); ++value) order.emplace_back(-passing[value].count(), value);
  std::ranges::sort(order);
  const auto leaves_the_chain = [&](const auto& a, const auto& b) {
    return !passing[b.second].subset_of(passing[a.second]);
  };
  column.ranked_ = std::ranges::adjacent_find(order, leaves_the_chain) == order.end();
  const TupleSet unsorted = std::exchange(column.values_, TupleSet(column.values_.width()));
  for (const auto& [count, value] : order) column.values_.insert(unsorted[value]);
  column.starts_.clear();
  column.passed_.clear();
  for (size_t key = 0; key < keys.size(); ++key) {
    column.starts_.push_back(static_cast<uint32_t>(column.passed_.size()));
    for (uint32_t at = 0; at < order.size(); ++at) {
      if (passing[order[at].second].test(key)) column.passed_.push_back(at);
    }
    column.ranks_.push_back(static_cast<uint32_t>(column.passed_.size()) - column.starts_.back());
    if (column.ranked_) column.passed_.clear();
  }
  column.starts_.push_back(static_cast<uint32_t>(column.passed_.size()));
  return true;
}

// One sort gives every threshold that makes a difference.
bool Columns::read_thresholds(Column& column, const TupleSet& keys, const Opening& threshold) {
  TermStore& terms = tester_.oracle().terms();
  std::vector<std::pair<Level, uint32_t>> order;
  CommonOrder common;
  for (uint32_t key = 0; key < keys.size(); ++key) {
    const Term value = *keys[key];
    if (const std::optional<Level> level = level_of(terms, threshold, value)) {
      if (!common.holds_with(terms, *level)) return false;
      order.emplace_back(*level, key);
    } else if (!is_number(terms, value)) {
      // A term such as 1/2 has a value too, and passes itself.
      const CallResult itself =
          tester_.oracle().call(threshold.full, first_bits(2), std::array{value, value}.data());
      if (itself.answers.count > 0 || itself.status != CallStatus::complete) return false;
    }
  }
  std::stable_sort(order.begin(), order.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  column.ranked_ = true;
  column.values_.reset(1);
  column.ranks_.resize(keys.size());
  for (size_t at = 0; at < order.size(); ++at) {
    if (at == 0 || order[at - 1].first < order[at].first) column.values_.insert(&order[at].first.number);
    column.ranks_[order[at].second] = column.values();
  }
  return true;
}

std::optional<Rule> Columns::filled(Rule skeleton, std::span<const Choice> choices) const {
  for (const auto& [number, value] : choices) {
    const Column& column = columns_[number];
    std::vector<std::string> texts;
    for (const Term term : std::span(column.values_[value], column.values_.width()))
      texts.push_back(prolog::write_constant(tester_.oracle().terms(), term));
    if (!column.opening) {
      std::ranges::find(skeleton.constants, column.variable, &Constant::variable)->text = texts[0];
      continue;
    }
    const auto literal =
        static_cast<size_t>(std::ranges::find(skeleton.body, *column.opening) - skeleton.body.begin());
    if (!tester_.problem().space.fill_opening(skeleton, literal, texts)) return std::nullopt;
  }
  return skeleton;
}

}  // namespace musper::eval
