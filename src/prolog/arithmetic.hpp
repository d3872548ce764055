#pragma once

#include <optional>
#include <string>

#include "prolog/machine.hpp"

namespace musper::prolog {

/// The value of an expression, as is/2 has it.
Term evaluate(Machine& m, Cell expression);

/// Why the arithmetic function is refused, if it is. Any other that the engine lacks is a type error, as it
/// is in SWI-Prolog.
std::optional<std::string> unsupported_function(std::string_view name, uint32_t arity);

}  // namespace musper::prolog
