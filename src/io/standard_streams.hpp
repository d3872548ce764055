#pragma once

namespace musper::io {

/// Fills any of the descriptors 0, 1 and 2 that is closed with one that cannot be used. Otherwise the next
/// file to be opened would get that number, and what is printed would land in it.
void reserve_standard_streams();

/// While it lives, whatever is written to standard output goes to standard error, so that a SAT solver's
/// chatter stays out of the results.
class DivertedOutput {
 public:
  DivertedOutput();
  ~DivertedOutput();
  DivertedOutput(const DivertedOutput&) = delete;
  DivertedOutput& operator=(const DivertedOutput&) = delete;

 private:
  int original_;
};

}  // namespace musper::io
