#pragma once

#include "api/diagnosis.hpp"

namespace musper {

/// What the searches for one or more targets have given, before it becomes a Result.
struct Learned {
  struct Variant {
    Rules rules;
    int size = 0;
  };

  /// Adds the work and the notes of other searches, and promises no more than they do.
  void take_account_of(const Learned& other);
  [[nodiscard]] bool has_finished() const { return status <= Status::incomplete; }
  [[nodiscard]] Result result() const;

  Status status = Status::optimal;
  /// The best program, and then those that tie with it.
  std::vector<Variant> programs = std::vector<Variant>(1);
  Score score;
  std::vector<Note> notes;
  Statistics statistics;
  int max_vars = 0;
  int max_body = 0;
  double cost = 0;
  /// Infinite if no program is complete.
  double lower_bound = 0;
};

/// The one that promises less.
Status weaker(Status a, Status b);

}  // namespace musper
