#pragma once

#include <map>
#include <string_view>

#include "logic/terms.hpp"

namespace musper::prolog {

/// A priority of 0 means that the atom is no operator of this kind.
struct Operator {
  int priority = 0;
  int left = 0;   // the highest priority allowed in the left operand
  int right = 0;  // and in the right one
};

/// One atom can be several operators, as `-` is in `-X` and `X - Y`.
struct OperatorRoles {
  Operator prefix, infix, postfix;

  [[nodiscard]] bool any() const { return prefix.priority + infix.priority + postfix.priority > 0; }
};

/// SWI-Prolog's operator table, as changed by `:- op` directives and by libraries.
class Operators {
 public:
  explicit Operators(TermStore& terms);

  /// Returns false if `type` is not one of xfx, xfy, yfx, fy, fx, xf and yf.
  bool define(int priority, std::string_view type, Term name);
  [[nodiscard]] OperatorRoles roles(Term name) const {
    const auto found = table_.find(name);
    return found == table_.end() ? OperatorRoles{} : found->second;
  }
  [[nodiscard]] const std::map<Term, OperatorRoles>& all() const { return table_; }

 private:
  std::map<Term, OperatorRoles> table_;
};

}  // namespace musper::prolog
