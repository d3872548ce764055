// Predicts a search's speed-up on more cores than this machine has.
//
// The search is planned for those cores, so it splits its jobs and overlaps its rounds just as it would
// there. Each piece then really runs, on one thread, and its time is booked on a simulated core. What the
// explorer does between rounds takes its real time, as does packing and unpacking messages.
// docs/performance.md says what is left out.
#include <fmt/format.h>

#include <algorithm>
#include <ctime>
#include <iostream>
#include <numeric>
#include <set>

#include "mpi/known_copy.hpp"
#include "mpi/messages.hpp"
#include "musper/musper.hpp"
#include "search/executor.hpp"

namespace {

using namespace musper;

constexpr size_t cores_per_rank = 16;
/// For each message. It is mostly the wait until the receiver looks.
constexpr double latency_seconds = 500e-6;
constexpr double call_seconds = 5e-6;
constexpr double bytes_per_second = 1e9;

double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// When things happen on some cores. Time starts at 0, and `now` is the explorer's.
class Timeline {
 public:
  explicit Timeline(std::vector<size_t> threads) : threads_(std::move(threads)) { free_all(); }

  /// On the rank that is first free, unless it is a turn.
  void book(uint64_t round, const std::optional<search::LoopName>& loop, double seconds) {
    const auto is_sooner = [](const auto& a, const auto& b) { return *a.begin() < *b.begin(); };
    const size_t rank =
        loop ? loop->rank
             : static_cast<size_t>(std::ranges::min_element(free_from_, is_sooner) - free_from_.begin());
    const double delay = rank == 0 ? 0 : latency_seconds;
    const double ready = std::max(now + delay, loop ? loop_ends_[loop->number] : 0);
    // The core that would be idle for the shortest time, or else the first that is free.
    std::multiset<double>& cores = free_from_[rank];
    auto core = cores.upper_bound(ready);
    if (core != cores.begin()) --core;
    const double end = std::max(ready, *core) + seconds;
    cores.erase(core);
    cores.insert(end);
    if (loop) loop_ends_[loop->number] = end;
    round_ends_[round] = std::max(round_ends_[round], end + delay);
  }
  void wait_for(uint64_t round) { now = std::max(now, round_ends_[round]); }
  /// At the end of a pass.
  void free_all() {
    free_from_.clear();
    for (const size_t count : threads_) {
      const std::vector<double> cores(count, now);
      free_from_.emplace_back(cores.begin(), cores.end());
    }
    loop_ends_.clear();
    round_ends_.clear();
  }

  double now = 0;

 private:
  std::vector<size_t> threads_;
  std::vector<std::multiset<double>> free_from_;
  std::map<size_t, double> loop_ends_;
  std::map<uint64_t, double> round_ends_;
};

std::vector<size_t> ranks_for(size_t cores) {
  std::vector<size_t> threads(cores / cores_per_rank, cores_per_rank);
  if (cores % cores_per_rank > 0) threads.push_back(cores % cores_per_rank);
  return threads;
}

std::vector<size_t> less_the_leader(std::vector<size_t> threads) {
  if (std::reduce(threads.begin(), threads.end()) >= tuning::threads_for_a_leader) --threads[0];
  return threads;
}

/// The account of one run.
struct Books {
  explicit Books(size_t cores)
      : threads(ranks_for(cores)),
        real(less_the_leader(threads)),
        unlimited(std::vector<size_t>(threads.size(), 1000)) {}

  void add_serial(double seconds) {
    serial += seconds;
    real.now += seconds;
    unlimited.now += seconds;
  }
  double lap() {
    const double before = std::exchange(last_lap, thread_seconds());
    return last_lap - before;
  }

  std::vector<size_t> threads;
  Timeline real;
  /// With a core for every piece, which leaves the critical path.
  Timeline unlimited;
  double work = 0;
  double serial = 0;
  double bytes = 0;
  double last_lap = thread_seconds();
};

class SimulatedExecutor : public search::Executor {
 public:
  SimulatedExecutor(search::Worker& worker, Books& books) : Executor(worker, books.threads), books_(books) {}

