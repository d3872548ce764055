// The table that `musper cv` prints. Its figures are accuracy, balanced accuracy, F1, size and seconds.
#pragma once

#include <array>

#include "musper/cross_validation.hpp"

namespace musper::cli {

/// `size` names what the fourth figure counts.
std::string fold_heading(const std::string& size);
std::string fold_row(std::string_view name, const std::array<std::optional<double>, 5>& figures,
                     Status status);
/// The mean and its standard error.
std::string summary_rows(const std::array<Estimate, 5>& estimates);

}  // namespace musper::cli
