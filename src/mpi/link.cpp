#include "mpi/link.hpp"

#include <algorithm>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "logic/machine_limits.hpp"
#include "logic/stopwatch.hpp"
#include "logic/tuning.hpp"

namespace musper::mpi {
namespace {

size_t size_of_group(MPI_Comm group) {
  int size = 0;
  MPI_Comm_size(group, &size);
  return static_cast<size_t>(size);
}

bool is_complete(MPI_Request& request) {
  int complete = 0;
  MPI_Test(&request, &complete, MPI_STATUS_IGNORE);
  return complete != 0;
}

void sleep_for_seconds(double seconds) {
  std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

}  // namespace

// Errors in MPI end all ranks, as by default.
Link::Link() {
  // Open MPI's threads, and ours, inherit this. A signal then waits until the command line takes it on rank
  // 0, which ends the other ranks once it has printed its answer.
  sigset_t signals;
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&signals, signal);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  // With more ranks than cores, each look for messages would give up the core, and with the lock held.
  setenv("OMPI_MCA_mpi_yield_when_idle", "0", 1);  // NOLINT(concurrency-mt-unsafe)
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
  if (provided < MPI_THREAD_SERIALIZED)
    throw std::runtime_error("this MPI cannot be called from several threads");
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  rank_ = static_cast<size_t>(rank);
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  neighbours_ = size_of_group(machine);
  MPI_Comm_free(&machine);
  const int own = available_cores();
  std::vector<int> cores(size_of_group(MPI_COMM_WORLD));
  MPI_Allgather(&own, 1, MPI_INT, cores.data(), 1, MPI_INT, MPI_COMM_WORLD);
  cores_.assign(cores.begin(), cores.end());
}

Link::~Link() {
  for (drop_sent(); !outgoing_.empty(); drop_sent()) sleep_for_seconds(tuning::least_poll_seconds);
  MPI_Finalize();
}

void Link::abort(int status) {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

// The requests are completed by `is_complete`.
// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker)
void Link::start_sending(size_t to, Tag tag, const std::shared_ptr<const std::string>& bytes) {
  if (bytes->size() > INT_MAX) throw std::length_error("a message to another rank is larger than 2 GiB");
  Outgoing& outgoing = outgoing_.emplace_back(Outgoing{bytes});
  MPI_Isend(bytes->data(), static_cast<int>(bytes->size()), MPI_BYTE, static_cast<int>(to),
            static_cast<int>(tag), MPI_COMM_WORLD, &outgoing.request);
}
// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)

void Link::send(size_t to, Tag tag, std::string bytes) {
  const std::lock_guard lock(access_);
  start_sending(to, tag, std::make_shared<std::string>(std::move(bytes)));
}

void Link::broadcast(Tag tag, std::string bytes) {
  const auto shared = std::make_shared<const std::string>(std::move(bytes));
  const std::lock_guard lock(access_);
  for (size_t to = 0; to < ranks(); ++to) {
    if (to != rank_) start_sending(to, tag, shared);
  }
}

void Link::drop_sent() {
  outgoing_.remove_if([](Outgoing& outgoing) { return is_complete(outgoing.request); });
}

std::optional<Message> Link::poll() {
  if (incoming_.empty() || !is_complete(incoming_.front().request)) {
    drop_sent();
    // A look that finds nothing fetches what has arrived, so it takes two.
    for (int misses = 0; misses < 2;) {
      int found = 0;
      MPI_Message handle = MPI_MESSAGE_NULL;
      MPI_Status status;
      MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &handle, &status);
      if (found == 0) {
        ++misses;
        continue;
      }
      int size = 0;
      MPI_Get_count(&status, MPI_BYTE, &size);
      Incoming& incoming = incoming_.emplace_back(
          Incoming{{static_cast<size_t>(status.MPI_SOURCE), static_cast<Tag>(status.MPI_TAG),
                    std::string(static_cast<size_t>(size), '\0')}});
      MPI_Imrecv(incoming.message.bytes.data(), size, MPI_BYTE, &handle, &incoming.request);
    }
    if (incoming_.empty() || !is_complete(incoming_.front().request)) return std::nullopt;
  }
  Message message = std::move(incoming_.front().message);
  incoming_.pop_front();
  return message;
}

std::optional<Message> Link::receive(const std::stop_token& stop) {
  for (const Stopwatch quiet; !stop.stop_requested();) {
    std::unique_lock lock(access_);
    if (std::optional<Message> message = poll()) return message;
    // A long message moves only while both ends look.
    const bool is_moving = !outgoing_.empty() || !incoming_.empty();
    lock.unlock();

    sleep_for_seconds(is_moving
                          ? tuning::least_poll_seconds
                          : std::clamp(quiet.seconds() / 4, tuning::poll_seconds, tuning::most_poll_seconds));
  }
  return std::nullopt;
}

}  // namespace musper::mpi
