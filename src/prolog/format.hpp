#pragma once

#include <string>

#include "prolog/machine.hpp"

namespace musper::prolog {

/// Appends what format/2 prints to `out`, whose last line gives the starting column. Raises Prolog's errors.
void append_formatted(Machine& m, Cell pattern, Cell arguments, std::string& out);

}  // namespace musper::prolog
