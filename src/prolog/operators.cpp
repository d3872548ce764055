#include "prolog/operators.hpp"

#include "prolog/swi_prolog.hpp"

namespace musper::prolog {

Operators::Operators(TermStore& terms) {
  for (const swi::OperatorDeclaration& op : swi::operators())
    define(op.priority, op.type, terms.atom(op.name));
}

bool Operators::define(int priority, std::string_view type, Term name) {
  const auto operand = [&](char letter) { return letter == 'y' ? priority : priority - 1; };
  if (type == "fy" || type == "fx") {
    table_[name].prefix = {priority, 0, operand(type[1])};
  } else if (type == "yf" || type == "xf") {
    table_[name].postfix = {priority, operand(type[0]), 0};
  } else if (type == "xfx" || type == "xfy" || type == "yfx") {
    table_[name].infix = {priority, operand(type[0]), operand(type[2])};
  } else {
    return false;
  }
  return true;
}

}  // namespace musper::prolog
