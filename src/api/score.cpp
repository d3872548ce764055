#include "musper/result.hpp"

namespace musper {
namespace {

std::optional<double> share(double part, double rest) {
  return part + rest > 0 ? std::optional(part / (part + rest)) : std::nullopt;
}

}  // namespace

std::optional<double> Score::accuracy() const { return share(tp + tn, fn + fp); }

std::optional<double> Score::balanced_accuracy() const {
  const std::optional<double> recall = share(tp, fn);
  const std::optional<double> specificity = share(tn, fp);
  if (recall && specificity) return (*recall + *specificity) / 2;
  return recall ? recall : specificity;
}

std::optional<double> Score::f1() const { return share(2.0 * tp, fn + fp); }

}  // namespace musper
