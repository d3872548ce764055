#pragma once

#include "logic/space.hpp"
#include "task/files.hpp"

namespace musper {

/// What shapes the space besides the bias.
struct SpaceOverrides {
  std::optional<int> max_literals;
  bool no_singletons = false;
};

/// For `heads` of the bias's heads together, from number `head` on, over these background predicates. Throws
/// InputError if it is beyond the limits.
Space make_space(const TaskFiles& task, std::vector<Predicate> background, size_t head, size_t heads,
                 const SpaceOverrides& overrides);

const Given& given_of(const TaskFiles& task, size_t head);

}  // namespace musper
