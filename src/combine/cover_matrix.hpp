#pragma once

#include <stop_token>
#include <vector>

#include "combine/candidate.hpp"

namespace musper::combine {

/// Examples that no candidate tells apart, and the candidates that entail them.
struct ExampleClass {
  Bitset candidates;
  std::vector<size_t> examples;
};
/// Leaves out the examples that no candidate entails.
std::vector<ExampleClass> example_classes(const std::vector<Candidate>& candidates,
                                          Bitset Candidate::*examples, const std::stop_token& stop);

/// A candidate as a set to cover with. Its reduced cost is its size less the dual values of its elements.
struct Column {
  size_t candidate = 0;
  int cost = 0;
  /// The elements that it covers, of those still open, in order.
  std::vector<uint32_t> elements;
  double reduced_cost = 0;
};
using Columns = std::vector<Column>;

/// Covering the positives, as a set cover problem. An element is a class of positives. A class is left out
/// if whatever covers some other one covers it too.
struct CoverMatrix {
  CoverMatrix(const std::vector<Candidate>& candidates, const std::stop_token& stop);

  std::vector<ExampleClass> elements;
  Columns columns;
  /// The numbers of all elements, and first guesses at their dual values.
  std::vector<uint32_t> all;
  std::vector<double> duals;
};

/// With any dual values for the elements, no cover costs less than their sum plus the negative reduced costs.
/// This improves the duals by subgradient steps until that Lagrangian bound passes `enough`, sets the reduced
/// costs, and returns the bound.
double improve_duals(Columns& columns, const std::vector<uint32_t>& open, std::vector<double>& duals,
                     double enough, int steps, const std::stop_token& stop);

}  // namespace musper::combine
