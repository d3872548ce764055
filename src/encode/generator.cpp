#include "encode/generator.hpp"

namespace musper::encode {

std::optional<Program> Generator::next() {
  while (formula_.solve()) {
    Program program = encoding_.decode([&](Lit literal) { return formula_.holds(literal); });
    bool supported = true;
    for (size_t slot = 0; slot < program.size(); ++slot) {
      if (encoding_.slots()[slot].add_violated_support(program[slot])) supported = false;
    }
    if (!supported) continue;
    constraints_.block(program);
    return program;
  }
  return std::nullopt;
}

}  // namespace musper::encode