  std::vector<search::Report> take(const std::function<void()>& meanwhile) override {
    books_.add_serial(books_.lap());
    for (Timeline* timeline : {&books_.real, &books_.unlimited}) timeline->wait_for(next_);
    ++next_;
    return Executor::take(meanwhile);
  }
  void abandon() override {
    for (; rounds_under_way() > 0; ++next_) Executor::take([] {});
    for (Timeline* timeline : {&books_.real, &books_.unlimited}) timeline->free_all();
  }
  void close(search::LoopName loop) override {
    books_.add_serial(books_.lap());
    Executor::close(loop);
    books_.work += books_.lap();
  }

 private:
  void pay_for(double messages, double bytes) {
    books_.bytes += bytes;
    books_.add_serial(books_.lap() + messages * call_seconds + bytes / bytes_per_second);
  }

  void dispatch(search::Round round) override {
    const auto others = static_cast<double>(threads().size() - 1);
    const auto size_of = [](const std::string& bytes) { return static_cast<double>(bytes.size()); };
    const double news =
        others > 0 ? size_of(known_.news(*round.known)) + size_of(mpi::pack(round.pieces)) / (others + 1) : 0;
    pay_for(2 * others, others * news);
    std::multimap<double, std::optional<search::LoopName>, std::greater<>> by_length;
    const uint64_t number = next_ + rounds_under_way();
    double replies = 0;
    for (search::Piece& piece : round.pieces) {
      const auto* const turn = std::get_if<search::Turn>(&piece.work);
      const std::optional<search::LoopName> loop = turn != nullptr ? std::optional(turn->loop) : std::nullopt;
      search::Report report = worker().run(std::move(piece));
      if (others > 0 && !report.failure) {
        std::string packed = mpi::pack(report);
        replies += size_of(packed);
        report = mpi::unpack<search::Report>(std::move(packed));
      }
      const double seconds = books_.lap();
      books_.work += seconds;
      by_length.emplace(seconds, loop);
      deliver(std::move(report));
    }
    for (const auto& [seconds, loop] : by_length) {
      for (Timeline* timeline : {&books_.real, &books_.unlimited}) timeline->book(number, loop, seconds);
    }
    books_.lap();
    pay_for(others > 0 ? static_cast<double>(by_length.size()) : 0, replies);
  }

  Books& books_;
  mpi::KnownWriter known_;
  uint64_t next_ = 0;
};

struct SimulatedCluster : search::Cluster {
  explicit SimulatedCluster(size_t cores) : books(cores) {}
  std::unique_ptr<search::Executor> executor_for(search::Worker& worker) override {
    return std::make_unique<SimulatedExecutor>(worker, books);
  }

  Books books;
};

}  // namespace

int main(int argc, char** argv) try {
  std::vector<std::string> arguments(argv + 1, argv + argc);
  LearnOptions options;
  options.noisy = std::erase(arguments, "--noisy") > 0;
  options.threads = 1;

  if (arguments.size() < 2) {
    std::cerr << "Usage: musper-scaling TASK [--noisy] CORES...\n";
    return 2;
  }
  const Task task = Task::load(TaskPaths::in(arguments[0]));
  std::cout << "cores\tstatus\tcost\thypotheses\twork\tserial\tcritical path\tMB sent\tseconds\tspeed-up\n";
  double first = 0;
  for (const std::string& count : std::span(arguments).subspan(1)) {
    const size_t cores = std::max<size_t>(1, std::stoul(count));
    SimulatedCluster cluster(cores);
    options.cluster = &cluster;
    const Result result = learn(task, options);
    Books& books = cluster.books;
    books.add_serial(books.lap());
    // On few cores, the explorer shares them with the pieces.
    const double seconds = std::max(books.real.now, (books.work + books.serial) / static_cast<double>(cores));
    if (first == 0) first = seconds;
    std::cout << fmt::format("{}\t{}\t{}\t{}\t{:.2f}\t{:.2f}\t{:.2f}\t{:.0f}\t{:.2f}\t{:.1f}", cores,
                             to_string(result.status), result.cost, result.statistics.programs_tested,
                             books.work, books.serial, books.unlimited.now, books.bytes / 1e6, seconds,
                             first / seconds)
              << std::endl;
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
