#include "combine/set_cover.hpp"

#include <algorithm>
#include <functional>
#include <queue>

#include "combine/cover_matrix.hpp"
#include "logic/stop.hpp"

namespace musper::combine {
namespace {

constexpr double tolerance = 1e-6;

class CoverSearch {
 public:
  CoverSearch(size_t elements, CoverLimits limits, const std::stop_token& stop)
      : elements_(elements), limits_(limits), stop_(stop) {}

  std::vector<Selection> run(CoverMatrix matrix) {
    take_greedily(matrix.columns);
    // The columns that alone cover an element are taken together, since each branch copies the others.
    Column forced;
    Bitset is_forced(matrix.columns.empty() ? 0 : matrix.elements[0].candidates.size());
    for (const ExampleClass& element : matrix.elements) {
      if (element.candidates.count() == 1) is_forced |= element.candidates;
    }
    std::erase_if(matrix.columns, [&](const Column& column) {
      if (!is_forced.test(column.candidate)) return false;
      chosen_.push_back(column.candidate);
      forced.cost += column.cost;
      forced.elements.insert(forced.elements.end(), column.elements.begin(), column.elements.end());
      return true;
    });
    std::ranges::sort(forced.elements);
    forced_ = chosen_.size();
    go_on_after(forced, matrix.columns, matrix.all, matrix.duals, forced.cost);
    return std::move(found_);
  }
  [[nodiscard]] uint64_t steps() const { return steps_; }
  [[nodiscard]] bool is_exact() const { return is_exact_; }

 private:
  void record(Selection selection, int cost) {
    if (cost > limits_.size) return;
    std::sort(selection.begin(), selection.end());
    if (cost < found_cost_) found_.clear();
    found_cost_ = cost;
    if (std::count(found_.begin(), found_.end(), selection) == 0) found_.push_back(std::move(selection));
    limits_.size = found_.size() < limits_.covers ? cost : cost - 1;
  }

  /// A first cover, which makes the bound bite from the start.
  void take_greedily(const Columns& columns) {
    std::vector<int> times(elements_);
    std::vector<const Column*> taken;
    // By falling worth, and then in order. A column's worth only falls, so most need not be looked at again.
    std::priority_queue<std::pair<double, ptrdiff_t>> queue;
    const auto entry_for = [&](const Column& column) {
      const auto fresh = std::ranges::count_if(column.elements, [&](uint32_t e) { return times[e] == 0; });
      return std::pair(static_cast<double>(fresh) / column.cost, columns.data() - &column);
    };
    for (const Column& column : columns) queue.push(entry_for(column));
    for (size_t left = elements_; left > 0;) {
      throw_if_stopped(stop_);
      const auto stale = queue.top();
      queue.pop();
      const Column& column = columns[static_cast<size_t>(-stale.second)];
      if (const auto now = entry_for(column); now != stale) {
        if (now.first > 0) queue.push(now);
        continue;
      }
      taken.push_back(&column);
      for (const uint32_t element : column.elements) left -= times[element]++ == 0 ? 1 : 0;
    }
    Selection selection;
    int cost = 0;
    for (const Column* column : taken) {
      if (std::all_of(column->elements.begin(), column->elements.end(),
                      [&](uint32_t e) { return times[e] > 1; })) {
        for (const uint32_t element : column->elements) --times[element];
      } else {
        selection.push_back(column->candidate);
        cost += column->cost;
      }
    }
    record(std::move(selection), cost);
  }

  void branch(Columns columns, const std::vector<uint32_t>& open, std::vector<double> duals, int cost) {
    throw_if_stopped(stop_);
    if (open.empty()) return record(chosen_, cost);
    is_exact_ = is_exact_ && limits_.nodes > 0 && steps_ < limits_.steps;
    if (!is_exact_) return;
    --limits_.nodes;
    const int dual_steps = chosen_.size() == forced_ ? 200 : 20;
    for (const Column& column : columns)
      steps_ += static_cast<uint64_t>(dual_steps) * (2 + column.elements.size()) / 8;
    const double bound =
        cost + improve_duals(columns, open, duals, limits_.size - cost + tolerance, dual_steps, stop_);
    std::erase_if(columns, [&](const Column& column) {
      return bound + std::max(0.0, column.reduced_cost) > limits_.size + tolerance;
    });
    std::vector<int> degree(elements_);
    for (const Column& column : columns) {
      for (const uint32_t element : column.elements) ++degree[element];
    }
    const uint32_t rarest = *std::min_element(open.begin(), open.end(),
                                              [&](uint32_t a, uint32_t b) { return degree[a] < degree[b]; });
    const auto covers_rarest = [&](const Column& c) {
      return std::binary_search(c.elements.begin(), c.elements.end(), rarest);
    };
    const auto options = std::stable_partition(columns.begin(), columns.end(), std::not_fn(covers_rarest));
    std::stable_sort(options, columns.end(),
                     [](const Column& a, const Column& b) { return a.reduced_cost > b.reduced_cost; });
    // Each option is dropped once it has been tried, so no cover is reached twice.
    for (int left = degree[rarest]; left > 0 && bound <= limits_.size + tolerance && steps_ < limits_.steps;
         --left) {
      const Column taken = std::move(columns.back());
      columns.pop_back();
      chosen_.push_back(taken.candidate);
      go_on_after(taken, columns, open, duals, cost + taken.cost);
      chosen_.pop_back();
    }
    is_exact_ = is_exact_ && steps_ < limits_.steps;
  }

  void go_on_after(const Column& taken, const Columns& columns, const std::vector<uint32_t>& open,
                   const std::vector<double>& duals, int cost) {
    if (cost > limits_.size) return;
    const auto still_open = [&](const std::vector<uint32_t>& elements) {
      std::vector<uint32_t> rest;
      std::set_difference(elements.begin(), elements.end(), taken.elements.begin(), taken.elements.end(),
                          std::back_inserter(rest));
      return rest;
    };
    steps_ += 4 * columns.size();
    Columns rest;
    for (const Column& column : columns) {
      throw_if_stopped(stop_);
      if (cost + column.cost > limits_.size) continue;
      rest.push_back({column.candidate, column.cost, still_open(column.elements)});
      if (rest.back().elements.empty()) rest.pop_back();
    }
    branch(std::move(rest), still_open(open), duals, cost);
  }

  size_t elements_;
  CoverLimits limits_;
  const std::stop_token& stop_;
  /// The first `forced_` of them are in every cover.
  Selection chosen_;
  size_t forced_ = 0;
  std::vector<Selection> found_;
  int found_cost_ = INT32_MAX;
  uint64_t steps_ = 0;
  bool is_exact_ = true;
};

}  // namespace

std::vector<Selection> smallest_covers(const std::vector<Candidate>& candidates, CoverLimits limits,
                                       const std::stop_token& stop) {
  CoverMatrix matrix(candidates, stop);
  CoverSearch search(matrix.elements.size(), limits, stop);
  return search.run(std::move(matrix));
}

CoverAttempt smallest_cover(const std::vector<Candidate>& candidates, CoverLimits limits,
                            const std::stop_token& stop) {
  CoverMatrix matrix(candidates, stop);
  CoverSearch search(matrix.elements.size(), limits, stop);
  std::vector<Selection> found = search.run(std::move(matrix));
  return {found.empty() ? std::nullopt : std::optional(std::move(found[0])), search.is_exact(),
          search.steps()};
}

}  // namespace musper::combine
