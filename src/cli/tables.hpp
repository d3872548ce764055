// The commands, where the task is a table or a database. They throw InputError.
#pragma once

#include "cli/learn_flags.hpp"

namespace musper::cli {

/// Those that say what to learn from tables.
po::options_description_easy_init add_table_flags(Flags& flags);

/// Whether the parsed flags are for tables. If not, throws InputError for a flag that only tables take.
bool is_for_tables(const Flags& flags);

int learn_from_tables(const Flags& flags);
int cross_validate_tables(const Flags& flags);
int test_on_tables(const Flags& flags);
int explain_on_tables(const Flags& flags);

}  // namespace musper::cli
