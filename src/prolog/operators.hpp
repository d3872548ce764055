#pragma once

#include <string_view>
#include <unordered_map>

#include "logic/terms.hpp"

namespace musper::prolog {

/// A priority of 0 means that the atom is no operator of this kind.
struct Operator {
  int priority = 0;
  int left = 0;   // the highest priority allowed in the left operand
  int right = 0;  // and in the right one
};

struct OperatorRoles {
  Operator prefix, infix, postfix;
};

/// SWI-Prolog's operator table, as changed by `:- op` directives.
class Operators {
 public:
  explicit Operators(TermStore& terms);

  /// Returns false if `type` is not one of xfx, xfy, yfx, fy, fx, xf and yf.
  bool define(int priority, std::string_view type, Term name);
  void define_clpfd(TermStore& terms);
  [[nodiscard]] OperatorRoles roles(Term name) const {
    const auto found = table_.find(name);
    return found == table_.end() ? OperatorRoles{} : found->second;
  }

 private:
  void define_all(TermStore& terms, int priority, std::string_view type, std::string_view names);

  std::unordered_map<Term, OperatorRoles> table_;
};

}  // namespace musper::prolog
