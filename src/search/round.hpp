#pragma once

// What the explorer hands out, and what comes back. All of it is plain data, so it can go to another process.

#include <exception>
#include <map>
#include <variant>

#include "family/family.hpp"
#include "search/constraint_store.hpp"

namespace musper::search {

/// What holds for a whole pass.
struct Setup {
  /// Pruning::batch.
  bool batch = true;
  /// If set, these positives are tested before the others from now on.
  std::optional<Bitset> first_positives;
};

/// Jobs share their bounds if they agree in role, in size, and in whether they are for single rules.
using BoundsKey = std::tuple<prune::Role, int, bool>;
inline BoundsKey bounds_key(const prune::Job& job) { return {job.role, job.size, job.single_rule()}; }

/// What was known when a round was planned. Its work reads nothing else, whenever it runs.
struct Known {
  ConstraintStore::View constraints;
  std::map<prune::Role, family::KnownStems::View> stems;
  std::map<BoundsKey, std::shared_ptr<const prune::Bounds>> bounds;
};

/// A loop's solver stays on the rank that made it, so others know the loop only by this.
struct LoopName {
  size_t number = 0;
  size_t rank = 0;
};

struct Turn {
  LoopName loop;
  /// It ends after so many hypotheses or steps.
  size_t hypotheses = 0;
  uint64_t steps = UINT64_MAX;
  /// The bytes of clauses that the loop may hold.
  size_t share = 0;
  /// The loop was exhausted, and goes on with longer rules.
  bool resumes = false;
};

/// What a loop says of itself after a turn. It is the same on every run.
struct LoopState {
  size_t examined = 0;
  /// About what one more hypothesis will cost, in steps.
  uint64_t steps_per_hypothesis = 0;
  /// The solver has proved that no hypothesis is left; and that no longer rule would bring a new stem.
  bool exhausted = false;
  bool final = false;
  /// The longest body that its solver has rules of. 0 if it has no solver.
  int longest = 0;
  /// Its own clauses take more than their share.
  bool outgrown = false;
  /// How many times over its work since the last split would have paid for a second generator.
  uint64_t repaid = 0;
  /// Each halves its cube, the best first. It has none until it has seen some hypotheses.
  std::vector<encode::Question> questions = {};
};

/// Rounds are numbered as they are planned, and pieces by their place in the round.
struct Ticket {
  auto operator<=>(const Ticket&) const = default;

  uint64_t round = 0;
  size_t position = 0;
};

/// Work for one thread: a turn of a loop, or a family to settle.
struct Piece {
  prune::Job job;
  std::variant<Turn, family::Family> work;
  Ticket ticket = {};
  std::shared_ptr<const Known> known = {};
};

/// A turn for each open loop, and then some families.
struct Round {
  std::shared_ptr<const Known> known;
  std::vector<Piece> pieces;
};

/// What has come of a piece.
struct Report {
  Ticket ticket;
  prune::Job job = {};
  /// The number of its loop, if it was a turn.
  std::optional<size_t> loop = {};
  LoopState state = {};
  /// Without the constraints that only its own job can use.
  family::Findings findings = {};
  /// ConstraintStore::hash_of each of the others.
  std::vector<uint64_t> hashes = {};
  /// It has found a complete program as a whole answer, so the turns after it in the round may have been cut
  /// short.
  bool has_answer = false;
  /// What it threw, unless that was Cancelled.
  std::exception_ptr failure = {};
};

}  // namespace musper::search
