#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include "musper/musper.hpp"
#include "support/fired.hpp"
#include "support/richer.hpp"

namespace reference {

/// Learns with all, no and some pruning. Returns whether `wanted` is in the text of the answer.
inline bool expect_least_cost(Fired& fired, const musper::Task& task, musper::LearnOptions options,
                              const Prices& prices, int64_t least, size_t most_rules_proved,
                              std::string_view wanted) {
  std::string text;
  for (const char* pruning : {"none", "musp,bound", "dominance,batch,reducible,bk", "all"}) {
    options.pruning = musper::Pruning::parse(pruning);
    const musper::Result result = fired.learn(task, options);
    text = fmt::format("{}", fmt::join(result.program, "\n"));
    SCOPED_TRACE(fmt::format("--pruning {}\n{}", pruning, text));
    const int64_t cost = prices.cost(result.score.size, result.score.fn, result.score.fp);
    // A union of programs may beat everything that `optimal` ranges over.
    EXPECT_EQ(cost, result.program.size() > most_rules_proved ? std::min(cost, least) : least);
    EXPECT_LE(std::ssize(result.program), prices.most_rules);
    EXPECT_EQ(result.status,
              options.noisy || result.score.fn == 0 ? musper::Status::optimal : musper::Status::incomplete);
  }
  return text.find(wanted) != std::string::npos;
}

inline musper::LearnOptions with_noise(bool noisy) {
  musper::LearnOptions options;
  options.noisy = noisy;
  return options;
}

}  // namespace reference
