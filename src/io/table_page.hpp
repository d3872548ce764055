#pragma once

#include "musper/tables.hpp"

namespace musper::io {

/// One HTML page with no script, which loads nothing: the rules, the confusion matrix, and how the columns
/// were read.
std::string table_page(const LearnedClassifier& learned);

}  // namespace musper::io
