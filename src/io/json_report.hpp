#pragma once

#include "musper/cross_validation.hpp"
#include "musper/observer.hpp"
#include "musper/stages.hpp"
#include "musper/tables.hpp"

namespace musper::io {

/// The version of the JSON reports. Later versions may add members, but never change or drop one.
inline constexpr int report_format = 1;

std::string json_report(const Result& result, bool noisy);
std::string json_report(const TestReport& report);
std::string json_report(const CrossValidation& all);

/// One line of `--trace`.
std::string json_line(const LoopStep& step);
// For tables.
std::string json_report(const LearnedClassifier& learned);
std::string json_report(const Confusion& confusion);
std::string json_report(const TableCrossValidation& all);

}  // namespace musper::io
