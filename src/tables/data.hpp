#pragma once

#include "logic/bitset.hpp"
#include "musper/tables.hpp"
#include "tables/links.hpp"
#include "tables/model.hpp"

namespace musper::tables {

inline constexpr uint32_t no_class = UINT32_MAX;

/// A dataset's values and links, numbered as a schema has them.
struct Data {
  Schema schema;
  /// By table. What no rule needs may be empty.
  std::vector<size_t> rows;
  std::vector<std::vector<Column>> columns;
  /// By link.
  std::vector<RowMap> parents;
  std::vector<std::string> classes;
  /// Of each row of the target table, or `no_class`.
  std::vector<uint32_t> labels;
  /// The target table's position in the dataset.
  size_t source = 0;
};

/// Works out how each column is read and how the tables are linked. Throws InputError or Cancelled.
Data data_to_learn_from(const Dataset& dataset, const TableOptions& options, Warnings& warnings,
                        const std::stop_token& stop);

/// Each includes those before it.
enum class Needs : uint8_t { rules, labels, everything };

/// Reads a dataset as the model says. Classes that the model lacks follow its own. Throws InputError or
/// Cancelled.
Data data_for(const Model& model, const Dataset& dataset, Needs needs, Warnings& warnings,
              const std::stop_token& stop);

}  // namespace musper::tables
