#include "learn/set_cover.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

#include "logic/stop.hpp"

namespace musper::learning {
namespace {

constexpr double tolerance = 1e-6;

struct Column {
  size_t candidate = 0;
  int cost = 0;
  /// The elements that it covers, of those still open.
  std::vector<uint32_t> elements;
  double reduced_cost = 0;
};
using Columns = std::vector<Column>;

class CoverSearch {
 public:
  CoverSearch(size_t elements, CoverLimits limits, const std::stop_token& stop)
      : elements_(elements), limits_(limits), stop_(stop) {}

  std::vector<Selection> run(Columns columns) {
    std::vector<uint32_t> open(elements_);
    std::iota(open.begin(), open.end(), 0);
    take_greedily(columns);
    std::vector<double> prices(elements_, INT32_MAX);
    for (const Column& column : columns) {
      const double share = column.cost / static_cast<double>(column.elements.size());
      for (const uint32_t element : column.elements) prices[element] = std::min(prices[element], share);
    }
    branch(std::move(columns), open, std::move(prices), 0);
    return std::move(found_);
  }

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
    for (;;) {
      const Column* best = nullptr;
      double best_ratio = 0;
      for (const Column& column : columns) {
        const auto fresh = std::count_if(column.elements.begin(), column.elements.end(),
                                         [&](uint32_t e) { return times[e] == 0; });
        if (const double ratio = static_cast<double>(fresh) / column.cost; ratio > best_ratio) {
          best_ratio = ratio;
          best = &column;
        }
      }
      if (best == nullptr) break;
      taken.push_back(best);
      for (const uint32_t element : best->elements) ++times[element];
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

  /// With any prices for the elements, no cover costs less than their sum and the negative reduced costs.
  static double relax(Columns& columns, const std::vector<uint32_t>& open,
                      const std::vector<double>& prices) {
    double bound = 0;
    for (const uint32_t element : open) bound += prices[element];
    for (Column& column : columns) {
      column.reduced_cost = column.cost;
      for (const uint32_t element : column.elements) column.reduced_cost -= prices[element];
      bound += std::min(0.0, column.reduced_cost);
    }
    return bound;
  }

  /// Improves the prices by subgradient steps, and returns the bound that the best of them give.
  double lower_bound(Columns& columns, const std::vector<uint32_t>& open, std::vector<double>& prices,
                     int allowed) const {
    const int steps = chosen_.empty() ? 200 : 20;
    std::vector<double> trial = prices;
    std::vector<double> gradient(elements_);
    double best = -HUGE_VAL;
    double pace = 1;
    for (int step = 0; step < steps && best <= allowed + tolerance; ++step) {
      const double bound = relax(columns, open, trial);
      pace *= bound > best ? 1.05 : 0.9;
      if (bound > best) prices = trial;
      best = std::max(best, bound);
      for (const uint32_t element : open) gradient[element] = 1;
      for (const Column& column : columns) {
        for (size_t i = 0; column.reduced_cost < 0 && i < column.elements.size(); ++i)
          gradient[column.elements[i]] -= 1;
      }
      double norm = 0;
      for (const uint32_t e : open) norm += trial[e] > 0 || gradient[e] > 0 ? gradient[e] * gradient[e] : 0;
      if (norm == 0) break;
      const double length = pace * (allowed + 1 - bound) / norm;
      for (const uint32_t e : open) trial[e] = std::max(0.0, trial[e] + length * gradient[e]);
    }
    return relax(columns, open, prices);
  }

  void branch(Columns columns, const std::vector<uint32_t>& open, std::vector<double> prices, int cost) {
    throw_if_stopped(stop_);
    if (open.empty()) return record(chosen_, cost);
    if (limits_.nodes == 0) return;
    --limits_.nodes;
    const double bound = cost + lower_bound(columns, open, prices, limits_.size - cost);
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
    for (int left = degree[rarest]; left > 0 && bound <= limits_.size + tolerance; --left) {
      const Column taken = std::move(columns.back());
      columns.pop_back();
      if (cost + taken.cost <= limits_.size) take(taken, columns, open, prices, cost + taken.cost);
    }
  }

  void take(const Column& taken, const Columns& columns, const std::vector<uint32_t>& open,
            const std::vector<double>& prices, int cost) {
    const auto still_open = [&](const std::vector<uint32_t>& elements) {
      std::vector<uint32_t> rest;
      std::set_difference(elements.begin(), elements.end(), taken.elements.begin(), taken.elements.end(),
                          std::back_inserter(rest));
      return rest;
    };
    Columns rest;
    for (const Column& column : columns) {
      if (cost + column.cost > limits_.size) continue;
      rest.push_back({column.candidate, column.cost, still_open(column.elements)});
      if (rest.back().elements.empty()) rest.pop_back();
    }
    chosen_.push_back(taken.candidate);
    branch(std::move(rest), still_open(open), prices, cost);
    chosen_.pop_back();
  }

  size_t elements_;
  CoverLimits limits_;
  const std::stop_token& stop_;
  Selection chosen_;
  std::vector<Selection> found_;
  int found_cost_ = INT32_MAX;
};

}  // namespace

std::vector<ExampleClass> example_classes(const std::vector<Candidate>& candidates,
                                          Bitset Candidate::*examples) {
  std::vector<Bitset> entailing(candidates.empty() ? 0 : (candidates[0].*examples).size(),
                                Bitset(candidates.size()));
  for (size_t at = 0; at < candidates.size(); ++at)
    (candidates[at].*examples).for_each([&](size_t e) { entailing[e].set(at); });
  std::vector<ExampleClass> classes;
  IdTable numbers;
  for (Bitset& set : entailing) {
    if (set.none()) continue;
    const size_t hash = Bitset::Hash{}(set);
    if (const uint32_t id =
            numbers.find(hash, [&](uint32_t other) { return classes[other].candidates == set; });
        id != IdTable::none) {
      ++classes[id].examples;
    } else {
      numbers.insert(hash, static_cast<uint32_t>(classes.size()));
      classes.push_back({std::move(set), 1});
    }
  }
  return classes;
}

std::vector<Selection> smallest_covers(const std::vector<Candidate>& candidates, CoverLimits limits,
                                       const std::stop_token& stop) {
  std::vector<ExampleClass> classes = example_classes(candidates, &Candidate::positives);
  std::stable_sort(classes.begin(), classes.end(),
                   [](const auto& a, const auto& b) { return a.candidates.count() < b.candidates.count(); });
  // An example comes for free if all that covers some other example covers it too.
  std::vector<const Bitset*> elements;
  for (const ExampleClass& group : classes) {
    throw_if_stopped(stop);
    const auto implies_it = [&](const Bitset* other) { return other->subset_of(group.candidates); };
    if (std::none_of(elements.begin(), elements.end(), implies_it)) elements.push_back(&group.candidates);
  }
  Columns columns;
  for (size_t at = 0; at < candidates.size(); ++at) columns.push_back({at, candidates[at].size, {}});
  for (uint32_t element = 0; element < elements.size(); ++element) {
    elements[element]->for_each([&](size_t at) { columns[at].elements.push_back(element); });
  }
  std::erase_if(columns, [](const Column& column) { return column.elements.empty(); });
  return CoverSearch(elements.size(), limits, stop).run(std::move(columns));
}

}  // namespace musper::learning
