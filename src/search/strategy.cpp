#include "search/strategy.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "anytime/anytime.hpp"
#include "musper/error.hpp"

namespace musper::search {
namespace {

bool has(Feature feature, const eval::Problem& problem, const LearnOptions& options) {
  const Space& space = problem.space;
  switch (feature) {
    case Feature::head_constants: return space.constant_head != 0;
    case Feature::metarules: return !space.metarules.empty();
    case Feature::programs: return space.has_programs();
    case Feature::negated_inventions: return space.negates_inventions;
    case Feature::targets_together: return space.has_other_targets();
    case Feature::open_examples: return problem.files.has_open_examples;
    case Feature::layered_outputs:
      return space.max_layers < (options.grow ? limits::body : space.max_body) &&
             space.target_inputs != space.head().vars();
    case Feature::avoiding_errors: return problem.rejects_errors;
    case Feature::error_bounds: return options.noisy && space.rule_bounds.limits_errors();
    case Feature::hooks: return problem.has_hooks();
    case Feature::given_recursion: return space.has_given_recursion();
    case Feature::given_rules:
      return std::ranges::any_of(problem.files.given, [](const Given& own) { return !own.lowered.empty(); });
    case Feature::noise: return options.noisy;
    case Feature::join: return options.join;
    case Feature::grow: return options.grow;
    case Feature::all_optimal: return options.all_optimal;
    case Feature::functional_test: return options.functional_test;
    case Feature::rule_limit: return options.rule_limit.has_value();
  }
  return false;
}

}  // namespace

std::string_view name_of(Feature feature) {
  switch (feature) {
    case Feature::head_constants: return "a # in Aleph's modeh";
    case Feature::metarules: return "metarules";
    case Feature::programs: return "recursion or invention";
    case Feature::negated_inventions: return "enable_nepi";
    case Feature::targets_together: return "a head_pred that others call";
    case Feature::open_examples: return "examples with variables";
    case Feature::layered_outputs: return "Aleph's setting i and outputs in the head";
    case Feature::avoiding_errors: return "a search that avoids errors";
    case Feature::error_bounds: return "a bound on each rule's errors";
    case Feature::hooks: return "prune/1, false/0 or lazy_evaluate";
    case Feature::given_recursion: return "given rules that are recursive";
    case Feature::given_rules: return "given rules";
    case Feature::noise: return "--noisy";
    case Feature::join: return "--join";
    case Feature::grow: return "--grow";
    case Feature::all_optimal: return "--all-opt";
    case Feature::functional_test: return "--functional-test";
    case Feature::rule_limit: return "--rule-limit";
  }
  return "";
}

std::span<const Restriction> restrictions() {
  using enum Feature;
  constexpr std::string_view by_negatives = "it judges a rule by the negatives alone";
  constexpr std::string_view shorter_rule = "the shorter rule that it points to need not be an instance";
  constexpr std::string_view guards = "a guard against errors excludes no negative, and is still of use";
  constexpr std::string_view one_union = "it speaks of one best union of rules";
  constexpr std::string_view ground_rows = "a table's rows are for ground examples";
  constexpr std::string_view hooked = "a shorter rule may be rejected, or get other constants";
  constexpr std::string_view other_goals = "a rule then serves other goals than the examples";
  static constexpr std::array table = std::to_array<Restriction>({
      {head_constants, &Strategy::beam, "the beam puts no constants in a head"},
      {metarules, &Strategy::bk, shorter_rule},
      {metarules, &Strategy::reducible, shorter_rule},
      {metarules, &Strategy::batch, shorter_rule},
      {metarules, &Strategy::beam, "the beam knows no templates"},
      {avoiding_errors, &Strategy::bk, guards},
      {avoiding_errors, &Strategy::reducible, guards},
      {avoiding_errors, &Strategy::batch, guards},
      {avoiding_errors, &Strategy::beam, guards},
      {avoiding_errors, &Strategy::join, guards},
      {hooks, &Strategy::bk, hooked},
      {hooks, &Strategy::reducible, hooked},
      {hooks, &Strategy::batch, hooked},
      {hooks, &Strategy::anytime, hooked},
      {given_recursion, &Strategy::reducible, other_goals},
      {given_recursion, &Strategy::batch, other_goals},
      {given_recursion, &Strategy::anytime, other_goals},
      {open_examples, &Strategy::batch, ground_rows},
      {open_examples, &Strategy::beam, ground_rows},
      {functional_test, &Strategy::batch, by_negatives},
      {functional_test, &Strategy::beam, by_negatives},
      {targets_together, &Strategy::beam, "the beam grows rules for one target"},
      {programs, &Strategy::dual_bound, one_union},
      {programs, &Strategy::few_positives, one_union},
      {all_optimal, &Strategy::dual_bound, one_union},
      {all_optimal, &Strategy::few_positives, one_union},
      {join, &Strategy::few_positives, "joined rules would still be left to search"},
      {rule_limit, &Strategy::few_positives, "its cores know no limit on rules"},
      {rule_limit, &Strategy::rule_choice, "its cover knows no limit on rules"},
      {noise, &Strategy::rule_choice, "the best program need not entail just the positives"},
      {join, &Strategy::rule_choice, "joined rules would still be left to search"},
      {all_optimal, &Strategy::rule_choice, one_union},
      {functional_test, &Strategy::rule_choice, by_negatives},
      {hooks, &Strategy::rule_choice, hooked},
      {avoiding_errors, &Strategy::rule_choice, guards},
      {given_rules, &Strategy::rule_choice, "the examples that they entail have left the problem"},
      {targets_together, &Strategy::rule_choice, "it serves each of them alone"},
  });
  return table;
}

std::vector<Refusal> refusals() {
  using enum Feature;
  return {
      {{join, all_optimal}, "only one of the parts that entail the same examples is kept"},
      {{join, functional_test}, "a joined rule is judged by the examples that its parts entail"},
      {{join, negated_inventions}, "a part's inventions would need the other parts to bind their arguments"},
      {{join, targets_together}, "a part has one head"},
      {{join, metarules}, "a joined rule is no instance of one"},
      {{join, layered_outputs}, "a part would not know at which layer the others bind those"},
      {{join, error_bounds}, "a better part may take a joined rule past the bound; --noisy lifts it"},
      {{join, hooks}, "they are asked about whole rules"},
      {{join, given_rules, programs}, "a recursive part gets a name of its own, which they do not define"},
      {{given_rules, targets_together}, "they are added to the programs of one target"},
      {{given_recursion, negated_inventions},
       "the pruning for negation takes the target's rules to be all that there are"},
      {{grow, metarules}, "they fix a rule's length and variables"},
      {{rule_limit, join, programs}, "the rules of a recursive part are not counted"},
  };
}

void refuse_unsupported(const eval::Problem& problem, const LearnOptions& options) {
  for (const auto& [features, reason] : refusals()) {
    if (!std::ranges::all_of(features, [&](Feature feature) { return has(feature, problem, options); }))
      continue;
    std::vector<std::string_view> others;
    std::ranges::transform(std::span(features).subspan(1), std::back_inserter(others), name_of);
    throw InputError(fmt::format("{} is not supported together with {}: {}", name_of(features[0]),
                                 fmt::join(others, " under "), reason));
  }
}

bool Aim::has_room(const Space& space, const Shape& shape) const {
  std::vector<int> missing = least_sizes;
  for (size_t target = 0; target < missing.size(); ++target) {
    for (const Slot& slot : shape) {
      const PredicateId head = slot.head.predicate();
      if (head == space.target + target || !space.is_target(head)) missing[target] -= 1 + slot.body;
    }
  }
  return std::ranges::all_of(missing, [](int literals) { return literals <= 0; });
}

Strategy Strategy::of(const eval::Problem& problem, const LearnOptions& options) {
  const Pruning& pruning = options.pruning;
  const Space& space = problem.space;
  Strategy strategy{.bk = pruning.bk,
                    .reducible = pruning.reducible,
                    .batch = pruning.batch,
                    .beam = options.anytime,
                    .anytime = options.anytime,
                    // A rule whose sum and threshold lie in different parts is no conjunction of parts, which
                    // Joining relies on.
                    .dual_bound = pruning.bound && !options.noisy && !(options.join && space.has_sums()),
                    .few_positives = pruning.bound && options.noisy,
                    .rule_choice = pruning.batch && pruning.bound && problem.background.has_only_tables &&
                                   space.recursion && space.has_programs() &&
                                   problem.files.bias.constraints.empty() &&
                                   space.rule_bounds.least_positives == 1,
                    .staggered = pruning.bound && space.has_programs() && space.shortest_body() > 0,
                    .join = options.join};
  for (const Restriction& restriction : restrictions()) {
    if (has(restriction.feature, problem, options)) strategy.*restriction.technique = false;
  }
  strategy.beam = strategy.beam && strategy.anytime;
  strategy.anytime =
      strategy.beam || (strategy.anytime && anytime::Anytime::grows_programs(problem, options));
  return strategy;
}

}  // namespace musper::search
