#include "tables/attributes.hpp"

#include <numeric>

#include "logic/stop.hpp"
#include "logic/tuning.hpp"
#include "tables/numbers.hpp"

namespace musper::tables {
namespace {

using Summary = Attribute::Summary;

/// Goes out along the links, the nearest tables first, so that the limits cut off only the farthest.
class ScopeFinder {
 public:
  ScopeFinder(const Data& data, const std::stop_token& stop) : data_(data), stop_(stop) {
    for (size_t link = 0; link < schema_.links.size(); ++link) {
      std::vector<uint32_t> children(data.rows[schema_.links[link].parent]);
      bool several = false;
      for (const uint32_t parent : data.parents[link])
        several = several || (parent != no_row && ++children[parent] > 1);
      has_siblings_.push_back(several);
    }
  }

  std::vector<Scope> run() {
    std::vector<Scope> scopes{{{}, std::nullopt, schema_.target_table}};
    for (const Ancestor& ancestor : ancestors(schema_.target_table, std::nullopt, tuning::table_hops - 1)) {
      for (const Hop down : hops_down(ancestor)) {
        if (scopes.size() <= tuning::table_scopes && has_siblings_[down.link])
          scopes.push_back({ancestor.up, down, schema_.end_of(down)});
      }
    }
    for (Scope& scope : scopes) {
      scope.attributes = attributes(scope.table, scope.down,
                                    tuning::table_hops - scope.up.hops.size() - (scope.down ? 1 : 0));
    }
    std::erase_if(scopes, [](const Scope& scope) { return scope.down && scope.attributes.size() < 2; });
    return scopes;
  }

 private:
  struct Ancestor {
    Ascent up;
    size_t table = 0;
  };

  /// The table itself first. None is reached by going back along the hop that led here.
  [[nodiscard]] std::vector<Ancestor> ancestors(size_t table, std::optional<Hop> arrival, size_t hops) const {
    std::vector<Ancestor> found{{{}, table}};
    for (size_t at = 0; at < found.size() && found[at].up.hops.size() < hops; ++at) {
      for (size_t link = 0; link < schema_.links.size() && found.size() <= tuning::table_ancestors; ++link) {
        if (schema_.links[link].child != found[at].table || (at == 0 && arrival == Hop{link, false}))
          continue;
        throw_if_stopped(stop_);
        Ascent up = found[at].up;
        auto rows = std::make_shared<RowMap>(data_.rows[table]);
        for (size_t row = 0; row < rows->size(); ++row)
          (*rows)[row] = up.from(row) == no_row ? no_row : data_.parents[link][up.from(row)];
        up.hops.push_back({link, true});
        up.rows = std::move(rows);
        found.push_back({std::move(up), schema_.links[link].parent});
      }
    }
    return found;
  }

  /// Going back down leads to a row's siblings, unless it can have none.
  [[nodiscard]] std::vector<Hop> hops_down(const Ancestor& ancestor) const {
    std::vector<Hop> hops;
    for (size_t link = 0; link < schema_.links.size(); ++link) {
      const bool goes_back = !ancestor.up.hops.empty() && ancestor.up.hops.back().link == link;
      if (schema_.links[link].parent == ancestor.table && (!goes_back || has_siblings_[link]))
        hops.push_back({link, false});
    }
    return hops;
  }

  [[nodiscard]] std::vector<Attribute> columns_of(const Ancestor& ancestor) const {
    std::vector<Attribute> found;
    const std::vector<ColumnSchema>& columns = schema_.tables[ancestor.table].columns;
    for (size_t number = 0; number < columns.size(); ++number) {
      if (columns[number].role != Role::feature) continue;
      const Column& column = data_.columns[ancestor.table][number];
      // The data owns the values, so this pointer owns nothing.
      found.push_back({.up = ancestor.up,
                       .column = &column,
                       .column_number = number,
                       .whole = columns[number].whole,
                       .values = {std::shared_ptr<void>(), &column.values}});
    }
    return found;
  }

  std::vector<Attribute> attributes(size_t table, std::optional<Hop> arrival, size_t hops) {
    std::vector<Attribute> found;
    const std::vector<Ancestor> above = ancestors(table, arrival, hops);
    for (const Ancestor& ancestor : above) std::ranges::move(columns_of(ancestor), std::back_inserter(found));
    const size_t most = found.size() + tuning::table_summaries;
    for (size_t length = 1; length <= hops; ++length) {
      for (const Ancestor& ancestor : above) {
        if (ancestor.up.hops.size() >= length) break;
        for (const Hop down : hops_down(ancestor))
          add_summaries(ancestor, down, length - ancestor.up.hops.size() - 1, most, found);
      }
    }
    return found;
  }

