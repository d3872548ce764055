#include <numeric>

#include "musper/tables.hpp"

namespace musper {
namespace {

std::optional<double> fraction(double part, double whole) {
  return whole == 0 ? std::nullopt : std::optional(part / whole);
}

int predicted_as(const Confusion& confusion, size_t label) {
  int count = 0;
  for (const std::vector<int>& row : confusion.counts) count += row[label];
  return count;
}

template <class Figure>
std::optional<double> mean_over_classes(const Confusion& confusion, Figure figure) {
  double sum = 0;
  int count = 0;
  for (size_t label = 0; label < confusion.classes.size(); ++label) {
    const std::optional<double> value = figure(label);
    sum += value.value_or(0);
    count += value ? 1 : 0;
  }
  return fraction(sum, count);
}

}  // namespace

int Confusion::rows_of(size_t label) const { return std::reduce(counts[label].begin(), counts[label].end()); }

int Confusion::rows() const {
  int count = 0;
  for (size_t label = 0; label < classes.size(); ++label) count += rows_of(label);
  return count;
}

std::optional<double> Confusion::accuracy() const {
  int right = 0;
  for (size_t label = 0; label < classes.size(); ++label) right += counts[label][label];
  return fraction(right, rows());
}

std::optional<double> Confusion::balanced_accuracy() const {
  return mean_over_classes(*this, [&](size_t label) { return recall(label); });
}

std::optional<double> Confusion::f1() const {
  return mean_over_classes(*this, [&](size_t label) {
    return fraction(2 * counts[label][label], rows_of(label) + predicted_as(*this, label));
  });
}

std::optional<double> Confusion::precision(size_t label) const {
  return fraction(counts[label][label], predicted_as(*this, label));
}

std::optional<double> Confusion::recall(size_t label) const {
  return fraction(counts[label][label], rows_of(label));
}

}  // namespace musper
