#pragma once

#include <sys/types.h>
#include <unistd.h>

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
/// does, however that comes about. After a fork, each process has a child of its own.
class SwiplProcess {
 public:
  /// `files` are the examples and the background knowledge. The child starts at the first request.
  explicit SwiplProcess(std::vector<std::string> files) : files_(std::move(files)) {}
  ~SwiplProcess();
  SwiplProcess(const SwiplProcess&) = delete;
  SwiplProcess& operator=(const SwiplProcess&) = delete;

  /// Throws Cancelled, or InputError if SWI-Prolog is missing or dies twice over this request.
  Term ask(TermStore& terms, Term request, const std::stop_token& stop);
  /// What became of the goal within so many inferences: a list of answer(Goal), which may end in
  /// error(Ball) or undecided(Reason).
  Term solve(TermStore& terms, Term goal, uint64_t budget, const std::stop_token& stop);
  /// 0 if there is none just now.
  [[nodiscard]] pid_t child() const;

 private:
  /// One process's child, and the pipes to it.
  struct Channel {
    ~Channel() { close_down(); }

    void start(const std::vector<std::string>& task_files);
    /// Only the owner kills the child.
    void close_down();
    /// The reply, which is one line; nothing if the child has died.
    [[nodiscard]] std::optional<std::string> exchange(const std::string& request,
                                                      const std::stop_token& stop) const;

    const pid_t owner = getpid();
    std::timed_mutex turn;
    std::atomic<pid_t> child = 0;
    int requests = -1;
    /// The child's end. While it is open here too, no request can raise SIGPIPE.
    int unread_requests = -1;
    int replies = -1;
    int lifeline = -1;
  };

  Channel& own_channel();

  std::vector<std::string> files_;
  /// Owned. No lock guards it, since a thread that the fork left behind might hold that.
  std::atomic<Channel*> channel_ = new Channel;
};

}  // namespace musper::prolog
