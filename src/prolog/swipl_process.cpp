#include "prolog/swipl_process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <utility>

#include "logic/stop.hpp"
#include "prolog/embedded.hpp"
#include "prolog/reader.hpp"
#include "prolog/term_text.hpp"
#include "prolog/writer.hpp"

namespace musper::prolog {
namespace {

constexpr int patience_ms = 20;

/// Moves a descriptor above those that the child is given, so that setting those up cannot overwrite it.
int moved_up(int descriptor) {
  const int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, 10);
  close(descriptor);
  return copy;
}

/// Waits until the socket is ready. Throws Cancelled.
void await(int socket, int16_t events, const std::stop_token& stop) {
  for (pollfd wanted{socket, events, 0}; poll(&wanted, 1, patience_ms) <= 0;) throw_if_stopped(stop);
}

}  // namespace

// The child's standard input and output are the socket, and its descriptor 3 the lifeline.
void SwiplProcess::start() {
  std::array<int, 2> sockets{};
  std::array<int, 2> pipe{};
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets.data()) != 0 ||
      pipe2(pipe.data(), O_CLOEXEC) != 0)
    throw InputError("--swipl: cannot make a channel to SWI-Prolog");
  socket_ = moved_up(sockets[0]);
  lifeline_ = moved_up(pipe[1]);
  const std::array<int, 2> given{moved_up(sockets[1]), moved_up(pipe[0])};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, given[0], STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, given[0], STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, given[1], 3);
  // In a group of its own it gets no Ctrl-C, and what it starts is killed with it.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
  std::string files;
  for (const std::string& file : files_) files += (files.empty() ? "" : ",") + quote_atom(file);
  std::vector<std::string> words{
      "env",
      "LC_ALL=C.UTF-8",
      "swipl",
      "-q",
      "-f",
      "none",
      "--no-tty",
      "-t",
      "halt",
      "-g",
      fmt::format("open_string({},S),load_files(musper_server,[stream(S)]),musper_server:serve([{}])",
                  quote_atom(swipl_server_text()), files)};
  std::vector<char*> arguments;
  arguments.reserve(words.size() + 1);
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  pid_t child = 0;
  const int error = posix_spawnp(&child, "env", &actions, &attributes, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  for (const int descriptor : given) close(descriptor);
  child_ = error == 0 ? child : 0;
}

void SwiplProcess::kill_child() {
  if (const pid_t child = child_.exchange(0); child != 0) {
    kill(-child, SIGKILL);
    waitpid(child, nullptr, 0);
  }
  for (int* descriptor : {&socket_, &lifeline_}) {
    if (*descriptor >= 0) close(std::exchange(*descriptor, -1));
  }
}

/// The reply, which is one line; nothing if the child has died.
std::optional<std::string> SwiplProcess::exchange(const std::string& request,
                                                  const std::stop_token& stop) const {
  for (size_t sent = 0; sent < request.size();) {
    await(socket_, POLLOUT, stop);
    const ssize_t count =
        send(socket_, request.data() + sent, request.size() - sent, MSG_NOSIGNAL | MSG_DONTWAIT);
    if (count < 0 && errno != EAGAIN && errno != EINTR) return std::nullopt;
    sent += static_cast<size_t>(std::max<ssize_t>(count, 0));
  }
  std::string reply;
  for (std::array<char, 16384> buffer{}; !reply.ends_with('\n');) {
    await(socket_, POLLIN, stop);
    const ssize_t count = read(socket_, buffer.data(), buffer.size());
    if (count <= 0) return std::nullopt;
    reply.append(buffer.data(), static_cast<size_t>(count));
  }
  return reply;
}

Term SwiplProcess::ask(TermStore& terms, Term request, const std::stop_token& stop) {
  const Operators operators(terms);
  const std::string text =
      term_text(terms, operators, request, {.quoted = true, .ignore_ops = true}) + " .\n";
  std::unique_lock lock(turn_, std::defer_lock);
  while (!lock.try_lock_for(std::chrono::milliseconds(patience_ms))) throw_if_stopped(stop);
  for (int attempt = 0; attempt < 2; ++attempt) {
    if (child_ == 0) start();
    std::optional<std::string> reply;
    try {
      reply = exchange(text, stop);
    } catch (const Cancelled&) {
      kill_child();
      throw;
    }
    if (!reply) {
      kill_child();
      continue;
    }
    const std::optional<Sentence> sentence = Reader("SWI-Prolog's reply", *reply, terms, operators).next();
    if (sentence && sentence->unsupported.empty()) return sentence->term;
    throw InputError(fmt::format("--swipl: the reply to {} cannot be used: {}", write_term(terms, request),
                                 sentence ? sentence->unsupported : "it is empty"));
  }
  throw InputError(
      fmt::format("--swipl: SWI-Prolog ended without a reply to {}. Either the task halts it, or "
                  "swipl is not installed (Debian: swi-prolog-nox)",
                  write_term(terms, request)));
}

Term SwiplProcess::solve(TermStore& terms, Term goal, uint64_t budget, const std::stop_token& stop) {
  // A constraint solver takes many inferences for each step of the task's own.
  constexpr uint64_t inferences_per_step = 10;
  const Term limit =
      terms.integer(static_cast<int64_t>(std::min(budget, uint64_t{1} << 50U) * inferences_per_step));
  return ask(terms, terms.compound(terms.atom("solve"), {goal, limit}), stop);
}

}  // namespace musper::prolog
