// What the command line prints of a classifier.
#pragma once

#include "musper/tables.hpp"

namespace musper::io {

/// The numbered rules, each with its support and precision.
std::string rules_text(const std::vector<ClassRule>& rules);
/// The same, and a line that sums them up.
std::string rules_text(const LearnedClassifier& learned);

/// How each column was read, and the links.
std::string reading_text(const Classifier& classifier);

/// The accuracy, and each class's precision and recall.
std::string scores_text(const Confusion& confusion);

}  // namespace musper::io
