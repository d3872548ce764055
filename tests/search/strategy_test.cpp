#include "search/strategy.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include "api/task_parts.hpp"
#include "musper/musper.hpp"
#include "support/shell.hpp"

namespace musper::search {
namespace {

using testing::HasSubstr;

TaskOptions task_options(const std::vector<Feature>& features) {
  TaskOptions options;
  if (std::ranges::count(features, Feature::given_rules) > 0) options.given = {"f(A,B) :- p(B,A)."};
  return options;
}

/// A problem and options with just these features.
struct Setting {
  explicit Setting(const std::vector<Feature>& features)
      : task(Task::from_text(
            "p(a,b).",
            std::ranges::count(features, Feature::open_examples) > 0 ? "pos(f(a,_))." : "pos(f(a,b)).",
            "head_pred(f,2). body_pred(p,2). max_clauses(2).", task_options(features))) {
    for (const Feature feature : features) add(feature);
  }

  void add(Feature feature) {
    Space& space = problem.space;
    switch (feature) {
      case Feature::head_constants: space.constant_head = 1; break;
      case Feature::metarules: space.metarules.emplace_back(); break;
      case Feature::programs: space.recursion = true; break;
      case Feature::negated_inventions: space.negates_inventions = true; break;
      case Feature::targets_together: space.inputs_of_other_targets.push_back(1); break;
      case Feature::open_examples: break;
      case Feature::layered_outputs:
        space.max_layers = 1;
        space.target_inputs = 1;
        break;
      case Feature::avoiding_errors: problem.rejects_errors = true; break;
      case Feature::error_bounds:
        options.noisy = true;
        space.rule_bounds.most_negatives = 1;
        break;
      case Feature::hooks: space.predicates[0].traits.opening = Opening{.lazy = true}; break;
      case Feature::given_recursion: space.given = {{space.head(), {space.head()}}}; break;
      case Feature::given_rules: break;
      case Feature::noise: options.noisy = true; break;
      case Feature::join: options.join = true; break;
      case Feature::grow: options.grow = true; break;
      case Feature::all_optimal: options.all_optimal = true; break;
      case Feature::functional_test: options.functional_test = true; break;
      case Feature::rule_limit: options.rule_limit = 2; break;
    }
  }

  Task task;
  eval::Problem problem = task.parts().problems[0];
  LearnOptions options;
};

TEST(Strategy, ARefusalTakesAllItsFeatures) {
  for (const Refusal& refusal : refusals()) {
    const Setting all(refusal.features);
    EXPECT_THAT([&] { refuse_unsupported(all.problem, all.options); },
                testing::ThrowsMessage<InputError>(HasSubstr(std::string(refusal.reason))));
    for (const Feature spared : refusal.features) {
      std::vector<Feature> others = refusal.features;
      std::erase(others, spared);
      const Setting fewer(others);
      EXPECT_NO_THROW(refuse_unsupported(fewer.problem, fewer.options)) << refusal.reason;
    }
  }
}

TEST(Strategy, TheManualRepeatsEachRefusal) {
  std::string manual = read_text(testing_support::source_folder() / "docs/command-line.md").content;
  std::erase(manual, '`');
  for (const auto& [features, reason] : refusals()) {
    std::vector<std::string_view> others;
    std::ranges::transform(std::span(features).subspan(1), std::back_inserter(others), name_of);
    EXPECT_THAT(manual, HasSubstr(fmt::format("| {} | {} | {} |", name_of(features[0]),
                                              fmt::join(others, " under "), reason)));
  }
}

TEST(Strategy, EachRestrictionSwitchesOffWhatWouldBeOn) {
  for (const Restriction& restriction : restrictions()) {
    std::vector<Feature> features;
    if (restriction.technique == &Strategy::few_positives) features.push_back(Feature::noise);
    if (restriction.technique == &Strategy::join) features.push_back(Feature::join);
    if (restriction.technique == &Strategy::rule_choice) features.push_back(Feature::programs);
    const Setting without(features);
    features.push_back(restriction.feature);
    const Setting with(features);
    EXPECT_TRUE(Strategy::of(without.problem, without.options).*restriction.technique) << restriction.reason;
    EXPECT_FALSE(Strategy::of(with.problem, with.options).*restriction.technique) << restriction.reason;
  }
}

}  // namespace
}  // namespace musper::search
