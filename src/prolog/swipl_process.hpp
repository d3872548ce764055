#pragma once

#include <sys/types.h>

#include <atomic>
#include <mutex>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "prolog/operators.hpp"

namespace musper::prolog {

/// The installed SWI-Prolog in a child process that has consulted a task's files. It runs swipl_server.pl,
/// which says what the requests and replies are. Any thread may ask; they take turns.
///
/// A stop request kills the child, and the next request starts another. The child ends when its parent
/// does, however that comes about.
class SwiplProcess {
 public:
  /// `files` are the examples and the background knowledge. The child starts at the first request.
  explicit SwiplProcess(std::vector<std::string> files) : files_(std::move(files)) {}
  ~SwiplProcess() { kill_child(); }
  SwiplProcess(const SwiplProcess&) = delete;
  SwiplProcess& operator=(const SwiplProcess&) = delete;

  /// Throws Cancelled, or InputError if SWI-Prolog is missing or dies twice over this request.
  Term ask(TermStore& terms, Term request, const std::stop_token& stop);
  /// What became of the goal within so many inferences: a list of answer(Goal), which may end in
  /// error(Ball) or undecided(Reason).
  Term solve(TermStore& terms, Term goal, uint64_t budget, const std::stop_token& stop);
  /// 0 if there is none just now.
  [[nodiscard]] pid_t child() const { return child_; }

 private:
  void start();
  void kill_child();
  [[nodiscard]] std::optional<std::string> exchange(const std::string& request,
                                                    const std::stop_token& stop) const;

  std::vector<std::string> files_;
  std::timed_mutex turn_;
  std::atomic<pid_t> child_ = 0;
  int socket_ = -1;
  int lifeline_ = -1;
};

}  // namespace musper::prolog
