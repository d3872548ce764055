// Cubes and empty slots each leave out part of a shape, which is checked here against all its models.
#include <gtest/gtest.h>

#include <set>

#include "api/task_parts.hpp"
#include "encode/generator.hpp"
#include "search/empty_slots.hpp"
#include "search/shape_bias.hpp"
#include "support/exhaustive.hpp"
#include "support/product.hpp"

namespace musper {
namespace {

using reference::Flavour;

encode::Generator generator_for(search::Regions& regions, const prune::Job& job,
                                const encode::Cube& cube = {}) {
  const prune::ShapeBias& bias = regions.bias_of(job.shape);
  return {cadical_solver(), regions.space_of(job), job.shape, bias.constraints, bias.droppable, {}, cube};
}

void collect(encode::Generator& generator, std::set<Program>& hypotheses) {
  while (const std::optional<Program> hypothesis = generator.next(limits::body))
    hypotheses.insert(canonical(*hypothesis));
}

TEST(Cubes, TheTwoHalvesHoldEveryHypothesis) {
  uint32_t by_types = 0;
  for (uint32_t seed = 0; seed < reference::seeds(150) && !HasFailure(); ++seed) {
    const reference::SmallTask small = random_task(seed, seed % 3 == 0 ? Flavour::recursion : Flavour::rules);
    SCOPED_TRACE(describe(small, seed));
    const Task task = load(small);
    const eval::Problem& problem = task.parts().problems[0];
    const std::vector<Shape> shapes = search::shapes_of_size(problem, small.recursion ? 5 : 3);
    if (shapes.empty()) continue;
    search::Regions regions(problem, {});
    const prune::Job job{shapes.back(), prune::Role::disjunct, 0};
    std::set<Program> all;
    encode::Generator whole = generator_for(regions, job);
    collect(whole, all);
    encode::Splitter splitter;
    for (const Program& hypothesis : all) splitter.note(problem.space, hypothesis);
    const std::optional<encode::Question> question = splitter.question({});
    if (!question) continue;
    by_types += question->kind == encode::Question::Kind::type ? 1 : 0;
    // One half is built for its cube, and the other is narrowed to its own afterwards.
    for (const bool answer : {false, true}) {
      encode::Generator built = generator_for(regions, job, {{*question, answer}});
      encode::Generator narrowed = generator_for(regions, job);
      narrowed.decide(*question, !answer);
      std::set<Program> halves;
      collect(built, halves);
      collect(narrowed, halves);
      EXPECT_TRUE(halves == all);
    }
  }
  EXPECT_GE(by_types, reference::quota(8));
}

TEST(EmptySlots, OnlyShapesWithoutAHypothesisAreLeftOut) {
  uint32_t left_out = 0;
  for (uint32_t seed = 0; seed < reference::seeds(150) && !HasFailure(); ++seed) {
    const reference::SmallTask small = random_task(seed, Flavour::recursion);
    if (small.constraints.empty()) continue;
    SCOPED_TRACE(describe(small, seed));
    const Task task = load(small);
    const eval::Problem& problem = task.parts().problems[0];
    search::Regions regions(problem, {});
    search::EmptySlots empty_slots(regions);
    LearnOptions options;
    options.solver = cadical_solver();
    for (int size = 5; size <= 8; ++size) {
      std::vector<prune::Job> all;
      for (const Shape& shape : problem.space.program_shapes(size, true))
        all.push_back({shape, prune::Role::disjunct, size});
      std::vector<prune::Job> kept = all;
      empty_slots.sift(kept, search::ConstraintStore(0), options);
      for (const prune::Job& job : all) {
        if (std::ranges::count(kept, job.shape, &prune::Job::shape) > 0) continue;
        EXPECT_FALSE(generator_for(regions, job).may_have_next());
        ++left_out;
      }
    }
  }
  EXPECT_GE(left_out, reference::quota(50));
}

}  // namespace
}  // namespace musper
