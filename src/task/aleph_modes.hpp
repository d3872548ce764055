#pragma once

#include "task/files.hpp"

namespace musper {

/// A mode declaration of Aleph's. `bond(+drug,-atom,#int)` is the goal `bond(A,B,C)`, where A is an input and
/// C a constant.
struct AlephMode {
  /// Its types become the bias's. Throws InputError.
  AlephMode(TaskFiles& task, Term atom, prolog::Place written);

  /// It, and each mode in which some variables of one type are the same: Aleph's literals may repeat one.
  [[nodiscard]] std::vector<AlephMode> with_repeats(TaskFiles& task) const;

  Term goal = no_term;
  std::vector<TypeId> types;
  ArgSet inputs = 0;
  ArgSet constants = 0;
  prolog::Place place;

 private:
  Term read(TaskFiles& task, Term term);
  [[nodiscard]] AlephMode merged(TermStore& terms, int kept, int gone) const;
};

}  // namespace musper
