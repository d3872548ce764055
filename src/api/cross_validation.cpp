#include "musper/cross_validation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "api/estimate.hpp"
#include "api/folds.hpp"
#include "musper/stages.hpp"

namespace musper {
namespace {

/// Reads the task afresh, with some of its examples.
using Loader = std::function<Task(const LoadOptions&)>;

/// Only examples in a file can have folds beside them.
std::vector<Split> choose_splits(const Loader& load, const TaskPaths& paths,
                                 const LearnOptions& learn_options, const CrossValidationOptions& options) {
  constexpr int usual_folds = 10;
  Warnings warnings;
  std::vector<Split> splits =
      options.folds || paths.examples.empty() ? std::vector<Split>() : given_splits(paths, warnings);
  const Task whole = load(splits.empty() ? LoadOptions() : splits[0].training);
  std::ranges::copy(whole.warnings(), std::back_inserter(warnings));
  if (options.on_warnings) options.on_warnings(warnings);
  if (!splits.empty()) return splits;
  return stratified_splits(whole.parts().files.examples, options.folds.value_or(usual_folds),
                           learn_options.seed);
}

/// Throws Cancelled.
Fold run_fold(const Loader& load, LearnOptions options, const Split& split) {
  Fold fold{split.name, {}, {}};
  {
    const Task training = load(split.training);
    options.timeout_seconds -= training.parts().load_seconds;
    fold.learned = learn(training, options);
  }
  const Text program{fmt::format("{}\n", fmt::join(fold.learned.program, "\n")), "the learned program"};
  fold.held_out = test(load(split.held_out), program, options.stop).score;
  return fold;
}

CrossValidation run_folds(const Loader& load, const TaskPaths& paths, const LearnOptions& learn_options,
                          const CrossValidationOptions& options) {
  if (learn_options.proof) throw InputError("a proof is not supported together with cross-validation");
  if (options.folds.value_or(2) < 2) throw InputError("cross-validation needs at least 2 folds");
  CrossValidation all;
  try {
    for (const Split& split : choose_splits(load, paths, learn_options, options)) {
      Fold fold = run_fold(load, learn_options, split);
      if (fold.learned.status == Status::interrupted) throw Cancelled();
      all.folds.push_back(std::move(fold));
      if (options.on_fold) options.on_fold(all.folds.back());
    }
  } catch (const OutOfMemory&) {
    throw;
  } catch (const Cancelled&) {
    all.interrupted = true;
  }
  all.accuracy = estimate(all.folds, [](const Fold& fold) { return fold.held_out.accuracy(); });
  all.balanced_accuracy =
      estimate(all.folds, [](const Fold& fold) { return fold.held_out.balanced_accuracy(); });
  all.f1 = estimate(all.folds, [](const Fold& fold) { return fold.held_out.f1(); });
  all.size = estimate(all.folds, [](const Fold& fold) { return fold.learned.score.size; });
  all.seconds = estimate(all.folds, [](const Fold& fold) { return fold.learned.statistics.seconds.total; });
  return all;
}

}  // namespace

CrossValidation cross_validate(const TaskPaths& paths, const TaskOptions& task_options,
                               const LearnOptions& learn_options, const CrossValidationOptions& options) {
  const auto load = [&](const LoadOptions& choice) {
    return Task::Parts::load(paths, task_options, choice, learn_options.stop);
  };
  return run_folds(load, paths, learn_options, options);
}

CrossValidation cross_validate_inputs(const TaskInput& background, const TaskInput& examples,
                                      const TaskInput& bias, const TaskOptions& task_options,
                                      const LearnOptions& learn_options,
                                      const CrossValidationOptions& options) {
  const auto path_of = [](const TaskInput& input) {
    const auto* const path = std::get_if<std::filesystem::path>(&input);
    return path != nullptr ? *path : std::filesystem::path();
  };
  const TaskPaths paths{path_of(background), path_of(examples), path_of(bias)};
  if (!paths.background.empty() && !paths.examples.empty() && !paths.bias.empty())
    return cross_validate(paths, task_options, learn_options, options);
  const auto load = [&](const LoadOptions& choice) {
    return Task::Parts::load(background, examples, bias, task_options, choice, learn_options.stop);
  };
  return run_folds(load, paths, learn_options, options);
}

}  // namespace musper
