#include "bias/constraints.hpp"
#include "musper/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace musper;
  try {
    Warnings warnings;
    const bias::Bias bias =
        bias::read_bias(decode_source("bias.pl", {data, data + size}, warnings), warnings);
    Space space;
    space.predicates = {{"p", 2, {any_type, any_type}, {0}}, {"f", 1, {any_type}, {0}}};
    space.target = 1;
    space.max_vars = space.max_body = 3;
    bias::ground_constraints(bias, space, space.rule_shape(1));
  } catch (const InputError&) {
    // Refusing an input is right; only a crash or a hang is a find.
  }
  return 0;
}
