#include "musper/cross_validation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "api/folds.hpp"
#include "musper/stages.hpp"

namespace musper {
namespace {

template <class Figure>
Estimate estimate(const std::vector<Fold>& folds, Figure figure) {
  std::vector<double> values;
  for (const Fold& fold : folds) {
    if (const std::optional<double> value = figure(fold)) values.push_back(*value);
  }
  if (values.empty()) return {};
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, count > 1 ? std::optional(std::sqrt(squares / (count - 1) / count)) : std::nullopt};
}

std::vector<Split> choose_splits(const TaskPaths& paths, const TaskOptions& task_options,
                                 const LearnOptions& learn_options, const CrossValidationOptions& options) {
  constexpr int usual_folds = 10;
  Warnings warnings;
  std::vector<Split> splits = options.folds ? std::vector<Split>() : given_splits(paths, warnings);
  const Task whole = Task::Parts::load(
      paths, task_options, splits.empty() ? LoadOptions() : splits[0].training, learn_options.stop);
  std::ranges::copy(whole.warnings(), std::back_inserter(warnings));
  if (options.on_warnings) options.on_warnings(warnings);
  if (!splits.empty()) return splits;
  return stratified_splits(whole.parts().files.examples, options.folds.value_or(usual_folds),
                           learn_options.seed);
}

/// Throws Cancelled.
Fold run_fold(const TaskPaths& paths, const TaskOptions& task_options, LearnOptions options,
              const Split& split) {
  Fold fold{split.name, {}, {}};
  {
    const Task training = Task::Parts::load(paths, task_options, split.training, options.stop);
    options.timeout_seconds -= training.parts().load_seconds;
    fold.learned = learn(training, options);
  }
  const Text program{fmt::format("{}\n", fmt::join(fold.learned.program, "\n")), "the learned program"};
  fold.held_out =
      test(Task::Parts::load(paths, task_options, split.held_out, options.stop), program, options.stop).score;
  return fold;
}

}  // namespace

CrossValidation cross_validate(const TaskPaths& paths, const TaskOptions& task_options,
                               const LearnOptions& learn_options, const CrossValidationOptions& options) {
  if (options.folds.value_or(2) < 2) throw InputError("cross-validation needs at least 2 folds");
  CrossValidation all;
  try {
    for (const Split& split : choose_splits(paths, task_options, learn_options, options)) {
      Fold fold = run_fold(paths, task_options, learn_options, split);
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

}  // namespace musper
