#include "eval/homomorphism.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "api/task_parts.hpp"
#include "support/product.hpp"

namespace reference {
namespace {

/// By trying every map of the constants.
bool has_homomorphism_without(const SmallTask& task, size_t left_out) {
  return std::ranges::any_of(tuples(constants), [&](const Tuple& map) {
    const auto image = [&](Tuple tuple) {
      for (int& value : tuple) value = map[value];
      return tuple;
    };
    for (size_t at = 0; at < task.target; ++at) {
      const std::set<Tuple>& facts = task.predicates[at].facts;
      if (at != left_out &&
          !std::ranges::all_of(facts, [&](const Tuple& fact) { return facts.contains(image(fact)); }))
        return false;
    }
    return std::ranges::any_of(task.positives, [&](const Tuple& positive) {
      return std::ranges::count(task.negatives, image(positive)) > 0;
    });
  });
}

TEST(Homomorphisms, AreFoundJustWhereThereAreAny) {
  std::array<uint32_t, 2> outcomes{};
  for (uint32_t seed = 0; seed < seeds(200); ++seed) {
    const SmallTask task = random_task(seed, Flavour::closed_world);
    const musper::Task loaded = load(task);
    const musper::eval::Problem& problem = loaded.parts().problems[0];
    if (!problem.background.has_only_tables) continue;
    musper::eval::HomomorphismSearch search(problem, 1'000'000);
    for (musper::PredicateId id = 0; id < task.target; ++id) {
      const bool exists = has_homomorphism_without(task, id);
      EXPECT_EQ(search.finds_one_without(id), exists) << describe(task, seed);
      EXPECT_FALSE(musper::eval::HomomorphismSearch(problem, 0).finds_one_without(id));
      ++outcomes.at(exists ? 1 : 0);
    }
  }
  EXPECT_GE(std::ranges::min(outcomes), quota(30));
}

}  // namespace
}  // namespace reference
