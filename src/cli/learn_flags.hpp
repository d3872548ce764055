#pragma once

#include "cli/flags.hpp"
#include "musper/options.hpp"

namespace musper::cli {

/// The flags of `musper TASK`, not yet parsed.
Flags learn_flags();

/// All but the callbacks, the stop token and the output streams. Throws InputError.
LearnOptions learn_options(const Flags& flags);

/// The flags given that only Popper has a use for.
std::vector<std::string> idle_flags(const Flags& flags);

/// Replaces -v, -vv, -vvv and --debug by a level.
int take_verbosity(Arguments& arguments);

}  // namespace musper::cli
