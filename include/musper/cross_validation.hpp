#pragma once

#include "musper/learn.hpp"

namespace musper {

/// One round: a program learned on the other folds, and how it does on this one.
struct Fold {
  /// Its number, or the name of its file.
  std::string name;
  Result learned;
  Score held_out;
};

/// Over the folds for which the figure is defined. The mean needs one such, and the error two.
struct Estimate {
  std::optional<double> mean;
  std::optional<double> standard_error;
};

struct CrossValidation {
  /// Those that were finished before any stop.
  std::vector<Fold> folds;
  bool interrupted = false;
  Estimate accuracy;
  Estimate balanced_accuracy;
  Estimate f1;
  Estimate size;
  Estimate seconds;
};

struct CrossValidationOptions {
  /// So many stratified folds, drawn with LearnOptions::seed. If not set, the files in the folder `folds`
  /// beside the examples are the folds; and without that folder there are 10.
  std::optional<int> folds;
  /// Called once, with the task's warnings; and then after each fold.
  std::function<void(const std::vector<std::string>&)> on_warnings;
  std::function<void(const Fold&)> on_fold;
};

/// Learns on all folds but one and tests on that one, for each in turn. The task is loaded afresh each time,
/// so nothing of a held-out example reaches the search. The timeout is for each fold. Throws InputError or
/// OutOfMemory.
MUSPER_API CrossValidation cross_validate(const TaskPaths& paths, const TaskOptions& task_options = {},
                                          const LearnOptions& learn_options = {},
                                          const CrossValidationOptions& options = {});

/// The same for any mix of Popper's files and texts.
MUSPER_API CrossValidation cross_validate_inputs(const TaskInput& background, const TaskInput& examples,
                                                 const TaskInput& bias, const TaskOptions& task_options = {},
                                                 const LearnOptions& learn_options = {},
                                                 const CrossValidationOptions& options = {});

}  // namespace musper
