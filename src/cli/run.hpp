#pragma once

#include <string>
#include <vector>
#include "musper/options.hpp"

namespace musper::cli {

using Arguments = std::vector<std::string>;

namespace exit_status {
inline constexpr int ok = 0;
inline constexpr int failure = 1;
inline constexpr int bad_input = 2;
inline constexpr int interrupted = 130;
}  // namespace exit_status

/// What musper-mpi adds to the command line.
struct Ranks {
  search::Cluster* cluster = nullptr;
  /// They go before the user's flags.
  Arguments defaults = {};
};

/// Runs the command line, less the program's name, and returns the exit status.
int run(Arguments arguments, const Ranks& ranks = {});

// The commands. They throw InputError.
int run_learn(const Arguments& arguments, const Ranks& ranks);
int run_predict(const Arguments& arguments);
int run_test(const Arguments& arguments);
int run_cv(const Arguments& arguments);
int run_explain(const Arguments& arguments);
int run_list(const Arguments& arguments);
int run_cnf(const Arguments& arguments);
int run_decode(const Arguments& arguments);
int run_bench(const Arguments& arguments);

}  // namespace musper::cli
