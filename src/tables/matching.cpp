#include "tables/matching.hpp"

#include "logic/stop.hpp"

namespace musper::tables {
namespace {

/// Only the rows that are left are looked at, so a list of many rules costs little more than its first tests.
void keep_passing(const Column& column, const Test& test, Bitset& rows) {
  // A category that these rows lack gets a position that none has.
  const double against = column.reading.kind == Kind::category
                             ? static_cast<double>(std::ranges::find(column.categories, test.category) -
                                                   column.categories.begin())
                             : test.bound;
  const std::span<uint64_t> words = rows.words();
  for (size_t word = 0; word < words.size(); ++word) {
    uint64_t kept = 0;
    for_each_bit(words[word], [&](int bit) {
      kept |= static_cast<uint64_t>(
                  passes(test.comparison, column.values[64 * word + static_cast<size_t>(bit)], against))
              << static_cast<unsigned>(bit);
    });
    words[word] = kept;
  }
}

Bitset having(const Data& data, const Linked& linked, const std::stop_token& stop) {
  const RowMap& parents = data.parents[linked.hop.link];
  const Bitset ends = matching(data, data.schema.end_of(linked.hop), linked.where, stop);
  if (linked.hop.to_parent)
    return those_where(parents.size(), [&](size_t row) {
      return (parents[row] != no_row && ends.test(parents[row])) != linked.fewer;
    });
  std::vector<uint32_t> counts(data.rows[data.schema.start_of(linked.hop)]);
  ends.for_each([&](size_t child) {
    if (parents[child] != no_row) ++counts[parents[child]];
  });
  return those_where(counts.size(),
                     [&](size_t row) { return (counts[row] >= linked.count) != linked.fewer; });
}

Bitset those_matching(const Data& data, size_t table, const Pattern& pattern, Bitset rows,
                      const std::stop_token& stop) {
  throw_if_stopped(stop);
  for (const Test& test : pattern.tests) keep_passing(data.columns[table][test.column], test, rows);
  for (const Linked& linked : pattern.links) rows &= having(data, linked, stop);
  return rows;
}

}  // namespace

Bitset matching(const Data& data, size_t table, const Pattern& pattern, const std::stop_token& stop) {
  return those_matching(data, table, pattern, Bitset(data.rows[table], true), stop);
}

std::vector<uint32_t> fired_rules(const Data& data, const std::vector<ListedRule>& rules,
                                  const std::stop_token& stop) {
  const size_t table = data.schema.target_table;
  std::vector<uint32_t> fired(data.rows[table]);
  Bitset left(fired.size(), true);
  for (uint32_t rule = 0; rule < rules.size(); ++rule) {
    const Bitset taken = those_matching(data, table, rules[rule].pattern, left, stop);
    taken.for_each([&](size_t row) { fired[row] = rule; });
    left -= taken;
  }
  return fired;
}

}  // namespace musper::tables
