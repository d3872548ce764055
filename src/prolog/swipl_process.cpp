#include "prolog/swipl_process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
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

/// The ends for reading and for writing.
std::array<int, 2> make_pipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw InputError("--swipl: cannot make a channel to SWI-Prolog");
  return {moved_up(ends[0]), moved_up(ends[1])};
}

/// Waits until one of the descriptors is ready. Throws Cancelled.
void await(std::span<pollfd> wanted, const std::stop_token& stop) {
  while (poll(wanted.data(), wanted.size(), patience_ms) <= 0) throw_if_stopped(stop);
}

}  // namespace

// The child's descriptors 3, 4 and 5 are the lifeline, the requests and the replies. Its standard streams
// lead nowhere, since a program that the task starts inherits them.
void SwiplProcess::Channel::start(const std::vector<std::string>& task_files) {
  const std::array<int, 2> life = make_pipe();
  const std::array<int, 2> asked = make_pipe();
  const std::array<int, 2> answered = make_pipe();
  lifeline = life[1];
  unread_requests = asked[0];
  requests = asked[1];
  replies = answered[0];
  fcntl(requests, F_SETFL, O_NONBLOCK);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
  posix_spawn_file_actions_adddup2(&actions, life[0], 3);
  posix_spawn_file_actions_adddup2(&actions, asked[0], 4);
  posix_spawn_file_actions_adddup2(&actions, answered[1], 5);
  // In a group of its own it gets no Ctrl-C, and what it starts is killed with it.
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
  std::string files;
  for (const std::string& file : task_files) files += (files.empty() ? "" : ",") + quote_atom(file);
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
  pid_t spawned = 0;
  const int error = posix_spawnp(&spawned, "env", &actions, &attributes, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  close(life[0]);
  close(answered[1]);
  child = error == 0 ? spawned : 0;
}

void SwiplProcess::Channel::close_down() {
  if (const pid_t running = child.exchange(0); running != 0 && owner == getpid()) {
    kill(-running, SIGKILL);
    waitpid(running, nullptr, 0);
  }
  for (int* descriptor : {&requests, &unread_requests, &replies, &lifeline}) {
    if (*descriptor >= 0) close(std::exchange(*descriptor, -1));
  }
}

SwiplProcess::~SwiplProcess() { delete channel_.load(); }

// The inherited channel is left allocated: other threads may still be looking at its owner.
SwiplProcess::Channel& SwiplProcess::own_channel() {
  Channel* inherited = channel_;
  if (inherited->owner == getpid()) return *inherited;
  auto fresh = std::make_unique<Channel>();
  if (!channel_.compare_exchange_strong(inherited, fresh.get())) return *inherited;
  inherited->close_down();
  return *fresh.release();
}

pid_t SwiplProcess::child() const {
  const Channel& channel = *channel_;
  return channel.owner == getpid() ? channel.child.load() : 0;
}

std::optional<std::string> SwiplProcess::Channel::exchange(const std::string& request,
                                                           const std::stop_token& stop) const {
  for (size_t sent = 0; sent < request.size();) {
    std::array<pollfd, 2> wanted{{{requests, POLLOUT, 0}, {replies, 0, 0}}};
    await(wanted, stop);
    const ssize_t count = write(requests, request.data() + sent, request.size() - sent);
    if (wanted[1].revents != 0 || (count < 0 && errno != EAGAIN && errno != EINTR)) return std::nullopt;
    sent += static_cast<size_t>(std::max<ssize_t>(count, 0));
  }
  std::string reply;
  for (std::array<char, 16384> buffer{}; !reply.ends_with('\n');) {
    std::array<pollfd, 1> wanted{{{replies, POLLIN, 0}}};
    await(wanted, stop);
    const ssize_t count = read(replies, buffer.data(), buffer.size());
    if (count <= 0) return std::nullopt;
    reply.append(buffer.data(), static_cast<size_t>(count));
  }
  return reply;
}

Term SwiplProcess::ask(TermStore& terms, Term request, const std::stop_token& stop) {
  const Operators operators(terms);
  const std::string text =
      term_text(terms, operators, request, {.quoted = true, .ignore_ops = true}) + " .\n";
  Channel& channel = own_channel();
  std::unique_lock lock(channel.turn, std::defer_lock);
  while (!lock.try_lock_for(std::chrono::milliseconds(patience_ms))) throw_if_stopped(stop);
  for (int attempt = 0; attempt < 2; ++attempt) {
    if (channel.child == 0) {
      channel.close_down();
      channel.start(files_);
    }
    std::optional<std::string> reply;
    try {
      reply = channel.exchange(text, stop);
    } catch (const Cancelled&) {
      channel.close_down();
      throw;
    }
    if (!reply) {
      channel.close_down();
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
