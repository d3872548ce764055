#include "bench/process.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <condition_variable>
#include <csignal>
#include <thread>

#include "logic/stopwatch.hpp"
#include "musper/error.hpp"

namespace musper::bench {
namespace {

[[noreturn]] void become(const char* command, const char* log, uint64_t bytes) {
  constexpr int cannot_run = 127;
  setpgid(0, 0);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  static_cast<void>(std::signal(SIGPIPE, SIG_DFL));
  const int output = open(log, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  dup2(output, STDOUT_FILENO);
  dup2(output, STDERR_FILENO);
  if (const rlimit most{bytes, bytes}; bytes != 0) setrlimit(RLIMIT_DATA, &most);
  execl("/bin/sh", "sh", "-c", command, nullptr);
  _exit(cannot_run);
}

/// A process in the command's group that kills the group when the sweep ends, even by SIGKILL. It waits on a
/// pipe whose other end only the sweep holds.
class Guard {
 public:
  explicit Guard(pid_t group) {
    std::array<int, 2> ends{-1, -1};
    if (pipe2(ends.data(), O_CLOEXEC) != 0 || (process_ = fork()) != 0) {
      close(ends[0]);
      lifeline_ = ends[1];
      return;
    }
    setpgid(0, group);
    close(ends[1]);
    for (char byte = 0; read(ends[0], &byte, 1) < 0 && errno == EINTR;) continue;
    kill(-group, SIGKILL);
    _exit(0);
  }
  Guard(const Guard&) = delete;
  Guard& operator=(const Guard&) = delete;
  ~Guard() {
    close(lifeline_);
    if (process_ > 0) waitpid(process_, nullptr, 0);
  }

 private:
  pid_t process_ = -1;
  int lifeline_ = -1;
};

}  // namespace

Exit run_command(const std::string& command, const std::filesystem::path& log, Limits limits,
                 const std::stop_token& stop) {
  const Stopwatch watch;
  const pid_t child = fork();
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (child == 0) become(command.c_str(), log.c_str(), limits.bytes);
  setpgid(child, child);
  Exit exit;
  {
    const Guard guard(child);
    const std::stop_callback on_stop(stop, [&] { kill(-child, SIGKILL); });
    const std::jthread timer([&](const std::stop_token& ended) {
      constexpr double decades = 1e9;
      std::mutex unshared;
      std::unique_lock lock(unshared);
      std::condition_variable_any().wait_for(lock, ended,
                                             std::chrono::duration<double>(std::min(limits.seconds, decades)),
                                             [] { return false; });
      exit.killed = !ended.stop_requested();
      kill(-child, SIGKILL);
    });
    // The child is reaped only after the last kill, so its number cannot have passed to another process.
    siginfo_t ending;
    while (waitid(P_PID, static_cast<id_t>(child), &ending, WEXITED | WNOWAIT) != 0 && errno == EINTR)
      std::this_thread::yield();
    exit.seconds = watch.seconds();
  }
  int status = 0;
  rusage usage{};
  wait4(child, &status, 0, &usage);
  if (stop.stop_requested()) throw Cancelled();
  exit.clean = WIFEXITED(status) && WEXITSTATUS(status) == 0;
  exit.peak_mb = static_cast<double>(usage.ru_maxrss) / 1024;
  return exit;
}

std::string shell_word(const std::string& text) {
  const bool plain = std::all_of(text.begin(), text.end(), [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("-_./,:").find(static_cast<char>(c)) != std::string_view::npos;
  });
  return plain && !text.empty() ? text : "'" + boost::replace_all_copy(text, "'", "'\\''") + "'";
}

}  // namespace musper::bench
