// musper-mpi: rank 0 runs the command line, and the others help its searches.
#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <thread>

#include "cli/learn_flags.hpp"
#include "cli/run.hpp"
#include "io/standard_streams.hpp"
#include "io/start_up.hpp"
#include "mpi/helper.hpp"
#include "mpi/leader.hpp"

namespace {

using namespace musper;

/// The ranks on a machine share its cores.
cli::Arguments default_flags(const mpi::Link& link) {
  const size_t neighbours = link.ranks_on_this_machine();
  const size_t threads =
      std::clamp<size_t>(std::thread::hardware_concurrency() / neighbours, 1, link.cores()[0]);
  return {fmt::format("--threads={}", threads)};
}

}  // namespace

int main(int argc, char** argv) try {
  const cli::Arguments arguments(argv + 1, argv + argc);
  io::prepare_heap();
  io::reserve_standard_streams();
  mpi::Link link;
  if (link.rank() == 0) {
    mpi::Leader leader(link);
    return cli::run(arguments, {&leader, default_flags(link)});
  }
  // Some solvers print.
  const io::DivertedOutput diverted;
  try {
    mpi::help(link, [&] { return cli::solver_for(arguments); });
  } catch (const std::exception& error) {
    std::cerr << "error: on rank " << link.rank() << ": " << error.what() << '\n';
    mpi::Link::abort(cli::exit_status::failure);
  }
  return cli::exit_status::ok;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return cli::exit_status::failure;
}
