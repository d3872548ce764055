#include "encode/generator.hpp"

#include <utility>

namespace musper::encode {

Generator::Generator(const SolverFactory& solver, const Space& space, const Shape& shape,
                     const bias::Constraints& bias, Droppable droppable, std::stop_token stop,
                     const Cube& cube)
    : formula_(solver, std::move(stop)),
      encoding_(formula_, space, shape, bias, cube),
      constraints_(encoding_, droppable) {
  sat::Clause calls;
  for (const SlotEncoding& slot : encoding_.slots()) slot.append_left_recursion(calls);
  no_left_recursion_ = -formula_.any_of(calls);
}

bool Generator::solve(Lit short_enough) {
  sat::Clause assumptions{no_left_recursion_, short_enough};
  std::erase(assumptions, sat::truth);
  if (formula_.solve(assumptions)) return true;
  return std::exchange(no_left_recursion_, sat::truth) != sat::truth && solve(short_enough);
}

std::optional<Program> Generator::next(int length) {
  const SlotEncoding& first = encoding_.slots()[0];
  while (solve(first.no_longer_than(length))) {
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
