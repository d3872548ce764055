#include "encode/generator.hpp"

namespace musper::encode {

std::optional<Program> Generator::next(int length) {
  const SlotEncoding& first = encoding_.slots()[0];
  const Lit short_enough = first.no_longer_than(length);
  const sat::Clause assumptions(short_enough == sat::truth ? 0 : 1, short_enough);
  while (formula_.solve(assumptions)) {
    Program program = encoding_.decode([&](Lit literal) { return formula_.holds(literal); });
    bool supported = true;
    for (size_t slot = 0; slot < program.size(); ++slot) {
      if (encoding_.slots()[slot].add_violated_support(program[slot])) supported = false;
    }
    if (!supported) continue;
    if (!first.slot().at_most) constraints_.block(program);
    return program;
  }
  return std::nullopt;
}

size_t Generator::constrain(const Constraint& constraint) {
  const size_t before = bytes();
  constraints_.add(constraint);
  return bytes() - before;
}

bool Generator::none_at_any_length() {
  const SlotEncoding& first = encoding_.slots()[0];
  return first.slot().at_most && first.variables() == encoding_.space().max_vars && !formula_.solve();
}

}  // namespace musper::encode