  /// Of the columns that lie so many hops above the children.
  void add_summaries(const Ancestor& ancestor, Hop down, size_t hops, size_t most,
                     std::vector<Attribute>& found) {
    const auto add = [&](Attribute summary, const Attribute* source) {
      const size_t cells = data_.rows[ancestor.table] + data_.parents[down.link].size() / 8;
      if (found.size() >= most || cells > cells_left_) return;
      cells_left_ -= cells;
      summary.values = summarise(summary, source, data_.rows[ancestor.table]);
      found.push_back(std::move(summary));
    };
    if (hops == 0) add({ancestor.up, Summary::count, down}, nullptr);
    for (const Ancestor& beyond : ancestors(schema_.end_of(down), down, hops)) {
      if (beyond.up.hops.size() != hops) continue;
      for (const Attribute& source : columns_of(beyond)) {
        Attribute summary{ancestor.up,
                          Summary::count,
                          down,
                          beyond.up.hops,
                          source.column,
                          source.column_number,
                          source.is_category() || source.whole};
        if (source.is_category()) {
          for (const size_t category : commonest(source, data_.parents[down.link].size())) {
            summary.counted = static_cast<double>(category);
            add(summary, &source);
          }
          continue;
        }
        for (const Summary extreme : {Summary::greatest, Summary::least}) {
          summary.summary = extreme;
          add(summary, &source);
        }
      }
    }
  }

  [[nodiscard]] static std::vector<size_t> commonest(const Attribute& source, size_t rows) {
    std::vector<size_t> counts(source.column->categories.size());
    for (size_t row = 0; row < rows; ++row) {
      if (const double value = source.value(row); !std::isnan(value)) ++counts[static_cast<size_t>(value)];
    }
    std::vector<size_t> order(counts.size());
    std::iota(order.begin(), order.end(), 0);
    std::erase_if(order, [&](size_t category) { return counts[category] < 2; });
    std::ranges::stable_sort(order, std::greater(), [&](size_t category) { return counts[category]; });
    order.resize(std::min(order.size(), tuning::counted_categories));
    return order;
  }

  [[nodiscard]] std::shared_ptr<const std::vector<double>> summarise(const Attribute& summary,
                                                                     const Attribute* source,
                                                                     size_t rows) const {
    throw_if_stopped(stop_);
    const double of_none = summary.summary == Summary::count      ? 0
                           : summary.summary == Summary::greatest ? -HUGE_VAL
                                                                  : HUGE_VAL;
    auto values = std::make_shared<std::vector<double>>(rows, of_none);
    const RowMap& parents = data_.parents[summary.down.link];
    for (size_t child = 0; child < parents.size(); ++child) {
      if (parents[child] == no_row) continue;
      double& sum = (*values)[parents[child]];
      const double value = source == nullptr ? summary.counted : source->value(child);
      sum = summary.summary == Summary::count      ? sum + (value == summary.counted ? 1 : 0)
            : summary.summary == Summary::greatest ? std::fmax(sum, value)
                                                   : std::fmin(sum, value);
    }
    return values;
  }

  const Data& data_;
  const Schema& schema_ = data_.schema;
  const std::stop_token& stop_;
  /// By link: some parent has several children.
  std::vector<bool> has_siblings_;
  size_t cells_left_ = tuning::summary_cells;
};

/// The pattern for the ancestor. A row has one such, so all tests on it stand together.
Pattern& ascend(Pattern& start, const std::vector<Hop>& hops) {
  Pattern* pattern = &start;
  for (const Hop hop : hops) {
    const auto known = std::ranges::find(pattern->links, hop, &Linked::hop);
    pattern = &(known != pattern->links.end() ? *known : pattern->links.emplace_back(Linked{hop})).where;
  }
  return *pattern;
}

void add_condition(Pattern& start, const Condition& condition) {
  const Attribute& attribute = *condition.attribute;
  Pattern& pattern = ascend(start, attribute.up.hops);
  Test test{attribute.column_number, condition.comparison, {}, condition.against};
  if (attribute.summary == Summary::none) {
    if (condition.comparison <= Comparison::is_not)
      test.category = attribute.column->categories[static_cast<size_t>(condition.against)];
    pattern.tests.push_back(std::move(test));
    return;
  }
  Linked linked{attribute.down, 1,
                (condition.comparison == Comparison::below) != (attribute.summary == Summary::least)};
  test.comparison = attribute.summary == Summary::least ? Comparison::below : Comparison::at_least;
  if (attribute.summary == Summary::count) {
    linked.count = static_cast<uint32_t>(condition.against);
    test.comparison = Comparison::is;
    if (attribute.column != nullptr)
      test.category = attribute.column->categories[static_cast<size_t>(attribute.counted)];
  }
  if (attribute.column != nullptr) ascend(linked.where, attribute.onward).tests.push_back(std::move(test));
  pattern.links.push_back(std::move(linked));
}

}  // namespace

double Attribute::between(double low, double high) const {
  const bool is_date = summary != Summary::count && column->reading.kind == Kind::date;
  return is_date ? date_between(low, high) : number_between(low, high, whole);
}

std::vector<Scope> scopes_of(const Data& data, const std::stop_token& stop) {
  return ScopeFinder(data, stop).run();
}

int size_of(const Draft& draft) {
  size_t size = draft.size();
  for (const Group& group : draft) size += group.conditions.size();
  return static_cast<int>(size);
}

Pattern pattern_of(const Draft& draft) {
  Pattern whole;
  for (const Group& group : draft) {
    Pattern& above = ascend(whole, group.scope->up.hops);
    Pattern& own = group.scope->down ? above.links.emplace_back(Linked{*group.scope->down}).where : above;
    for (const Condition& condition : group.conditions) add_condition(own, condition);
  }
  return whole;
}

}  // namespace musper::tables
