#pragma once

#include "task/aleph_modes.hpp"

namespace musper {

/// A `modeh` as it was written.
struct WrittenMode {
  Term atom = no_term;
  prolog::Place place;
};

/// A hypothesis has distinct variables in its head. Aleph's `opens([A|_])` and `reads(A,A)` are said with one
/// more literal each: `opens(A):- A = [B|C].` and `reads(A,B):- A = B.`
class AlephHead {
 public:
  /// From all the target's modeh, which must agree where they have plain markers. `recursive` are its modeb.
  /// Throws InputError.
  AlephHead(TaskFiles& task, const std::vector<WrittenMode>& written,
            const std::vector<WrittenMode>& recursive);

  /// With a plain marker for each argument.
  [[nodiscard]] const AlephMode& mode() const { return mode_; }
  /// The modes that take its terms apart or put them together.
  [[nodiscard]] const std::vector<AlephMode>& unifications() const { return unifications_; }
  /// The most terms in one modeh.
  [[nodiscard]] int most_terms() const { return most_terms_; }
  /// `A = B` for the arguments of one type that are equal in some positive example.
  [[nodiscard]] std::vector<AlephMode> equalities(TaskFiles& task,
                                                  const std::vector<Example>& positives) const;

 private:
  Term plain_;
  AlephMode mode_;
  std::vector<AlephMode> unifications_;
  int most_terms_ = 0;
};

}  // namespace musper
