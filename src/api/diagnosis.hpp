#pragma once

#include "search/search.hpp"

namespace musper {

struct Note {
  enum class Kind : uint8_t {
    advice,
    /// That a search did not reach its end. It no longer holds once another has done that work.
    unfinished,
  };

  bool operator==(const Note&) const = default;

  std::string text;
  Kind kind = Kind::advice;
};

/// What a user should know about an outcome: above all, why it is no complete program and what to change.
std::vector<Note> diagnose(const eval::Problem& problem, const LearnOptions& options,
                           const search::Outcome& outcome);

}  // namespace musper
