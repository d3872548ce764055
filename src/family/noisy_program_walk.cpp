#include "family/noisy_program_walk.hpp"

#include <deque>

#include "logic/canonical.hpp"
#include "logic/membership.hpp"
#include "logic/tuning.hpp"

namespace musper::family {

using eval::ProofGraph;
using eval::TestSet;

ProgramChoice::Result NoisyProgramWalk::run() {
  std::deque<ProofGraph> graphs;
  const size_t all = problem_.positives.size() + problem_.negatives.size();
  size_t begun = 0;
  size_t bytes = 0;
  const auto evaluate = [&](const eval::ExampleSet& examples, Graphs& entailed) {
    for (size_t example = 0; example < examples.size(); ++example, ++begun) {
      // It gives up as soon as the examples so far show that the steps will not last for all.
      if (steps() / (begun + tuning::first_look) > most_steps_ / all) return false;
      std::optional<ProofGraph> graph = proofs_of(examples, example);
      if (!graph) return false;
      if (graph->size() == 0) continue;
      bytes += graph->bytes();
      if (bytes > problem_.memory.family) return false;
      entailed.push_back(&graphs.emplace_back(std::move(*graph)));
    }
    return true;
  };
  Graphs positives;
  Graphs negatives;
  if (!evaluate(problem_.positives, positives)) return {};
  Node root{{}, {}, tests_.open()};
  root.live.reset(0);
  weigh_positives(root, positives);
  // The negatives need not be tried on the tests that lose too many positives.
  tests_.keep_only(root.live);
  const bool exhausted = evaluate(problem_.negatives, negatives) && visit(positives, negatives, root.live);
  return {exhausted && !cheapest_ ? any_size : 0, std::move(cheapest_)};
}

int64_t NoisyProgramWalk::cost(int tests, size_t tp, size_t fp) const {
  return -objective_.saving(static_cast<int>(tp) - static_cast<int>(problem_.positives.size()),
                            static_cast<int>(fp), size_of(program_) + tests);
}

void NoisyProgramWalk::weigh_positives(Node& node, const Graphs& positives) {
  for (const ProofGraph* const graph : positives) {
    charge(*graph);
    const TestSet survived = graph->survived(chosen_);
    if (!survived.test(0)) continue;
    node.positives.push_back(graph);
    (node.live - survived).for_each([&](size_t test) { ++node.lost[test]; });
  }
  TestSet(node.live).for_each([&](size_t test) {
    if (cost(1, node.positives.size() - node.lost[test], 0) > most_cost_) node.live.reset(test);
  });
}

void NoisyProgramWalk::weigh_negatives(Node& node, const Graphs& negatives) {
  for (const ProofGraph* const graph : negatives) {
    charge(*graph);
    TestSet passed = graph->passed_by_a_proof(chosen_);
    if (!passed.test(0)) continue;
    node.negatives.push_back(graph);
    if (!node.live.subset_of(passed)) {
      charge(*graph);
      (node.live - passed).for_each([&](size_t test) { ++node.broken[test]; });
      (node.live - graph->survived(chosen_)).for_each([&](size_t test) { ++node.kept_out[test]; });
    }
    node.passed.push_back(std::move(passed));
  }
}

// Of k live tests, one loses at least the k-th fewest positives, and together they break no more proofs than
// the k that break the most.
bool NoisyProgramWalk::may_lead_to_solution(const Node& node) const {
  std::vector<int> lost;
  std::vector<int> broken;
  node.live.for_each([&](size_t test) {
    lost.push_back(node.lost[test]);
    broken.push_back(node.broken[test]);
  });
  std::ranges::sort(lost);
  std::ranges::sort(broken, std::greater());
  const auto unavoidable =
      std::ranges::count_if(node.passed, [&](const TestSet& passed) { return node.live.subset_of(passed); });
  auto left = std::ssize(node.negatives);
  const auto room = std::min<ptrdiff_t>(std::ssize(lost), problem_.space.max_literals - size_of(program_));
  for (int tests = 1; tests <= room; ++tests) {
    left = std::max(unavoidable, left - broken[tests - 1]);
    if (cost(tests, node.positives.size() - lost[tests - 1], left) <= most_cost_) return true;
  }
  return false;
}

bool NoisyProgramWalk::visit(const Graphs& positives, const Graphs& negatives, TestSet live) {
  throw_if_stopped(tester_.oracle().stop());
  if (is_out_of_steps()) return false;
  Node node{{}, {}, std::move(live)};
  weigh_positives(node, positives);
  weigh_negatives(node, negatives);
  if (const int64_t own = cost(0, node.positives.size(), node.negatives.size());
      own <= most_cost_ && !objection_to(problem_.space, canonical(program_))) {
    cheapest_ = program_;
    most_cost_ = own - 1;
  }
  const auto cost_with = [&](size_t test) {
    return cost(1, node.positives.size() - node.lost[test], node.negatives.size() - node.kept_out[test]);
  };
  std::vector<size_t> order;
  node.live.for_each([&](size_t test) { order.push_back(test); });
  std::ranges::stable_sort(order, {}, cost_with);
  for (const size_t test : order) {
    steps_ += 10 * order.size() + node.negatives.size();
    if (!may_lead_to_solution(node)) break;
    // The programs with this test are settled here, so the later branches do without it.
    node.live.reset(test);
    if (cost(1, node.positives.size() - node.lost[test], 0) > most_cost_ || !push(test)) continue;
    const bool exhausted = visit(node.positives, node.negatives, node.live);
    pop();
    if (!exhausted) return false;
  }
  return true;
}

}  // namespace musper::family
