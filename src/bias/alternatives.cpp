#include "bias/alternatives.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "logic/bitset.hpp"

namespace musper::bias {
namespace {

/// "(V0,V1,)"
std::string variable_tuple(int arity) {
  std::string text = "(";
  for (int i = 0; i < arity; ++i) text += fmt::format("V{},", i);
  return text + ")";
}

/// No literal of the head's predicate may be at odds with every one of its types.
std::string type_constraint(const Bias& bias, size_t head, const TypeAlternatives& types) {
  const Declaration& target = bias.heads[head];
  std::string rules;
  std::vector<std::string> all_at_odds;
  for (size_t k = 0; k < types.size(); ++k) {
    all_at_odds.push_back(fmt::format("'$at_odds'({},{},C,Vars)", head, k));
    for (int i = 0; i < target.arity; ++i) {
      rules +=
          fmt::format("'$at_odds'({0},{1},C,{2}) :- literal(C,'{3}',{2}), var_type(C,V{4},T), T != {5}.\n",
                      head, k, variable_tuple(target.arity), target.name, i,
                      write_term(bias.text.terms, bias.type_terms[types[k][i]]));
    }
  }
  return fmt::format("{}:- {}.\n", rules, fmt::join(all_at_odds, ", "));
}

/// No rule for the head may have, under every direction, a literal whose inputs are never bound.
std::string direction_constraint(const Bias& bias, size_t head) {
  const Declaration& target = bias.heads[head];
  std::string rules;
  std::vector<std::string> all_stuck;
  for (size_t k = 0; k < target.directions.size(); ++k) {
    const std::string way = fmt::format("({},{})", head, k);
    all_stuck.push_back(fmt::format("'$stuck'({},C)", way));
    rules += fmt::format("'$way'({},C) :- head_literal(C,'{}',{},_).\n", way, target.name, target.arity);
    for_each_bit(target.directions[k],
                 [&](int at) { rules += fmt::format("'$bound'({0},C,{1}) :- '$way'({0},C).\n", way, at); });
  }
  for (const std::vector<Declaration>* group : {&bias.heads, &bias.body}) {
    for (const Declaration& called : *group) {
      for (const ArgSet inputs : called.directions) {
        rules += fmt::format(
            "'$directed'('{0}',{2}). '$ready'(W,C,'{0}',{1}) :- '$way'(W,C), body_literal(C,'{0}',_,{1})",
            called.name, variable_tuple(called.arity), called.arity);
        for_each_bit(inputs, [&](int at) { rules += fmt::format(", '$bound'(W,C,V{})", at); });
        rules += ".\n";
      }
    }
  }
  rules +=
      "'$ready'(W,C,P,Vars) :- '$way'(W,C), body_literal(C,P,A,Vars), not '$directed'(P,A).\n"
      "'$bound'(W,C,V) :- '$ready'(W,C,_,Vars), var_member(V,Vars).\n"
      "'$stuck'(W,C) :- '$way'(W,C), body_literal(C,P,_,Vars), not '$ready'(W,C,P,Vars).\n";
  return fmt::format("{}:- {}.\n", rules, fmt::join(all_stuck, ", "));
}

}  // namespace

void constrain_alternatives(Bias& bias, size_t head, const TypeAlternatives& types) {
  const Declaration& target = bias.heads[head];
  if (types.size() > 1) add_statements(bias.text, type_constraint(bias, head, types), target.line);
  if (!target.directions.empty() && std::ranges::count(target.directions, target.inputs()) == 0)
    add_statements(bias.text, direction_constraint(bias, head), target.line);
}

}  // namespace musper::bias
