#pragma once

#include <set>
#include <thread>

#include "logic/stopwatch.hpp"
#include "mpi/known_copy.hpp"
#include "mpi/link.hpp"
#include "search/executor.hpp"

namespace musper::mpi {

/// Has a search's rounds done on all ranks. A turn goes to its loop's rank, and families to whichever has
/// room.
class RankExecutor : public search::Executor {
 public:
  /// The other ranks have had the opening of the search with this number. It counts the pieces that they do.
  RankExecutor(search::Worker& worker, Link& link, uint64_t search, std::atomic<uint64_t>& done_elsewhere);
  ~RankExecutor() override;

  void begin(const search::Setup& setup) override;
  std::vector<search::Report> take(const std::function<void()>& meanwhile) override;
  void abandon() override;
  void close(search::LoopName loop) override;

 private:
  void dispatch(search::Round round) override;
  void deliver(search::Report report) override;
  void listen(const std::stop_token& ended);
  void take_reply(Message message);
  void give_up_on_others();

  // The lock is held for these.
  void add_families(size_t rank, std::vector<search::Piece>& pieces);
  void hand_over(size_t rank, std::vector<search::Piece> pieces);
  void top_up(size_t rank);
  void skip_families();

  Link& link_;
  uint64_t search_;
  KnownWriter known_;
  std::mutex dealing_;
  /// Those that no rank has yet, and how many each rank has.
  std::deque<search::Piece> families_;
  std::vector<size_t> families_held_;
  /// The pieces on other ranks.
  std::set<search::Ticket> away_;
  std::optional<Stopwatch> since_stop_;
  std::atomic<uint64_t>& done_elsewhere_;
  std::stop_callback<std::function<void()>> on_stop_;
  std::jthread listener_;
};

}  // namespace musper::mpi
