#pragma once

#include "search/observer.hpp"
#include "search/watchdog.hpp"

namespace musper::search {

struct Start;

/// What all the searches for one target share.
struct Run {
  /// With a solver, and the watchdog's stop token.
  LearnOptions options;
  Watchdog& watchdog;
  Observer& observer;
  prune::Tally& tally;
  /// What the user has given to begin with, if anything.
  const Start* start = nullptr;
};

}  // namespace musper::search
