#pragma once

#include <optional>
#include <stop_token>

#include "bias/syntax.hpp"
#include "logic/space.hpp"

namespace musper::bias {

/// A `head_pred` or `body_pred`, with its `type` and `direction`.
struct Declaration {
  std::string name;
  int arity = 0;
  std::vector<TypeId> types;
  std::optional<ArgSet> inputs;
  int line = 0;
};

struct Bias {
  Text text;
  std::vector<Declaration> heads;
  std::vector<Declaration> body;
  std::vector<std::string> type_names;
  int max_vars = 6;
  int max_body = 10;
  int max_clauses = 2;
  bool recursion = false;
  bool invention = false;
  bool non_datalog = false;
  bool allow_singletons = false;
  /// The numbers of the statements that are constraints.
  std::vector<size_t> constraints;
};

/// Parses a bias and works out its declarations. Throws InputError.
Bias read_bias(const Source& source, Warnings& warnings, const std::stop_token& stop = {});

}  // namespace musper::bias
