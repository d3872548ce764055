#pragma once

#include <mutex>
#include "search/shape_bias.hpp"

namespace musper::search {

/// What a job's plain data stands for: the space of its region, and the bias's constraints on its shape.
class Regions {
 public:
  Regions(const eval::Problem& problem, std::stop_token stop)
      : biases_(problem, std::move(stop)),
        rules_(problem.space.of_skeletons()),
        programs_(rules_.unfolded()),
        joins_only_(problem.plain_space()),
        parts_(rules_.of_parts()) {
    // A constraint of the bias may admit a body and not its pieces.
    parts_.unsplit = problem.files.bias.constraints.empty();
  }

  [[nodiscard]] const Space& space_of(const prune::Job& job) const {
    if (job.region == prune::Region::all) return job.shape.size() > 1 ? programs_ : rules_;
    return job.region == prune::Region::parts ? parts_ : joins_only_;
  }
  /// Throws InputError or Cancelled.
  const ShapeBias& bias_of(const Shape& shape) {
    const std::lock_guard lock(access_);
    return biases_.of(shape);
  }

 private:
  std::mutex access_;
  ShapeBiases biases_;
  Space rules_;
  /// Filling a skeleton is quicker than a call of the solver for each value, so programs have no folded
  /// literals.
  Space programs_;
  Space joins_only_;
  Space parts_;
};

}  // namespace musper::search
