#pragma once

#include "prolog/image.hpp"
#include "prolog/operators.hpp"

namespace musper::prolog {

/// The clauses of a file in library/.
std::vector<LibraryClause> parse_library_file(std::string_view name, TermStore& terms,
                                              const Operators& syntax);

/// Those of all the files that need no `use_module`.
std::vector<LibraryClause> parse_autoloaded_files(TermStore& terms);

}  // namespace musper::prolog
