// Plugs in PicoSAT, and checks on each task given that it finds the same optimal size as CaDiCaL.
#include <iostream>
#include <musper/musper.hpp>

extern "C" {
#include <picosat/picosat.h>
}

namespace {

class Picosat : public musper::Solver {
 public:
  Picosat() {
    picosat_set_global_default_phase(solver_, 0);
    picosat_set_interrupt(solver_, &stop_, [](void* stop) {
      return static_cast<std::stop_token*>(stop)->stop_requested() ? 1 : 0;
    });
  }
  ~Picosat() override { picosat_reset(solver_); }

  void add_clause(std::span<const int> literals) override {
    for (const int literal : literals) picosat_add(solver_, literal);
    picosat_add(solver_, 0);
  }
  Answer solve(std::span<const int> assumptions, const std::stop_token& stop) override {
    stop_ = stop;
    for (const int literal : assumptions) picosat_assume(solver_, literal);
    switch (picosat_sat(solver_, -1)) {
      case PICOSAT_SATISFIABLE: return Answer::satisfiable;
      case PICOSAT_UNSATISFIABLE: return Answer::unsatisfiable;
      default: return Answer::stopped;
    }
  }
  bool value(int variable) override { return picosat_deref(solver_, variable) > 0; }
  bool failed(int assumption) override { return picosat_failed_assumption(solver_, assumption) != 0; }

 private:
  PicoSAT* solver_ = picosat_init();
  std::stop_token stop_;
};

}  // namespace

int main(int argc, char** argv) try {
  musper::LearnOptions with_picosat;
  with_picosat.solver = [] { return std::make_unique<Picosat>(); };
  bool same = true;
  for (const std::string& folder : std::vector<std::string>(argv + 1, argv + argc)) {
    const auto task = musper::Task::load(musper::TaskPaths::in(folder));
    const int usual = musper::learn(task).score.size;
    const int plugged = musper::learn(task, with_picosat).score.size;
    std::cout << folder << ": size " << usual << " with CaDiCaL, " << plugged << " with PicoSAT\n";
    same = same && usual == plugged;
  }
  return same ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
