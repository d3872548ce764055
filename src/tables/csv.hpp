#pragma once

#include "tables/dataset.hpp"

namespace musper::tables {

/// Finds the separator and the header, and leaves out titles, empty rows, repeated headers and footers.
/// Throws InputError or Cancelled.
RawTable read_csv(std::string name, const Source& source, Warnings& warnings, const std::stop_token& stop);

/// Appends a cell, quoted if it must be. A text that a spreadsheet would run as a formula gets a leading `'`.
void append_csv_cell(std::string& line, std::string_view cell);

}  // namespace musper::tables
