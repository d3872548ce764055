#include <fmt/format.h>

#include <mutex>
#include <vector>

#include "musper/solver.hpp"

namespace musper {
namespace {

struct Trace {
  explicit Trace(std::ostream& stream) : out(stream) { out << "p inccnf\n"; }

  std::ostream& out;
  std::mutex writing;
  int variables = 0;
};

/// iCNF describes one solver, so each gets variables of its own, and a selector that guards its clauses.
class TracedSolver : public Solver {
 public:
  TracedSolver(std::unique_ptr<Solver> inner, std::shared_ptr<Trace> trace)
      : inner_(std::move(inner)), trace_(std::move(trace)) {}

  void add_clause(std::span<const int> literals) override {
    write("", -1, literals, "");
    inner_->add_clause(literals);
  }
  Answer solve(std::span<const int> assumptions, const std::stop_token& stop) override {
    const Answer answer = inner_->solve(assumptions, stop);
    const char* const decided = answer == Answer::satisfiable ? "c satisfiable\n" : "c unsatisfiable\n";
    write("a ", 1, assumptions, answer == Answer::stopped ? "c stopped\n" : decided);
    return answer;
  }
  bool value(int variable) override { return inner_->value(variable); }
  bool failed(int assumption) override { return inner_->failed(assumption); }

 private:
  /// Variable 0 is the selector.
  int renumbered(int variable) {
    const auto at = static_cast<size_t>(variable);
    if (at >= numbers_.size()) numbers_.resize(at + 1);
    if (numbers_[at] == 0) numbers_[at] = ++trace_->variables;
    return numbers_[at];
  }

  void write(std::string_view prefix, int selector_sign, std::span<const int> literals,
             std::string_view after) {
    const std::lock_guard lock(trace_->writing);
    std::string line = fmt::format("{}{} ", prefix, selector_sign * renumbered(0));
    for (const int literal : literals)
      line += fmt::format("{} ", literal > 0 ? renumbered(literal) : -renumbered(-literal));
    trace_->out << line << "0\n" << after;
  }

  std::unique_ptr<Solver> inner_;
  std::shared_ptr<Trace> trace_;
  std::vector<int> numbers_;
};

}  // namespace

SolverFactory traced_solver(SolverFactory inner, std::ostream& out) {
  return [inner = std::move(inner), trace = std::make_shared<Trace>(out)] {
    return std::make_unique<TracedSolver>(inner(), trace);
  };
}

}  // namespace musper
