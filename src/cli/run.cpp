#include "cli/run.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <csignal>
#include <filesystem>
#include <iostream>

#include "io/standard_streams.hpp"
#include "musper/error.hpp"

namespace musper::cli {
namespace {

struct Command {
  std::string_view name;
  int (*run)(const Arguments&);
};

int dispatch(Arguments& arguments, const Ranks& ranks) {
  constexpr std::array<Command, 8> commands = {{{"predict", run_predict},
                                                {"test", run_test},
                                                {"cv", run_cv},
                                                {"explain", run_explain},
                                                {"list", run_list},
                                                {"cnf", run_cnf},
                                                {"decode", run_decode},
                                                {"bench", run_bench}}};
  for (const Command& command : commands) {
    if (arguments.empty() || arguments[0] != command.name) continue;
    // A task folder may have a command's name. It is meant if only flags follow.
    std::error_code ignored;
    const bool is_task = exists(std::filesystem::path(command.name) / "bias.pl", ignored);
    if (is_task && (arguments.size() == 1 || arguments[1].starts_with('-'))) break;
    if (ranks.cluster != nullptr)
      throw InputError(fmt::format("musper-mpi only learns; run musper {}", command.name));
    arguments.erase(arguments.begin());
    return command.run(arguments);
  }
  return run_learn(arguments, ranks);
}

}  // namespace

int run(Arguments arguments, const Ranks& ranks) {
  // A closed pipe must not end the run before its files are written.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  io::reserve_standard_streams();
  try {
    const int status = dispatch(arguments, ranks);
    if (std::cout.flush() || errno == EPIPE) return status;
    std::cerr << "error: cannot write to standard output\n";
  } catch (const InputError& error) {
    std::cerr << "error: " << error.what() << '\n';
    return exit_status::bad_input;
  } catch (const std::bad_alloc&) {
    std::cerr << "error: out of memory\n";
  } catch (const std::exception& error) {
    std::cerr << "error: " << error.what() << '\n';
  }
  return exit_status::failure;
}

}  // namespace musper::cli
