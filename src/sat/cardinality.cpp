#include "sat/cardinality.hpp"

#include <algorithm>
#include <array>

#include "logic/tuning.hpp"

namespace musper::sat {
namespace {

constexpr size_t most_counted_directly = 4;

/// "At least `number`", read off a counter that was not cut short below that.
Lit reaches(const std::vector<Lit>& outputs, size_t number) {
  return number == 0 ? truth : number <= outputs.size() ? outputs[number - 1] : falsity;
}

/// One clause for each subset, and no variable but the outputs. A solver assigns every variable in every
/// call.
std::vector<Lit> count_directly(Formula& formula, std::span<const Lit> inputs, size_t most,
                                Counting counting) {
  std::vector<Lit> outputs(std::min(inputs.size(), most));
  for (Lit& output : outputs) output = formula.new_variable();
  for (unsigned subset = 1; subset < 1U << inputs.size(); ++subset) {
    std::array<Lit, most_counted_directly + 1> clause{};
    size_t size = 0;
    for (size_t at = 0; at < inputs.size(); ++at) {
      if ((subset >> at & 1U) != 0) clause[size++] = -inputs[at];
    }
    clause[size] = reaches(outputs, size);
    const std::span<Lit> filled = std::span(clause).first(size + 1);
    if (size <= most + (counting == Counting::capped ? 1 : 0)) formula.add(filled);
    // If these are all false, only the others are left.
    const size_t others = inputs.size() - size;
    if (counting == Counting::upwards || others >= outputs.size()) continue;
    clause[size] = outputs[others];
    for (Lit& literal : filled) literal = -literal;
    formula.add(filled);
  }
  return outputs;
}

}  // namespace

std::vector<Lit> count(Formula& formula, std::span<const Lit> inputs, size_t most, Counting counting) {
  if (inputs.size() <= std::min<size_t>(1, most)) return {inputs.begin(), inputs.end()};
  if (inputs.size() <= most_counted_directly) return count_directly(formula, inputs, most, counting);
  const std::array halves{count(formula, inputs.first(inputs.size() / 2), most, counting),
                          count(formula, inputs.subspan(inputs.size() / 2), most, counting)};
  return add_up(formula, halves, most, counting);
}

std::vector<Lit> add_up(Formula& formula, std::span<const std::vector<Lit>> counts, size_t most,
                        Counting counting) {
  if (counts.size() <= 1) return counts.empty() ? std::vector<Lit>() : counts[0];
  const std::vector<Lit> left = add_up(formula, counts.first(counts.size() / 2), most, counting);
  const std::vector<Lit> right = add_up(formula, counts.subspan(counts.size() / 2), most, counting);
  std::vector<Lit> sum(std::min(left.size() + right.size(), most));
  for (Lit& output : sum) output = formula.new_variable();
  for (size_t i = 0; i <= left.size(); ++i) {
    for (size_t j = 0; j <= right.size() && i + j <= sum.size() + (counting == Counting::capped ? 1 : 0);
         ++j) {
      formula.add({-reaches(left, i), -reaches(right, j), reaches(sum, i + j)});
      if (counting != Counting::upwards && i + j < sum.size()) {
        formula.add({reaches(left, i + 1), reaches(right, j + 1), -sum[i + j]});
      }
    }
  }
  return sum;
}

Lit at_least(Formula& formula, std::span<const Lit> inputs, size_t threshold) {
  if (threshold == 1) return formula.any_of(inputs);
  return threshold == 0 ? truth : reaches(count(formula, inputs, threshold, Counting::both_ways), threshold);
}

void add_exactly(Formula& formula, std::span<const Lit> inputs, size_t number) {
  formula.add({reaches(count(formula, inputs, number, Counting::capped), number)});
}

void add_at_most(Formula& formula, std::span<const Lit> inputs, size_t number) {
  if (number != 1 || inputs.size() > tuning::pairwise_inputs) {
    formula.add({-reaches(count(formula, inputs, number + 1, Counting::upwards), number + 1)});
    return;
  }
  for (size_t i = 0; i < inputs.size(); ++i) {
    for (size_t j = 0; j < i; ++j) formula.add({-inputs[i], -inputs[j]});
  }
}

}  // namespace musper::sat
