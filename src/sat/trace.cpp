#include <fmt/format.h>

#include <mutex>
#include <vector>

#include "musper/solver.hpp"

namespace musper {
namespace {

/// The cadical program reads calls only after all clauses, so they are written last.
struct Trace {
  explicit Trace(std::ostream& stream) : out(stream) { out << "p inccnf\n"; }
  Trace(const Trace&) = delete;
  Trace& operator=(const Trace&) = delete;
  ~Trace() { out << calls; }

  std::ostream& out;
  std::mutex writing;
  int variables = 0;
  std::string calls;
};

/// iCNF describes one solver, so each gets variables of its own. The clauses between two calls share a
/// selector, which implies the one before it. Assuming a selector thus brings just the clauses so far.
class TracedSolver : public Solver {
 public:
  TracedSolver(std::unique_ptr<Solver> inner, std::shared_ptr<Trace> trace)
      : inner_(std::move(inner)), trace_(std::move(trace)) {}

  void add_clause(std::span<const int> literals) override {
    inner_->add_clause(literals);
    const std::lock_guard lock(trace_->writing);
    const int guard = -selector();
    trace_->out << line(guard, literals);
  }
  Answer solve(std::span<const int> assumptions, const std::stop_token& stop) override {
    const Answer answer = inner_->solve(assumptions, stop);
    const std::lock_guard lock(trace_->writing);
    const std::string call = "a " + line(selector(), assumptions);
    const char* const decided = answer == Answer::satisfiable ? "sat" : "unsat";
    trace_->out << "c " << (answer == Answer::stopped ? "stopped" : decided) << ' ' << call;
    trace_->calls += call;
    called_ = true;
    return answer;
  }
  bool value(int variable) override { return inner_->value(variable); }
  bool failed(int assumption) override { return inner_->failed(assumption); }
  uint64_t conflicts_so_far() override { return inner_->conflicts_so_far(); }

 private:
  int selector() {
    if (!called_) return selector_;
    const int earlier = selector_;
    selector_ = ++trace_->variables;
    called_ = false;
    if (earlier != 0) trace_->out << -selector_ << ' ' << earlier << " 0\n";
    return selector_;
  }

  std::string line(int first, std::span<const int> literals) {
    std::string text = fmt::format("{} ", first);
    for (const int literal : literals) {
      const auto variable = static_cast<size_t>(std::abs(literal));
      if (variable >= numbers_.size()) numbers_.resize(variable + 1);
      if (numbers_[variable] == 0) numbers_[variable] = ++trace_->variables;
      text += fmt::format("{} ", literal > 0 ? numbers_[variable] : -numbers_[variable]);
    }
    return text + "0\n";
  }

  std::unique_ptr<Solver> inner_;
  std::shared_ptr<Trace> trace_;
  std::vector<int> numbers_;
  int selector_ = 0;
  /// The next clause or call needs a new selector.
  bool called_ = true;
};

}  // namespace

SolverFactory traced_solver(SolverFactory inner, std::ostream& out) {
  return [inner = std::move(inner), trace = std::make_shared<Trace>(out)] {
    return std::make_unique<TracedSolver>(inner(), trace);
  };
}

}  // namespace musper
