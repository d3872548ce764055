#pragma once

#include "tables/data.hpp"

namespace musper::tables {

struct LearnedList {
  Model model;
  Status status = Status::optimal;
  std::vector<std::string> notes = {};
  Statistics statistics = {};
};

/// Learns from the `training` rows of the target table, which must have labels. The list is built from its
/// end: the commonest class is the default, and the rules for each rarer class go in front. Of the two
/// commonest, either may be the default. A stop ends it with the rules so far.
LearnedList learn_rule_list(const Data& data, const Bitset& training, int max_body,
                            const LearnOptions& options);

}  // namespace musper::tables
