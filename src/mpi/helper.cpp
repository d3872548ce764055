#include "mpi/helper.hpp"

#include <thread>

#include "api/learn.hpp"
#include "api/task_parts.hpp"
#include "mpi/known_copy.hpp"
#include "mpi/messages.hpp"
#include "search/scheduler.hpp"

namespace musper::mpi {
namespace {

/// This rank's part in one search.
class Share {
 public:
  Share(Link& link, const Task& task, const SearchOpening& opening, SolverFactory solver)
      : link_(link),
        search_(opening.search),
        problem_(opening.problem_in(task, alone_)),
        watchdog_(INFINITY, opening.memory_limit_bytes, stopping_.get_token()),
        arena_(arena_for(opening.options())) {
    LearnOptions options = opening.options();
    options.solver = std::move(solver);
    options.stop = watchdog_.token();
    arena_.execute([&] {
      worker_ = std::make_unique<search::Worker>(problem_, options, tally_, watchdog_);
      scheduler_ = std::make_unique<search::Scheduler>(
          *worker_, true, [this](search::Report report) { reply(std::move(report)); });
    });
    thread_ = std::thread([this] {
      arena_.execute([this] {
        scheduler_->work_until([this] { return has_ended_.load(); }, [] {});
        scheduler_->finish();
      });
    });
  }
  Share(const Share&) = delete;
  ~Share() {
    stopping_.request_stop();
    has_ended_ = true;
    scheduler_->wake();
    thread_.join();
  }

  void handle(Message message) {
    if (message.tag == Tag::setup)
      worker_->begin(unpack<search::Setup>(std::move(message.bytes)));
    else if (message.tag == Tag::known)
      learn_news(std::move(message.bytes));
    else if (message.tag == Tag::pieces)
      post(unpack<std::vector<search::Piece>>(std::move(message.bytes)));
    else if (message.tag == Tag::close)
      scheduler_->close(unpack<size_t>(std::move(message.bytes)));
    else if (message.tag == Tag::abandon)
      worker_->abandon();
    else if (message.tag == Tag::stop)
      stopping_.request_stop();
  }

 private:
  void learn_news(std::string bytes) {
    uint64_t round = 0;
    uint64_t oldest = 0;
    std::string news;
    unpack_into(std::move(bytes), round, oldest, news);
    known_.erase(known_.begin(), known_.lower_bound(oldest));
    known_[round] = reader_.read(std::move(news));
  }

  void post(std::vector<search::Piece> pieces) {
    for (search::Piece& piece : pieces) piece.known = known_.at(piece.ticket.round);
    scheduler_->post(std::move(pieces));
  }

  /// Rank 0 would wait for ever for a report that could not be sent, so that ends the job.
  void reply(search::Report report) noexcept {  // NOLINT(bugprone-exception-escape)
    // Rank 0 knows of any other stop, and must not take a piece that this one has cut short for done.
    const RemoteFailure failure = watchdog_.reason() == Status::memory
                                      ? RemoteFailure{RemoteFailure::Kind::memory}
                                      : RemoteFailure::of(report.failure);
    const musp::Checker& checker = worker_->checker();
    link_.send(0, Tag::report,
               pack(Reply{search_, std::move(report), failure, checker.troubles(), checker.cuts_matter(),
                          tally_.bits()}));
  }

  Link& link_;
  uint64_t search_;
  std::optional<eval::TargetAlone> alone_;
  eval::Problem problem_;
  std::stop_source stopping_;
  search::Watchdog watchdog_;
  prune::Tally tally_;
  KnownReader reader_{tally_};
  /// By round.
  std::map<uint64_t, std::shared_ptr<const search::Known>> known_;
  tbb::task_arena arena_;
  std::unique_ptr<search::Worker> worker_;
  std::unique_ptr<search::Scheduler> scheduler_;
  std::atomic<bool> has_ended_ = false;
  std::thread thread_;
};

class Helper {
 public:
  Helper(Link& link, const std::function<SolverFactory()>& choose_solver)
      : link_(link), choose_solver_(choose_solver) {}

  void run() {
    for (Message message = next(); message.tag != Tag::farewell; message = next()) {
      if (message.tag == Tag::task)
        load(std::move(message.bytes));
      else if (message.tag == Tag::opening)
        open(unpack<SearchOpening>(std::move(message.bytes)));
      else if (message.tag == Tag::end)
        share_.reset();
      else if (share_)
        share_->handle(std::move(message));
      else if (message.tag == Tag::pieces)
        refuse(unpack<std::vector<search::Piece>>(std::move(message.bytes)));
    }
    share_.reset();
    link_.send(0, Tag::farewell);
  }

 private:
  Message next() {
    if (backlog_.empty()) return link_.receive({}).value_or(Message());
    Message message = std::move(backlog_.front());
    backlog_.pop_front();
    return message;
  }

  /// Loading can take long, and the run may end meanwhile.
  void load(std::string bytes) {
    task_.reset();
    copy_ = unpack<TaskCopy>(std::move(bytes));
    std::stop_source loaded;
    std::jthread loader([&](const std::stop_token& stop) {
      try {
        task_ = Task::Parts::load(copy_, stop);
      } catch (const std::exception&) {
        failure_ = RemoteFailure::of(std::current_exception());
      }
      loaded.request_stop();
    });
    while (backlog_.empty() || backlog_.back().tag != Tag::farewell) {
      std::optional<Message> message = link_.receive(loaded.get_token());
      if (!message) return;
      backlog_.push_back(std::move(*message));
    }
  }

  void open(const SearchOpening& opening) {
    search_ = opening.search;
    try {
      if (task_) share_ = std::make_unique<Share>(link_, *task_, opening, choose_solver_());
    } catch (const std::exception&) {
      failure_ = RemoteFailure::of(std::current_exception());
    }
  }

  void refuse(const std::vector<search::Piece>& pieces) {
    for (const search::Piece& piece : pieces) {
      Reply reply;
      std::tie(reply.search, reply.report.ticket, reply.failure) = std::tie(search_, piece.ticket, failure_);
      if (const auto* const turn = std::get_if<search::Turn>(&piece.work))
        reply.report.loop = turn->loop.number;
      link_.send(0, Tag::report, pack(reply));
    }
  }

  Link& link_;
  const std::function<SolverFactory()>& choose_solver_;
  std::deque<Message> backlog_;
  TaskCopy copy_;
  std::optional<Task> task_;
  uint64_t search_ = 0;
  std::unique_ptr<Share> share_;
  /// Why there is no share.
  RemoteFailure failure_;
};

}  // namespace

void help(Link& link, const std::function<SolverFactory()>& choose_solver) {
  Helper(link, choose_solver).run();
}

}  // namespace musper::mpi
