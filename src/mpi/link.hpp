#pragma once

#include <mpi.h>

#include <deque>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

namespace musper::mpi {

/// What a message is. messages.hpp has their contents.
enum class Tag : uint8_t { task, opening, setup, known, pieces, close, abandon, stop, end, report, farewell };

struct Message {
  size_t from = 0;
  Tag tag = Tag::farewell;
  std::string bytes;
};

/// This process's end of MPI, from MPI_Init to MPI_Finalize. Messages between two ranks arrive in order.
///
/// It never blocks in MPI: Open MPI would spin on a core that the search needs, and would never return if the
/// other rank had died.
class Link {
 public:
  /// Make it before any other thread.
  Link();
  Link(const Link&) = delete;
  ~Link();

  [[nodiscard]] size_t rank() const { return rank_; }
  /// By rank, how many cores each may use.
  [[nodiscard]] const std::vector<size_t>& cores() const { return cores_; }
  [[nodiscard]] size_t ranks() const { return cores_.size(); }
  [[nodiscard]] size_t ranks_on_this_machine() const { return neighbours_; }

  // Any thread may call the rest.

  void send(size_t to, Tag tag, std::string bytes = {});
  /// To every other rank.
  void broadcast(Tag tag, std::string bytes = {});
  /// Nothing if `stop` fires first.
  std::optional<Message> receive(const std::stop_token& stop);
  /// Ends every rank at once.
  [[noreturn]] static void abort(int status);

 private:
  struct Outgoing {
    std::shared_ptr<const std::string> bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };
  struct Incoming {
    Message message;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  // The lock is held for these.
  void start_sending(size_t to, Tag tag, const std::shared_ptr<const std::string>& bytes);
  void drop_sent();
  std::optional<Message> poll();

  size_t rank_ = 0;
  size_t neighbours_ = 1;
  std::vector<size_t> cores_;
  std::mutex access_;
  std::list<Outgoing> outgoing_;
  std::deque<Incoming> incoming_;
};

}  // namespace musper::mpi
