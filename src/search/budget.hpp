#pragma once

#include <cstddef>

namespace musper::search {

/// How much a search keeps, in bytes. What it goes without, it works out again.
struct Budget {
  /// The clauses that constraints add to the solvers of all open loops.
  size_t clauses = size_t{256} << 20U;
  /// The constraints that later generators inherit.
  size_t constraints = size_t{48} << 20U;
  /// For each role: the families that wait for the next size, with what is known of their stems.
  size_t stems = size_t{64} << 20U;
  /// And the rows of their tables.
  size_t rows = size_t{128} << 20U;
  /// The final MaxSAT, unless the user has set a memory limit. This one alone can cost the proof.
  size_t cover = size_t{256} << 20U;

  // These two are amounts of work.

  /// A job with fewer hypotheses is not worth a second thread.
  size_t unshared_hypotheses = 150;
  /// A family whose table would have more rows is dear. They take as long as the generator does for several
  /// stems.
  size_t dear_rows = 5000;
};

}  // namespace musper::search
