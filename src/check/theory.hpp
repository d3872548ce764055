#pragma once

#include "check/claim.hpp"
#include "check/relations.hpp"
#include "logic/bitset.hpp"
#include "task/files.hpp"

namespace musper::check {

/// Throws InputError if a feature that proofs do not cover is used.
void refuse_proof_if(bool is_used, std::string_view feature);

/// A task as a proof sees it: the space, the examples, the background, and what a better program must cost
/// less than.
struct Theory {
  /// Throws InputError, naming what cannot be certified.
  Theory(const TaskFiles& task, const Claim& claim, std::stop_token token);

  /// Every shape of rule or program that is small enough to be in a better one, smallest first.
  [[nodiscard]] std::vector<Shape> shapes() const;
  /// The answers of a background literal under these values of its rule's variables. Null if it cannot be
  /// called yet.
  const std::vector<Values>* answers(Literal literal, const Values& values);
  /// Reads a program of the space, and checks its score against the claim. Throws Rejected.
  Program read_program(const Source& source, const Claim& claim);

  const TaskFiles& files;
  std::stop_token stop;
  TermStore terms{&files.database.terms};
  Relations relations{files.database, terms, stop};
  /// Its background predicates are sorted by name, so the order of the bias's lines does not matter.
  Space space;
  /// By background predicate: what it calls, and whether that is a table.
  std::vector<prolog::Key> keys;
  std::vector<bool> tabled;
  std::vector<Values> positives;
  std::vector<Values> negatives;
  std::set<Values> is_negative;
  bool noisy = false;
  /// The positives that no better program covers: without noise, those that are negatives too.
  Bitset unreachable;
  /// Without noise, a miss costs more than any program, and a mistake as much as the claimed one.
  Prices prices;
  int64_t cost = 0;
};

inline int size_of(const Shape& shape) {
  int size = 0;
  for (const Slot& slot : shape) size += 1 + slot.body;
  return size;
}

/// The values of the literal's arguments.
inline Values arguments_of(Literal literal, const Values& values) {
  Values args = unbound_values();
  for (int at = 0; at < literal.arity(); ++at) args[at] = values[literal.arg(at)];
  return args;
}

}  // namespace musper::check
