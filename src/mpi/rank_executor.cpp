#include "mpi/rank_executor.hpp"

#include "mpi/messages.hpp"

namespace musper::mpi {
namespace {

std::vector<size_t> threads_by_rank(const search::Worker& worker, const Link& link) {
  const auto wanted = static_cast<size_t>(worker.options().threads);
  std::vector<size_t> threads = link.cores();
  for (size_t& own : threads) own = wanted == 0 ? own : std::min(own, wanted);
  threads[0] = worker.threads();
  return threads;
}

}  // namespace

RankExecutor::RankExecutor(search::Worker& worker, Link& link, uint64_t search,
                           std::atomic<uint64_t>& done_elsewhere)
    : Executor(worker, threads_by_rank(worker, link)),
      link_(link),
      search_(search),
      families_held_(link.ranks()),
      done_elsewhere_(done_elsewhere),
      on_stop_(worker.options().stop, [this] { link_.broadcast(Tag::stop); }),
      listener_([this](const std::stop_token& ended) { listen(ended); }) {}

RankExecutor::~RankExecutor() {
  link_.broadcast(Tag::end);
  // A thread may still be on its way out of `deliver`.
  scheduler().finish();
}

void RankExecutor::begin(const search::Setup& setup) {
  Executor::begin(setup);
  link_.broadcast(Tag::setup, pack(setup));
}

void RankExecutor::close(search::LoopName loop) {
  loop.rank == 0 ? Executor::close(loop) : link_.send(loop.rank, Tag::close, pack(loop.number));
}

void RankExecutor::dispatch(search::Round round) {
  if (round.pieces.empty()) return;
  const uint64_t number = round.pieces[0].ticket.round;
  link_.broadcast(Tag::known, pack(number, number - rounds_under_way(), known_.news(*round.known)));
  std::vector<std::vector<search::Piece>> by_rank(link_.ranks());
  const std::lock_guard lock(dealing_);
  for (search::Piece& piece : round.pieces) {
    const auto* const turn = std::get_if<search::Turn>(&piece.work);
    turn != nullptr ? by_rank[turn->loop.rank].push_back(std::move(piece))
                    : families_.push_back(std::move(piece));
  }
  // Ranks without a turn first.
  for (size_t rank = 0; rank < by_rank.size(); ++rank) {
    if (by_rank[rank].empty()) top_up(rank);
  }
  for (size_t rank = 0; rank < by_rank.size(); ++rank) {
    add_families(rank, by_rank[rank]);
    hand_over(rank, std::move(by_rank[rank]));
  }
}

/// A rank holds enough to last until more can come, and fewer as they run out.
void RankExecutor::add_families(size_t rank, std::vector<search::Piece>& pieces) {
  const size_t most = threads()[rank] * std::max<size_t>(2, families_.size() / (2 * width()));
  size_t& held = families_held_[rank];
  if (2 * held > most) return;
  for (; held < most && !families_.empty(); ++held, families_.pop_front())
    pieces.push_back(std::move(families_.front()));
}

void RankExecutor::hand_over(size_t rank, std::vector<search::Piece> pieces) {
  if (pieces.empty()) return;
  if (rank == 0) return scheduler().post(std::move(pieces));
  for (const search::Piece& piece : pieces) away_.insert(piece.ticket);
  link_.send(rank, Tag::pieces, pack(pieces));
}

void RankExecutor::top_up(size_t rank) {
  std::vector<search::Piece> pieces;
  add_families(rank, pieces);
  hand_over(rank, std::move(pieces));
}

void RankExecutor::deliver(search::Report report) {
  if (!report.loop) {
    const std::lock_guard lock(dealing_);
    --families_held_[0];
    top_up(0);
  }
  Executor::deliver(std::move(report));
}

void RankExecutor::listen(const std::stop_token& ended) {
  while (std::optional<Message> message = link_.receive(ended)) take_reply(std::move(*message));
}

void RankExecutor::take_reply(Message message) {
  auto reply = unpack<Reply>(std::move(message.bytes));
  const std::lock_guard lock(dealing_);
  // It may come after it was given up.
  if (reply.search != search_ || away_.erase(reply.report.ticket) == 0) return;
  ++done_elsewhere_;
  worker().checker().note(reply.troubles, reply.cuts_matter);
  worker().tally().add(reply.tally);
  reply.report.failure = reply.failure.thrown_on(message.from);
  if (!reply.report.loop) --families_held_[message.from];
  Executor::deliver(std::move(reply.report));
  top_up(message.from);
}

std::vector<search::Report> RankExecutor::take(const std::function<void()>& meanwhile) {
  return Executor::take([&] {
    if (worker().options().stop.stop_requested()) give_up_on_others();
    meanwhile();
  });
}

void RankExecutor::skip_families() {
  for (const search::Piece& piece : std::exchange(families_, {})) Executor::deliver({piece.ticket});
}

/// The stop may have come because one of them has died.
void RankExecutor::give_up_on_others() {
  const std::lock_guard lock(dealing_);
  skip_families();
  if (!since_stop_) since_stop_.emplace();
  if (since_stop_->seconds() < tuning::late_report_seconds) return;
  for (const search::Ticket ticket : std::exchange(away_, {})) Executor::deliver({ticket});
}

void RankExecutor::abandon() {
  if (rounds_under_way() > 0) {
    const std::lock_guard lock(dealing_);
    link_.broadcast(Tag::abandon);
    skip_families();
  }
  Executor::abandon();
}

}  // namespace musper::mpi
