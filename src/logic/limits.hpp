#pragma once

#include <cstddef>

/// What an input may not exceed. docs/task-files.md lists these for users.
namespace musper::limits {

inline constexpr int nesting = 1000;
inline constexpr int integer_bits = 1024;
inline constexpr int arity = 10;
inline constexpr int variables = 16;
inline constexpr int body = 64;
inline constexpr int rules = 32;
inline constexpr int predicates = 100'000;
inline constexpr size_t literals = 1'000'000;
inline constexpr size_t ground_bias = 5'000'000;
inline constexpr size_t derived_examples = 10'000'000;
inline constexpr size_t file_bytes = size_t{1} << 30U;

// docs/tables.md lists these.
inline constexpr size_t tables = 1000;
inline constexpr size_t table_columns = 20'000;
inline constexpr size_t table_cells = 500'000'000;
inline constexpr size_t classes = 1000;

}  // namespace musper::limits
