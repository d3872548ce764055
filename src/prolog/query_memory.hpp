#pragma once

#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "logic/terms.hpp"

namespace musper::prolog {

/// What survives backtracking within one query: the bags of findall/3, counters, captured output, and the
/// answers of tabled goals.
///
/// A tabled goal is solved again and again until a round finds no new answer. A goal that met an
/// unfinished older one is solved once in each of that one's rounds, and is completed together with it.
struct QueryMemory {
  struct Table {
    enum class State : uint8_t { idle, running, solved_this_round, complete };
    State state = State::idle;
    std::vector<Term> answers;
    std::unordered_set<Term> known;
    size_t oldest_met = 0;  // the lowest position in `running` that this goal depends on
  };
  struct Running {
    size_t table = 0;
    size_t first_follower = 0;
    uint64_t answers_before = 0;
    bool cyclic = false;
  };

  [[nodiscard]] bool empty() const {
    return bags.empty() && sets.empty() && counters.empty() && captures.empty() && tables.empty();
  }
  /// For the next query. It has none if some are unfinished, or they are many.
  [[nodiscard]] QueryMemory completed_tables() &&;

  std::vector<std::vector<Term>> bags;
  std::vector<std::unordered_set<Term>> sets;
  std::vector<int64_t> counters;
  /// The text written so far within each with_output_to/2 that is running.
  std::vector<std::string> captures;
  std::unordered_map<Term, size_t> table_of_goal;
  std::vector<Table> tables;
  std::vector<Running> running;
  std::vector<size_t> followers;
  uint64_t answers = 0;
};

}  // namespace musper::prolog
