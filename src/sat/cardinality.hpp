#pragma once

#include "sat/formula.hpp"

namespace musper::sat {

/// Which implications a counter needs.
enum class Counting : uint8_t {
  upwards,    // enough true inputs force an output, which serves "at most"
  both_ways,  // an output is equivalent to its count
  capped,     // the same, and no more inputs may hold than there are outputs
};

/// A totalizer: output i stands for "more than i inputs hold". It has at most `most` outputs.
std::vector<Lit> count(Formula& formula, std::span<const Lit> inputs, size_t most, Counting counting);
/// The same for the sum of such counts.
std::vector<Lit> add_up(Formula& formula, std::span<const std::vector<Lit>> counts, size_t most,
                        Counting counting);

/// A literal that is equivalent to "at least `threshold` inputs hold".
Lit at_least(Formula& formula, std::span<const Lit> inputs, size_t threshold);

void add_exactly(Formula& formula, std::span<const Lit> inputs, size_t number);
void add_at_most(Formula& formula, std::span<const Lit> inputs, size_t number);

}  // namespace musper::sat
