#pragma once

#include <gtest/gtest.h>

#include <array>

#include "api/learn.hpp"
#include "support/cluster.hpp"
#include "support/product.hpp"

namespace reference {

using musper::prune::Pruner;

/// Counts the searches in which each kind of pruning fires, and at its end fails the test if one of the
/// `wanted` never has. Agreeing with exhaustive search says nothing about such a one.
class Fired {
 public:
  Fired(std::initializer_list<Pruner> wanted) : wanted_(wanted) {}
  Fired(const Fired&) = delete;
  ~Fired() {
    if (testing::Test::HasFailure()) return;
    for (const Pruner pruner : wanted_) {
      EXPECT_GE(counts_.at(static_cast<size_t>(pruner)), quota(1))
          << "pruner " << static_cast<int>(pruner) << " of tally.hpp never fired";
    }
  }

  musper::Result learn(const musper::Task& task, musper::LearnOptions options) {
    options.cluster = cluster();
    musper::prune::Tally tally;
    musper::Result result = musper::learn(task, options, tally);
    add(tally);
    return result;
  }
  void add(const musper::prune::Tally& tally) {
    for (size_t at = 0; at < counts_.size(); ++at)
      counts_.at(at) += tally.has(static_cast<Pruner>(at)) ? 1 : 0;
  }

 private:
  std::vector<Pruner> wanted_;
  std::array<uint32_t, 64> counts_{};
};

}  // namespace reference
