#pragma once

#include "search/observer.hpp"
#include "search/watchdog.hpp"

namespace musper::search {

/// What all the searches for one target share.
struct Run {
  /// With a solver, and the watchdog's stop token.
  LearnOptions options;
  Watchdog& watchdog;
  Observer& observer;
  prune::Tally& tally;
};

}  // namespace musper::search
