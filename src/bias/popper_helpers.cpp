#include "bias/popper_helpers.hpp"

#include <fmt/format.h>

#include "bias/constraints.hpp"
#include "bias/dependencies.hpp"
#include "logic/text.hpp"
#include "musper/error.hpp"

namespace musper::bias {
namespace {

/// These break Popper's symmetries or number its inventions, which musper does in other ways.
constexpr std::string_view internals =
    "safe_literal/3 var_direction/2 fixed_var_type/3 var_type/2 valid_var/2 obeys_datalog_check/1 datalog/0 "
    "lower/2 "
    "inv_lower/2 before/2 same_head/2 included_clause/2 min_clause/2 size_in_literals/1 appears/2 "
    "ordered_vars/2 "
    "index/2 inv_symbol/1 pred/2 body_size/1 seen_rule/2 bad_literal/3 type_pos/3 singleton/1";

/// `name(P,I,X)` for the item X at each position I of the tuple in `declaration(P,Tuple)`.
std::string by_position(std::string_view name, std::string_view declaration) {
  std::string rules;
  std::string tuple;
  for (int arity = 1; arity <= limits::arity; ++arity) {
    tuple += fmt::format("{}X{}", arity == 1 ? "" : ",", arity - 1);
    for (int at = 0; at < arity; ++at)
      rules += fmt::format("{0}(P,{1},X{1}):- {2}(P,({3}{4})).\n", name, at, declaration, tuple,
                           arity == 1 ? "," : "");
  }
  return rules;
}

std::map<std::string, std::string> helpers() {
  return {
      {"direction_/3", by_position("direction_", "direction")},
      {"pred_arg_type/3", by_position("pred_arg_type", "type")},
      {"has_directions/0", "has_directions:- direction(_,_)."},
      {"has_types/0", "has_types:- type(_,_)."},
      {"num_in_args/2", "num_in_args(P,N):- direction(P,_), N = #count{I : direction_(P,I,in)}."},
      {"var/1", "var(0..N-1):- max_vars(N)."},
      {"max_arity/1", "max_arity(N):- N = #max{A : head_pred(_,A); A : body_pred(_,A)}."},
      {"max_size/1", "max_size((B+1)*C):- max_body(B), max_clauses(C)."},
      {"size/1", "size(N):- max_size(M), N = 1..M, #sum{K+1,C : body_size(C,K)} = N."},
      {"head_vars/2", "head_vars(A,Vars):- head_literal(_,_,A,Vars)."},
      {"body_vars/2", "body_vars(A,Vars):- vars(A,Vars)."},
      {"invented/2", "invented(P,A):- head_literal(_,P,A,_), not head_pred(P,A)."},
      {"head_aux/2", "head_aux(P,A):- head_pred(P,A). head_aux(P,A):- invented(P,A)."},
      {"body_aux/2",
       "body_aux(P,A):- body_pred(P,A). body_aux(P,A):- invented(P,A). "
       "body_aux(P,A):- head_pred(P,A), enable_recursion."},
      {"pi/0", "pi:- invented(_,_)."},
      {"pi_or_rec/0", "pi_or_rec:- pi. pi_or_rec:- recursive."},
      {"non_separable/0", "non_separable:- pi_or_rec."},
      {"separable/0", "separable:- not pi_or_rec."},
      {"base_clause/3", "base_clause(C,P,A):- head_literal(C,P,A,_), not recursive_clause(C,P,A)."},
      {"num_recursive/2",
       "num_recursive(P,N):- head_literal(_,P,_,_), N = #count{C : recursive_clause(C,P,_)}."},
      {"multiclause/2", "multiclause(P,A):- head_literal(C,P,A,_), head_literal(D,P,A,_), C < D."},
      // Every hypothesis is connected and follows the directions, so these hold of all its variables.
      {"head_connected/2", "head_connected(C,V):- clause_var(C,V)."},
      {"safe_var/2", "safe_var(C,V):- clause_var(C,V)."},
  };
}

/// Adds the rules for one more helper. False if none is missing.
bool define_one(Text& text, const std::map<std::string, std::string>& known) {
  const Dependencies dependencies(text);
  for (size_t at = 0; at < text.statements.size(); ++at) {
    for (const Dependencies::Use& use : dependencies.uses(at)) {
      if (dependencies.definitions().contains(use.signature)) continue;
      const std::string name = write_signature(text.terms, use.signature);
      const int line = text.statements[at].line;
      if (has_word(internals, name))
        throw InputError(
            text.file, line,
            fmt::format("{} belongs to Popper's own encoding, and is not supported. A bias can read {}", name,
                        fmt::join(words(hypothesis_predicates), ", ")));
      if (!known.contains(name)) continue;
      add_statements(text, known.at(name), line);
      return true;
    }
  }
  return false;
}

}  // namespace

void define_popper_helpers(Text& text) {
  if (std::ranges::all_of(text.statements, [](const Statement& statement) { return statement.body.empty(); }))
    return;
  for (const auto known = helpers(); define_one(text, known);) {
  }
}

}  // namespace musper::bias
