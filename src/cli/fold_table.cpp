#include "cli/fold_table.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/solution_block.hpp"

namespace musper::cli {
namespace {

std::string table_row(std::string_view name, const std::array<std::string, 5>& cells,
                      std::string_view status = "") {
  return fmt::format("{:<16} {:>9}{}{}\n", name, fmt::join(cells, " "), status.empty() ? "" : "  ", status);
}

std::array<std::string, 5> cells_of(const std::array<std::optional<double>, 5>& figures, int size_decimals) {
  return {io::figure(figures[0]), io::figure(figures[1]), io::figure(figures[2]),
          io::figure(figures[3], size_decimals), io::figure(figures[4], 2)};
}

}  // namespace

std::string fold_heading(const std::string& size) {
  return table_row("fold", {"accuracy", "balanced", "F1", size, "seconds"}, "status");
}

std::string fold_row(std::string_view name, const std::array<std::optional<double>, 5>& figures,
                     Status status) {
  return table_row(name, cells_of(figures, 0), to_string(status));
}

std::string summary_rows(const std::array<Estimate, 5>& estimates) {
  std::array<std::optional<double>, 5> means;
  std::array<std::optional<double>, 5> errors;
  std::ranges::transform(estimates, means.begin(), &Estimate::mean);
  std::ranges::transform(estimates, errors.begin(), &Estimate::standard_error);
  return table_row("mean", cells_of(means, 1)) + table_row("standard error", cells_of(errors, 1));
}

}  // namespace musper::cli
