#pragma once

#include <map>

#include "cli/flags.hpp"
#include "io/output_file.hpp"
#include "musper/options.hpp"

namespace musper::cli {

/// The flags of `musper TASK`, not yet parsed.
Flags learn_flags();

/// All but the callbacks, the stop token and the output streams. Throws InputError.
LearnOptions learn_options(const Flags& flags);
/// The one in those options. It reads none of the files that the arguments name, but for an IPASIR library.
SolverFactory solver_for(Arguments arguments);

/// The flags given that only Popper has a use for.
std::vector<std::string> idle_flags(const Flags& flags);

/// Replaces -v, -vv, -vvv and --debug by a level.
int take_verbosity(Arguments& arguments);

// The parts of those flags that `musper cv` shares.
void add_search_flags(Flags& flags);
po::options_description_easy_init add_solver_flags(po::options_description_easy_init add);
void add_idle_flags(Flags& flags);

/// By the name of their flag.
using OutputFiles = std::map<std::string, io::OutputFile>;

/// Throws InputError if one cannot be written, or is a file of the task.
OutputFiles open_outputs(const Flags& flags);
OutputFiles open_outputs(const Flags& flags, const std::vector<std::filesystem::path>& inputs);

}  // namespace musper::cli
