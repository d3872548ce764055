#include <cadical.hpp>
#include <cassert>
#include <mutex>

#include "musper/error.hpp"
#include "sat/drat.hpp"
#include "sat/ipasir_codes.hpp"

namespace musper {
namespace {

class Cadical : public Solver, CaDiCaL::Terminator, CaDiCaL::Learner {
 public:
  explicit Cadical(const std::map<std::string, int>& options) {
    // A search makes thousands of easy calls, on which preprocessing and these heuristics only cost time.
    solver_.configure("plain");
    for (const char* name : {"lucky", "walk", "rephase", "stabilize", "chrono", "profile", "phase"}) {
      set_up(name, 0);
    }
    set_up("forcephase", 1);
    // The few conflicts of a call should teach as much as they can, and what they teach should last.
    set_up("bumpreasondepth", 3);
    // Version 2.2 renamed this option.
    set_up(CaDiCaL::Solver::is_valid_option("restartmargin") ? "restartmargin" : "restartmarginfocused", 0);
    set_up("reduceint", 2000);
    set_up("quiet", 1);
    // Its other clock is a system call in each solve.
    set_up("realtime", 1);
    for (const auto& [name, setting] : options) solver_.set(name.c_str(), setting);
    solver_.connect_terminator(this);
    solver_.connect_learner(this);
  }

  /// Before the first clause.
  void write_drat(const std::filesystem::path& file) {
    set_up("binary", 0);
    if (!solver_.trace_proof(std::filesystem::absolute(file).c_str()))
      throw std::runtime_error("cannot write " + file.string());
  }

  void add_clause(std::span<const int> literals) override {
    for (const int literal : literals) solver_.add(literal);
    solver_.add(0);
  }
  Answer solve(std::span<const int> assumptions, const std::stop_token& stop) override {
    stop_ = &stop;
    for (const int literal : assumptions) solver_.assume(literal);
    return sat::answer_of(solver_.solve());
  }
  bool value(int variable) override { return solver_.val(variable) > 0; }
  bool failed(int assumption) override { return solver_.failed(assumption); }
  uint64_t conflicts_so_far() override { return conflicts_; }

 private:
  /// CaDiCaL ignores an option that it does not have. That costs only speed, so only the tests stop at it.
  void set_up(const char* name, int setting) {
    [[maybe_unused]] const bool known = solver_.set(name, setting);
    assert(known && "this version of CaDiCaL has every option of the set-up");
  }
  bool terminate() override { return stop_->stop_requested(); }
  /// It offers one clause for each conflict.
  bool learning(int /*size*/) override {
    ++conflicts_;
    return false;
  }
  void learn(int /*literal*/) override {}

  CaDiCaL::Solver solver_;
  const std::stop_token* stop_ = nullptr;
  uint64_t conflicts_ = 0;
};

std::unique_ptr<Cadical> make_cadical(const std::map<std::string, int>& options) {
  // CaDiCaL's constructor writes to a table of options that all its instances share.
  static std::mutex constructing;
  const std::lock_guard lock(constructing);
  return std::make_unique<Cadical>(options);
}

}  // namespace

std::unique_ptr<Solver> sat::cadical_with_drat(const std::filesystem::path& file) {
  std::unique_ptr<Cadical> solver = make_cadical({});
  solver->write_drat(file);
  return solver;
}

SolverFactory cadical_solver(const std::map<std::string, int>& options) {
  for (const auto& option : options) {
    if (!CaDiCaL::Solver::is_valid_option(option.first.c_str())) {
      throw InputError("CaDiCaL has no option '" + option.first + "'; `cadical --help` lists them");
    }
  }
  return [options] { return make_cadical(options); };
}

}  // namespace musper
