#include "combine/cover_matrix.hpp"

#include <algorithm>
#include <cmath>

#include "logic/stop.hpp"

namespace musper::combine {
namespace {

double relax(Columns& columns, const std::vector<uint32_t>& open, const std::vector<double>& duals) {
  double bound = 0;
  for (const uint32_t element : open) bound += duals[element];
  for (Column& column : columns) {
    column.reduced_cost = column.cost;
    for (const uint32_t element : column.elements) column.reduced_cost -= duals[element];
    bound += std::min(0.0, column.reduced_cost);
  }
  return bound;
}

}  // namespace

std::vector<ExampleClass> example_classes(const std::vector<Candidate>& candidates,
                                          Bitset Candidate::*examples, const std::stop_token& stop) {
  std::vector<Bitset> entailing(candidates.empty() ? 0 : (candidates[0].*examples).size(),
                                Bitset(candidates.size()));
  for (size_t at = 0; at < candidates.size(); ++at) {
    throw_if_stopped(stop);
    (candidates[at].*examples).for_each([&](size_t e) { entailing[e].set(at); });
  }
  std::vector<ExampleClass> classes;
  IdTable numbers;
  for (size_t example = 0; example < entailing.size(); ++example) {
    throw_if_stopped(stop);
    Bitset& set = entailing[example];
    if (set.none()) continue;
    const size_t hash = Bitset::Hash{}(set);
    uint32_t number = numbers.find(hash, [&](uint32_t other) { return classes[other].candidates == set; });
    if (number == IdTable::none) {
      number = static_cast<uint32_t>(classes.size());
      numbers.insert(hash, number);
      classes.push_back({std::move(set), {}});
    }
    classes[number].examples.push_back(example);
  }
  return classes;
}

CoverMatrix::CoverMatrix(const std::vector<Candidate>& candidates, const std::stop_token& stop) {
  std::vector<ExampleClass> classes = example_classes(candidates, &Candidate::positives, stop);
  std::vector<std::pair<int, size_t>> order;
  for (size_t at = 0; at < classes.size(); ++at) order.emplace_back(classes[at].candidates.count(), at);
  std::ranges::sort(order);
  // By candidate, the elements of which it is the first. Only those can lie within a class that has it.
  std::vector<std::vector<uint32_t>> led_by(candidates.size());
  for (const auto& [count, at] : order) {
    throw_if_stopped(stop);
    const Bitset& own = classes[at].candidates;
    const auto implies_it = [&](uint32_t element) { return elements[element].candidates.subset_of(own); };
    bool implied = false;
    size_t first = SIZE_MAX;
    own.for_each([&](size_t candidate) {
      first = std::min(first, candidate);
      implied = implied || std::ranges::any_of(led_by[candidate], implies_it);
    });
    if (implied) continue;
    led_by[first].push_back(static_cast<uint32_t>(elements.size()));
    elements.push_back(std::move(classes[at]));
  }
  for (size_t at = 0; at < candidates.size(); ++at) columns.push_back({at, candidates[at].size, {}});
  for (uint32_t element = 0; element < elements.size(); ++element) {
    throw_if_stopped(stop);
    elements[element].candidates.for_each([&](size_t at) { columns[at].elements.push_back(element); });
    all.push_back(element);
  }
  std::erase_if(columns, [](const Column& column) { return column.elements.empty(); });
  duals.assign(elements.size(), HUGE_VAL);
  for (const Column& column : columns) {
    const double share = column.cost / static_cast<double>(column.elements.size());
    for (const uint32_t element : column.elements) duals[element] = std::min(duals[element], share);
  }
}

double improve_duals(Columns& columns, const std::vector<uint32_t>& open, std::vector<double>& duals,
                     double enough, int steps, const std::stop_token& stop) {
  std::vector<double> trial = duals;
  std::vector<double> gradient(duals.size());
  double best = -HUGE_VAL;
  double pace = 1;
  const double slowing = 1 - 1 / (5 + std::sqrt(steps));
  for (int step = 0; step < steps && best <= enough; ++step) {
    throw_if_stopped(stop);
    const double bound = relax(columns, open, trial);
    pace *= bound > best ? 1.05 : slowing;
    if (bound > best) duals = trial;
    best = std::max(best, bound);
    for (const uint32_t element : open) gradient[element] = 1;
    for (const Column& column : columns) {
      for (size_t i = 0; column.reduced_cost < 0 && i < column.elements.size(); ++i)
        gradient[column.elements[i]] -= 1;
    }
    double norm = 0;
    for (const uint32_t e : open) norm += trial[e] > 0 || gradient[e] > 0 ? gradient[e] * gradient[e] : 0;
    if (norm == 0) break;
    const double length = pace * (enough + 1 - bound) / norm;
    for (const uint32_t e : open) trial[e] = std::max(0.0, trial[e] + length * gradient[e]);
  }
  return relax(columns, open, duals);
}

}  // namespace musper::combine
