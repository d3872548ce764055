#pragma once

#include "logic/stopwatch.hpp"
#include "musper/result.hpp"

namespace musper::cli {

/// Shows a search on standard error: one line that is redrawn on a terminal, and with `verbosity` a log of
/// each better program (1) and each size (2).
class ProgressDisplay {
 public:
  ProgressDisplay(bool live, int verbosity, bool noisy) : live_(live), verbosity_(verbosity), noisy_(noisy) {}
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { erase(); }

  void show(const Progress& progress);
  void show(const Musp& musp);

 private:
  void erase();

  bool live_;
  int verbosity_;
  bool noisy_;
  Stopwatch watch_;
  double drawn_at_ = 0;
  bool drawn_ = false;
  Progress last_;
};

}  // namespace musper::cli
